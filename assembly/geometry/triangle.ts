// One triangle of a mesh: three points of a set, anticlockwise as seen from outside.
import { VECTOR_BYTES, Vector, ZERO } from "../math/vector";
import { SampleSet } from "../store/sample-set";

const corners = memory.data(3 * VECTOR_BYTES, 8);
const edge = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
const toPoint = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
const across = changetype<Vector>(memory.data(VECTOR_BYTES, 8));

function corner(index: i32): Vector {
  return changetype<Vector>(corners + (index % 3) * VECTOR_BYTES);
}

function loadTriangle(mesh: SampleSet, triangle: i32): void {
  for (let i = 0; i < 3; i++) mesh.pointAt(3 * triangle + i, ZERO, corner(i));
}

/** Returns the radius of a sphere about `centre` that holds the triangle. */
export function boundTriangle(mesh: SampleSet, triangle: i32, centre: Vector): f64 {
  loadTriangle(mesh, triangle);
  centre.set(0, 0, 0);
  for (let i = 0; i < 3; i++) centre.addScaled(corner(i), 1.0 / 3);
  let square: f64 = 0;
  for (let i = 0; i < 3; i++) {
    edge.setDifference(corner(i), centre);
    square = max(square, edge.dot(edge));
  }
  return sqrt(square);
}

export function nearestOnTriangle(mesh: SampleSet, triangle: i32, point: Vector, foot: Vector, outside: Vector): void {
  loadTriangle(mesh, triangle);
  edge.setDifference(corner(1), corner(0));
  across.setDifference(corner(2), corner(0));
  outside.setCross(edge, across);
  outside.normalise();
  toPoint.setDifference(point, corner(0));
  foot.copy(point);
  foot.addScaled(outside, -toPoint.dot(outside));
  let nearestSquare = Infinity;
  for (let i = 0; i < 3; i++) {
    edge.setDifference(corner(i + 1), corner(i));
    toPoint.setDifference(point, corner(i));
    across.setCross(edge, toPoint);
    if (across.dot(outside) > 0) continue;
    const length = edge.normalise();
    const reach = min(max(toPoint.dot(edge), 0), length);
    toPoint.addScaled(edge, -reach);
    if (toPoint.dot(toPoint) >= nearestSquare) continue;
    nearestSquare = toPoint.dot(toPoint);
    foot.setDifference(point, toPoint);
  }
}
