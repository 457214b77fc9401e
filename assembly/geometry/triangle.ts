// One triangle of a mesh: three points of a set, anticlockwise as seen from outside. Places are relative to the set's
// origin. A search spends most of its time here, so the arithmetic is on locals and takes no root.
import { FINE_BITS } from "../../protocol/operations";
import { VECTOR_BYTES, Vector } from "../math/vector";
import { FINE_MASK, FINE_STEP, SampleSet } from "../store/sample-set";

const a = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
const b = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
const c = changetype<Vector>(memory.data(VECTOR_BYTES, 8));

export function originOf(mesh: SampleSet): Vector {
  return changetype<Vector>(mesh);
}

/** @inline */
function coordinateMm(steps: i32, fine: i32, stepMm: f64): f64 {
  return (<f64>steps + <f64>(fine & FINE_MASK) * FINE_STEP) * stepMm;
}

export function loadCorner(mesh: SampleSet, index: i32, corner: Vector): void {
  const fine = mesh.fine.present ? mesh.fine[index] : 0;
  corner.x = coordinateMm(mesh.first[index], fine, mesh.stepMm);
  corner.y = coordinateMm(mesh.second[index], fine >> FINE_BITS, mesh.stepMm);
  corner.z = mesh.third.present ? coordinateMm(mesh.third[index], fine >> (2 * FINE_BITS), mesh.stepMm) : 0;
}

/** If the point lies beyond this edge, and nearer to it than the root of `leastSquare`, the edge gives the gap. */
function tryEdge(from: Vector, to: Vector, point: Vector, outside: Vector, leastSquare: f64, gap: Vector): f64 {
  const ex = to.x - from.x;
  const ey = to.y - from.y;
  const ez = to.z - from.z;
  let x = point.x - from.x;
  let y = point.y - from.y;
  let z = point.z - from.z;
  if ((ey * z - ez * y) * outside.x + (ez * x - ex * z) * outside.y + (ex * y - ey * x) * outside.z > 0)
    return leastSquare;
  const reach = x * ex + y * ey + z * ez;
  const lengthSquare = ex * ex + ey * ey + ez * ez;
  const share = reach <= 0 ? 0 : reach >= lengthSquare ? 1 : reach / lengthSquare;
  x -= share * ex;
  y -= share * ey;
  z -= share * ez;
  const square = x * x + y * y + z * z;
  if (square >= leastSquare) return leastSquare;
  gap.set(x, y, z);
  return square;
}

/** Returns the square of `gap`, the way from the triangle to the point. `outside` is a normal of any length. */
export function gapToTriangle(mesh: SampleSet, triangle: i32, point: Vector, gap: Vector, outside: Vector): f64 {
  loadCorner(mesh, 3 * triangle, a);
  loadCorner(mesh, 3 * triangle + 1, b);
  loadCorner(mesh, 3 * triangle + 2, c);
  const ux = b.x - a.x;
  const uy = b.y - a.y;
  const uz = b.z - a.z;
  const vx = c.x - a.x;
  const vy = c.y - a.y;
  const vz = c.z - a.z;
  const x = uy * vz - uz * vy;
  const y = uz * vx - ux * vz;
  const z = ux * vy - uy * vx;
  outside.set(x, y, z);
  // A triangle without area has every point beyond its edges.
  let square = tryEdge(a, b, point, outside, Infinity, gap);
  square = tryEdge(b, c, point, outside, square, gap);
  square = tryEdge(c, a, point, outside, square, gap);
  if (square < Infinity) return square;
  const height = (point.x - a.x) * x + (point.y - a.y) * y + (point.z - a.z) * z;
  const share = height / (x * x + y * y + z * z);
  gap.set(share * x, share * y, share * z);
  return share * height;
}
