import type { Characteristic, CheckValue, PartValues } from "../store/records.js";
import { capability, type Distribution, fitDistribution } from "./capability.js";
import { controlChart } from "./control-chart.js";
import type { Histogram, Trend } from "./figures.js";

/** These are driven by an offset with two components. */
const RADIAL: ReadonlySet<Characteristic["kind"]> = new Set([
  "position",
  "concentricity",
  "coaxiality",
  "circular-runout",
  "total-runout",
  "harmonics",
]);
const BINS = 30;

/** A trend for each check of the newest judged part. `parts` are of one series, oldest first. */
export function describeTrends(parts: PartValues[], characteristics: Characteristic[]): Trend[] {
  const current = parts.findLast(({ verdict }) => verdict !== "no-result")?.values ?? [];
  return current.flatMap((latest) => {
    const characteristic = characteristics.find(({ id }) => id === latest.characteristic);
    return characteristic ? [describeTrend(parts, characteristic, latest)] : [];
  });
}

function describeTrend(parts: PartValues[], characteristic: Characteristic, latest: CheckValue): Trend {
  const found = parts.flatMap((part, index) => {
    const result = part.values.find((value) => value.characteristic === characteristic.id);
    return result ? [{ ...result, index }] : [];
  });
  const lowerLimit = latest.lowerLimit ?? undefined;
  const varies = lowerLimit === undefined && found.some(({ tolerance }) => tolerance !== latest.tolerance);
  const values = found.map((result) => (varies ? percentUsed(result) : result.value));
  const upperLimit = varies ? 100 : latest.tolerance;
  const bounded = RADIAL.has(characteristic.kind) ? "Rice" : "folded normal";
  const distribution = fitDistribution(values, lowerLimit === undefined ? bounded : "normal");
  return {
    ...characteristic,
    unit: varies ? "%" : "mm",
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
    histogram: histogram(values, lowerLimit ?? 0, upperLimit, distribution),
    // Offsets make a saw-tooth on purpose, which would break every run rule.
    chart: latest.offsetTotal !== undefined ? undefined : controlChart(values, lowerLimit === undefined),
    capability: distribution && capability(distribution, upperLimit, lowerLimit),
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
