// A surface through scattered points: their Delaunay triangles, each a flat facet, so no value lies beyond those that
// were probed. A triangle that spans far more than the usual spacing bridges a hole or an edge, and is left out.
// Cost: one pass over the points, and one over the triangles for each level.
import { Delaunay } from "d3-delaunay";
import { medianOf } from "../common/geometry/series.js";

export interface Spot {
  x: number;
  y: number;
  value: number;
}

/** A triangle's empty circle, and its shortest side, may be this many times the median one. */
const WIDEST_CIRCLE = 2;
const LONGEST_SHORT_SIDE = 4;
/** This many triangles in one circle fill a ring of points, as it is probed about a bore. */
const IN_A_BORE = 5;
/** Fewer points than this do not describe a surface. */
const FEWEST_FOR_SURFACE = 9;

/** One spot for each square of `cellSize`: the one furthest from the mean, so that a lone peak or valley is not lost. */
export function thinSpots(spots: Spot[], cellSize: number): Spot[] {
  const mean = spots.reduce((sum, { value }) => sum + value, 0) / spots.length;
  const cells = new Map<number, Spot>();
  for (const spot of spots) {
    const cell = 4096 * Math.floor(spot.y / cellSize) + Math.floor(spot.x / cellSize);
    const held = cells.get(cell);
    if (!held || Math.abs(spot.value - mean) > Math.abs(held.value - mean)) cells.set(cell, spot);
  }
  return [...cells.values()];
}

/** Triples of indices, all turning the same way. None has an empty circle of a radius above `mostRadius`. */
export function triangulate(spots: Spot[], mostRadius: number): number[][] {
  if (spots.length < FEWEST_FOR_SURFACE) return [];
  const { triangles } = new Delaunay(Float64Array.from(spots.flatMap(({ x, y }) => [x, y])));
  const sharing = new Map<number, number>();
  const all = Array.from({ length: triangles.length / 3 }, (_, at) => {
    const corners = [...triangles.subarray(3 * at, 3 * at + 3)];
    const [a, b, c] = corners.map((index) => spots[index]);
    const sides = [
      Math.hypot(a.x - b.x, a.y - b.y),
      Math.hypot(b.x - c.x, b.y - c.y),
      Math.hypot(c.x - a.x, c.y - a.y),
    ];
    const [bx, by, cx, cy] = [b.x - a.x, b.y - a.y, c.x - a.x, c.y - a.y];
    const [toB, toC, divisor] = [bx * bx + by * by, cx * cx + cy * cy, 2 * (bx * cy - by * cx)];
    const [x, y] = [(cy * toB - by * toC) / divisor, (bx * toC - cx * toB) / divisor];
    const centre = 4096 * Math.round(a.y + y + 0.3) + Math.round(a.x + x + 0.3);
    sharing.set(centre, (sharing.get(centre) ?? 0) + 1);
    return { corners, centre, radius: Math.hypot(x, y), shortSide: Math.min(...sides) };
  });
  const widest = Math.min(mostRadius, WIDEST_CIRCLE * medianOf(all.map(({ radius }) => radius)));
  const longest = LONGEST_SHORT_SIDE * medianOf(all.map(({ shortSide }) => shortSide));
  return all
    .filter(
      ({ radius, shortSide, centre }) => radius <= widest && shortSide <= longest && sharing.get(centre)! < IN_A_BORE,
    )
    .map(({ corners }) => corners);
}

/** The outline of all that lies at `level` or above, as an SVG path. */
export function areaAbove(spots: Spot[], triangles: number[][], level: number): string {
  // A corner is named by its index, and a crossing by both ends of its side.
  const count = spots.length;
  const onward = new Map<number, number[]>();
  const join = (from: number, to: number): void => {
    // A side that two facets share is walked both ways, and is no part of the outline.
    const back = onward.get(to)?.indexOf(from) ?? -1;
    if (back >= 0) onward.get(to)!.splice(back, 1);
    else if (!onward.get(from)?.push(to)) onward.set(from, [to]);
  };
  for (const corners of triangles) {
    const facet: number[] = [];
    corners.forEach((one, at) => {
      const next = corners[(at + 1) % 3];
      const isAbove = spots[one].value >= level;
      if (isAbove) facet.push(one);
      if (isAbove !== spots[next].value >= level) facet.push(count * (1 + Math.min(one, next)) + Math.max(one, next));
    });
    facet.forEach((name, at) => join(name, facet[(at + 1) % facet.length]));
  }
  const placeOf = (name: number): string => {
    const [a, b] = [spots[name % count], spots[Math.floor(name / count) - 1]];
    const share = b ? (level - a.value) / (b.value - a.value) : 0;
    const along = (from: number, to = from): number => Math.round(10 * (from + share * (to - from))) / 10;
    return `${along(a.x, b?.x)} ${along(a.y, b?.y)}`;
  };
  let path = "";
  for (const [start, ends] of onward) {
    while (ends.length > 0) {
      const loop = [start];
      for (let name = ends.pop()!; name !== start; name = onward.get(name)!.pop()!) loop.push(name);
      path += `M${loop.map(placeOf).join(" ")}z`;
    }
  }
  return path;
}
