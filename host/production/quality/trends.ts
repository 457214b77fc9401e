import type { Characteristic, CheckValue, FrozenLimits, PartValues } from "../store/records.js";
import { assess } from "./capability.js";
import { controlChart, estimateProcess, subgroupsOf } from "./control-chart.js";
import type { Distribution } from "./distributions.js";
import type { Family, Histogram, Trend } from "./figures.js";
import { stepOf } from "./resolution.js";

/** These are driven by an offset with two components, or with one where the other is held. */
const RADIAL: ReadonlySet<Characteristic["kind"]> = new Set([
  "position",
  "concentricity",
  "coaxiality",
  "circular-runout",
  "total-runout",
  "harmonics",
]);
const BINS = 30;

export interface TrendOptions {
  /** How many parts in a row make a subgroup. */
  subgroup?: number;
  /** By the characteristic's id. */
  frozen?: ReadonlyMap<number, FrozenLimits>;
}

/** A trend for each check of the newest judged part. `parts` are of one series, oldest first. */
export function describeTrends(
  parts: PartValues[],
  characteristics: Characteristic[],
  options: TrendOptions = {},
): Trend[] {
  const current = parts.findLast(({ verdict }) => verdict !== "no-result")?.values ?? [];
  return current.flatMap((latest) => {
    const characteristic = characteristics.find(({ id }) => id === latest.characteristic);
    return characteristic ? [describeTrend(parts, characteristic, latest, options)] : [];
  });
}

function describeTrend(
  parts: PartValues[],
  characteristic: Characteristic,
  latest: CheckValue,
  options: TrendOptions,
): Trend {
  const found = parts.flatMap((part, index) => {
    const result = part.values.find((value) => value.characteristic === characteristic.id);
    return result ? [{ ...result, index }] : [];
  });
  const lowerLimit = latest.lowerLimit ?? undefined;
  const varies = lowerLimit === undefined && found.some(({ tolerance }) => tolerance !== latest.tolerance);
  const values = found.map((result) => (varies ? percentUsed(result) : result.value));
  const upperLimit = varies ? 100 : latest.tolerance;
  const unit = varies ? "%" : "mm";
  const bounded: Family[] = RADIAL.has(characteristic.kind) ? ["Rice", "folded normal"] : ["folded normal"];
  const { subgroup = 1 } = options;
  const step = stepOf(values);
  // Offsets make a saw-tooth on purpose, which would break every run rule.
  const isSteered = latest.offsetTotal !== undefined;
  const process = isSteered || step === undefined ? undefined : estimateProcess(values, subgroup);
  const kept = options.frozen?.get(characteristic.id);
  const frozen = !isSteered && kept?.unit === unit ? kept : undefined;
  const basis = frozen ?? process;
  // Frozen limits keep the step of their own parts: that of a few later ones could be a real jump.
  const charting = { naturalZero: lowerLimit === undefined, step: (frozen ? frozen.step : step) ?? 0 };
  const groups = subgroup > 1 ? subgroupsOf(values, subgroup) : undefined;
  const families: Family[] = lowerLimit === undefined ? bounded : ["normal"];
  const { fitted, ...assessment } = assess(values, families, { upperLimit, lowerLimit }, step, process?.sigma);
  return {
    ...characteristic,
    unit,
    upperLimit,
    lowerLimit,
    values,
    partIndices: found.map(({ index }) => index),
    ...(latest.upperWarning !== undefined &&
      !varies && { warningLimits: { lower: latest.lowerWarning, upper: latest.upperWarning } }),
    ...(latest.least !== undefined && {
      extremes: found.map(({ value, least = value, greatest = value }) => [least, greatest]),
    }),
    ...(latest.offsetTotal !== undefined && { offsets: offsetMarks(found) }),
    ...(found.some((result) => result.class !== undefined) && { classes: classCounts(found) }),
    histogram: histogram(values, lowerLimit ?? 0, upperLimit, fitted),
    chart: basis && controlChart(values, 1, basis, charting),
    subgroups: groups && { ...groups, chart: basis && controlChart(groups.means, subgroup, basis, charting) },
    process: process && { ...process, step: step ?? 0 },
    frozen,
    ...assessment,
  };
}

function offsetMarks(found: CheckValue[]): Trend["offsets"] {
  return found.flatMap(({ offsetStep: step = 0, offsetTotal: total = 0, toolCount }, index) => {
    const newTool = toolCount !== undefined && toolCount !== (found[index - 1]?.toolCount ?? toolCount);
    return step !== 0 || newTool ? { index, step, total, newTool } : [];
  });
}

function classCounts(found: CheckValue[]): Trend["classes"] {
  const counts = new Map<string, number>();
  for (const { class: name } of found.toSorted((one, other) => one.value - other.value))
    if (name !== undefined) counts.set(name, (counts.get(name) ?? 0) + 1);
  return [...counts].map(([name, count]) => ({ name, count }));
}

/** At most 999, since a zero tolerance at maximum material has no share. */
export function percentUsed({ value, tolerance }: Pick<CheckValue, "value" | "tolerance">): number {
  return value === 0 ? 0 : Math.min(999, (100 * value) / Math.max(0, tolerance));
}

/** Spans the limits and every value. */
function histogram(values: number[], lowerLimit: number, upperLimit: number, fitted?: Distribution): Histogram {
  const from = Math.min(lowerLimit, ...values);
  const width = (Math.max(upperLimit, ...values) - from) / BINS || 1;
  const counts = new Array<number>(BINS).fill(0);
  for (const value of values) counts[Math.min(BINS - 1, Math.floor((value - from) / width))]++;
  const expected =
    fitted &&
    counts.map((_, bin) => values.length * (fitted.cdf(from + (bin + 1) * width) - fitted.cdf(from + bin * width)));
  return { from, width, counts, expected };
}
