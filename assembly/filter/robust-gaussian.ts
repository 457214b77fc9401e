// Problem: the robust Gaussian regression filter of ISO 16610-31: at each place, the constant term of a parabola fitted
// with Gaussian weights times the biweights of the last pass's residuals.
// Method: weights and weighted values are spread onto nodes a third of a standard deviation apart. The regression is made
// at those nodes alone, and joined by quintics. Cost: about 300 integer instructions a sample and pass, where the cut-off
// spans twenty samples or more. Fails if the passes do not settle.
import { Status } from "../../protocol/wire";
import { MAX_ROBUST_PASSES } from "../limits";
import { innerEvenOf, innerOddOf, outerEvenOf, outerOddOf } from "../math/b-spline";
import { SETTLED_SHARE, nextLimit } from "../math/biweight";
import { Q30, Q32, SIXTH_Q32, mulHigh } from "../math/fixed";
import { sizeBound } from "../math/median";
import { allocateInts, hasRefused } from "../memory/arena";
import { Ints } from "../memory/views";
import { EvenSamples } from "./even-samples";
import { wrapped } from "./even-values";
import { LARGEST_FILTERED } from "./profile";
import {
  DECLINED,
  POWERS,
  Window,
  prepareKernels,
  regressNodes,
  regressSamples,
  weightOf,
  weighted,
} from "./robust-window";

/** γ / √(2π), with the standard's γ = 0.7309134. */
const SIGMA_PER_CUTOFF = 0.29159226;
const REACH = 5.5;
/** Narrower than this, a window holds too few samples for a parabola, and the filter changes nothing. */
const LEAST_SIGMA = 0.7;
/** The nodes on each side that a quintic needs beyond its interval. */
const WING = 2;
/** Values are scaled to so many bits, of which rounding leaves the last few unsettled. */
const VALUE_BITS = 27;
const ROUNDING_STEPS = 64;
/** Coarse readings lie level for long stretches. The steps between those are no outliers, and would never settle as such. */
const LEAST_LIMIT_ROUNDINGS = 3;
const THIRD_Q32 = 1431655765;
const FIFTH_Q32 = 858993459;

function feed(nodes: Ints, m0: i32, m1: i32, m2: i32, m3: i32): void {
  const outerEven = outerEvenOf(m0, m2);
  const outerOdd = outerOddOf(m1, m3);
  const innerEven = innerEvenOf(m0, outerEven);
  const innerOdd = innerOddOf(m1, outerOdd);
  nodes[-2] += outerEven - outerOdd;
  nodes[0] += innerEven - innerOdd;
  nodes[2] += innerEven + innerOdd;
  nodes[4] = outerEven + outerOdd;
}

/** Each node gets its weight and its weighted value, side by side. Cell n lies between nodes n and n + 1. */
function spread(window: Window, sums: Ints, firstCell: i32, endCell: i32): void {
  const values = window.values;
  const residuals = window.residuals;
  const count = window.count;
  const width = window.width;
  const limit = window.limit;
  const perLimitQ62 = window.perLimitQ62;
  const tStep = <i32>(<u32>(Q32 / width));
  const meanQ31 = tStep >>> 1;
  for (let cell = firstCell, place = firstCell * width; cell < endCell; cell++) {
    let w0 = width >> 1;
    let w1 = w0;
    let w2 = w0;
    let w3 = w0;
    let y0 = w0;
    let y1 = w0;
    let y2 = w0;
    let y3 = w0;
    for (let t = i32.MIN_VALUE + meanQ31, end = place + width; place < end; place++, t += tStep) {
      let index = place;
      if (<u32>index >= <u32>count) {
        if (!window.closed) continue;
        index = wrapped(index, count);
      }
      let weight = mulHigh(weightOf(residuals[index], limit, perLimitQ62) << 1, meanQ31);
      let value = weighted(values[index], weight);
      w0 += weight;
      w1 += weight = mulHigh(weight, t);
      w2 += weight = mulHigh(weight, t);
      w3 += mulHigh(weight, t);
      y0 += value;
      y1 += value = mulHigh(value, t);
      y2 += value = mulHigh(value, t);
      y3 += mulHigh(value, t);
    }
    const nodes = sums.from(2 * cell);
    if (width == 1) {
      nodes[0] = w0;
      nodes[1] = y0;
      continue;
    }
    feed(nodes, w0, w1, w2, w3);
    feed(nodes.next, y0, y1, y2, y3);
  }
}

/** The second divided difference in t² of values at t = ½, 1½ and 2½. @inline */
function bendOf(inner: i32, middle: i32, outer: i32): i32 {
  return mulHigh(((outer - middle) >> 2) - ((middle - inner) >> 1), SIXTH_Q32);
}

/** Replaces a cell's residuals by those from the quintic through six nodes. Returns the most that one changed. */
function joinNodes(window: Window, nodes: Ints, first: i32, tStep: i32): i32 {
  // The even part, and the odd part over t, are each a parabola in p = t² − ¼.
  const even = (nodes[3] + nodes[2]) >> 1;
  const middleEven = (nodes[4] + nodes[1]) >> 1;
  const odd = nodes[3] - nodes[2];
  const middleOdd = mulHigh(nodes[4] - nodes[1], THIRD_Q32);
  const evenBend = bendOf(even, middleEven, (nodes[5] + nodes[0]) >> 1);
  const oddBend = bendOf(odd, middleOdd, mulHigh(nodes[5] - nodes[0], FIFTH_Q32));
  const evenSlope = ((middleEven - even) >> 1) - 2 * evenBend;
  const oddSlope = ((middleOdd - odd) >> 1) - 2 * oddBend;
  let change = 0;
  let value = window.values.from(first);
  let residual = window.residuals.from(first);
  const end = value.from(min(window.width, window.count - first));
  for (let t = i32.MIN_VALUE + (tStep >>> 1); value != end; value = value.next, residual = residual.next, t += tStep) {
    const p = mulHigh(t, t) - (1 << 30);
    const rest = evenSlope + mulHigh(t, oddSlope) + mulHigh(p, evenBend + mulHigh(t, oddBend));
    const now = value.value - (even + mulHigh(t, odd) + mulHigh(p, rest));
    change = max(change, abs(now - residual.value));
    residual.value = now;
  }
  return change;
}

/** One pass. `sums` and `smooth` are indexed by the node. Returns the most that a residual changed. */
function smoothOnce(window: Window, sums: Ints, smooth: Ints, cells: i32): i32 {
  const width = window.width;
  const wing = width > 1 ? WING : 0;
  const beyond = window.nodeReach + WING + 2;
  sums.from(-2 * (beyond + 1)).clear(6);
  spread(window, sums, -beyond, cells + beyond);
  for (let node = -wing; node < cells + wing + min(wing, 1); node++) {
    const quick = regressNodes(window, sums.from(2 * node));
    smooth[node] = min(
      max(quick != DECLINED ? quick : regressSamples(window, node), -2 * LARGEST_FILTERED),
      2 * LARGEST_FILTERED,
    );
  }
  const tStep = <i32>(<u32>(Q32 / width));
  let change = 0;
  for (let cell = 0; cell < cells; cell++) {
    if (width > 1) change = max(change, joinNodes(window, smooth.from(cell - WING), cell * width, tStep));
    else {
      const now = window.values[cell] - smooth[cell];
      change = max(change, abs(now - window.residuals[cell]));
      window.residuals[cell] = now;
    }
  }
  return change;
}

/** `wavelength` is in samples. `roundingMm` is the step that the readings were rounded to, or 0. */
export function filterRobustGaussian(samples: EvenSamples, wavelength: f64, roundingMm: f64): Status {
  const values = samples.values;
  const count = samples.count;
  const sigma = wavelength * SIGMA_PER_CUTOFF;
  if (sigma < LEAST_SIGMA) return Status.Ok;
  const window = changetype<Window>(memory.data(<i32>offsetof<Window>(), 8));
  const width = (window.width = max(min(<i32>(sigma / 3), count / 48), 1));
  const cells = (count + width - 1) / width;
  window.sigma = sigma;
  window.values = values;
  window.count = count;
  window.closed = samples.profile.closed;
  window.sampleReach = <i32>(REACH * sigma);
  window.nodeReach = window.sampleReach / width;
  window.sampleKernel = allocateInts((window.sampleReach + 1) * POWERS);
  window.nodeKernel = allocateInts((window.nodeReach + 1) * POWERS);
  const residuals = (window.residuals = allocateInts(count));
  const margin = window.nodeReach + WING + 4;
  const sums = allocateInts(2 * (cells + 2 * margin)).from(2 * margin);
  const smooth = allocateInts(cells + 2 * WING + 1).from(WING);
  if (hasRefused()) return Status.OutOfMemory;
  prepareKernels(window);
  const shift = max(clz(sizeBound(values, count) | 1) - (32 - VALUE_BITS), 0);
  for (let i = 0; i < count; i++) values[i] <<= shift;
  residuals.clear(count);
  const stepMm = samples.profile.stepMm / <f64>(1 << shift);
  const leastLimit = (LEAST_LIMIT_ROUNDINGS * roundingMm) / stepMm;
  let limit = Infinity;
  for (let pass = 0; pass < MAX_ROBUST_PASSES; pass++) {
    window.limit = <i32>limit;
    window.perLimitQ62 = <i64>((Q32 * Q30) / limit);
    const change = smoothOnce(window, sums, smooth, cells);
    if (pass > 0 && change <= max(SETTLED_SHARE * limit, ROUNDING_STEPS)) {
      for (let i = 0; i < count; i++) values[i] = (values[i] - residuals[i] + ((1 << shift) >> 1)) >> shift;
      return Status.Ok;
    }
    limit = max(nextLimit(pass, limit, residuals, count, stepMm), leastLimit);
  }
  return Status.NotConverged;
}
