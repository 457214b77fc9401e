// Problem: the sums JᵀJ, Jᵀd and dᵀd of a Gauss-Newton step, over all samples.
// Method: from a screen's integer scores s and places, with d = s − s²/2R and the normal scaled by 1 − s/R in place of
// a root; or in f64, point by point. Cost: about 200 integer instructions a sample, or 50 times that.
// The integer way declines poses at which its series would not hold, and reports its error.
import { Freedom, Shape } from "../../protocol/operations";
import { deviationAt, gradientOfLast } from "../geometry/deviation";
import { Member, NO_OFFSET } from "../geometry/member";
import { freedomCount, freedoms, memberAt, memberCount, noiseMm, unknowns } from "../geometry/model";
import { BLOCK } from "../limits";
import { Q27, mulHigh } from "../math/fixed";
import { Doubles, Ints, NO_INTS } from "../memory/views";
import { Detail, block, localU, localV, localW, scores } from "../screen/block";
import { blockEnd, prepareScreen, screenBlock } from "../screen/screen";
import { hessian, slope, solution } from "./quadratic";

const LARGEST_SCORE = 1 << 28;
/** s/R beyond which the series is not tried. */
const LARGEST_BEND = 1.0 / 128;
/** A screen's margin bounds the worst sample. What survives averaging is about this share of it. */
const SYSTEMATIC_SHARE = 0.125;
const MOST_FACTORS = 8;

const ones = changetype<Ints>(memory.data(BLOCK * 4, 4));
const vTimesW = changetype<Ints>(memory.data(BLOCK * 4, 4));
/** For each unknown, the block that holds its slopes in Q27, or none; and the sign that they take. */
const factors = changetype<Ints>(memory.data(MOST_FACTORS * 4, 4));
const signs = changetype<Doubles>(memory.data(MOST_FACTORS * 8, 8));

export let sumOfSquares: f64 = 0;
export let sampleCount: f64 = 0;
/** About how far rounding may have shifted the deviations in the last sums. */
export let roundingMm: f64 = 0;

export function clearSums(): void {
  hessian.clear(unknowns * unknowns);
  slope.clear(unknowns);
  sumOfSquares = sampleCount = 0;
  roundingMm = noiseMm;
}

/** Only the lower triangle of `hessian` is summed. */
export function addSample(member: Member, index: i32): void {
  const deviationMm = deviationAt(member, index);
  gradientOfLast(member, solution);
  for (let i = 0; i < unknowns; i++) hessian.from(i * unknowns).addScaled(solution, solution[i], i + 1);
  slope.addScaled(solution, deviationMm, unknowns);
  sumOfSquares += deviationMm * deviationMm;
  sampleCount += 1;
}

export function sumExactly(): void {
  clearSums();
  for (let m = 0; m < memberCount; m++) {
    const member = memberAt(m);
    for (let i = 0; i < member.count; i++) addSample(member, member.first + i);
  }
}

function sumOfProducts(a: Ints, b: Ints, count: i32): f64 {
  let sum: i64 = 0;
  if (a.present && b.present) for (let i = 0; i < count; i++) sum += <i64>a[i] * b[i];
  return <f64>sum;
}

/** The block that a freedom's slopes are proportional to, or none if it changes nothing. */
function factorOf(freedom: Freedom, round: bool): Ints {
  if (freedom == Freedom.MoveX) return round ? localU : NO_INTS;
  if (freedom == Freedom.MoveY) return round ? localV : NO_INTS;
  if (freedom == Freedom.MoveZ) return round ? NO_INTS : ones;
  if (freedom == Freedom.TurnX) return round ? vTimesW : localV;
  if (freedom == Freedom.TurnY) return round ? localW : localU;
  return NO_INTS;
}

function chooseFactors(member: Member, round: bool): void {
  let unknown = 0;
  for (let freedom = 1; unknown < freedomCount; freedom <<= 1) {
    if (!(freedoms & freedom)) continue;
    factors[unknown] = changetype<i32>(factorOf(freedom, round));
    signs[unknown++] = (freedom == (round ? Freedom.TurnX : Freedom.TurnY) ? member.sign : -member.sign) / Q27;
  }
  if (unknown == unknowns) return;
  factors[unknown] = member.offsetIndex == NO_OFFSET ? 0 : changetype<i32>(ones);
  signs[unknown] = -1 / Q27;
}

/** Turns scores into distances, u and v into the unit normal, and w into its product with u. */
function straightenBlock(count: i32, bendQ48: i32): void {
  for (let i = 0; i < count; i++) {
    const bendQ32 = <i32>((<i64>scores[i] * bendQ48) >> 16);
    scores[i] -= mulHigh(scores[i], bendQ32) >> 1;
    localU[i] -= mulHigh(localU[i], bendQ32);
    localV[i] -= mulHigh(localV[i], bendQ32);
    vTimesW[i] = <i32>((<i64>localV[i] * localW[i]) >> 27);
    localW[i] = <i32>((<i64>localU[i] * localW[i]) >> 27);
  }
}

function addBlock(count: i32): void {
  for (let i = 0; i < unknowns; i++) {
    const factor = changetype<Ints>(factors[i]);
    for (let j = 0; j <= i; j++)
      hessian[i * unknowns + j] += sumOfProducts(factor, changetype<Ints>(factors[j]), count);
    slope[i] += sumOfProducts(factor, scores, count);
  }
  sumOfSquares += sumOfProducts(scores, scores, count);
}

/** False if this model or pose needs `sumExactly`. */
export function sumInIntegers(): bool {
  const member = memberAt(0);
  if (memberCount > 1 || unknowns > freedomCount + 1 || !prepareScreen(member, true)) return false;
  const round = member.shape == Shape.Cylinder;
  const bendPerScore = block.curvaturePerMm * block.unitMm;
  const largestScore = <i32>min<f64>(LARGEST_SCORE, LARGEST_BEND / bendPerScore);
  const bendQ48 = <i32>(bendPerScore * 281474976710656.0);
  if (bendQ48 == i32.MAX_VALUE) return false;
  clearSums();
  chooseFactors(member, round);
  for (let i = 0; i < BLOCK; i++) ones[i] = 1 << 27;
  let largest = 0;
  for (let first = member.first, end = first + member.count; first < end;) {
    const count = blockEnd(member, first, end) - first;
    screenBlock(member, first, first + count, Detail.Places);
    largest = max(largest, max(block.highest, -block.lowest));
    if (largest > largestScore) return false;
    if (round) straightenBlock(count, bendQ48);
    addBlock(count);
    first += count;
  }
  for (let i = 0; i < unknowns; i++) {
    for (let j = 0; j <= i; j++) hessian[i * unknowns + j] *= signs[i] * signs[j];
    slope[i] *= signs[i] * member.sign * block.unitMm;
  }
  sumOfSquares *= block.unitMm * block.unitMm;
  sampleCount = member.count;
  const bend = largest * bendPerScore;
  roundingMm += block.unitMm * (SYSTEMATIC_SHARE * block.margin + 2 * bend * bend * largest);
  return true;
}
