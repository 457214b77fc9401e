// Problem: the axis of a cylinder, cone or torus in any pose. Its least-squares problem has many local minima.
// Method: rank the principal axes, and if need be directions spread over a hemisphere, by an algebraic fit. Refine the
// best geometrically on the subset, and stop at one that fits far better than a wrong axis could.
// Cost: one refinement for most components; one for every direction when there are too few points to trust a good fit.
import { Freedom, GuessKind, Shape } from "../../protocol/operations";
import { addMember, base, extraOf, frame, leverMm, offsets, openModel } from "../geometry/model";
import { SPREAD_DIRECTIONS, USUAL_REFINEMENTS } from "../limits";
import { Q30 } from "../math/fixed";
import { FRAME_BYTES, Frame } from "../math/frame";
import { bearingAt, cosineOf, sineOf } from "../math/trig";
import { Vector } from "../math/vector";
import { hasRefused } from "../memory/arena";
import { fitSubset } from "../solve/least-squares";
import { allocateQuadratic } from "../solve/quadratic";
import { SampleSet } from "../store/sample-set";
import { fitAlgebraically, trial, trialExtra, trialSizeMm } from "./algebraic";
import { principal, spreadMm } from "./spread";
import { subset, subsetCount } from "./subset";

const PRINCIPAL_DIRECTIONS = 3;
const GOLDEN_TURN: u32 = 0x61c88647;
const TRUSTED_POINTS = 16;
/** A fit is convincing when its deviations are below this share of the points' least spread. */
const CONVINCING_SHARE = 0.005;
/** An algebraic misfit, summed over the subset, below this many least spreads could still refine to the best. */
const RIVAL_SHARE = 1.5;
/** A drawing's direction may be 45° off; cos 55° leaves a margin. */
const HINT_COSINE = 0.57;
/** cos 20°. */
const SAME_AXIS_COSINE = 0.94;
/** On a feature this many times larger than its rival, the points would be a few small patches. */
const IMPLAUSIBLE_RATIO = 2.5;

export const found = changetype<Frame>(memory.data(FRAME_BYTES, 8));
export let foundSizeMm: f64 = 0;
export let foundExtra: f64 = 0;
/** Another axis would serve as well as the one found. */
export let isAmbiguous = false;

const misfits = memory.data((PRINCIPAL_DIRECTIONS + SPREAD_DIRECTIONS) * 4, 4);
let leastRmsMm: f64 = 0;

function tryDirection(set: SampleSet, kind: GuessKind, direction: i32): f64 {
  if (direction < PRINCIPAL_DIRECTIONS) trial.z.copy(principal.axis(direction));
  else {
    const height = (<f64>(direction - PRINCIPAL_DIRECTIONS) + 0.5) / SPREAD_DIRECTIONS;
    const across = sqrt(1 - height * height) / Q30;
    const bearing = bearingAt(<u32>direction * GOLDEN_TURN);
    const cosine = cosineOf(bearing);
    const sine = sineOf(bearing);
    trial.z.set(cosine * across, sine * across, height);
  }
  return fitAlgebraically(set, kind);
}

function refineTrial(set: SampleSet, kind: GuessKind, hint: Vector): void {
  let freedoms = Freedom.MoveX | Freedom.MoveY | Freedom.TurnX | Freedom.TurnY;
  if (kind != GuessKind.Cylinder) freedoms |= kind == GuessKind.Cone ? Freedom.Extra : Freedom.Extra | Freedom.MoveZ;
  frame.copy(trial);
  frame.origin.addScaled(principal.origin, 1);
  openModel(freedoms, 1, 2 * spreadMm[0], 1);
  allocateQuadratic();
  if (hasRefused()) return;
  const member = addMember();
  member.shape = kind == GuessKind.Cylinder ? Shape.Cylinder : kind == GuessKind.Cone ? Shape.Cone : Shape.Torus;
  member.samples = set;
  member.sign = 1;
  member.sizeMm = trialSizeMm;
  member.extra = trialExtra;
  const rmsMm = fitSubset(subset, subsetCount);
  const agreement = frame.z.dot(hint);
  if (!isFinite(rmsMm) || agreement * agreement < HINT_COSINE * HINT_COSINE * hint.dot(hint)) return;
  const extra = kind == GuessKind.Torus ? trialExtra + (extraOf(member) - trialExtra) * leverMm : extraOf(member);
  const sizeMm = trialSizeMm + offsets[0] * (kind == GuessKind.Cone ? sqrt(1 + extra * extra) : 1);
  if (!beatsFound(rmsMm, sizeMm, hint)) return;
  leastRmsMm = rmsMm;
  found.copy(frame);
  found.origin.addScaled(base, 1);
  foundExtra = extra;
  foundSizeMm = sizeMm;
}

function fitsWell(rmsMm: f64, sizeMm: f64): bool {
  return rmsMm < CONVINCING_SHARE * min(spreadMm[2], sizeMm);
}

/**
 * Two rings of four points are a box's corners, which lie on three cylinders, and the part's own form decides which
 * fits best. So among good fits about different axes, the hint decides, or a far smaller size, or nothing.
 */
function beatsFound(rmsMm: f64, sizeMm: f64, hint: Vector): bool {
  const contested = fitsWell(rmsMm, sizeMm) && fitsWell(leastRmsMm, foundSizeMm);
  if (!contested || abs(frame.z.dot(found.z)) > SAME_AXIS_COSINE) return rmsMm < leastRmsMm;
  if (hint.dot(hint) > 0) return abs(frame.z.dot(hint)) > abs(found.z.dot(hint));
  if (sizeMm > IMPLAUSIBLE_RATIO * foundSizeMm) return false;
  isAmbiguous = foundSizeMm <= IMPLAUSIBLE_RATIO * sizeMm;
  return !isAmbiguous;
}

function isConvincing(): bool {
  return subsetCount >= TRUSTED_POINTS && fitsWell(leastRmsMm, foundSizeMm);
}

/** Refines the most promising of a range of directions. Returns whether one was convincing. */
function searchDirections(set: SampleSet, kind: GuessKind, hint: Vector, first: i32, end: i32): bool {
  const trusted = subsetCount >= TRUSTED_POINTS;
  for (let i = first; i < end; i++) store<f32>(misfits + 4 * i, <f32>tryDirection(set, kind, i));
  const rounds = trusted ? USUAL_REFINEMENTS : SPREAD_DIRECTIONS;
  for (let round = 0; round < rounds && !hasRefused(); round++) {
    let best = -1;
    let least = <f32>Infinity;
    for (let i = first; i < end; i++) {
      if (!(load<f32>(misfits + 4 * i) < least)) continue;
      least = load<f32>(misfits + 4 * i);
      best = i;
    }
    // Two distant rings also lie near a huge cylinder across them, so a principal axis that might do better is tried too.
    const rivals = first == 0 && least * spreadMm[0] < RIVAL_SHARE * spreadMm[2];
    if (best < 0 || (isConvincing() && !rivals)) break;
    store<f32>(misfits + 4 * best, <f32>Infinity);
    tryDirection(set, kind, best);
    refineTrial(set, kind, hint);
  }
  return isConvincing();
}

/** Fills `found`. A nonzero `hint` admits only axes near it. The caller checks the arena for a refusal. */
export function searchAxis(set: SampleSet, kind: GuessKind, hint: Vector): bool {
  leastRmsMm = Infinity;
  isAmbiguous = false;
  if (!searchDirections(set, kind, hint, 0, PRINCIPAL_DIRECTIONS)) {
    searchDirections(set, kind, hint, PRINCIPAL_DIRECTIONS, PRINCIPAL_DIRECTIONS + SPREAD_DIRECTIONS);
  }
  return isFinite(leastRmsMm);
}
