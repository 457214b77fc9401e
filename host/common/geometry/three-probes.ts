// What three probes at given angles see of a section. A probe at φ reads r(θ + φ) + x cos φ + y sin φ, where x and y are
// the spindle's motion. One weighted sum of the three holds no motion, and each harmonic of r times a known gain.
import { RADIANS_PER_DEGREE } from "./vector.js";

/** Below this gain a harmonic would come out as ten times the probes' noise. */
export const LEAST_GAIN = 0.1;
/** Harmonics are named, and a layout judged, up to here. */
export const HIGHEST_NAMED_UPR = 150;

/** The name under which one probe's readings are given and stored. */
export const probeDataName = (feature: string, index: number): string => `${feature}/${index + 1}`;

/** The first is 1. They are not finite if the other two probes are in line. */
export function motionFreeWeights([first, second, third]: readonly number[]): [number, number, number] {
  const sine = (degrees: number): number => Math.sin(degrees * RADIANS_PER_DEGREE);
  return [1, -sine(third - first) / sine(third - second), sine(second - first) / sine(third - second)];
}

export function gainAt(anglesDeg: readonly number[], upr: number): number {
  const weights = motionFreeWeights(anglesDeg);
  const sum = (wave: (radians: number) => number): number =>
    weights.reduce((total, weight, i) => total + weight * wave(upr * anglesDeg[i] * RADIANS_PER_DEGREE), 0);
  return Math.hypot(sum(Math.cos), sum(Math.sin));
}

/** From 2 UPR up. The first is hidden from every layout. */
export function hiddenHarmonics(anglesDeg: readonly number[], highestUpr = HIGHEST_NAMED_UPR): number[] {
  const all = Array.from({ length: Math.max(highestUpr - 1, 0) }, (_, i) => i + 2);
  return all.filter((upr) => !(gainAt(anglesDeg, upr) >= LEAST_GAIN));
}

const LOW_UPR = 10;
const MOST_HIDDEN_SHARE = 0.1;
const LARGEST_WEIGHT = 10;

/** Why these angles will not do, in words that follow the feature's name. */
export function layoutFault(anglesDeg: readonly number[]): string | undefined {
  const layout = `has probes at ${anglesDeg.map((degrees) => `${degrees}°`).join(", ")}`;
  if (!motionFreeWeights(anglesDeg).every((weight) => Math.abs(weight) <= LARGEST_WEIGHT))
    return `${layout}, two of which are as good as in line`;
  const hidden = hiddenHarmonics(anglesDeg);
  if (!(hidden[0] <= LOW_UPR || hidden.length > MOST_HIDDEN_SHARE * HIGHEST_NAMED_UPR)) return undefined;
  const named = `${hidden.slice(0, 12).join(", ")}${hidden.length > 12 ? "…" : ""}`;
  return `${layout}, which hide ${hidden.length} of the harmonics up to ${HIGHEST_NAMED_UPR} UPR: ${named}`;
}

export const LAYOUT_REMEDY = "Take angles without a common divisor, such as 0°, 38° and 67°.";
