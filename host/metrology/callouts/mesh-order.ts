// Problem: the controller's tree halves a mesh's triangles by count, in their stored order. Each half should be compact.
// Method: split at the median of the triangles' places along their widest spread, again and again. A triangle's place is
// the middle of its longest edge, where the two slivers of a long strip agree, as their centroids do not.
// Cost: n log n. A poor order makes the search slower, and never wrong.
import type { Cloud } from "../samples/samples.js";

/** Triangles by number, with the x, y and z of their places. All four are reordered together. */
interface Places {
  triangles: Int32Array;
  axes: Float64Array[];
}

function placesOf(corners: Float64Array, triangles: Int32Array): Places {
  const axes = [0, 1, 2].map(() => new Float64Array(triangles.length));
  triangles.forEach((triangle, i) => {
    for (let edge = 0, longestSquare = -1; edge < 3; edge++) {
      const from = 9 * triangle + 3 * edge;
      const to = 9 * triangle + 3 * ((edge + 1) % 3);
      let square = 0;
      for (let axis = 0; axis < 3; axis++) square += (corners[to + axis] - corners[from + axis]) ** 2;
      if (square <= longestSquare) continue;
      longestSquare = square;
      for (let axis = 0; axis < 3; axis++) axes[axis][i] = (corners[from + axis] + corners[to + axis]) / 2;
    }
  });
  return { triangles, axes };
}

function widestAxis({ axes }: Places, first: number, end: number): Float64Array {
  let widest = axes[0];
  let widestMm = 0;
  for (const axis of axes) {
    let least = Infinity;
    let greatest = -Infinity;
    for (let i = first; i < end; i++) {
      if (axis[i] < least) least = axis[i];
      if (axis[i] > greatest) greatest = axis[i];
    }
    if (greatest - least > widestMm) [widest, widestMm] = [axis, greatest - least];
  }
  return widest;
}

function swap({ triangles, axes }: Places, i: number, k: number): void {
  const triangle = triangles[i];
  triangles[i] = triangles[k];
  triangles[k] = triangle;
  for (let axis = 0; axis < 3; axis++) {
    const mm = axes[axis][i];
    axes[axis][i] = axes[axis][k];
    axes[axis][k] = mm;
  }
}

/** Quickselect. Its pivots are scattered, since a mesh's rows rise and fall in the way that defeats a fixed one. */
function splitAt(places: Places, keys: Float64Array, first: number, end: number, middle: number): void {
  for (let low = first, high = end - 1, round = 1; low < high; round++) {
    const pivot = keys[low + Math.floor(((round * Math.SQRT2) % 1) * (high - low + 1))];
    let up = low;
    let down = high;
    while (up <= down) {
      while (keys[up] < pivot) up++;
      while (keys[down] > pivot) down--;
      if (up <= down) swap(places, up++, down--);
    }
    if (down < middle) low = up;
    if (middle < up) high = down;
  }
}

function halve(places: Places, first: number, end: number): void {
  if (end - first <= 2) return;
  const middle = first + ((end - first) >> 1);
  splitAt(places, widestAxis(places, first, end), first, end, middle);
  halve(places, first, middle);
  halve(places, middle, end);
}

/** The corners of those triangles of a mesh, three points each. */
export function inSpatialOrder(corners: Float64Array, triangles: number[]): Cloud {
  const places = placesOf(corners, Int32Array.from(triangles));
  halve(places, 0, triangles.length);
  const [x, y, z] = [0, 1, 2].map((axis) => {
    const column = new Float64Array(3 * triangles.length);
    for (let i = 0; i < triangles.length; i++)
      for (let k = 0; k < 3; k++) column[3 * i + k] = corners[9 * places.triangles[i] + 3 * k + axis];
    return column;
  });
  return { kind: "cloud", x, y, z };
}
