// What a drawing's title block adds to an indicator that does not say otherwise.
import { isOfSize } from "../features/fit.js";
import { FORM, ORIENTATION, RUNOUT } from "../../reading/language/vocabulary.js";
import type { PlanDefaults, PlanFeature } from "../../common/types/plan.js";
import type { Association, Filter, Specification } from "../../common/types/specification.js";

const FILTERABLE = ["line", "plane", "circle", "cylinder", "cone", "slab"];

function defaultFilter(spec: Specification, defaults: PlanDefaults, features: PlanFeature[]): Filter | undefined {
  const { characteristic, datums, zoneShape } = spec;
  const [{ type }] = features;
  const isMedianLine = type === "line" && zoneShape !== "width";
  if (isMedianLine || !features.every((feature) => FILTERABLE.includes(feature.type))) return undefined;
  const isForm = datums.length === 0 && characteristic !== "position";
  const kind = isForm ? "formFilter" : ORIENTATION.includes(characteristic) ? "orientationFilter" : "locationFilter";
  const filter = defaults[kind] ?? defaults.filter;
  if (filter?.length !== 2) return filter;
  // A default for both directions gives a lone line or section the one that it has.
  const isOpen =
    (characteristic === "straightness" && zoneShape === "width") ||
    ["line", "slab"].includes(type) ||
    (type === "plane" && !RUNOUT.includes(characteristic));
  if (isOpen) return [filter[0]];
  return ["roundness", "circular-runout"].includes(characteristic) || type === "circle" ? [filter[1]] : filter;
}

/** As much of the default as suits the indicator: a median line has no outside, and a plane no size. */
function defaultAssociation(
  spec: Specification,
  given: Association,
  [feature]: PlanFeature[],
): Association | undefined {
  const { characteristic, parameter } = spec;
  if (!FORM.includes(characteristic) || spec.material || spec.extent) return undefined;
  const isMedian = spec.zoneShape !== "width" || feature.type === "slab";
  const isOneSided = parameter === "P" || parameter === "V";
  if (given !== "N" && given !== "X") return isMedian || isOneSided ? (given[0] as Association) : given;
  return ["roundness", "cylindricity"].includes(characteristic) && isOfSize(feature) && !isOneSided ? given : undefined;
}

export function withDefaults(spec: Specification, defaults: PlanDefaults, features: PlanFeature[]): Specification {
  const filter = spec.filter ?? defaultFilter(spec, defaults, features);
  const association =
    spec.association ?? (defaults.association && defaultAssociation(spec, defaults.association, features));
  return { ...spec, ...(filter && { filter }), ...(association && { association }) };
}
