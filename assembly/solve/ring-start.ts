// Problem: find the four contacts of a ring's minimum zone without f64 work that grows with the exchanges.
// Method: near its optimum a circle that moves by δ changes each score by δ · (cos θ, sin θ), and the contacts alternate
// between outside and inside. Remez's exchange finds them in integers: among one sample of each sector until the centre is
// near, and then among each sector's highest and lowest block. Cost: one integer pass.
// It is only a start, which the descent proves or mends. It declines whatever is no dense ring about a parallel axis.
import { Freedom, Limit, SetKind } from "../../protocol/operations";
import { MAX_RING_EXCHANGES, MAX_SKIMMED_STEPS } from "../limits";
import { Q30, mulHigh, roundToInt } from "../math/fixed";
import { bearingAt, cosineOf, sineOf } from "../math/trig";
import { Ints } from "../memory/views";
import { Detail, Purpose, block } from "../screen/block";
import { blockEnd, furthestIn, prepareScreen, screenBlock } from "../screen/screen";
import { SampleSet } from "../store/sample-set";
import { Solver } from "./solver";

const SECTORS = 32;
const FEWEST_SAMPLES = 8 * SECTORS;
const CONTACTS = 4;
/** The centre is near once a step's square over the radius, which the exchange leaves out, is below this. */
const NEAR_MM = 3e-5;
/** A violation of so few counts is rounding. */
const ROUNDING = 8;

/** Candidate 2s is the highest of sector s, and 2s + 1 its lowest. */
@unmanaged
class Candidate {
  /** Of its block. */
  first: i32;
  middle: i32;
  score: i32;
  cosine: i32;
  sine: i32;

  take(first: i32, end: i32, score: i32): void {
    this.first = first;
    this.middle = (first + end) >> 1;
    this.score = score;
  }

  face(set: SampleSet): void {
    const bearing = bearingAt(set.abscissa(this.middle));
    this.cosine = cosineOf(bearing);
    this.sine = sineOf(bearing);
  }

  /** After the centre has moved by x and y, both times four. */
  scoreAfter(x: i32, y: i32): i32 {
    return this.score - mulHigh(x, this.cosine) - mulHigh(y, this.sine);
  }
}

/** Candidates' numbers: outside, inside, outside, inside. */
const contacts = changetype<Ints>(memory.data(CONTACTS * 4, 4));

/** The rows are still empty, and lend their memory. */
function candidateAt(solver: Solver, number: i32): Candidate {
  return changetype<Candidate>(solver.rows.first + number * offsetof<Candidate>());
}

function gather(solver: Solver, skims: bool): void {
  const member = solver.model.memberAt(0);
  for (let sector = 0, first = member.first; sector < SECTORS; sector++) {
    const end = member.first + <i32>((<i64>member.count * (sector + 1)) / SECTORS);
    const highest = candidateAt(solver, 2 * sector);
    const lowest = candidateAt(solver, 2 * sector + 1);
    highest.score = i32.MIN_VALUE;
    lowest.score = i32.MAX_VALUE;
    while (first < end) {
      const next = skims ? first + 1 : blockEnd(member, first, end);
      screenBlock(member, first, next, Detail.Extremes);
      if (block.highest > highest.score) highest.take(first, next, block.highest);
      if (block.lowest < lowest.score) lowest.take(first, next, block.lowest);
      first = skims ? end : next;
    }
    highest.face(member.samples);
    lowest.face(member.samples);
  }
}

/** The contact of its own side that a candidate replaces: the one on the same arc between the other side's two. */
function rivalOf(number: i32): i32 {
  const side = number & 1;
  const from = min(contacts[1 - side], contacts[3 - side]);
  const to = max(contacts[1 - side], contacts[3 - side]);
  return (number > from && number < to) == (contacts[side] > from && contacts[side] < to) ? side : side + 2;
}

/** Moves the model to the candidates' minimum zone. Returns how far, or NaN if there is none. */
function exchange(solver: Solver): f64 {
  const model = solver.model;
  for (let round = 0; round < MAX_RING_EXCHANGES; round++) {
    const outside = candidateAt(solver, contacts[0]);
    const inside = candidateAt(solver, contacts[1]);
    const otherOutside = candidateAt(solver, contacts[2]);
    const otherInside = candidateAt(solver, contacts[3]);
    // Each side's two contacts keep equal scores.
    const a = <i64>outside.cosine - otherOutside.cosine;
    const b = <i64>outside.sine - otherOutside.sine;
    const c = <i64>inside.cosine - otherInside.cosine;
    const d = <i64>inside.sine - otherInside.sine;
    const outer = <i64>outside.score - otherOutside.score;
    const inner = <i64>inside.score - otherInside.score;
    const scale = (4 * Q30) / <f64>(a * d - b * c);
    const x = roundToInt(<f64>(outer * d - inner * b) * scale);
    const y = roundToInt(<f64>(inner * a - outer * c) * scale);
    const high = outside.scoreAfter(x, y);
    const low = inside.scoreAfter(x, y);
    let worst = -1;
    for (let number = 0, most = ROUNDING; number < 2 * SECTORS; number++) {
      const score = candidateAt(solver, number).scoreAfter(x, y);
      const beyond = number & 1 ? low - score : score - high;
      if (beyond <= most) continue;
      most = beyond;
      worst = number;
    }
    if (worst >= 0) {
      contacts[rivalOf(worst)] = worst;
      continue;
    }
    const unitMm = 0.25 * block.unitMm;
    model.frame.origin.x += x * unitMm;
    model.frame.origin.y += y * unitMm;
    model.offsets[0] += model.memberAt(0).sign * (high + low) * 2 * unitMm;
    return (abs(<f64>x) + abs(<f64>y)) * unitMm;
  }
  return NaN;
}

function isDenseRing(solver: Solver): bool {
  const model = solver.model;
  const member = model.memberAt(0);
  const set = member.samples;
  return (
    model.memberCount == 1 &&
    model.freedoms == (Freedom.MoveX | Freedom.MoveY) &&
    model.frame.z.z == 1 &&
    member.offsetIndex == 0 &&
    member.above == Limit.Level &&
    member.below == Limit.Level &&
    member.count >= FEWEST_SAMPLES &&
    set.kind == SetKind.RadialTrace
  );
}

/** Moves the model and fills the empty working set. If it declines, the model may have moved all the same. */
export function startOnRing(solver: Solver): bool {
  if (!isDenseRing(solver)) return false;
  const model = solver.model;
  const member = model.memberAt(0);
  for (let i = 0; i < CONTACTS; i++) contacts[i] = (i * SECTORS) / 2 + (i & 1);
  for (let step = 0, skims = true; step <= MAX_SKIMMED_STEPS && prepareScreen(model, member, Purpose.Speed); step++) {
    gather(solver, skims);
    const movedMm = exchange(solver);
    const isNear = movedMm * movedMm * block.curvaturePerMm < NEAR_MM;
    if (isNaN(movedMm)) break;
    if (skims || !isNear) {
      skims = skims && !isNear;
      continue;
    }
    if (!prepareScreen(model, member, Purpose.Speed)) break;
    for (let i = 0; i < CONTACTS; i++)
      contacts[i] = furthestIn(
        member,
        candidateAt(solver, contacts[i]).first,
        member.first + member.count,
        i & 1 ? -1 : 1,
      );
    for (let i = 0; i < CONTACTS; i++) {
      const side = (i & 1) == <i32>(member.sign > 0) ? -1 : 1;
      if (!solver.rows.holds(member, contacts[i], side)) solver.rows.add(member, contacts[i], side);
    }
    return true;
  }
  return false;
}
