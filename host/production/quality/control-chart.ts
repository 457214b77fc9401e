// Shewhart's chart for individual values. Sigma comes from the mean moving range, so that a drift shows as a signal
// and does not widen the limits. One pass. The limits suppose a near-normal scatter: a process that sits right at a
// natural zero is skewed, and crosses the upper one more often than 1 in 740.
import jStat from "jstat";
import type { ControlChart, RunRule } from "./figures.js";

const LEAST_VALUES = 20;
/** For ranges of two: the mean range in sigmas (d2), and the upper limit in mean ranges (D4). */
const D2 = 2 / Math.sqrt(Math.PI);
const D4 = 1 + 3 * Math.sqrt(Math.PI / 2 - 1);

/** Nelson's rules 1, 5, 2 and 3, each for the upper side, on the last `span` values in sigmas from the centre. */
const RULES: { rule: RunRule; span: number; holds: (scores: number[]) => boolean }[] = [
  { rule: "beyond-limits", span: 1, holds: ([score]) => score > 3 },
  { rule: "two-of-three", span: 3, holds: ([first, second, last]) => last > 2 && (first > 2 || second > 2) },
  { rule: "nine-on-one-side", span: 9, holds: (scores) => scores.every((score) => score > 0) },
  { rule: "six-in-a-trend", span: 6, holds: (scores) => scores.every((score, at) => !at || score > scores[at - 1]) },
];

export function findSignals(scores: number[]): ControlChart["signals"] {
  const sides = [scores, scores.map((score) => -score)];
  return scores.flatMap((_, index) => {
    const broken = RULES.find(
      ({ span, holds }) => index + 1 >= span && sides.some((side) => holds(side.slice(index + 1 - span, index + 1))),
    );
    return broken ? [{ index, rule: broken.rule }] : [];
  });
}

/** Undefined for too few values, or values that never change. */
export function controlChart(values: number[], naturalZero: boolean): ControlChart | undefined {
  if (values.length < LEAST_VALUES) return undefined;
  const centre = jStat.mean(values);
  const meanRange = jStat.mean(values.slice(1).map((value, index) => Math.abs(value - values[index])));
  if (meanRange === 0) return undefined;
  const sigma = meanRange / D2;
  const lowerLimit = centre - 3 * sigma;
  return {
    centre,
    upperLimit: centre + 3 * sigma,
    lowerLimit: naturalZero && lowerLimit <= 0 ? undefined : lowerLimit,
    meanRange,
    rangeLimit: D4 * meanRange,
    signals: findSignals(values.map((value) => (value - centre) / sigma)),
  };
}
