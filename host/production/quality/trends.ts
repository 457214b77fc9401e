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
    histogram: histogram(values, lowerLimit ?? 0, upperLimit, distribution),
    chart: controlChart(values, lowerLimit === undefined),
    capability: distribution && capability(distribution, upperLimit, lowerLimit),
  };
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
