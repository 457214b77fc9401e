// What the robust filters count as an outlier, and Tukey's biweight.
import { Ints } from "../memory/views";
import { medianSize } from "./median";

/** 3 / Φ⁻¹(¾): three standard deviations of normal noise, in medians of its size. */
const LIMIT_PER_MEDIAN = 4.4478;
/** Perfect or coarsely rounded data has a median residual of zero. */
const LEAST_LIMIT_MM = 2e-6;
/** Keeps a regression solvable where every neighbour is an outlier. */
const LEAST_WEIGHT = 1e-6;
/** A limit may swing for ever between two medians, so it is held after the first of these many passes. */
const ADAPTING_PASSES = 30;
/** Rounded or stepped data can leave a limit too tight to settle on, so after the second it widens with each pass. */
const HELD_PASSES = 60;
const WIDENING = 1.1;
/** A robust fit has settled when no value moves by more than this share of the limit. */
export const SETTLED_SHARE = 2e-3;

/** The size from which a residual counts as an outlier in the next pass, in the residuals' steps. */
export function nextLimit(pass: i32, limit: f64, residuals: Ints, count: i32, stepMm: f64): f64 {
  if (pass >= ADAPTING_PASSES) return pass < HELD_PASSES ? limit : WIDENING * limit;
  return max(max(LIMIT_PER_MEDIAN * medianSize(residuals, count), LEAST_LIMIT_MM / stepMm), 1 / SETTLED_SHARE);
}

export function biweight(shareOfLimit: f64): f64 {
  const rest = max(1 - shareOfLimit * shareOfLimit, 0);
  return max(rest * rest, LEAST_WEIGHT);
}
