// How coarsely an instrument has rounded its readings.
import { FilterKind } from "../../../protocol/operations.js";
import type { FilterPass } from "../../device/controller/trace-operations.js";

/** A finer step is below what a robust filter heeds anyway, and a coarser one is the part's own. */
const FINEST_MM = 2e-6;
const COARSEST_MM = 0.0026;
const FEWEST_STEPS = 8;
/** A step in inches has itself been rounded. */
const STEP_MARGIN = 0.05;

/** The least step between neighbours, if all are whole multiples of it. */
export function roundingOf(readingMm: Float64Array): number | undefined {
  const steps = readingMm.subarray(1).map((mm, i) => Math.abs(mm - readingMm[i]));
  const changes = steps.filter((mm) => mm > 1e-9);
  const leastMm = changes.reduce((least, mm) => Math.min(least, mm), Infinity);
  if (changes.length < FEWEST_STEPS || leastMm < FINEST_MM || leastMm > COARSEST_MM) return undefined;
  return changes.every((mm) => Math.abs(mm / leastMm - Math.round(mm / leastMm)) < STEP_MARGIN) ? leastMm : undefined;
}

/** Tells a robust Gaussian that comes first how the readings were rounded. */
export function withRounding([first, ...later]: FilterPass[], readingMm: Float64Array): FilterPass[] {
  return [first.kind === FilterKind.RobustGaussian ? { ...first, roundingMm: roundingOf(readingMm) } : first, ...later];
}
