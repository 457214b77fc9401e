// The steps between a line's samples, and which of them are gaps.
import { medianOf, rangeOf } from "../../common/geometry/series.js";

/** A step is a gap when it is more than this many median steps long. */
const GAP_STEPS = 4;

/** Any longer step is a gap. */
export function longestUsualStep(steps: Float64Array): number {
  const { least, greatest } = rangeOf(steps);
  if (greatest <= GAP_STEPS * least) return greatest;
  // Where a trace overlaps itself, half the steps may be next to nothing.
  const tiny = steps.reduce((sum, step) => sum + step, 0) / steps.length / 100;
  return GAP_STEPS * medianOf(steps.filter((step) => step >= tiny));
}

export const hasGaps = (steps: Float64Array): boolean => rangeOf(steps).greatest > longestUsualStep(steps);

/** The mean of the steps that are no gaps, or 0 if there are none. */
export function usualStep(steps: Float64Array): number {
  const longest = longestUsualStep(steps);
  let [sum, count] = [0, 0];
  for (let i = 0; i < steps.length; i++) {
    if (steps[i] > longest) continue;
    sum += steps[i];
    count++;
  }
  return sum / Math.max(count, 1);
}
