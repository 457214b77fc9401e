// Problem: the centroid and principal axes of a set of points, and whether they span a line, a plane or space.
// Method: second moments, in integers to 2⁻²⁸ of the extent or in f64, then Jacobi. Cost: one pass.
import { diagonalise } from "../math/eigen";
import { FRAME_BYTES, FRAME_DOUBLES, Frame } from "../math/frame";
import { VECTOR_BYTES, Vector } from "../math/vector";
import { Doubles } from "../memory/views";
import { SampleSet } from "../store/sample-set";

const DROPPED_BITS = 2;
/** So many products of two 28-bit numbers fit 63 bits. */
const PRODUCTS_PER_SUM = 64;
const SKIMMED_POINTS = 256;
const SKIMMED_BREADTH = 0.1;

@unmanaged
export class Spread {
  /** x lies along the longest spread and z along the shortest. */
  @inline get principal(): Frame {
    return changetype<Frame>(this);
  }

  /** Sums of x, y, z; of their squares; and of yz, zx, xy. */
  @inline get sums(): Doubles {
    return changetype<Doubles>(this).from(FRAME_DOUBLES);
  }

  /** The standard deviation along each principal axis. It takes the place of the squares' sums. */
  @inline get alongMm(): Doubles {
    return this.sums.from(3);
  }
}

export const SPREAD_BYTES = FRAME_BYTES + 9 * 8;

function sumInIntegers(sums: Doubles, set: SampleSet, stride: i32): void {
  const xs = set.first;
  const ys = set.second;
  const zs = set.third;
  for (let i = 0; i < set.count;) {
    let x: i64 = 0;
    let y: i64 = 0;
    let z: i64 = 0;
    let xx: i64 = 0;
    let yy: i64 = 0;
    let zz: i64 = 0;
    let yz: i64 = 0;
    let zx: i64 = 0;
    let xy: i64 = 0;
    for (const end = min(i + PRODUCTS_PER_SUM * stride, set.count); i < end; i += stride) {
      const a = <i64>(xs[i] >> DROPPED_BITS);
      const b = <i64>(ys[i] >> DROPPED_BITS);
      const c = <i64>(zs.present ? zs[i] >> DROPPED_BITS : 0);
      x += a;
      y += b;
      z += c;
      xx += a * a;
      yy += b * b;
      zz += c * c;
      yz += b * c;
      zx += c * a;
      xy += a * b;
    }
    addSums(sums, 0, x, y, z);
    addSums(sums, 3, xx, yy, zz);
    addSums(sums, 6, yz, zx, xy);
  }
}

function addSums(sums: Doubles, into: i32, first: i64, second: i64, third: i64): void {
  sums[into] += <f64>first;
  sums[into + 1] += <f64>second;
  sums[into + 2] += <f64>third;
}

function sumExactly(spread: Spread, set: SampleSet): void {
  const sums = spread.sums;
  const point = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
  const components = point.components;
  for (let i = 0; i < set.count; i++) {
    set.pointAt(i, spread.principal.origin, point);
    for (let axis = 0; axis < 3; axis++) {
      sums[axis] += components[axis];
      sums[3 + axis] += components[axis] * components[axis];
      sums[6 + axis] += components[(axis + 1) % 3] * components[(axis + 2) % 3];
    }
  }
}

/**
 * Fills `spread`. With `exact`, the longest axis is the least-squares line. With `skim`, a few hundred
 * points stand for all, unless they seem to lie on a line.
 */
export function measureSpread(spread: Spread, set: SampleSet, exact: bool, skim: bool = false): void {
  const sums = spread.sums;
  const spreadMm = spread.alongMm;
  const stride = skim && !exact ? (set.count / SKIMMED_POINTS) | 1 : 1;
  sums.clear(9);
  spread.principal.origin.copy(changetype<Vector>(set));
  if (exact) sumExactly(spread, set);
  else sumInIntegers(sums, set, stride);
  const unitMm = exact ? 1 : set.stepMm * <f64>(1 << DROPPED_BITS);
  sums.setScaled(sums, 1 / <f64>((set.count + stride - 1) / stride), 9);
  for (let axis = 0; axis < 3; axis++) {
    sums[3 + axis] -= sums[axis] * sums[axis];
    sums[6 + axis] -= sums[(axis + 1) % 3] * sums[(axis + 2) % 3];
  }
  spread.principal.origin.addScaled(changetype<Vector>(sums), unitMm);
  diagonalise(spreadMm, sums.from(6), spread.principal);
  for (let axis = 0; axis < 3; axis++) spreadMm[axis] = sqrt(max(spreadMm[axis], 0)) * unitMm;
  if (stride > 1 && !(spreadMm[1] > SKIMMED_BREADTH * spreadMm[0])) measureSpread(spread, set, false);
}
