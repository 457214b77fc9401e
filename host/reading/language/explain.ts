// A specification in plain words.
import type { Auxiliary, DirectionFilter, FilterStage, Specification } from "../../common/types/specification.js";
import { formatExtent, joinPresent } from "./format.js";
import {
  ASSOCIATED_FEATURES,
  ASSOCIATIONS,
  FILTERS,
  FORM,
  LOCATION,
  MEANINGS,
  ORIENTATION,
  PARAMETERS,
  RUNOUT,
  THREAD_DIAMETERS,
} from "./vocabulary.js";

/** Whole sentences, by topic. */
export type Explanation = Record<"zone" | "feature" | "filter" | "association" | "datums", string>;

function relationOf({ relation, datum, angleDeg }: Auxiliary): string {
  const phrase = {
    parallel: "parallel to",
    perpendicular: "perpendicular to",
    angled: `at ${angleDeg}° to`,
    including: "that include",
    runout: "normal to the surface, about",
  }[relation];
  return `${phrase} datum ${datum}`;
}

function offsetOf(offsetMm: number): string {
  return `${Math.abs(offsetMm)} mm ${offsetMm < 0 ? "into" : "out of"} the material`;
}

function placementOf({ characteristic, datums, orientationOnly }: Specification): string | undefined {
  if (datums.length === 0) return "It may lie wherever it fits best.";
  if (RUNOUT.includes(characteristic)) return undefined;
  if (characteristic === "angularity") return "It is at the nominal angle to the datum, and free to shift.";
  if (ORIENTATION.includes(characteristic))
    return `It is ${characteristic.slice(0, -3)} to the datum, and free to shift.`;
  return orientationOnly
    ? "The datums fix only its orientation."
    : "The datums fix its orientation and its place, as far as they can.";
}

function explainZone(spec: Specification): string {
  const { characteristic, extent, zoneOffset, projected } = spec;
  const size = `${spec.toleranceMm} mm`;
  const round = characteristic === "concentricity" ? "circle" : characteristic === "line-profile" ? "tube" : "cylinder";
  return joinPresent(
    spec.zoneShape === "width"
      ? `Between ${MEANINGS[characteristic][0]}, ${size} apart.`
      : `Within a ${spec.zoneShape === "sphere" ? "sphere" : round} of diameter ${size}.`,
    spec.endToleranceMm !== undefined && `That changes evenly to ${spec.endToleranceMm} mm at the far end.`,
    placementOf(spec),
    extent &&
      `It applies to any portion of ${formatExtent(extent).replace(/(\d)(?=×|$)/g, "$1 mm")}, wherever that lies.`,
    spec.combination === "CZ" && "The features' zones are tied together in their nominal places.",
    spec.combination === "SZ" && "Each feature has a zone of its own.",
    zoneOffset && `Its middle lies ${offsetOf(zoneOffset.startMm)}.`,
    zoneOffset?.endMm !== undefined && `At the far end it lies ${offsetOf(zoneOffset.endMm)}.`,
    spec.offsetFree && "It may be offset from the nominal shape by any constant amount.",
    spec.angleFree && "The cone's or wedge's angle is free.",
    projected &&
      (projected.toMm === undefined
        ? "It is projected outside the feature, over a length that is not stated here."
        : `It is projected, from ${projected.fromMm} to ${projected.toMm} mm outside the feature.`),
    spec.material &&
      `It grows as the size departs from its ${spec.material === "M" ? "maximum" : "least"} material limit.`,
    spec.reciprocity && "The size may in turn use what the geometry leaves of this tolerance.",
    spec.orientationPlane && `It is oriented by planes ${relationOf(spec.orientationPlane)}.`,
    spec.directionFeature && `Its width is taken in a direction ${relationOf(spec.directionFeature)}.`,
  );
}

function explainFeature(spec: Specification): string {
  const { characteristic, between } = spec;
  const isMedian = spec.derived || spec.material || spec.zoneShape !== "width";
  let feature = MEANINGS[characteristic][1];
  if (isMedian && (characteristic === "position" || !LOCATION.includes(characteristic)))
    feature = { width: "the median feature", diameter: "the median line", sphere: "the centre point" }[spec.zoneShape];
  return joinPresent(
    `Applies to ${feature}.`,
    spec.associatedFeature &&
      `The ${ASSOCIATED_FEATURES[spec.associatedFeature]} feature stands in for it, so its form does not count.`,
    spec.featureCount !== undefined && `There are ${spec.featureCount} such features.`,
    spec.united && "The features are united into one.",
    between && `Only the part between ${between[0]} and ${between[1]} counts.`,
    spec.coverage && `It covers ${spec.coverage === "all-over" ? "every surface of the part" : "the whole outline"}.`,
    spec.collectionPlane && `That outline is taken in planes ${relationOf(spec.collectionPlane)}.`,
    spec.intersectionPlane && `Its lines are cut by planes ${relationOf(spec.intersectionPlane)}.`,
    spec.anyCrossSection && "Each cross-section is judged on its own.",
    spec.lineElement && "Each line of the surface is judged on its own.",
    spec.notConvex && "It must not be convex.",
    spec.threadDiameter && `It is taken at the ${THREAD_DIAMETERS[spec.threadDiameter]} diameter.`,
    spec.freeState && "The part is measured unclamped, in its free state.",
  );
}

function explainStage({ type, index }: FilterStage, pass: string, unit: string): string {
  const { name, size } = FILTERS[type];
  if (type === "H") return pass === "long" ? name : `what the ${name} leaves`;
  return `${name} ${pass}-wave pass ${size ? `with ${size} ${index} mm` : `at ${index} ${unit}`}`;
}

function explainDirection({ longWavePass, shortWavePass, harmonic }: DirectionFilter, unit: string): string {
  if (harmonic !== undefined) return `the one Fourier component at ${harmonic} ${unit}`;
  if (longWavePass && longWavePass.type === shortWavePass?.type) {
    const [low, high] = [longWavePass.index, shortWavePass.index].sort((a, b) => a - b);
    return `${FILTERS[longWavePass.type].name} band pass from ${low} to ${high} ${unit}`;
  }
  const long = longWavePass && explainStage(longWavePass, "long", unit);
  return [long, shortWavePass && explainStage(shortWavePass, "short", unit)].filter(Boolean).join(", then ");
}

function explainFilter({ filter, characteristic, zoneShape }: Specification): string {
  if (!filter) return "None, unless the plan sets a default.";
  const isCylinder = characteristic === "cylindricity" || zoneShape === "diameter";
  let unit = "mm on an open feature or UPR on a closed one";
  if (characteristic === "roundness" || characteristic === "circular-runout") unit = "UPR";
  if (!isCylinder && (characteristic === "straightness" || characteristic === "flatness")) unit = "mm";
  if (filter.length === 1) return `${explainDirection(filter[0], unit).replace(/^./, (first) => first.toUpperCase())}.`;
  if (isCylinder || unit === "UPR")
    return `Along the axis: ${explainDirection(filter[0], "mm")}. Around it: ${explainDirection(filter[1], "UPR")}.`;
  return `First direction: ${explainDirection(filter[0], unit)}. Across it: ${explainDirection(filter[1], unit)}.`;
}

function explainDatums({ datums }: Specification): string {
  const ranks = ["Primary", "Secondary", "Tertiary"];
  const each = datums.map(({ letters, material }, rank) => {
    const name = letters.length > 1 ? `the common datum of ${letters.join(" and ")}` : letters[0];
    const boundary = material ? `, at its ${material === "M" ? "maximum" : "least"} material boundary` : "";
    return `${ranks[rank]}: ${name}${boundary}.`;
  });
  return each.join(" ") || "None.";
}

function explainAssociation({ characteristic, association, parameter }: Specification): string {
  if (!association && !parameter && !FORM.includes(characteristic))
    return "The value is the least width or diameter of such a zone that holds the feature.";
  const reference = `Reference feature: ${ASSOCIATIONS[association ?? "C"]}${association ? "" : ", the default"}.`;
  return `${reference} The value is the ${PARAMETERS[parameter ?? "T"]} of the deviations.`;
}

export function explainSpecification(spec: Specification): Explanation {
  return {
    zone: explainZone(spec),
    feature: explainFeature(spec),
    filter: explainFilter(spec),
    association: explainAssociation(spec),
    datums: explainDatums(spec),
  };
}
