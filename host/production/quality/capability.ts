// Process performance by the quantile method: (limit − X50) / (X99.865 − X50), with a 95 % interval.
//
// The quantiles are those of a fitted distribution that passes its test; of several, the one with the lowest index.
// Where none does, they are the sample's own, if it is large enough to reach them or already has a part outside the
// limits. Otherwise the index is withheld, since the largest of a few values lies short of the tail.
import jStat from "jstat";
import { type Distribution, fitDistribution, LEAST_VALUES, quantile, withRival } from "./distributions.js";
import type { Capability, Family, Withheld } from "./figures.js";
import { fits, isNearZero } from "./goodness-of-fit.js";

const TAIL = 0.00135;
const Z_95 = 1.96;
/** Near zero the shape is uncertain too. A factor on the variance of the spread, set by simulation. */
const SKEWED_VARIANCE = 2.5;

export interface Limits {
  upperLimit: number;
  lowerLimit?: number;
}

export interface Assessment {
  capability?: Capability;
  withheld?: Withheld;
  /** The distribution that the index rests on. */
  fitted?: Distribution;
}

type Indices = Pick<Capability, "median" | "upperQuantile" | "ppk" | "pp">;

function indices(
  quantileAt: (probability: number) => number,
  { upperLimit, lowerLimit }: Limits,
  tail = TAIL,
): Indices {
  const [median, upperQuantile] = [quantileAt(0.5), quantileAt(1 - tail)];
  const upperIndex = (upperLimit - median) / (upperQuantile - median);
  if (lowerLimit === undefined) return { median, upperQuantile, ppk: upperIndex };
  const lowerQuantile = quantileAt(tail);
  return {
    median,
    upperQuantile,
    ppk: Math.min(upperIndex, (median - lowerLimit) / (median - lowerQuantile)),
    pp: (upperLimit - lowerLimit) / (upperQuantile - lowerQuantile),
  };
}

/** The interval is Bissell's. */
export function fittedCapability(distribution: Distribution, count: number, limits: Limits): Capability {
  const found = indices((probability) => quantile(distribution, probability), limits);
  const ofSpread = ((isNearZero(distribution) ? SKEWED_VARIANCE : 1) * found.ppk ** 2) / (2 * (count - 1));
  const margin = Z_95 * Math.sqrt(1 / (9 * count) + ofSpread);
  return {
    distribution: distribution.name,
    ...found,
    interval: { lower: found.ppk - margin, upper: found.ppk + margin },
  };
}

/** The interval is between two of the values, by their ranks. It has no lower end until the sample reaches that far. */
function sampleCapability(sorted: number[], limits: Limits): Capability | undefined {
  const count = sorted.length;
  const quantileAt = (probability: number): number => {
    const place = Math.min(count - 1, Math.max(0, probability * (count + 1) - 1));
    const below = Math.floor(place);
    return sorted[below] + (place - below) * (sorted[Math.ceil(place)] - sorted[below]);
  };
  // The first rank from the end whose value lies beyond the true quantile with less than this chance.
  const rankWithin = (chance: number): number =>
    1 + sorted.findIndex((_, at) => jStat.beta.cdf(TAIL, at + 1, count - at) < chance);
  const indexAt = (rank: number): number => indices(quantileAt, limits, rank / (count + 1)).ppk;
  const [found, inner, outer] = [indices(quantileAt, limits), rankWithin(0.025), rankWithin(0.975) - 1];
  if (!Number.isFinite(found.ppk) || found.ppk < 0) return undefined;
  const [lower, upper] = [outer > 0 ? indexAt(outer) : NaN, indexAt(inner)].map((end) =>
    Number.isFinite(end) ? end : undefined,
  );
  return { distribution: "sample", ...found, interval: { lower, upper } };
}

/**
 * `step` is what the values were rounded to, and undefined if they never differ. With `withinSigma`, the short-term
 * scatter, a fitted index gets its Cpk: that of the same shape, narrowed to this scatter.
 */
export function assess(
  values: number[],
  families: Family[],
  limits: Limits,
  step?: number,
  withinSigma?: number,
): Assessment {
  if (values.length < LEAST_VALUES) return { withheld: "few" };
  const deviation = jStat.stdev(values, true);
  if (step === undefined || step > deviation) return { withheld: "coarse" };
  const sorted = values.toSorted((one, other) => one - other);
  const [least] = families
    .flatMap((family) => fitDistribution(values, family) ?? [])
    .flatMap(withRival)
    .filter((fitted) => fits(sorted, fitted, step))
    .map((fitted) => ({ fitted, capability: fittedCapability(fitted, values.length, limits) }))
    .sort((one, other) => one.capability.ppk - other.capability.ppk);
  if (least) {
    const { fitted, capability } = least;
    const narrowed = (index?: number): number | undefined => index && withinSigma && (index * deviation) / withinSigma;
    return { fitted, capability: { ...capability, cpk: narrowed(capability.ppk), cp: narrowed(capability.pp) } };
  }
  const hasReject = sorted[values.length - 1] > limits.upperLimit || sorted[0] < (limits.lowerLimit ?? -Infinity);
  const capability = hasReject || values.length * TAIL >= 1 ? sampleCapability(sorted, limits) : undefined;
  return capability ? { capability } : { withheld: "poor-fit" };
}
