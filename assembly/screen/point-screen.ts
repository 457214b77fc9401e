// Problem: score blocks of points against a plane or a cylinder, in integers.
// Method: each local coordinate is one 64-bit sum of three products with Q30 coefficients.
// Cost: 3 multiplications a point for a plane, 8 for a cylinder. Error: a few parts in 2³⁰ of the data's extent or the
// radius, whichever is larger. A pose too far from the data is declined, and the caller works in f64.
import { Member } from "../geometry/member";
import { base, frame, perLever } from "../geometry/model";
import { Q27, Q30, Q31, mulQ30, roundToInt } from "../math/fixed";
import { VECTOR_BYTES, Vector } from "../math/vector";
import { Ints } from "../memory/views";
import { SampleSet } from "../store/sample-set";
import { SCORE_LIMIT, block, localU, localV, localW, scores } from "./block";

/** No point lies further than √3 · 2³⁰ steps from its set's origin. */
const REACH_STEPS = 1.7321 * Q30;
/** A coordinate is off by its rounding (½), three coefficients' (¾) and the fine bits left out (⅞). */
const COORDINATE_MARGIN = 3;

/** One local coordinate as a function of x, y and z. */
@unmanaged
class LinearForm {
  constantQ31: i64;
  xQ31: i32;
  yQ31: i32;
  zQ31: i32;
  padding: i32;
}

const forms = memory.data(3 * <i32>offsetof<LinearForm>(), 8);
const origin = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
let isRound = false;
let radiusSquare: i64 = 0;
let scoreShift: i64 = 0;
let acrossFactorQ30: i64 = 0;
let alongFactorQ30: i64 = 0;

function form(axis: i32): LinearForm {
  return changetype<LinearForm>(forms + axis * offsetof<LinearForm>());
}

/** `levelMm` is the shifted shape's radius, or the plane's height. */
export function preparePoints(member: Member, round: bool, levelMm: f64): bool {
  const set = member.samples;
  origin.setDifference(changetype<Vector>(set), base);
  frame.toLocal(origin, origin);
  if (!round) origin.z -= levelMm;
  const awayMm = max(max(abs(origin.x), abs(origin.y)), abs(origin.z));
  const unitMm = max(2 * set.stepMm, (awayMm + REACH_STEPS * set.stepMm) * (1 / Q30));
  const perUnitQ31 = Q31 / unitMm;
  const coefficient = set.stepMm * perUnitQ31;
  for (let axis = 0; axis < 3; axis++) {
    const direction = frame.axis(axis);
    const linear = form(axis);
    linear.constantQ31 = <i64>(origin.parts[axis] * perUnitQ31) + (1 << 30);
    linear.xQ31 = roundToInt(direction.x * coefficient);
    linear.yQ31 = roundToInt(direction.y * coefficient);
    linear.zQ31 = set.third.present ? roundToInt(direction.z * coefficient) : 0;
  }
  isRound = round;
  acrossFactorQ30 = alongFactorQ30 = <i64>(unitMm * perLever * (Q27 * Q30));
  block.unitMm = unitMm;
  block.margin = COORDINATE_MARGIN;
  if (!round) return true;
  const radius = levelMm / unitMm;
  if (!(radius > 65536 && radius < 1.4 * Q30)) return false;
  radiusSquare = <i64>(radius * radius);
  scoreShift = 32 - clz(<i32>radius);
  acrossFactorQ30 = <i64>((Q27 * Q30) / radius);
  block.unitMm = (unitMm * <f64>((<i64>1) << scoreShift) * 0.5) / radius;
  // Two coordinates, a count that may be half a unit, and points up to half as far again as the radius.
  block.margin = 5 * COORDINATE_MARGIN;
  return true;
}

function project(set: SampleSet, first: i32, count: i32, axis: i32, target: Ints): void {
  const xs = set.first.from(first);
  const ys = set.second.from(first);
  const zs = set.third.present ? set.third.from(first) : ys;
  const linear = form(axis);
  const constant = linear.constantQ31;
  const alongX = linear.xQ31;
  const alongY = linear.yQ31;
  const alongZ = linear.zQ31;
  for (let i = 0; i < count; i++) {
    target[i] = <i32>((constant + <i64>xs[i] * alongX + <i64>ys[i] * alongY + <i64>zs[i] * alongZ) >> 31);
  }
}

export function screenPoints(set: SampleSet, first: i32, count: i32, withPlaces: bool): void {
  if (isRound || withPlaces) {
    project(set, first, count, 0, localU);
    project(set, first, count, 1, localV);
  }
  if (isRound) {
    for (let i = 0; i < count; i++) {
      const score = (<i64>localU[i] * localU[i] + <i64>localV[i] * localV[i] - radiusSquare) >> scoreShift;
      scores[i] = <i32>min<i64>(score, SCORE_LIMIT);
    }
  } else project(set, first, count, 2, scores);
  let lowest = scores[0];
  let highest = lowest;
  for (let i = 1; i < count; i++) {
    lowest = min(lowest, scores[i]);
    highest = max(highest, scores[i]);
  }
  block.lowest = lowest;
  block.highest = highest;
  if (!withPlaces) return;
  if (isRound) project(set, first, count, 2, localW);
  for (let i = 0; i < count; i++) {
    localU[i] = mulQ30(localU[i], acrossFactorQ30);
    localV[i] = mulQ30(localV[i], acrossFactorQ30);
    localW[i] = mulQ30(localW[i], alongFactorQ30);
  }
}
