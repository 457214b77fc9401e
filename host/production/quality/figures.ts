// The statistics of one check over a run of parts. Types only, so that the dashboard's client can share them.
import type { Characteristic, FrozenLimits } from "../store/records.js";

export type RunRule = "beyond-limits" | "two-of-three" | "nine-on-one-side" | "six-in-a-trend";

/** An individuals chart with its moving ranges, or an x̄ chart whose "ranges" are standard deviations. */
export interface ControlChart {
  centre: number;
  upperLimit: number;
  /** Absent where it would fall below a natural zero. */
  lowerLimit?: number;
  meanRange: number;
  rangeLimit: number;
  lowerRangeLimit?: number;
  /** `index` is that of the value that completes the pattern. */
  signals: { index: number; rule: RunRule }[];
}

export interface Subgroups {
  size: number;
  /** For each subgroup, the index of its last value. */
  lastIndices: number[];
  means: number[];
  deviations: number[];
  /** Its signals count subgroups. */
  chart?: ControlChart;
}

export type Family = "normal" | "folded normal" | "Rice";

/** Why there is no index: too few values, a step above their standard deviation, or no distribution that fits. */
export type Withheld = "few" | "coarse" | "poor-fit";

export interface Capability {
  /** Whose quantiles these are. */
  distribution: Family | "sample";
  median: number;
  /** The 99.865 % quantile. */
  upperQuantile: number;
  ppk: number;
  /** Only with two limits. */
  pp?: number;
  /** Holds the true Ppk with 95 % confidence. A sample may be too small to give an end. */
  interval: { lower?: number; upper?: number };
  /** From the short-term scatter. Only with a fitted distribution. */
  cpk?: number;
  cp?: number;
}

export interface Histogram {
  from: number;
  width: number;
  counts: number[];
  /** What the fitted distribution puts in each bin. */
  expected?: number[];
}

export interface Trend extends Characteristic {
  /** "%" of each part's own tolerance, where that varies from part to part. */
  unit: "mm" | "%";
  upperLimit: number;
  lowerLimit?: number;
  /** Oldest first. */
  values: number[];
  /** For each value, its place in the list of parts. */
  partIndices: number[];
  warningLimits?: { lower?: number; upper: number };
  /** For each value, the least and the greatest size, where those are what the limits hold. */
  extremes?: [least: number, greatest: number][];
  /** Where a tool's offset moved or the tool was changed. `index` is that of a value. */
  offsets?: { index: number; step: number; total: number; newTool: boolean }[];
  /** How many parts fell into each class, from the lowest up. */
  classes?: { name: string; count: number }[];
  histogram: Histogram;
  chart?: ControlChart;
  subgroups?: Subgroups;
  /** What these values would set control limits by, and so what can be frozen. */
  process?: { centre: number; sigma: number; step: number };
  /** Where the control limits are those of earlier parts. */
  frozen?: FrozenLimits;
  capability?: Capability;
  withheld?: Withheld;
}
