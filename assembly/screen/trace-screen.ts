// Problem: score blocks of a trace against a cylinder or a plane near the spindle's axis, in the readings' own steps.
// Method: with g the reading less the radius R, c the axis's offset at the sample's level and w = c · (cos θ, sin θ),
//   (ρ² − R²) / 2R = g − w + (g (g − 2w) + c²) / 2R, less R (tilt · (cos θ, sin θ))² / 2 for the section's ellipse.
// A plane is the same with 1/R = 0 and c its slope times the level. Along an even ring w obeys a recurrence.
// Cost: 1 or 3 multiplications a sample that way, with an error of a few times 2⁻¹⁸ of the readings' range, whatever the
// radius. Otherwise about 15, and a few steps. A pose that is far from the readings is declined, and the caller works in f64.
import { SetKind } from "../../protocol/operations";
import { Model, TURNS } from "../geometry/model";
import { BLOCK } from "../limits";
import { Q27, Q30, Q32, mulHigh, mulHighWide, mulQ30, roundToInt } from "../math/fixed";
import { Bearing, bearingAt, cosineOf, sineOf } from "../math/trig";
import { Ints } from "../memory/views";
import { BEARING_ERROR, Direction, directionsOf, evenDirections } from "../store/bearings";
import { SampleSet } from "../store/sample-set";
import { Detail, Purpose, U, V, W, block } from "./block";

/** The readings' offset from R stays below this many steps, and each coordinate of c below twice as many. */
const REACH_STEPS = 1.9 * Q27;
const LEAST_AXIS_COSINE = 0.99;
/** The roundings of g, c and w. The error of a bearing counts apart. */
const TABLE_MARGIN = 6;
/** Below this, the square's lower word is worth less than a step. */
const PLAIN_CURVATURE_Q60 = 1 << 26;
/** The recurrence drifts by about one step times half the square of the block's length, and by its seed's error. */
const RECURRENCE_MARGIN = (BLOCK * BLOCK) / 2 + 16 * BLOCK;
/** An ellipse flatter than this is left in the margin, so that the recurrence can serve a slightly tilted axis. */
const NEGLIGIBLE_ELLIPSE_MM = 1e-5;
/** The term w² / 2R may be taken as constant over a block if it changes by less than this. */
const NEGLIGIBLE_SAG_MM = 5e-7;
/** Up to 1/16 turn the recurrence's factor fits Q32. */
const WIDEST_SPACING: u32 = 1 << 28;

/** @singleton */
@unmanaged
export class TraceScreen {
  /** Whether least squares needs each sample's place along the axis. */
  turns: bool;
  // For least squares: a sample's level, the frame's origin and R times the tilt, as shares of the lever.
  levelFactorQ30: i64;
  levelConstantQ27: i32;
  leanXQ29: i32;
  leanYQ29: i32;
  // For the scores.
  readingShift: i32;
  centreX: i32;
  centreY: i32;
  centreSlopeXQ32: i32;
  centreSlopeYQ32: i32;
  /** The step over 2R. */
  halfCurvatureQ60: i32;
  /** The tilt times √(R / 2 step), in Q18. */
  ellipseX: i32;
  ellipseY: i32;
  /** 2 − 2 cos(spacing), or 0 where the recurrence is not used. */
  recurrenceQ32: i32;
  sagIsSteady: bool;
  /** Whether there is no ellipse, and the square needs only its upper word. */
  isPlain: bool;
}

function prepareRecurrence(screen: TraceScreen, set: SampleSet): void {
  const spacing = <u32>(set.spacingQ32 >> 32);
  if (!set.isEven || set.kind == SetKind.Profile || set.period < BLOCK || spacing > WIDEST_SPACING) return;
  const sine = sineOf(bearingAt(spacing >> 1));
  screen.recurrenceQ32 = <i32>((<i64>sine * sine + (1 << 25)) >> 26);
}

/** `levelMm` is the shifted shape's radius, or the plane's height. */
export function prepareTrace(
  screen: TraceScreen,
  model: Model,
  set: SampleSet,
  round: bool,
  levelMm: f64,
  purpose: Purpose,
): bool {
  const withPlaces = purpose == Purpose.Places;
  const frame = model.frame;
  const axis = frame.z;
  if (round != (set.kind == SetKind.RadialTrace) || !(axis.z > LEAST_AXIS_COSINE)) return false;
  if (withPlaces && !(abs(frame.x.y) < 1e-4 && frame.x.x > 0)) return false;
  const perStep = 1 / set.stepMm;
  const perAxis = 1 / axis.z;
  const tiltX = axis.x * perAxis;
  const tiltY = axis.y * perAxis;
  const originX = frame.origin.x + model.base.x;
  const originY = frame.origin.y + model.base.y;
  const originZ = frame.origin.z + model.base.z;
  const isProfile = set.kind == SetKind.Profile;
  const levelOriginMm = (isProfile ? set.firstOriginMm : set.secondOriginMm) - (round ? originZ : 0);
  const levelStepMm = isProfile ? set.firstStepMm : set.secondStepMm;

  const zeroMm = round ? levelMm : originZ + levelMm * perAxis + tiltX * originX + tiltY * originY;
  const shift = (set.thirdOriginMm - zeroMm) * perStep;
  const atX = (round ? originX + tiltX * levelOriginMm : -tiltX * levelOriginMm) * perStep;
  const atY = (round ? originY + tiltY * levelOriginMm : -tiltY * levelOriginMm) * perStep;
  const slopeQ30 = (round ? levelStepMm : -levelStepMm) * perStep * Q30;
  const acrossX = tiltX * slopeQ30;
  const acrossY = tiltY * slopeQ30;
  const reachX = abs(atX) + abs(acrossX);
  const reachY = abs(atY) + abs(acrossY);
  if (!(max(reachX, reachY) < 2 * REACH_STEPS && abs(shift) < REACH_STEPS)) return false;
  screen.readingShift = roundToInt(shift);
  screen.centreX = roundToInt(atX);
  screen.centreY = roundToInt(atY);
  screen.centreSlopeXQ32 = roundToInt(acrossX * 4);
  screen.centreSlopeYQ32 = roundToInt(acrossY * 4);

  screen.halfCurvatureQ60 = screen.ellipseX = screen.ellipseY = screen.recurrenceQ32 = 0;
  let margin = TABLE_MARGIN + <i32>((reachX + reachY) * (BEARING_ERROR / Q30));
  let ellipseMm: f64 = 0;
  if (round) {
    const halfCurvature = (set.stepMm * (0.5 * Q30 * Q30)) / levelMm;
    if (!(halfCurvature > 0 && halfCurvature < 1.9 * Q30)) return false;
    screen.halfCurvatureQ60 = roundToInt(halfCurvature);
    // The errors of g and w grow with g / R.
    margin += 3 + (((screen.halfCurvatureQ60 >> 16) * margin) >> 14);
    const tiltSquare = tiltX * tiltX + tiltY * tiltY;
    if (tiltSquare > 0) {
      ellipseMm = 0.5 * levelMm * tiltSquare;
      if (!(ellipseMm * perStep < Q27)) return false;
      const scale = sqrt(0.5 * levelMm * perStep) * <f64>(1 << 18);
      screen.ellipseX = roundToInt(axis.x * scale);
      screen.ellipseY = roundToInt(axis.y * scale);
      margin += <i32>(tiltSquare * (2 * Q30));
    }
  }
  block.scoreMargin = margin;
  screen.isPlain = ellipseMm == 0 && screen.halfCurvatureQ60 < PLAIN_CURVATURE_Q60;
  if (purpose == Purpose.Speed && ellipseMm < NEGLIGIBLE_ELLIPSE_MM) prepareRecurrence(screen, set);
  if (screen.recurrenceQ32 != 0) {
    // Its square is rounded to 2³² steps² three times.
    margin +=
      (screen.halfCurvatureQ60 >> 23) +
      RECURRENCE_MARGIN * (1 + (screen.halfCurvatureQ60 >> 29)) +
      <i32>(ellipseMm * perStep);
    // w² changes by at most c² a radian. The radius must exceed every g − w, so that the score rises with it.
    const blockTurnsQ32 = <f64>(<u32>(set.spacingQ32 >> 32)) * BLOCK;
    const sag =
      (reachX * reachX + reachY * reachY) *
      screen.halfCurvatureQ60 *
      blockTurnsQ32 *
      ((2 * Math.PI) / (Q30 * Q30 * Q32));
    screen.sagIsSteady = sag * set.stepMm < NEGLIGIBLE_SAG_MM && screen.halfCurvatureQ60 < 1 << 28;
    if (screen.sagIsSteady) margin += <i32>sag;
  }
  block.margin = margin;
  block.unitMm = round ? set.stepMm : set.stepMm * axis.z;
  if (withPlaces) {
    screen.turns = (model.freedoms & TURNS) != 0;
    const toQ27 = model.perLever * Q27;
    screen.levelFactorQ30 = <i64>(levelStepMm * toQ27 * Q30);
    screen.levelConstantQ27 = roundToInt(levelOriginMm * toQ27);
    screen.leanXQ29 = roundToInt((round ? levelMm * axis.x : originX) * toQ27 * 4);
    screen.leanYQ29 = roundToInt((round ? levelMm * axis.y : originY) * toQ27 * 4);
  }
  return true;
}

/** The bearing's product with c, where |c| < 2²⁹. */
function alongBearing(bearing: Bearing, x: i32, y: i32): i32 {
  return mulHigh(x << 2, cosineOf(bearing)) + mulHigh(y << 2, sineOf(bearing));
}

/** `squareQ32` is in units of 2³² steps². */
function overTwoRadii(squareQ32: i32, halfCurvatureQ60: i32): i32 {
  return <i32>((<i64>squareQ32 * halfCurvatureQ60) >> 28);
}

/** The same score from g − w, since g (g − 2w) = (g − w)² − w². */
function steadyScore(beyond: i32, sagQ32: i32, halfCurvatureQ60: i32): i32 {
  return beyond + overTwoRadii(mulHigh(beyond, beyond) + sagQ32, halfCurvatureQ60);
}

/** The extremes of a block within one ring. With a `steady` sag, only the extremes of g − w need to be turned into scores. */
function screenRing(screen: TraceScreen, set: SampleSet, first: i32, count: i32, steady: bool): void {
  const level = set.level(first);
  const x = screen.centreX + mulHigh(screen.centreSlopeXQ32, level);
  const y = screen.centreY + mulHigh(screen.centreSlopeYQ32, level);
  const angle = set.abscissa(first);
  let w = alongBearing(bearingAt(angle), x, y);
  let change = alongBearing(bearingAt(angle + <u32>(set.spacingQ32 >> 32)), x, y) - w;
  const shift = screen.readingShift;
  const recurrence = <i64>screen.recurrenceQ32;
  const halfCurvatureQ60 = screen.halfCurvatureQ60;
  const curvature = <i64>halfCurvatureQ60;
  const offsetSquare = mulHigh(x, x) + mulHigh(y, y);
  const sagQ32 = offsetSquare - mulHigh(w, w);
  const constant = overTwoRadii(offsetSquare, halfCurvatureQ60);
  let lowest = i32.MAX_VALUE;
  let highest = i32.MIN_VALUE;
  let reading = set.readings.from(first);
  const end = reading.from(count);
  do {
    const g = reading.value + shift;
    let score = g - w;
    if (!steady) score += mulHighWide(mulHigh(g, score - w), curvature) << 4;
    if (score < lowest) lowest = score;
    if (score > highest) highest = score;
    w += change;
    change -= mulHighWide(w, recurrence);
    reading = reading.next;
  } while (reading != end);
  block.lowest = steady ? steadyScore(lowest, sagQ32, halfCurvatureQ60) : lowest + constant;
  block.highest = steady ? steadyScore(highest, sagQ32, halfCurvatureQ60) : highest + constant;
}

/** Scores samples at one level into the block, from its place `into` on. */
function scoreLevel(
  screen: TraceScreen,
  reading: Ints,
  direction: Direction,
  into: i32,
  count: i32,
  x: i32,
  y: i32,
): void {
  const shift = screen.readingShift;
  const halfCurvatureQ60 = screen.halfCurvatureQ60;
  const offsetSquare = <i64>x * x + <i64>y * y;
  const isPlain = screen.isPlain;
  const constant = overTwoRadii(<i32>(offsetSquare >> 32), halfCurvatureQ60);
  let target = block.scores.from(into);
  for (
    const end = target.from(count);
    target != end;
    target = target.next, reading = reading.next, direction = direction.next
  ) {
    const w = mulHigh(x << 2, direction.cosine) + mulHigh(y << 2, direction.sine);
    const g = reading.value + shift;
    let score = g - w;
    if (isPlain) score += constant + mulHigh(mulHigh(g, score - w), halfCurvatureQ60 << 4);
    else {
      const square = <i64>g * (score - w) + offsetSquare;
      const ellipse = mulHigh(screen.ellipseX, direction.cosine) + mulHigh(screen.ellipseY, direction.sine);
      score +=
        overTwoRadii(<i32>(square >> 32), halfCurvatureQ60) + (mulHigh((<i32>square) >>> 1, halfCurvatureQ60) >> 27);
      score -= mulHigh(ellipse, ellipse);
    }
    target.value = score;
  }
}

/** The same samples' places, for least squares. */
function placeLevel(
  screen: TraceScreen,
  reading: Ints,
  direction: Direction,
  into: i32,
  count: i32,
  x: i32,
  y: i32,
  level: i32,
  round: bool,
): void {
  const levelQ27 = mulQ30(level, screen.levelFactorQ30) + screen.levelConstantQ27;
  // In Q27, steps over R are steps times halfCurvatureQ60 / 2³². On a face that is nothing.
  const halfCurvatureQ60 = screen.halfCurvatureQ60;
  const reachQ27 = round ? (1 << 27) + mulHigh(screen.readingShift, halfCurvatureQ60) : levelQ27;
  const centreU = round ? mulHigh(x, halfCurvatureQ60) : screen.leanXQ29 >> 2;
  const centreV = round ? mulHigh(y, halfCurvatureQ60) : screen.leanYQ29 >> 2;
  const turns = screen.turns;
  let target = block.scores.from(into);
  for (
    const end = target.from(count);
    target != end;
    target = target.next, reading = reading.next, direction = direction.next
  ) {
    const reachQ29 = (reachQ27 + mulHigh(reading.value, halfCurvatureQ60)) << 2;
    target[U] = mulHigh(reachQ29, direction.cosine) - centreU;
    target[V] = mulHigh(reachQ29, direction.sine) - centreV;
    if (turns)
      target[W] = levelQ27 + mulHigh(screen.leanXQ29, direction.cosine) + mulHigh(screen.leanYQ29, direction.sine);
  }
}

/** Any block, with a bearing for each sample. A profile is a face that is probed outwards at angle 0. */
function screenSamples(screen: TraceScreen, set: SampleSet, first: i32, count: i32, detail: Detail): void {
  const isProfile = set.kind == SetKind.Profile;
  const alike = isProfile || (set.second.present && set.period < BLOCK) ? 1 : count;
  let direction = isProfile ? evenDirections(0, 0, 1) : directionsOf(set, first, count);
  for (let i = 0; i < count; i += alike) {
    const level = isProfile ? <i32>set.abscissa(first + i) : set.level(first + i);
    const x = screen.centreX + mulHigh(screen.centreSlopeXQ32, level);
    const y = screen.centreY + mulHigh(screen.centreSlopeYQ32, level);
    const reading = set.readings.from(first + i);
    scoreLevel(screen, reading, direction, i, alike, x, y);
    if (detail == Detail.Places)
      placeLevel(screen, reading, direction, i, alike, x, y, level, set.kind == SetKind.RadialTrace);
    if (!isProfile) direction = direction.next;
  }
  block.findExtremes(count);
}

export function screenTrace(screen: TraceScreen, set: SampleSet, first: i32, count: i32, detail: Detail): void {
  if (screen.recurrenceQ32 == 0 || detail != Detail.Extremes) screenSamples(screen, set, first, count, detail);
  // Copies of the loop, so that it has no test inside.
  else if (screen.sagIsSteady) inline.always(screenRing(screen, set, first, count, true));
  else inline.always(screenRing(screen, set, first, count, false));
}
