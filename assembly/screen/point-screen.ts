// Problem: score blocks of points against a plane or a cylinder, in integers.
// Method: each local coordinate is the sum of three products' upper words.
// Cost: 3 multiplications a point for a plane, 8 for a cylinder. Error: a few times 2⁻³⁰ of the data's extent or the
// radius, whichever is larger. A pose too far from the data is declined, and the caller works in f64.
import { Member } from "../geometry/member";
import { base, frame, perLever } from "../geometry/model";
import { Q27, Q30, Q32, mulHigh, mulQ30, roundToInt } from "../math/fixed";
import { VECTOR_BYTES, Vector } from "../math/vector";
import { Ints } from "../memory/views";
import { SampleSet } from "../store/sample-set";
import { Detail, SCORE_LIMIT, block, localU, localV, localW, scores } from "./block";

/** No point lies further than √3 · 2³⁰ steps from its set's origin. */
const REACH_STEPS = 1.7321 * Q30;
/** A coordinate is off by its products' rounding (1½), its constant's (½), its factors' (½) and the fine bits (⅞). */
const COORDINATE_MARGIN = 4;

/** One local coordinate as a function of x, y and z. */
@unmanaged
class LinearForm {
  constant: i32;
  xQ32: i32;
  yQ32: i32;
  zQ32: i32;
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
export function preparePoints(member: Member, round: bool, levelMm: f64, withPlaces: bool): bool {
  const set = member.samples;
  origin.setDifference(changetype<Vector>(set), base);
  frame.toLocal(origin, origin);
  if (!round) origin.z -= levelMm;
  const awayMm = max(max(abs(origin.x), abs(origin.y)), abs(origin.z));
  const unitMm = max(2 * set.stepMm, (awayMm + REACH_STEPS * set.stepMm) * (1 / Q30));
  const perUnit = 1 / unitMm;
  const coefficient = set.stepMm * perUnit * Q32;
  for (let axis = round || withPlaces ? 0 : 2; axis < 3; axis++) {
    const direction = frame.axis(axis);
    const linear = form(axis);
    // Each product is rounded down by half a count on average.
    linear.constant = roundToInt(origin.components[axis] * perUnit + (set.third.present ? 1.5 : 1));
    linear.xQ32 = roundToInt(direction.x * coefficient);
    linear.yQ32 = roundToInt(direction.y * coefficient);
    linear.zQ32 = set.third.present ? roundToInt(direction.z * coefficient) : 0;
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

/** Also leaves the coordinate's extremes in `block`. */
function project(set: SampleSet, first: i32, count: i32, axis: i32, target: Ints): void {
  let xs = set.first.from(first);
  let ys = set.second.from(first);
  let zs = set.third.present ? set.third.from(first) : ys;
  const linear = form(axis);
  const constant = linear.constant;
  const alongX = linear.xQ32;
  const alongY = linear.yQ32;
  const alongZ = linear.zQ32;
  let lowest = i32.MAX_VALUE;
  let highest = i32.MIN_VALUE;
  for (const end = target.from(count); target != end; target = target.next, xs = xs.next, ys = ys.next, zs = zs.next) {
    const value = constant + mulHigh(xs.value, alongX) + mulHigh(ys.value, alongY) + mulHigh(zs.value, alongZ);
    target.value = value;
    if (value < lowest) lowest = value;
    if (value > highest) highest = value;
  }
  block.lowest = lowest;
  block.highest = highest;
}

function scoreRound(count: i32): void {
  let lowest = i32.MAX_VALUE;
  let highest = i32.MIN_VALUE;
  for (let i = 0; i < count; i++) {
    const square = <i64>localU[i] * localU[i] + <i64>localV[i] * localV[i];
    const score = <i32>min<i64>((square - radiusSquare) >> scoreShift, SCORE_LIMIT);
    scores[i] = score;
    if (score < lowest) lowest = score;
    if (score > highest) highest = score;
  }
  block.lowest = lowest;
  block.highest = highest;
}

export function screenPoints(set: SampleSet, first: i32, count: i32, detail: Detail): void {
  const withPlaces = detail == Detail.Places;
  if (isRound || withPlaces) {
    project(set, first, count, 0, localU);
    project(set, first, count, 1, localV);
  }
  if (isRound && withPlaces) project(set, first, count, 2, localW);
  if (isRound) scoreRound(count);
  else project(set, first, count, 2, scores);
  if (!withPlaces) return;
  for (let i = 0; i < count; i++) {
    localU[i] = mulQ30(localU[i], acrossFactorQ30);
    localV[i] = mulQ30(localV[i], acrossFactorQ30);
    localW[i] = mulQ30(localW[i], alongFactorQ30);
  }
}
