// The distributions that a check's values are fitted with.
//
// A geometrical deviation cannot be negative, and zero is no limit to keep away from. It is modelled as the length of a
// normal vector with mean ν: in one dimension the folded normal, in two the Rice distribution. With k dimensions,
// m2 = ν² + kσ² and ν⁴ = ((k + 2)·m2² − k·m4) / 2, so the second and fourth moments give both parameters. A tail too
// heavy for that gives ν = 0: the half-normal or Rayleigh. Far from zero both become the normal distribution.
// Quantiles are found by bisection.
import jStat from "jstat";
import type { Family } from "./figures.js";

export const LEAST_VALUES = 25;
/** Beyond this many sigmas from zero, a Rice distribution is a normal one to four decimals. */
const RICE_AS_NORMAL = 25;

export interface Distribution {
  name: Family;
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
  return lengthOfVector(name, centre, sigma);
}

function lengthOfVector(name: Family, centre: number, sigma: number): Distribution {
  const folded = (x: number): number => jStat.normal.cdf(x, centre, sigma) - jStat.normal.cdf(-x, centre, sigma);
  const cdf = name === "Rice" ? (x: number) => riceCdf(x / sigma, centre / sigma) : folded;
  return { name, centre, sigma, cdf: (x) => (x > 0 ? cdf(x) : 0) };
}

/** A sample hardly tells a small ν from none, and none has the longer tail. So that is a rival, with the same m2. */
export function withRival(fitted: Distribution): Distribution[] {
  const { name, centre, sigma } = fitted;
  if (name === "normal" || centre === 0 || centre > 1.4 * sigma) return [fitted];
  return [fitted, lengthOfVector(name, 0, Math.hypot(sigma, centre / (name === "Rice" ? Math.SQRT2 : 1)))];
}

/** In sigmas. It is the chance that a Poisson count with the mean x²/2 exceeds one with the mean ν²/2. */
function riceCdf(x: number, centre: number): number {
  if (centre > RICE_AS_NORMAL) return jStat.normal.cdf(x, Math.hypot(centre, 1), 1);
  const [ofX, ofCentre] = [(x * x) / 2, (centre * centre) / 2];
  let [chanceOfX, chanceOfCentre, atMost, beyond] = [Math.exp(-ofX), Math.exp(-ofCentre), 0, 0];
  for (let count = 1; count < ofCentre + 7 * centre + 12; count++) {
    atMost += chanceOfX;
    beyond += chanceOfCentre * atMost;
    chanceOfX *= ofX / count;
    chanceOfCentre *= ofCentre / count;
  }
  return 1 - beyond;
}

export function quantile({ centre, sigma, cdf }: Distribution, probability: number): number {
  let [low, high] = [centre - 8 * sigma, centre + 8 * sigma];
  for (let step = 0; step < 32; step++) {
    const middle = (low + high) / 2;
    if (cdf(middle) < probability) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}
