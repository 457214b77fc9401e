// A feature's size limits, and the sizes that a material requirement derives from them.
import { GaugeError } from "../../common/errors.js";
import type { MaterialCondition } from "../../common/types/specification.js";
import { type Feature, titleOf } from "../features/feature.js";
import { requireSize } from "../features/fit.js";
import { type ProbedPart, toleranceChecksOf } from "../callouts/callout.js";

/** Ⓜ on a shaft and Ⓛ on a bore bound the outer side. */
export const boundsOuter = (feature: Feature, material: MaterialCondition): boolean =>
  (material === "M") !== (feature.internal === true);

export function statedSizes(feature: Feature): readonly [number, number] {
  requireSize(feature, "A material requirement");
  if (feature.size) return feature.size;
  const reason = `A material requirement needs the size limits of ${titleOf(feature)}.`;
  throw new GaugeError("plan", reason, "Give them as its size in a plan.");
}

export function virtualSizeMm(feature: Feature, material: MaterialCondition, toleranceMm: number): number {
  const [least, greatest] = statedSizes(feature);
  return boundsOuter(feature, material) ? greatest + toleranceMm : least - toleranceMm;
}

/** The stated limits, widened to the virtual size where an indicator has Ⓡ. */
export function allowedSizes(part: ProbedPart, feature: Feature): [number, number] {
  const [least, greatest] = statedSizes(feature);
  const virtualSizes = toleranceChecksOf(part, feature)
    .filter(({ reciprocity }) => reciprocity)
    .map((spec) => virtualSizeMm(feature, spec.material!, spec.toleranceMm));
  const [above, below] = [virtualSizes.filter((mm) => mm > greatest), virtualSizes.filter((mm) => mm < least)];
  return [below.length > 0 ? Math.max(...below) : least, above.length > 0 ? Math.min(...above) : greatest];
}
