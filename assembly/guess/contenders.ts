// Problem: choose the part's own among shapes about different axes that fit the same points. The best fit may not be it:
// two rings of a slender pin lie close to a huge cylinder across the pin, which hardly feels the pin's form.
// Method: a shape that is only pinched between two strips of points gives way to any credible other. Fits that the
// part's form could put in either order are tied, and then a hint decides or the points are ambiguous.
// Cost: a few comparisons a contender. It cannot see a rival that the search did not reach.
import { GuessKind } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { MAX_CONTENDERS } from "../limits";
import { Vector } from "../math/vector";
import { CANDIDATE_BYTES, Candidate } from "./algebraic";
import { Subset } from "./subset";
import { fewestPoints, hasSection } from "./traits";

/** With fewer points than this, a good fit may be luck. */
export const TRUSTED_POINTS = 16;
/** Up to a box's corners, points can lie exactly on several cylinders, whatever the part's form. */
const HANDFUL = 8;
// Root mean square deviations, as shares of a shape's size or of the points' least spread.
const FINE_SHARE = 0.005;
const ROUGH_SHARE = 0.02;
const CREDIBLE_SIZE_SHARE = 0.1;
const CREDIBLE_SPREAD_SHARE = 0.5;
/** Form is systematic, so however many points there are, a wrong shape may fit this many times better. */
const LEAST_TIE_RATIO = 3;
/** With one point to spare, chance adds this ratio. It falls with the square of their number. */
const CHANCE_RATIO = 100;
/** A drawing's direction may be 45° off; cos 55° leaves a margin. */
const HINT_COSINE = 0.57;
/** sin 45°. A hint rules out an axis further off than this in favour of a nearer one. */
const RULED_OUT_SINE = 0.707;
/** It also decides when it is this many times closer to an axis than the rival is. */
const POINTED_RATIO = 3;
/** sin 20°. */
const SAME_AXIS_SINE = 0.34;
/** Cylinders are the same while their axes part by less than this share of a radius over the points' longest spread. */
const SAME_AXIS_SHARE = 0.25;
const SAME_SIZE_RATIO = 1.5;
/** On a feature this many times larger than its rival, the points would be a few small patches. */
const IMPLAUSIBLE_RATIO = 2.5;

const NO_CANDIDATE = changetype<Candidate>(0);

/** @singleton */
@unmanaged
export class Contenders {
  subset: Subset;
  kind: GuessKind;
  /** A unit vector, which admits only axes near it, or zero. */
  hint: Vector;
  /** Room for MAX_CONTENDERS. */
  first: usize;
  count: i32;
  /** Whether the hint has turned away a credible shape that is not pinched. */
  contradictsHint: bool;

  at(index: i32): Candidate {
    return changetype<Candidate>(this.first + index * CANDIDATE_BYTES);
  }

  get hasHint(): bool {
    return this.hint.dot(this.hint) > 0;
  }
}

function sineBetween(a: Vector, b: Vector): f64 {
  const cosine = a.dot(b);
  return sqrt(abs(1 - cosine * cosine));
}

export function fitsFinely(subset: Subset, candidate: Candidate): bool {
  return candidate.rmsMm < FINE_SHARE * min(subset.spread.alongMm[2], candidate.sizeMm);
}

/** Whether it could be a part, if a very bad one. */
function isCredible(subset: Subset, candidate: Candidate): bool {
  return (
    candidate.rmsMm < min(CREDIBLE_SIZE_SHARE * candidate.sizeMm, CREDIBLE_SPREAD_SHARE * subset.spread.alongMm[2])
  );
}

function areSame(contenders: Contenders, a: Candidate, b: Candidate): bool {
  const sine = sineBetween(a.frame.z, b.frame.z);
  if (sine > SAME_AXIS_SINE) return false;
  if (FULL_BUILD && hasSection(contenders.kind)) return true;
  const smallerMm = min(a.sizeMm, b.sizeMm);
  const apartMm = sine * contenders.subset.spread.alongMm[0];
  return apartMm < SAME_AXIS_SHARE * smallerMm && max(a.sizeMm, b.sizeMm) < SAME_SIZE_RATIO * smallerMm;
}

/** Keeps the best fit about each axis. When the list is full, the worst gives way. False if it is not admitted. */
export function enter(contenders: Contenders, trial: Candidate): bool {
  if (!isFinite(trial.rmsMm)) return false;
  if (contenders.hasHint && abs(trial.frame.z.dot(contenders.hint)) < HINT_COSINE) {
    if (!trial.isPinched && isCredible(contenders.subset, trial)) contenders.contradictsHint = true;
    return false;
  }
  let place = contenders.at(0);
  let index = 0;
  for (; index < contenders.count; index++) {
    const other = contenders.at(index);
    const isSame = areSame(contenders, trial, other);
    if (isSame || other.rmsMm > place.rmsMm) place = other;
    if (isSame) break;
  }
  if (index == contenders.count && index < MAX_CONTENDERS) place = contenders.at(contenders.count++);
  else if (!(trial.rmsMm < place.rmsMm)) return true;
  place.copy(trial);
  return true;
}

/** The best fit among those that are pinched, or among the others. */
function bestOf(contenders: Contenders, pinched: bool): Candidate {
  let best = NO_CANDIDATE;
  for (let i = 0; i < contenders.count; i++) {
    const other = contenders.at(i);
    if (other.isPinched == pinched && (best == NO_CANDIDATE || other.rmsMm < best.rmsMm)) best = other;
  }
  return best;
}

/** Whether the part could as well be `rival` as `best`, with a form that makes it fit less well. */
function isTied(contenders: Contenders, rival: Candidate, best: Candidate): bool {
  const subset = contenders.subset;
  const few = subset.count <= HANDFUL;
  if (rival == best) return true;
  if (rival.isPinched && !few) return false;
  if (subset.count < TRUSTED_POINTS && fitsFinely(subset, rival)) return true;
  const roughMm = ROUGH_SHARE * min(rival.sizeMm, best.sizeMm);
  if (few && rival.rmsMm < min(roughMm, ROUGH_SHARE * subset.spread.alongMm[2])) return true;
  const spare = <f64>(subset.count - fewestPoints(contenders.kind));
  const ratio = LEAST_TIE_RATIO + CHANCE_RATIO / (spare * spare);
  return rival.rmsMm < min(roughMm, ratio * best.rmsMm) && isCredible(subset, rival);
}

function isOutsized(contenders: Contenders, large: Candidate, small: Candidate): bool {
  return (large.isPinched || hasSection(contenders.kind)) && large.sizeMm > IMPLAUSIBLE_RATIO * small.sizeMm;
}

/** Of two tied shapes, whether `a` is clearly the likelier. */
function prevails(contenders: Contenders, a: Candidate, b: Candidate): bool {
  if (isOutsized(contenders, b, a)) return true;
  if (isOutsized(contenders, a, b) || !contenders.hasHint) return false;
  const off = sineBetween(a.frame.z, contenders.hint);
  if (sineBetween(b.frame.z, contenders.hint) > max(off, RULED_OUT_SINE)) return true;
  return POINTED_RATIO * off < sineBetween(a.frame.z, b.frame.z);
}

/** Whether a pinched shape may stand, when no other is credible. */
function mayStandPinched(contenders: Contenders, pinched: Candidate): bool {
  if (contenders.hasHint) return !contenders.contradictsHint || contenders.subset.count <= HANDFUL;
  // Strips that are longer than they are apart cannot be two sections of something else.
  return 2 * pinched.sizeMm < contenders.subset.spread.alongMm[0];
}

export function choose(contenders: Contenders, found: Candidate): Status {
  if (contenders.count == 0) return Status.Undetermined;
  const best = bestOf(contenders, false);
  const pinched = bestOf(contenders, true);
  if (
    best == NO_CANDIDATE ||
    (pinched != NO_CANDIDATE && pinched.rmsMm < best.rmsMm && !isCredible(contenders.subset, best))
  ) {
    found.copy(pinched);
    return mayStandPinched(contenders, pinched) ? Status.Ok : Status.Ambiguous;
  }
  for (let i = 0; i < contenders.count; i++) {
    const winner = contenders.at(i);
    let prevailed = isTied(contenders, winner, best);
    for (let j = 0; j < contenders.count && prevailed; j++) {
      const rival = contenders.at(j);
      prevailed = j == i || !isTied(contenders, rival, best) || prevails(contenders, winner, rival);
    }
    if (!prevailed) continue;
    found.copy(winner);
    return Status.Ok;
  }
  return Status.Ambiguous;
}
