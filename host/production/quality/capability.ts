// Process performance by the quantile method: (limit − X50) / (X99.865 − X50) on a fitted distribution.
//
// A geometrical deviation cannot be negative, and zero is no limit to keep away from. It is modelled as the length of a
// normal vector with mean ν: in one dimension the folded normal, in two the Rice distribution. With k dimensions,
// m2 = ν² + kσ² and ν⁴ = ((k + 2)·m2² − k·m4) / 2, so the second and fourth moments give both parameters. A tail too
// heavy for that gives ν = 0: the half-normal or Rayleigh. Far from zero both become the normal distribution.
// Quantiles are found by bisection. A mixture, such as rare gross rejects, fits none of these: the histogram shows it.
import jStat from "jstat";
import type { Capability } from "./figures.js";

const LEAST_VALUES = 25;
const RICE_STEPS = 32;

export interface Distribution {
  name: Capability["distribution"];
  centre: number;
  sigma: number;
  cdf(x: number): number;
}

/** Undefined for too few values, or values that never change. */
export function fitDistribution(values: number[], name: Distribution["name"]): Distribution | undefined {
  if (values.length < LEAST_VALUES || values.every((value) => value === values[0])) return undefined;
  if (name === "normal") {
    const [centre, sigma] = [jStat.mean(values), jStat.stdev(values, true)];
    return { name, centre, sigma, cdf: (x) => jStat.normal.cdf(x, centre, sigma) };
  }
  const dimensions = name === "Rice" ? 2 : 1;
  const squares = values.map((value) => value * value);
  const m2 = jStat.mean(squares);
  // m4 − m2² is the variance of the squares, which keeps its digits where the scatter is small.
  const centreSquared = Math.sqrt(Math.max(0, m2 * m2 - (dimensions / 2) * jStat.stdev(squares, true) ** 2));
  const [centre, sigma] = [Math.sqrt(centreSquared), Math.sqrt((m2 - centreSquared) / dimensions)];
  if (!(sigma > 0)) return undefined;
  const folded = (x: number): number => jStat.normal.cdf(x, centre, sigma) - jStat.normal.cdf(-x, centre, sigma);
  const cdf = name === "Rice" ? (x: number) => withinCircle(x, sigma, folded) : folded;
  return { name, centre, sigma, cdf: (x) => (x > 0 ? cdf(x) : 0) };
}

/** Sums the chance of each chord of the circle. With y = r·sin θ the integrand is smooth, so few midpoints serve. */
function withinCircle(radius: number, sigma: number, withinChord: (halfLength: number) => number): number {
  const step = Math.asin(Math.min(1, (7 * sigma) / radius)) / RICE_STEPS;
  let sum = 0;
  for (let index = 0; index < RICE_STEPS; index++) {
    const theta = (index + 0.5) * step;
    const halfChord = radius * Math.cos(theta);
    sum += Math.exp(-0.5 * ((radius * Math.sin(theta)) / sigma) ** 2) * withinChord(halfChord) * halfChord;
  }
  return (2 * sum * step) / (sigma * Math.sqrt(2 * Math.PI));
}

function quantile({ centre, sigma, cdf }: Distribution, probability: number): number {
  let [low, high] = [centre - 8 * sigma, centre + 8 * sigma];
  for (let step = 0; step < 32; step++) {
    const middle = (low + high) / 2;
    if (cdf(middle) < probability) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

export function capability(distribution: Distribution, upperLimit: number, lowerLimit?: number): Capability {
  const [median, upperQuantile] = [quantile(distribution, 0.5), quantile(distribution, 0.99865)];
  const figures = { distribution: distribution.name, median, upperQuantile };
  const upperIndex = (upperLimit - median) / (upperQuantile - median);
  if (lowerLimit === undefined) return { ...figures, ppk: upperIndex };
  const lowerQuantile = quantile(distribution, 0.00135);
  return {
    ...figures,
    ppk: Math.min(upperIndex, (median - lowerLimit) / (median - lowerQuantile)),
    pp: (upperLimit - lowerLimit) / (upperQuantile - lowerQuantile),
  };
}
