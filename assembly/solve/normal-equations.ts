// Problem: the sums JᵀJ, Jᵀd and dᵀd of a Gauss-Newton step, over all samples.
// Method: from a screen's integer scores s and places, with d = s − s²/2R and the normal scaled by 1 − s/R in place of
// a root; or in f64, point by point. Cost: about 200 integer instructions a sample, or 50 times that.
// The integer way declines poses at which its series would not hold, and reports its error.
import { Freedom, Shape } from "../../protocol/operations";
import { linearisedDeviation } from "../geometry/deviation";
import { Member, NO_OFFSET } from "../geometry/member";
import { BLOCK } from "../limits";
import { Q27, mulHigh } from "../math/fixed";
import { VECTOR_BYTES, Vector } from "../math/vector";
import { Doubles, Ints, NO_INTS, TAIL_PADDING, tailOf } from "../memory/views";
import { Detail, block } from "../screen/block";
import { blockEnd, prepareScreen, screenBlock } from "../screen/screen";
import { Solver } from "./solver";

const LARGEST_SCORE = 1 << 28;
/** s/R beyond which the series is not tried. */
const LARGEST_BEND = 1.0 / 128;
/** A screen's margin bounds the worst sample. What survives averaging is about this share of it. */
const SYSTEMATIC_SHARE = 0.125;
const MOST_FACTORS = 8;

// Two more arrays beside the block's, at fixed addresses for the same reason.
const ones = changetype<Ints>(memory.data(BLOCK * 4, 4));
const vTimesW = changetype<Ints>(memory.data(BLOCK * 4, 4));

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

  /** For each unknown, the sign that its slopes take, and the block that holds them in Q27, or none. */
  @inline get signs(): Doubles {
    return changetype<Doubles>(tailOf(this));
  }

  @inline get factors(): Ints {
    return changetype<Ints>(this.signs.from(MOST_FACTORS));
  }

  get rootMeanSquareMm(): f64 {
    return sqrt(this.sumOfSquares / this.sampleCount);
  }
}

export function openSums(solver: Solver): Sums {
  const sums = changetype<Sums>(memory.data(<i32>offsetof<Sums>() + TAIL_PADDING + 12 * MOST_FACTORS, 8));
  sums.solver = solver;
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
  if (freedom == Freedom.TurnX) return round ? vTimesW : block.localV;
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

/** Turns scores into distances, u and v into the unit normal, and w into its product with u. */
function straightenBlock(count: i32, bendQ48: i32): void {
  for (let i = 0; i < count; i++) {
    const score = block.scores[i];
    const bendQ32 = <i32>((<i64>score * bendQ48) >> 16);
    const u = block.localU[i] - mulHigh(block.localU[i], bendQ32);
    const v = block.localV[i] - mulHigh(block.localV[i], bendQ32);
    const w = <i64>block.localW[i];
    block.scores[i] = score - (mulHigh(score, bendQ32) >> 1);
    block.localU[i] = u;
    block.localV[i] = v;
    block.localW[i] = <i32>((<i64>u * w) >> 27);
    vTimesW[i] = <i32>((<i64>v * w) >> 27);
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

/** False if this model or pose needs `sumExactly`. */
export function sumInIntegers(sums: Sums): bool {
  const model = sums.solver.model;
  const program = sums.solver.program;
  const unknowns = model.unknowns;
  const member = model.memberAt(0);
  if (model.memberCount > 1 || unknowns > model.freedomCount + 1 || !prepareScreen(model, member, true)) return false;
  const round = member.shape == Shape.Cylinder;
  const bendPerScore = block.curvaturePerMm * block.unitMm;
  const largestScore = <i32>min<f64>(LARGEST_SCORE, LARGEST_BEND / bendPerScore);
  const bendQ48 = <i32>(bendPerScore * 281474976710656.0);
  if (bendQ48 == i32.MAX_VALUE) return false;
  clearSums(sums);
  chooseFactors(sums, member, round);
  for (let i = 0; i < BLOCK; i++) ones[i] = 1 << 27;
  let largest = 0;
  for (let first = member.first, end = first + member.count; first < end;) {
    const count = blockEnd(member, first, end) - first;
    screenBlock(member, first, first + count, Detail.Places);
    largest = max(largest, max(block.highest, -block.lowest));
    if (largest > largestScore) return false;
    if (round) straightenBlock(count, bendQ48);
    addBlock(sums, count);
    first += count;
  }
  for (let i = 0; i < unknowns; i++) {
    for (let j = 0; j <= i; j++) program.hessian[i * unknowns + j] *= sums.signs[i] * sums.signs[j];
    program.slope[i] *= sums.signs[i] * member.sign * block.unitMm;
  }
  sums.sumOfSquares *= block.unitMm * block.unitMm;
  sums.sampleCount = member.count;
  const bend = largest * bendPerScore;
  sums.roundingMm += block.unitMm * (SYSTEMATIC_SHARE * block.margin + 2 * bend * bend * largest);
  return true;
}
