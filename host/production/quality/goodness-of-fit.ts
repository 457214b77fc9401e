// Whether values could have come from a fitted distribution. Anderson and Darling's statistic tests the body, and the
// extremes test the tails, which decide an index and which a few gross rejects leave without a trace in the body.
import jStat from "jstat";
import type { Distribution } from "./distributions.js";

/** A² is above these about once in a hundred good fits. Near zero only the scale is really fitted, so A² runs higher. */
const CRITICAL_A2 = { farFromZero: 1.035, nearZero: 2 };
const TAIL_CHANCE = 0.002;
/** The first, second and third value from each end are tested. */
const EXTREMES = 3;

export function isNearZero({ name, centre, sigma }: Distribution): boolean {
  return name !== "normal" && centre < 3 * sigma;
}

/** Each value's place in the distribution. Equal values share their step's probability evenly, as rounding hid it. */
function probabilities(sorted: number[], { cdf }: Distribution, step: number): number[] {
  const found: number[] = [];
  for (let start = 0, end = 1; start < sorted.length; start = end++) {
    while (sorted[end] - sorted[start] <= step / 2) end++;
    const low = cdf(sorted[start] - step / 2);
    const high = step > 0 ? cdf(sorted[start] + step / 2) : low;
    for (let at = start; at < end; at++) found.push(low + ((high - low) * (at - start + 0.5)) / (end - start));
  }
  return found.map((probability) => Math.min(1 - 1e-12, Math.max(1e-12, probability)));
}

export function andersonDarling(sorted: number[], distribution: Distribution, step = 0): number {
  const places = probabilities(sorted, distribution, step);
  const count = places.length;
  const terms = places.map((place, at) => (2 * at + 1) * Math.log(place * (1 - places[count - 1 - at])));
  return -count - jStat.sum(terms) / count;
}

/** `sorted` rises, and was rounded to `step`. Towards a natural zero there is no tail to test. */
export function fits(sorted: number[], distribution: Distribution, step: number): boolean {
  const count = sorted.length;
  const critical = isNearZero(distribution) ? CRITICAL_A2.nearZero : CRITICAL_A2.farFromZero;
  if (andersonDarling(sorted, distribution, step) * (1 + 0.75 / count + 2.25 / count ** 2) > critical) return false;
  return Array.from({ length: EXTREMES }).every((_, rank) => {
    const above = 1 - distribution.cdf(sorted[count - 1 - rank] - step / 2);
    const below = distribution.name === "normal" ? distribution.cdf(sorted[rank] + step / 2) : 1;
    const beyond = Math.max(0, Math.min(above, below));
    return jStat.beta.cdf(beyond, rank + 1, count - rank) >= TAIL_CHANCE;
  });
}
