// Problem: the constant term of a parabola that is fitted with Gaussian weights times the biweights of the residuals.
// Method: eight sums of the weights, and of the weighted values, times powers of the distance; then Cramer's rule.
// `regressNodes` sums 32-bit products over nodes that the samples were spread onto. It declines a window that is
// lopsided or nearly empty, as at an open end or in a groove, which `regressSamples` then sums sample by sample.
import { decay } from "../math/decay";
import { Q30, mulHigh, roundToInt } from "../math/fixed";
import { Ints } from "../memory/views";
import { wrapped } from "./even-values";

export const POWERS = 5;
export const DECLINED = i32.MIN_VALUE;
/** 10⁻⁶, which keeps a regression solvable where every neighbour is an outlier. */
const LEAST_WEIGHT_Q28 = 268;
/** A whole window of full weights has 1/32. Below this, the spreading's error would be magnified too much. */
const LEAST_DETERMINANT_Q58: i64 = ((<i64>1) << 58) / 400;
const SUM_SHIFT = 16;
/** Each sweep leaves a quarter of the error. */
const SHARPENING_SWEEPS = 12;

/** The Gaussian at one distance, times each power of that distance. */
@unmanaged
class Taps {
  zeroth: i32;
  first: i32;
  second: i32;
  third: i32;
  fourth: i32;
}

@unmanaged
class Node {
  weight: i32;
  weighted: i32;
}

/** @singleton */
@unmanaged
export class Window {
  /** In samples. */
  sigma: f64;
  perLimitQ62: i64;
  /** A residual of this size or more is an outlier. */
  limit: i32;
  values: Ints;
  residuals: Ints;
  count: i32;
  /** Samples from one node to the next. If there are several, node n lies half a sample before sample n · width. */
  width: i32;
  /** For each distance in nodes, the Gaussian times the powers of distance / 2σ, in Q31. */
  nodeKernel: Ints;
  nodeReach: i32;
  /** The same for each distance in samples, once it has been needed. */
  sampleKernel: Ints;
  sampleReach: i32;
  hasSampleKernel: bool;
  closed: bool;
}

/** Tukey's biweight, in Q28. @inline */
export function weightOf(residual: i32, limit: i32, perLimitQ62: i64): i32 {
  if (abs(residual) >= limit) return LEAST_WEIGHT_Q28;
  const shareQ31 = <i32>((residual * perLimitQ62) >> 31);
  const restQ30 = (1 << 30) - mulHigh(shareQ31, shareQ31);
  return mulHigh(restQ30, restQ30) + LEAST_WEIGHT_Q28;
}

/** @inline */
export function weighted(value: i32, weightQ28: i32): i32 {
  return mulHigh(value << 2, weightQ28 << 2);
}

function tabulate(kernel: Ints, reach: i32, sigma: f64, firstDistance: f64, peak: f64): void {
  for (let k = 0; k <= reach; k++) {
    const x = (k + firstDistance) / (2 * sigma);
    let term = decay(2 * x * x) * peak;
    for (let power = 0; power < POWERS; power++, term *= x) kernel[k * POWERS + power] = roundToInt(term);
  }
}

/** Turns the taps into those of the cubic splines through them, which undoes the spreading. */
function sharpen(kernel: Ints, reach: i32, wanted: Ints): void {
  wanted.copy(kernel, (reach + 1) * POWERS);
  for (let sweep = 0; sweep < SHARPENING_SWEEPS; sweep++) {
    for (let i = 0; i < reach * POWERS; i++) {
      const outer = kernel[i + POWERS];
      const inner = i >= POWERS ? kernel[i - POWERS] : i & 1 ? -outer : outer;
      kernel[i] = wanted[i] + ((2 * wanted[i] - inner - outer + 2) >> 2);
    }
  }
}

export function prepareKernels(window: Window): void {
  const sigma = window.sigma / window.width;
  tabulate(window.nodeKernel, window.nodeReach, sigma, 0, (2 * Q30) / (sigma * sqrt(2 * Math.PI)));
  if (window.width > 1) sharpen(window.nodeKernel, window.nodeReach, window.sampleKernel);
  window.hasSampleKernel = false;
}

/** `middle` holds a node's weight and its weighted value, and its neighbours' lie on both sides. */
export function regressNodes(window: Window, middle: Ints): i32 {
  let taps = window.nodeKernel;
  // Each product is rounded down by half a count on average.
  const rounding = (window.nodeReach + 1) >> 1;
  let w0 = rounding + mulHigh(taps[0], middle[0]);
  let w1 = rounding;
  let w2 = rounding + mulHigh(taps[2], middle[0]);
  let w3 = rounding;
  let w4 = rounding + mulHigh(taps[4], middle[0]);
  let y0 = rounding + mulHigh(taps[0], middle[1]);
  let y1 = rounding;
  let y2 = rounding + mulHigh(taps[2], middle[1]);
  let left = middle;
  let right = middle;
  const last = middle.from(2 * window.nodeReach);
  do {
    taps = taps.from(POWERS);
    left = left.from(-2);
    right = right.from(2);
    const tap = changetype<Taps>(taps);
    const after = changetype<Node>(right);
    const before = changetype<Node>(left);
    const weights = after.weight + before.weight;
    const weightStep = after.weight - before.weight;
    const values = after.weighted + before.weighted;
    w0 += mulHigh(tap.zeroth, weights);
    y0 += mulHigh(tap.zeroth, values);
    w1 += mulHigh(tap.first, weightStep);
    y1 += mulHigh(tap.first, after.weighted - before.weighted);
    w2 += mulHigh(tap.second, weights);
    y2 += mulHigh(tap.second, values);
    w3 += mulHigh(tap.third, weightStep);
    w4 += mulHigh(tap.fourth, weights);
  } while (right != last);
  // The weights' sums are in Q27 and the values' are halved.
  const firstQ28 = <i32>((<i64>w2 * w4 - <i64>w3 * w3) >> 26);
  const secondQ28 = <i32>((<i64>w2 * w3 - <i64>w1 * w4) >> 26);
  const thirdQ28 = <i32>((<i64>w1 * w3 - <i64>w2 * w2) >> 26);
  const determinantQ55 = <i64>firstQ28 * w0 + <i64>secondQ28 * w1 + <i64>thirdQ28 * w2;
  if (determinantQ55 < LEAST_DETERMINANT_Q58 >> 3) return DECLINED;
  return <i32>(((<i64>firstQ28 * y0 + <i64>secondQ28 * y1 + <i64>thirdQ28 * y2) << 4) / (determinantQ55 >> 24));
}

export function regressSamples(window: Window, node: i32): i32 {
  const between = window.width > 1 ? 1 : 0;
  if (!window.hasSampleKernel) tabulate(window.sampleKernel, window.sampleReach, window.sigma, 0.5 * between, Q30);
  window.hasSampleKernel = true;
  const count = window.count;
  const centre = node * window.width;
  let w0: i64 = 0;
  let w1: i64 = 0;
  let w2: i64 = 0;
  let w3: i64 = 0;
  let w4: i64 = 0;
  let y0: i64 = 0;
  let y1: i64 = 0;
  let y2: i64 = 0;
  for (let k = -window.sampleReach - between; k <= window.sampleReach; k++) {
    if (!window.closed && <u32>(centre + k) >= <u32>count) continue;
    const index = wrapped(centre + k, count);
    const taps = window.sampleKernel.from(POWERS * (k < 0 ? -k - between : k));
    const weight = weightOf(window.residuals[index], window.limit, window.perLimitQ62);
    const value = weighted(window.values[index], weight);
    const first = <i64>(k < 0 ? -taps[1] : taps[1]);
    w0 += (<i64>taps[0] * weight) >> SUM_SHIFT;
    w1 += (first * weight) >> SUM_SHIFT;
    w2 += (<i64>taps[2] * weight) >> SUM_SHIFT;
    w3 += (<i64>(k < 0 ? -taps[3] : taps[3]) * weight) >> SUM_SHIFT;
    w4 += (<i64>taps[4] * weight) >> SUM_SHIFT;
    y0 += (<i64>taps[0] * value) >> SUM_SHIFT;
    y1 += (first * value) >> SUM_SHIFT;
    y2 += (<i64>taps[2] * value) >> SUM_SHIFT;
  }
  const first = <f64>w2 * <f64>w4 - <f64>w3 * <f64>w3;
  const second = <f64>w2 * <f64>w3 - <f64>w1 * <f64>w4;
  const third = <f64>w1 * <f64>w3 - <f64>w2 * <f64>w2;
  const determinant = first * <f64>w0 + second * <f64>w1 + third * <f64>w2;
  return roundToInt((0.25 * Q30 * (first * <f64>y0 + second * <f64>y1 + third * <f64>y2)) / determinant);
}
