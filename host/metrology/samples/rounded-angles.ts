// An encoder's angles are evenly spaced, but a file has them to a few decimals. Even ones are nearer the truth, and cheaper.
import { rangeOf, series } from "../../common/geometry/series.js";
import { RADIANS_PER_DEGREE } from "../../common/geometry/vector.js";

/** Fewer angles may have been set one by one, at the very values that are printed. */
const FEWEST_ANGLES = 100;
/** The last printed digit is at most this, and at most this share of a step. */
const COARSEST_DIGIT_DEG = 0.1;
const COARSEST_DIGIT_SHARE = 1 / 3;
const FINEST_DECIMALS = 5;
/** An arc's step is only estimated, which widens the band that its angles lie in. */
const ARC_MARGIN = 1.2;

/** What the last printed digit is worth, in degrees or in radians. */
function lastDigitDeg(angleDeg: Float64Array): number | undefined {
  for (let decimals = 0; decimals <= FINEST_DECIMALS; decimals++) {
    for (const perDegree of [10 ** decimals, 10 ** decimals * RADIANS_PER_DEGREE]) {
      // A ring that starts elsewhere has had a turn added to some of its angles.
      const isWhole = (degrees: number): boolean =>
        Math.abs(degrees * perDegree - Math.round(degrees * perDegree)) < 1e-6;
      if (angleDeg.every((angle) => isWhole(angle) || isWhole(angle - 360))) return 1 / perDegree;
    }
  }
  return undefined;
}

function meanStepDeg(angleDeg: Float64Array): number {
  const half = angleDeg.length >> 1;
  let sumDeg = 0;
  for (let i = 0; i < half; i++) sumDeg += angleDeg[i + half] - angleDeg[i];
  return sumDeg / (half * half);
}

/** Rising angles: the even ones that they were rounded from, or else they themselves. */
export function unrounded(angleDeg: Float64Array): Float64Array {
  const count = angleDeg.length;
  const digitDeg = count >= FEWEST_ANGLES ? lastDigitDeg(angleDeg) : undefined;
  if (digitDeg === undefined || digitDeg > COARSEST_DIGIT_DEG) return angleDeg;
  for (const [spacingDeg, margin] of [
    [360 / count, 1],
    [meanStepDeg(angleDeg), ARC_MARGIN],
  ]) {
    const { least, greatest } = rangeOf(angleDeg.map((angle, i) => angle - i * spacingDeg));
    if (digitDeg > COARSEST_DIGIT_SHARE * spacingDeg || greatest - least > margin * digitDeg + 1e-9) continue;
    // Most encoders start at an angle that needs no rounding.
    const isStart = Math.max(greatest - angleDeg[0], angleDeg[0] - least) <= digitDeg / 2 + 1e-9;
    const startDeg = isStart ? angleDeg[0] : (least + greatest) / 2;
    return series(count, (i) => startDeg + i * spacingDeg);
  }
  return angleDeg;
}
