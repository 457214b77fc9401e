// Problem: score blocks of points against a plane or a cylinder, in integers.
// Method: each local coordinate is the sum of three products' upper words.
// Cost: 3 multiplications a point for a plane, 8 for a cylinder. Error: a few times 2⁻³⁰ of the data's extent or the
// radius, whichever is larger. A pose too far from the data is declined, and the caller works in f64.
import { Model } from "../geometry/model";
import { Q27, Q30, Q32, mulHigh, mulQ30, roundToInt } from "../math/fixed";
import { Vector } from "../math/vector";
import { Ints, TAIL_PADDING, tailOf } from "../memory/views";
import { SampleSet } from "../store/sample-set";
import { Detail, SCORE_LIMIT, U, V, W, block } from "./block";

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

@unmanaged
export class PointScreen {
  /** The set's origin in the model's frame, less a plane's height. This comes first, to serve as a Vector. */
  originX: f64;
  originY: f64;
  originZ: f64;
  radiusMm: f64;
  radiusSquare: i64;
  scoreShift: i64;
  acrossFactorQ30: i64;
  alongFactorQ30: i64;
  isRound: bool;

  @inline form(axis: i32): LinearForm {
    return changetype<LinearForm>(tailOf(this) + axis * offsetof<LinearForm>());
  }
}

export const POINT_SCREEN_BYTES = <i32>offsetof<PointScreen>() + TAIL_PADDING + 3 * <i32>offsetof<LinearForm>();

/** `levelMm` is the shifted shape's radius, or the plane's height. */
export function preparePoints(
  screen: PointScreen,
  model: Model,
  set: SampleSet,
  round: bool,
  levelMm: f64,
  withPlaces: bool,
): bool {
  const origin = changetype<Vector>(screen);
  screen.radiusMm = levelMm;
  origin.setDifference(changetype<Vector>(set), model.base);
  model.frame.toLocal(origin, origin);
  if (!round) origin.z -= levelMm;
  const awayMm = max(max(abs(origin.x), abs(origin.y)), abs(origin.z));
  const unitMm = max(2 * set.stepMm, (awayMm + REACH_STEPS * set.stepMm) * (1 / Q30));
  const perUnit = 1 / unitMm;
  const coefficient = set.stepMm * perUnit * Q32;
  for (let axis = round || withPlaces ? 0 : 2; axis < 3; axis++) {
    const direction = model.frame.axis(axis);
    const linear = screen.form(axis);
    // Each product is rounded down by half a count on average.
    linear.constant = roundToInt(origin.components[axis] * perUnit + (set.third.present ? 1.5 : 1));
    linear.xQ32 = roundToInt(direction.x * coefficient);
    linear.yQ32 = roundToInt(direction.y * coefficient);
    linear.zQ32 = set.third.present ? roundToInt(direction.z * coefficient) : 0;
  }
  screen.isRound = round;
  screen.acrossFactorQ30 = screen.alongFactorQ30 = <i64>(unitMm * model.perLever * (Q27 * Q30));
  block.unitMm = unitMm;
  block.margin = block.scoreMargin = COORDINATE_MARGIN;
  if (!round) return true;
  const radius = levelMm / unitMm;
  if (!(radius > 65536 && radius < 1.4 * Q30)) return false;
  screen.radiusSquare = <i64>(radius * radius);
  screen.scoreShift = 32 - clz(<i32>radius);
  screen.acrossFactorQ30 = <i64>((Q27 * Q30) / radius);
  block.unitMm = (unitMm * <f64>((<i64>1) << screen.scoreShift) * 0.5) / radius;
  // Two coordinates, a count that may be half a unit, and points up to half as far again as the radius.
  block.margin = block.scoreMargin = 5 * COORDINATE_MARGIN;
  return true;
}

/** Also leaves the coordinate's extremes in `block`. */
function project(linear: LinearForm, set: SampleSet, first: i32, count: i32, target: Ints): void {
  let xs = set.first.from(first);
  let ys = set.second.from(first);
  let zs = set.third.present ? set.third.from(first) : ys;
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

function scoreRound(screen: PointScreen, count: i32): void {
  const radiusSquare = screen.radiusSquare;
  const scoreShift = screen.scoreShift;
  for (let at = block.scores, end = at.from(count); at != end; at = at.next) {
    const u = <i64>at[U];
    const v = <i64>at[V];
    at.value = <i32>min<i64>((u * u + v * v - radiusSquare) >> scoreShift, SCORE_LIMIT);
  }
  block.findExtremes(count);
}

export function screenPoints(screen: PointScreen, set: SampleSet, first: i32, count: i32, detail: Detail): void {
  const withPlaces = detail == Detail.Places;
  if (screen.isRound || withPlaces) {
    project(screen.form(0), set, first, count, block.localU);
    project(screen.form(1), set, first, count, block.localV);
  }
  if (screen.isRound && withPlaces) project(screen.form(2), set, first, count, block.localW);
  if (screen.isRound) scoreRound(screen, count);
  else project(screen.form(2), set, first, count, block.scores);
  if (!withPlaces) return;
  const acrossQ30 = screen.acrossFactorQ30;
  const alongQ30 = screen.alongFactorQ30;
  for (let at = block.scores, end = at.from(count); at != end; at = at.next) {
    at[U] = mulQ30(at[U], acrossQ30);
    at[V] = mulQ30(at[V], acrossQ30);
    at[W] = mulQ30(at[W], alongQ30);
  }
}

function coordinateMm(screen: PointScreen, model: Model, set: SampleSet, index: i32, axis: i32): f64 {
  const direction = model.frame.axis(axis);
  let steps = direction.x * set.first[index] + direction.y * set.second[index];
  if (set.third.present) steps += direction.z * set.third[index];
  return changetype<Vector>(screen).components[axis] + steps * set.stepMm;
}

/** How far a point with no fine bits lies out of the shifted shape, in f64. */
export function distanceOfPointMm(screen: PointScreen, model: Model, set: SampleSet, index: i32): f64 {
  if (!screen.isRound) return coordinateMm(screen, model, set, index, 2);
  const u = coordinateMm(screen, model, set, index, 0);
  const v = coordinateMm(screen, model, set, index, 1);
  return sqrt(u * u + v * v) - screen.radiusMm;
}
