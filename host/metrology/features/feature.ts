import { GaugeError } from "../../common/errors.js";
import type { PlanFeature } from "../../common/types/plan.js";
import type { Conditioning } from "../../common/types/results.js";
import type { Samples } from "../samples/samples.js";

/** A probed feature, ready to be fitted and judged. */
export interface Feature extends PlanFeature {
  name: string;
  samples: Samples;
  /** How far out of the material the samples lie from the surface. */
  tipMm: number;
  conditioning?: Conditioning;
  /** Where `samples` are the mean of several turns: the feature as each turn shows it. */
  turns?: Feature[];
  /** A trace that nothing gave a height, and that was put at 0. */
  heightAssumed?: boolean;
  /** The share of a trace's eccentricity about the spindle that a filter has left. */
  eccentricityGain?: number;
}

/** Valid ISO 1101 that does not suit this feature, or that the product cannot evaluate. */
export function unsupported(reason: string, remedy: string): GaugeError {
  return new GaugeError("unsupported", reason, remedy);
}

/** For messages: "the cylinder" in `eval`, and `the cylinder "bore"` in a plan. */
export const titleOf = ({ type, name }: Pick<Feature, "type" | "name">): string =>
  name === "" ? `the ${type}` : `the ${type} "${name}"`;
