// Tukey's biweight, as the robust Gaussian filters use it.
import { Ints } from "../memory/views";
import { medianSize } from "./median";

/** 3 / Φ⁻¹(¾): three standard deviations of normal noise, in medians of its size. */
const LIMIT_PER_MEDIAN = 4.4478;
/** Perfect or coarsely rounded data has a median residual of zero. */
const LEAST_LIMIT_MM = 2e-6;
/** Keeps a regression solvable where every neighbour is an outlier. */
const LEAST_WEIGHT = 1e-6;
/** The limit is held after this many passes, since it can swing for ever between two medians. */
export const ADAPTING_PASSES = 30;
/** A robust fit has settled when no value moves by more than this share of the limit. */
export const SETTLED_SHARE = 2e-3;

/** In the residuals' steps. */
export function biweightLimit(residuals: Ints, count: i32, stepMm: f64): f64 {
  return max(max(LIMIT_PER_MEDIAN * medianSize(residuals, count), LEAST_LIMIT_MM / stepMm), 1 / SETTLED_SHARE);
}

export function biweight(shareOfLimit: f64): f64 {
  const rest = max(1 - shareOfLimit * shareOfLimit, 0);
  return max(rest * rest, LEAST_WEIGHT);
}
