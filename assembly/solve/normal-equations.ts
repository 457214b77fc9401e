// Problem: the sums JᵀJ, Jᵀd and dᵀd of a Gauss-Newton step, over all samples.
// Method: from a screen's integer scores s and places, with d = s − s²/2R and the normal scaled by 1 − s/R in place of
// a root; or in f64, point by point. Cost: about 140 integer instructions a sample, or 50 times that.
// The integer way declines poses at which its series would not hold, and reports its error.
import { Freedom, Shape } from "../../protocol/operations";
import { linearisedDeviation } from "../geometry/deviation";
import { TURNS } from "../geometry/model";
import { Member, NO_OFFSET } from "../geometry/member";
import { BLOCK } from "../limits";
import { Q27, Q32, mulHigh } from "../math/fixed";
import { VECTOR_BYTES, Vector } from "../math/vector";
import { Doubles, Ints, Longs, NO_INTS, TAIL_PADDING, tailOf } from "../memory/views";
import { Detail, Purpose, SPARE, U, V, W, bendAt, block, straightened } from "../screen/block";
import { blockEnd, prepareScreen, screenBlock } from "../screen/screen";
import { Solver } from "./solver";

const LARGEST_SCORE = 1 << 28;
/** s/R beyond which the series is not tried. */
const LARGEST_BEND = 1.0 / 128;
/** A screen's margin bounds the worst sample. What survives averaging is about this share of it. */
const SYSTEMATIC_SHARE = 0.125;
const MOST_FACTORS = 8;
const TOTALS = 9;
/** A skim takes so many samples at each of so many places, and bears a larger s/R since it only gives a start. */
const SKIMMED_SAMPLES = 4;
const SKIMMED_PLACES = 19;
const LARGEST_SKIMMED_BEND = 0.25;

/** One more array beside the block's, at a fixed address for the same reason. */
const ones = changetype<Ints>(memory.data(BLOCK * 4, 4));

/**
 * The sums of one pass. JᵀJ and Jᵀd go into the solver's program: its `slope`, and its `hessian`'s lower triangle.
 * @singleton
 */
@unmanaged
export class Sums {
  sumOfSquares: f64;
  sampleCount: f64;
  /** About how far rounding may have shifted the deviations. */
  roundingMm: f64;
  solver: Solver;
  /** Whether JᵀJ is so nearly singular that it needs every bit. */
  isDelicate: bool;

  /** For each unknown, the sign that its slopes take, and the block that holds them in Q27, or none. */
  @inline get signs(): Doubles {
    return changetype<Doubles>(tailOf(this));
  }

  @inline get factors(): Ints {
    return changetype<Ints>(this.signs.from(MOST_FACTORS));
  }

  /** JᵀJ's lower triangle and Jᵀd, for three unknowns. */
  @inline get totals(): Longs {
    return changetype<Longs>(this.factors.from(MOST_FACTORS));
  }

  get rootMeanSquareMm(): f64 {
    return sqrt(this.sumOfSquares / this.sampleCount);
  }
}

export function openSums(solver: Solver): Sums {
  const sums = changetype<Sums>(memory.data(<i32>offsetof<Sums>() + TAIL_PADDING + 12 * MOST_FACTORS + 8 * TOTALS, 8));
  sums.solver = solver;
  sums.isDelicate = false;
  return sums;
}

export function clearSums(sums: Sums): void {
  const model = sums.solver.model;
  sums.solver.program.hessian.clear(model.unknowns * model.unknowns);
  sums.solver.program.slope.clear(model.unknowns);
  sums.sumOfSquares = sums.sampleCount = 0;
  sums.roundingMm = model.noiseMm;
}

export function addSample(sums: Sums, member: Member, index: i32): void {
  const point = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
  const model = sums.solver.model;
  const program = sums.solver.program;
  const unknowns = model.unknowns;
  const gradient = program.solution;
  member.samples.pointAt(index, model.base, point);
  const deviationMm = linearisedDeviation(model, member, point, gradient);
  for (let i = 0; i < unknowns; i++) program.hessian.from(i * unknowns).addScaled(gradient, gradient[i], i + 1);
  program.slope.addScaled(gradient, deviationMm, unknowns);
  sums.sumOfSquares += deviationMm * deviationMm;
  sums.sampleCount += 1;
}

export function sumExactly(sums: Sums): void {
  const model = sums.solver.model;
  clearSums(sums);
  for (let m = 0; m < model.memberCount; m++) {
    const member = model.memberAt(m);
    for (let i = 0; i < member.count; i++) addSample(sums, member, member.first + i);
  }
}

function sumOfProducts(a: Ints, b: Ints, count: i32): f64 {
  let sum: i64 = 0;
  if (a.present && b.present) for (let i = 0; i < count; i++) sum += <i64>a[i] * b[i];
  return <f64>sum;
}

/** The block that a freedom's slopes are proportional to, or none if it changes nothing. */
function factorOf(freedom: Freedom, round: bool): Ints {
  if (freedom == Freedom.MoveX) return round ? block.localU : NO_INTS;
  if (freedom == Freedom.MoveY) return round ? block.localV : NO_INTS;
  if (freedom == Freedom.MoveZ) return round ? NO_INTS : ones;
  if (freedom == Freedom.TurnX) return round ? block.scores.from(SPARE) : block.localV;
  if (freedom == Freedom.TurnY) return round ? block.localW : block.localU;
  return NO_INTS;
}

function chooseFactors(sums: Sums, member: Member, round: bool): void {
  const model = sums.solver.model;
  let unknown = 0;
  for (let freedom = 1; unknown < model.freedomCount; freedom <<= 1) {
    if (!(model.freedoms & freedom)) continue;
    sums.factors[unknown] = changetype<i32>(factorOf(freedom, round));
    sums.signs[unknown++] = (freedom == (round ? Freedom.TurnX : Freedom.TurnY) ? member.sign : -member.sign) / Q27;
  }
  if (unknown == model.unknowns) return;
  sums.factors[unknown] = member.offsetIndex == NO_OFFSET ? 0 : changetype<i32>(ones);
  sums.signs[unknown] = -1 / Q27;
}

/** Turns scores into distances, u and v into the unit normal, and if the model turns, w into its product with u. */
function straightenBlock(count: i32, bendQ48: i32, turns: bool): void {
  for (let at = block.scores, end = at.from(count); at != end; at = at.next) {
    const score = at.value;
    const bendQ32 = bendAt(score, bendQ48);
    const u = at[U] - mulHigh(at[U], bendQ32);
    const v = at[V] - mulHigh(at[V], bendQ32);
    at.value = straightened(score, bendQ48);
    at[U] = u;
    at[V] = v;
    if (!turns) continue;
    const w = <i64>at[W];
    at[W] = <i32>((<i64>u * w) >> 27);
    at[SPARE] = <i32>((<i64>v * w) >> 27);
  }
}

function addBlock(sums: Sums, count: i32): void {
  const program = sums.solver.program;
  const unknowns = sums.solver.model.unknowns;
  for (let i = 0; i < unknowns; i++) {
    const factor = changetype<Ints>(sums.factors[i]);
    for (let j = 0; j <= i; j++)
      program.hessian[i * unknowns + j] += sumOfProducts(factor, changetype<Ints>(sums.factors[j]), count);
    program.slope[i] += sumOfProducts(factor, block.scores, count);
  }
  sums.sumOfSquares += sumOfProducts(block.scores, block.scores, count);
}

/** The same in one loop, for a circle or a plane: two factors and then the ones. JᵀJ needs only the products' upper words. */
function addBlockOfThree(sums: Sums, count: i32): void {
  let first = changetype<Ints>(sums.factors[0]);
  let second = changetype<Ints>(sums.factors[1]);
  let aa = count >> 1;
  let ab = aa;
  let bb = aa;
  let sumA = 0;
  let sumB = 0;
  let ad: i64 = 0;
  let bd: i64 = 0;
  let sumD: i64 = 0;
  let dd: i64 = 0;
  for (let at = block.scores, end = at.from(count); at != end; at = at.next, first = first.next, second = second.next) {
    const a = first.value;
    const b = second.value;
    const d = at.value;
    aa += mulHigh(a, a);
    ab += mulHigh(a, b);
    bb += mulHigh(b, b);
    sumA += (a + 16) >> 5;
    sumB += (b + 16) >> 5;
    ad += <i64>a * d;
    bd += <i64>b * d;
    sumD += d;
    dd += <i64>d * d;
  }
  const totals = sums.totals;
  totals[0] += aa;
  totals[1] += ab;
  totals[2] += bb;
  totals[3] += sumA;
  totals[4] += sumB;
  totals[5] += count << 22;
  totals[6] += ad >> 22;
  totals[7] += bd >> 22;
  totals[8] += sumD << 5;
  sums.sumOfSquares += <f64>dd;
}

/** Moves what `addBlockOfThree` has added up to where `addBlock` would have put it. */
function takeTotals(sums: Sums): void {
  const program = sums.solver.program;
  for (let i = 0, entry = 0; i < 3; i++) {
    for (let j = 0; j <= i; j++) program.hessian[3 * i + j] = <f64>sums.totals[entry++] * Q32;
    program.slope[i] = <f64>sums.totals[6 + i] * <f64>(1 << 22);
  }
}

/** False if this model or pose needs `sumExactly`. A skim sums a few samples, spread over the member. */
export function sumInIntegers(sums: Sums, skims: bool): bool {
  const model = sums.solver.model;
  const program = sums.solver.program;
  const unknowns = model.unknowns;
  const member = model.memberAt(0);
  if (model.memberCount > 1 || unknowns > model.freedomCount + 1 || !prepareScreen(model, member, Purpose.Places))
    return false;
  const round = member.shape == Shape.Cylinder;
  const bendPerScore = block.curvaturePerMm * block.unitMm;
  const largestScore = <i32>min<f64>(LARGEST_SCORE, (skims ? LARGEST_SKIMMED_BEND : LARGEST_BEND) / bendPerScore);
  const bendQ48 = block.bendQ48;
  if (bendQ48 == i32.MAX_VALUE) return false;
  clearSums(sums);
  chooseFactors(sums, member, round);
  const factors = sums.factors;
  const isOfThree =
    !sums.isDelicate && unknowns == 3 && factors[0] != 0 && factors[1] != 0 && factors[2] == changetype<i32>(ones);
  sums.totals.clear(TOTALS);
  for (let i = 0; i < BLOCK; i++) ones[i] = 1 << 27;
  let largest = 0;
  let summed = 0;
  for (let first = member.first, end = first + member.count; first < end;) {
    const count = blockEnd(member, first, skims ? min(first + SKIMMED_SAMPLES, end) : end) - first;
    screenBlock(member, first, first + count, Detail.Places);
    largest = max(largest, max(block.highest, -block.lowest));
    if (largest > largestScore) return false;
    if (round) straightenBlock(count, bendQ48, (model.freedoms & TURNS) != 0);
    if (isOfThree) addBlockOfThree(sums, count);
    else addBlock(sums, count);
    summed += count;
    first += skims ? member.count / SKIMMED_PLACES + 1 : count;
  }
  if (isOfThree) takeTotals(sums);
  for (let i = 0; i < unknowns; i++) {
    for (let j = 0; j <= i; j++) program.hessian[i * unknowns + j] *= sums.signs[i] * sums.signs[j];
    program.slope[i] *= sums.signs[i] * member.sign * block.unitMm;
  }
  sums.sumOfSquares *= block.unitMm * block.unitMm;
  sums.sampleCount = summed;
  const bend = largest * bendPerScore;
  sums.roundingMm += block.unitMm * (SYSTEMATIC_SHARE * block.margin + 2 * bend * bend * largest);
  return true;
}
