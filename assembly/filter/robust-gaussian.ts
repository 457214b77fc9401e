// Problem: the robust Gaussian regression filter of ISO 16610-31: at each place, the constant term of a parabola fitted
// with Gaussian weights times the biweights of the last pass's residuals.
// Method: the regression is made, with integer sums, only at nodes a third of a standard deviation apart, and joined by
// quintics. Cost: about 30 terms a sample and pass, whatever the cut-off. Fails if the passes do not settle.
import { Status } from "../../protocol/wire";
import { MAX_ROBUST_PASSES } from "../limits";
import { SETTLED_SHARE, biweight, nextLimit } from "../math/biweight";
import { decay } from "../math/decay";
import { Q30, mulQ30, roundToInt } from "../math/fixed";
import { allocateDoubles, allocateInts, hasRefused } from "../memory/arena";
import { Doubles, Ints } from "../memory/views";
import { EvenSamples } from "./even-samples";
import { wrapped } from "./even-values";

/** γ / √(2π), with the standard's γ = 0.7309134. */
const SIGMA_PER_CUTOFF = 0.29159226;
const REACH = 5.5;
/** Narrower than this, a window holds too few samples for a parabola, and the filter changes nothing. */
const LEAST_SIGMA = 0.7;
const POWERS = 5;
/** The nodes on each side that a quintic needs beyond its interval. */
const WING = 2;
const SUM_SHIFT = 16;

/** @singleton */
@unmanaged
class Window {
  /** For each distance, the Gaussian times the powers of distance / 2σ, in Q30. */
  kernel: Ints;
  reach: i32;
  /** For each value, its weight and their product. */
  weights: Ints;
  weighted: Ints;
  count: i32;
  closed: bool;
}

function tabulate(window: Window, sigma: f64): void {
  const kernel = window.kernel;
  const reach = window.reach;
  for (let k = 0; k <= reach; k++) {
    const x = k / (2 * sigma);
    // The middle sample is met from both sides.
    let term = decay(2 * x * x) * (k == 0 ? 0.5 * Q30 : Q30);
    for (let power = 0; power < POWERS; power++, term *= x) kernel[k * POWERS + power] = roundToInt(term);
  }
}

function product(factor: i32, value: i32): i64 {
  return (<i64>factor * value) >> SUM_SHIFT;
}

/** An open profile's samples beyond its ends are the extra entry, which weighs nothing. */
function sourceOf(index: i32, count: i32, closed: bool): i32 {
  return <u32>index < <u32>count ? index : closed ? wrapped(index, count) : count;
}

function regressAt(window: Window, centre: i32): f64 {
  const kernel = window.kernel;
  const reach = window.reach;
  const weights = window.weights;
  const weighted = window.weighted;
  const count = window.count;
  const closed = window.closed;
  let w0: i64 = 0;
  let w1: i64 = 0;
  let w2: i64 = 0;
  let w3: i64 = 0;
  let w4: i64 = 0;
  let y0: i64 = 0;
  let y1: i64 = 0;
  let y2: i64 = 0;
  for (let k = 0; k <= reach; k++) {
    const factors = kernel.from(k * POWERS);
    const right = sourceOf(centre + k, count, closed);
    const left = sourceOf(centre - k, count, closed);
    const sum = weights[right] + weights[left];
    const difference = weights[right] - weights[left];
    w0 += product(factors[0], sum);
    w1 += product(factors[1], difference);
    w2 += product(factors[2], sum);
    w3 += product(factors[3], difference);
    w4 += product(factors[4], sum);
    y0 += product(factors[0], weighted[right] + weighted[left]);
    y1 += product(factors[1], weighted[right] - weighted[left]);
    y2 += product(factors[2], weighted[right] + weighted[left]);
  }
  const first = <f64>w2 * <f64>w4 - <f64>w3 * <f64>w3;
  const second = <f64>w2 * <f64>w3 - <f64>w1 * <f64>w4;
  const third = <f64>w1 * <f64>w3 - <f64>w2 * <f64>w2;
  const determinant = first * <f64>w0 + second * <f64>w1 + third * <f64>w2;
  return (0.5 * Q30 * (first * <f64>y0 + second * <f64>y1 + third * <f64>y2)) / determinant;
}

/** Writes the samples of one interval into `smooth`, by Newton's form of the quintic through six nodes. */
function joinNodes(nodes: Doubles, differences: Doubles, smooth: Ints, length: i32, width: i32): void {
  differences.copy(nodes, 6);
  for (let order = 1; order < 6; order++) {
    for (let i = 5; i >= order; i--) differences[i] = (differences[i] - differences[i - 1]) / order;
  }
  for (let i = 0; i < length; i++) {
    const t = WING + <f64>i / width;
    let value = differences[5];
    for (let order = 4; order >= 0; order--) value = differences[order] + (t - order) * value;
    smooth[i] = roundToInt(value);
  }
}

function smoothOnce(window: Window, smooth: Ints, nodes: Doubles, nodeCount: i32, width: i32): void {
  const count = window.count;
  if (width == 1) {
    for (let i = 0; i < count; i++) smooth[i] = roundToInt(regressAt(window, i));
    return;
  }
  for (let node = 0; node < nodeCount; node++) nodes[node] = regressAt(window, (node - WING) * width);
  for (let first = 0; first < count; first += width) {
    joinNodes(nodes.from(first / width), nodes.from(nodeCount), smooth.from(first), min(width, count - first), width);
  }
}

/** `wavelength` is in samples. */
export function filterRobustGaussian(samples: EvenSamples, wavelength: f64): Status {
  const values = samples.values;
  const count = samples.count;
  const sigma = wavelength * SIGMA_PER_CUTOFF;
  if (sigma < LEAST_SIGMA) return Status.Ok;
  const width = max(min(<i32>(sigma / 3), count / 48), 1);
  const nodeCount = count / width + 2 * WING + 2;
  const window = changetype<Window>(memory.data(<i32>offsetof<Window>(), 8));
  window.count = count;
  window.closed = samples.profile.closed;
  window.reach = <i32>(REACH * sigma);
  window.kernel = allocateInts((window.reach + 1) * POWERS);
  const weights = (window.weights = allocateInts(count + 1));
  const weighted = (window.weighted = allocateInts(count + 1));
  const smooth = allocateInts(count);
  const residuals = allocateInts(count);
  const nodes = allocateDoubles(nodeCount + 6);
  if (hasRefused()) return Status.OutOfMemory;
  tabulate(window, sigma);
  residuals.clear(count);
  weights[count] = weighted[count] = 0;
  let limit = Infinity;
  for (let pass = 0; pass < MAX_ROBUST_PASSES; pass++) {
    const perLimit = 1 / limit;
    for (let i = 0; i < count; i++) {
      // In Q29, so that two weights add up within 32 bits.
      weights[i] = roundToInt(biweight(residuals[i] * perLimit) * (0.5 * Q30));
      weighted[i] = mulQ30(values[i], 2 * <i64>weights[i]);
    }
    smoothOnce(window, smooth, nodes, nodeCount, width);
    let change = 0;
    for (let i = 0; i < count; i++) {
      change = max(change, abs(values[i] - smooth[i] - residuals[i]));
      residuals[i] = values[i] - smooth[i];
    }
    if (pass > 0 && change <= SETTLED_SHARE * limit) {
      values.copy(smooth, count);
      return Status.Ok;
    }
    limit = nextLimit(pass, limit, residuals, count, samples.profile.stepMm);
  }
  return Status.NotConverged;
}
