// Shewhart's charts, for individual values and for subgroups. Sigma comes from the scatter within: the mean moving
// range, or the subgroups' mean standard deviation. So a drift shows as a signal and does not widen the limits. One
// pass. The limits suppose a near-normal scatter: a process that sits right at a natural zero is skewed, and crosses
// the upper one more often than 1 in 740.
//
// A rounded value may be off by half a step, so that much about the centre is on neither side. Where the step is above
// sigma, the scatter is mostly rounding: sigma is then at least that of rounding, and every limit is half a step wider.
import jStat from "jstat";
import type { ControlChart, RunRule, Subgroups } from "./figures.js";

const LEAST_VALUES = 20;
const LEAST_SUBGROUPS = 5;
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

/** What control limits follow from. `sigma` is that of single values. */
export interface Process {
  centre: number;
  sigma: number;
}

export interface Charting {
  naturalZero: boolean;
  /** What the values were rounded to. */
  step: number;
}

/** The mean standard deviation of normal samples of this size, in sigmas. */
function c4(size: number): number {
  return Math.sqrt(2 / (size - 1)) * Math.exp(jStat.gammaln(size / 2) - jStat.gammaln((size - 1) / 2));
}

/** Runs of `size` values that end with the newest. What is left over at the start belongs to none. */
export function subgroupsOf(values: number[], size: number): Omit<Subgroups, "chart"> {
  const lastIndices = [...values.keys()].filter((at) => at + 1 >= size && (values.length - 1 - at) % size === 0);
  const groups = lastIndices.map((last) => values.slice(last + 1 - size, last + 1));
  const [means, deviations] = [
    groups.map((group) => jStat.mean(group)),
    groups.map((group) => jStat.stdev(group, true)),
  ];
  return { size, lastIndices, means, deviations };
}

/** Undefined for too few values. */
export function estimateProcess(values: number[], subgroupSize = 1): Process | undefined {
  if (values.length < Math.max(LEAST_VALUES, LEAST_SUBGROUPS * subgroupSize)) return undefined;
  if (subgroupSize > 1) {
    const { means, deviations } = subgroupsOf(values, subgroupSize);
    return { centre: jStat.mean(means), sigma: jStat.mean(deviations) / c4(subgroupSize) };
  }
  const ranges = values.slice(1).map((value, index) => Math.abs(value - values[index]));
  return { centre: jStat.mean(values), sigma: jStat.mean(ranges) / D2 };
}

/** Of single values with their moving ranges, or of the means of `size` values with their standard deviations. */
export function controlChart(
  points: number[],
  size: number,
  process: Process,
  { naturalZero, step }: Charting,
): ControlChart {
  const { centre } = process;
  const slack = step > process.sigma ? step / 2 : 0;
  const sigma = Math.max(process.sigma, step / Math.sqrt(12));
  const ofPoint = sigma / Math.sqrt(size);
  const reach = 3 * ofPoint + slack;
  const scores = points.map((point) => {
    const distance = Math.abs(point - centre);
    return distance <= Math.max(slack, step / (2 * size))
      ? 0
      : (Math.sign(point - centre) * (distance - slack)) / ofPoint;
  });
  const meanRange = sigma * (size === 1 ? D2 : c4(size));
  const rangeReach = size === 1 ? (D4 - 1) * meanRange + 2 * slack : 3 * sigma * Math.sqrt(1 - c4(size) ** 2) + slack;
  return {
    centre,
    upperLimit: centre + reach,
    lowerLimit: naturalZero && centre <= reach ? undefined : centre - reach,
    meanRange,
    rangeLimit: meanRange + rangeReach,
    lowerRangeLimit: meanRange > rangeReach ? meanRange - rangeReach : undefined,
    signals: findSignals(scores),
  };
}
