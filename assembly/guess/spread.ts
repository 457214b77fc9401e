// Problem: the centroid and principal axes of a set of points, and whether they span a line, a plane or space.
// Method: second moments, in integers to 2⁻²⁸ of the extent or in f64, then Jacobi. Cost: one pass.
import { diagonalise } from "../math/eigen";
import { FRAME_BYTES, Frame } from "../math/frame";
import { VECTOR_BYTES, Vector } from "../math/vector";
import { Doubles, Ints } from "../memory/views";
import { SampleSet } from "../store/sample-set";

const DROPPED_BITS = 2;
/** So many products of two 28-bit numbers fit 63 bits. */
const PRODUCTS_PER_SUM = 64;

/** x lies along the longest spread and z along the shortest. */
export const principal = changetype<Frame>(memory.data(FRAME_BYTES, 8));
/** Sums of x, y, z; of their squares; and of yz, zx, xy. */
const sums = changetype<Doubles>(memory.data(9 * 8, 8));
/** The standard deviation along each principal axis. */
export const spreadMm = sums.from(3);
const point = changetype<Vector>(memory.data(VECTOR_BYTES, 8));

function sumColumns(a: Ints, b: Ints, count: i32, into: i32): void {
  if (!a.present || !b.present) return;
  for (let first = 0; first < count; first += PRODUCTS_PER_SUM) {
    const end = min(first + PRODUCTS_PER_SUM, count);
    let sum: i64 = 0;
    for (let i = first; i < end; i++) sum += <i64>(a[i] >> DROPPED_BITS) * (b[i] >> DROPPED_BITS);
    sums[into] += <f64>sum;
  }
}

function sumInIntegers(set: SampleSet): void {
  for (let axis = 0; axis < 3; axis++) {
    const column = set.coordinates(axis);
    let sum: i64 = 0;
    if (column.present) for (let i = 0; i < set.count; i++) sum += column[i] >> DROPPED_BITS;
    sums[axis] = <f64>sum;
    sumColumns(column, column, set.count, 3 + axis);
    sumColumns(set.coordinates((axis + 1) % 3), set.coordinates((axis + 2) % 3), set.count, 6 + axis);
  }
}

function sumExactly(set: SampleSet): void {
  const parts = point.parts;
  for (let i = 0; i < set.count; i++) {
    set.pointAt(i, principal.origin, point);
    for (let axis = 0; axis < 3; axis++) {
      sums[axis] += parts[axis];
      sums[3 + axis] += parts[axis] * parts[axis];
      sums[6 + axis] += parts[(axis + 1) % 3] * parts[(axis + 2) % 3];
    }
  }
}

/** Fills `principal` and `spreadMm`. With `exact`, the longest axis is the least-squares line. */
export function measureSpread(set: SampleSet, exact: bool): void {
  sums.clear(9);
  principal.origin.copy(changetype<Vector>(set));
  if (exact) sumExactly(set);
  else sumInIntegers(set);
  const unitMm = exact ? 1 : set.stepMm * <f64>(1 << DROPPED_BITS);
  sums.setScaled(sums, 1 / <f64>set.count, 9);
  for (let axis = 0; axis < 3; axis++) {
    sums[3 + axis] -= sums[axis] * sums[axis];
    sums[6 + axis] -= sums[(axis + 1) % 3] * sums[(axis + 2) % 3];
  }
  principal.origin.addScaled(changetype<Vector>(sums), unitMm);
  diagonalise(spreadMm, sums.from(6), principal);
  for (let axis = 0; axis < 3; axis++) spreadMm[axis] = sqrt(max(spreadMm[axis], 0)) * unitMm;
}
