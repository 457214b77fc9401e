import { GaugeError } from "../../common/errors.js";
import { MAX_COORDINATE_MM } from "../../common/limits.js";
import type { FeatureType, PlanFeature } from "../../common/types/plan.js";
import type { ProbeData, Vector } from "../../common/types/probe-data.js";

const PROBED_TYPES: FeatureType[] = [
  ...(["point", "line", "plane", "circle", "cylinder", "cone"] as const),
  ...(["sphere", "torus", "slab", "profile", "surface"] as const),
];
const MOST_DIRT = 0.1;

const refuse = (reason: string, remedy: string): never => {
  throw new GaugeError("usage", reason, remedy);
};

export function requireWithin(name: string, value: number | undefined, least: number, greatest: number): void {
  if (value === undefined || (typeof value === "number" && value >= least && value <= greatest)) return;
  refuse(`The ${name} is ${value}.`, `Give a number from ${least} to ${greatest}.`);
}

export function requireDirection(name: string, vector: Vector | undefined): void {
  if (
    vector === undefined ||
    (vector?.length === 3 && vector.every(Number.isFinite) && vector.some((component) => component !== 0))
  )
    return;
  refuse(`The ${name} is not a direction.`, "Give three numbers that are not all 0.");
}

/** Refuses options that are malformed, or that would have no effect on this data. */
export function checkFeatureOptions(options: PlanFeature, data: ProbeData): void {
  const { type, radius, outward, exclude, spindleError } = options;
  if (!PROBED_TYPES.includes(type))
    refuse(`"${type}" is not a type of probed feature.`, `Use one of ${PROBED_TYPES.join(", ")}.`);
  requireWithin("radius", radius, 1e-3, MAX_COORDINATE_MM);
  requireWithin("tip's radius", options.tipRadius, 0, 1000);
  requireWithin("share of dirt", options.removeDirt, 0, MOST_DIRT);
  requireWithin("spline's tension", options.tension, 0, 1);
  requireDirection("outward direction", outward);
  if (outward && !["line", "plane", "profile", "surface"].includes(type)) {
    refuse(`An outward direction means nothing for a ${type}.`, "Remove it. For a bore or a slot, use --internal.");
  }
  if (options.tipRadius && type === "point") {
    refuse(
      "A point has no normal to take the tip's radius off along.",
      "Call it a plane, and give its nominal direction.",
    );
  }
  const isRange = (range: unknown): boolean =>
    Array.isArray(range) && range.length === 2 && range.every(Number.isFinite);
  if (exclude && !(Array.isArray(exclude) && exclude.every((range) => range === "auto" || isRange(range)))) {
    refuse("The exclusions are malformed.", 'Give a list of [from, to] in degrees, or "auto".');
  }
  if (radius !== undefined && ((data?.x ?? data?.y) !== undefined || data?.radius !== undefined)) {
    refuse(
      "A radius is given, but the data states its own.",
      "Remove --radius, or name the readings' column deviation.",
    );
  }
  if (spindleError && ((data?.x ?? data?.y) !== undefined || type === "plane")) {
    refuse("A spindle's radial error can be subtracted only from radial traces.", "Remove it for this feature.");
  }
  if (spindleError && !(spindleError.errorMm?.length >= 4 && Array.from(spindleError.errorMm).every(Number.isFinite))) {
    refuse("The spindle's error is not a list of numbers.", "Measure it again with `formgauge separate`.");
  }
}
