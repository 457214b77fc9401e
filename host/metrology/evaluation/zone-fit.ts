// Moves a placed zone in its remaining freedoms, as a whole or line by line, and reads the value off.
import { Shape } from "../../../protocol/operations.js";
import { type Fit, associate } from "../association/associate.js";
import type { Member } from "../association/ideal.js";
import { type Mobility, layOut, within } from "../association/mobility.js";
import type { Feature } from "../features/feature.js";
import { spanOf } from "../../common/geometry/series.js";
import { areParallel, length } from "../../common/geometry/vector.js";
import type { FeatureType } from "../../common/types/plan.js";
import { LocalPlaces, boundsOf, countOf } from "../samples/samples.js";
import { firstSide, takeIfSquare } from "./auxiliary.js";
import type { MeasuredValue } from "./measured-value.js";
import { judgeLines, judgeSections } from "./lines.js";
import { ONE_SECTION_SHARE } from "./nominal-shape.js";
import type { Callout } from "./callout.js";
import { judgeExtent } from "./windows.js";

/** A section must not turn out of its plane, nor a line's width about the line: the zone could then hold anything. */
export function keptInPlane(mobility: Mobility, features: Feature[], { ideal }: Member): Mobility {
  const { turns } = mobility;
  const { y, z } = ideal.frame;
  if (features.every(({ type }) => type === "circle") && turns === "all" && ideal.shape === Shape.Cylinder)
    return { ...mobility, turns: z };
  const holdsLines = features.every(({ type }) => ["line", "cylinder", "cone"].includes(type));
  if (!holdsLines || ideal.shape !== Shape.Plane || !turns) return mobility;
  if (turns === "all") return { ...mobility, turns: y };
  return areParallel(turns, y) || areParallel(turns, z) ? mobility : { ...mobility, turns: undefined };
}

/** A zone that can follow a lone point wherever it lies would pass any part. */
function followsPoint([{ samples, ideal }, ...others]: Member[], { moves }: Mobility): boolean {
  const { x, y, z } = ideal.frame;
  const normals = ideal.shape === Shape.Plane ? [z] : ideal.shape === Shape.Cylinder ? [x, y] : [x, y, z];
  return (
    others.length === 0 && countOf(samples) === 1 && normals.every((normal) => length(within(normal, moves)) > 0.999)
  );
}

function layoutOf(feature: Feature, { ideal }: Member): FeatureType {
  if (ideal.sizeMm > 0 || ideal.pieces) return feature.type;
  if (feature.type === "plane" || feature.type === "slab") return "plane";
  return ["line", "cylinder", "cone"].includes(feature.type) ? "line" : "point";
}

export async function judgeMembers(
  callout: Callout,
  features: Feature[],
  members: Member[],
  open: Mobility,
  datumMembers: Member[],
): Promise<MeasuredValue> {
  const { spec, logbook } = callout;
  const [feature] = features;
  const mobility = {
    ...keptInPlane(open, features, members[0]),
    extra: spec.angleFree && features.some(({ type }) => type === "cone"),
  };
  const { association = "C", parameter = "T" } = spec;
  if (datumMembers.length === 0 && followsPoint(members, mobility))
    throw callout.refusal(
      "A zone that the datums leave free to follow its one point",
      feature,
      "Add a datum that locates it.",
    );
  const isFixed = layOut(members, mobility).freedoms === 0 && members[0].offsetIndex === undefined;
  if ((association !== "C" || parameter !== "T") && (isFixed || datumMembers.length > 0)) {
    throw callout.refusal(
      "An association or a parameter, where the datums leave the zone no freedom,",
      feature,
      "Remove it.",
    );
  }
  if (
    (association === "N" || association === "X") &&
    (members.length > 1 || members[0].offsetIndex === undefined || members[0].ideal.sizeMm === 0)
  ) {
    throw callout.refusal("N or X, which need one feature whose size is free,", feature, "Add OZ, or use C or G.");
  }
  const isLineProfile = spec.characteristic === "line-profile";
  const isLone = members.length === 1 && datumMembers.length === 0 && !spec.associatedFeature && !members[0].variation;
  const isCut = spec.intersectionPlane && spec.filter?.length !== 2 && spec.characteristic !== "surface-profile";
  if (feature.type === "plane" && isLone && (spec.lineElement || isLineProfile || isCut))
    return judgeLines(callout, feature, members[0], mobility);
  const { samples, ideal } = members[0];
  const hasSections =
    isLineProfile &&
    (feature.type === "cylinder" ||
      (feature.type === "profile" &&
        spanOf(new LocalPlaces(samples, ideal.frame).w) > ONE_SECTION_SHARE * boundsOf(samples).radiusMm));
  if (hasSections && isLone) return judgeSections(callout, feature, members[0], mobility);
  if (hasSections || (feature.type === "plane" && isLineProfile))
    throw callout.refusal("A shared or varying zone on several lines", feature, "Use surface-profile.");
  if (["line", "circle", "profile"].includes(feature.type) && spec.characteristic !== "surface-profile") {
    callout.take("lineElement");
    callout.take("anyCrossSection");
    if (feature.type === "line") callout.take("intersectionPlane");
    else await takeIfSquare(callout, "intersectionPlane", ideal.frame.z);
  }
  const roughStart = datumMembers.length === 0 && members.some(({ ideal }) => ideal.shape !== Shape.Plane);
  const all = await associate(logbook.job, [...members, ...datumMembers], mobility, association, { roughStart });
  const fit: Fit = datumMembers.length === 0 ? all : withoutDatums(all, members.length);
  const layout = layoutOf(feature, members[0]);
  const firstDirection = layout === "plane" ? await firstSide(callout, ideal.frame.z) : undefined;
  const measured = await judgeExtent(callout, fit, { feature, layout, mobility, firstDirection });
  return { ...measured, datumMembers: all.members.slice(members.length) };
}

function withoutDatums({ members, measurements, proof }: Fit, count: number): Fit {
  const own = measurements!.slice(0, count);
  return {
    members: members.slice(0, count),
    peakMm: Math.max(...own.map(({ peakMm }) => peakMm)),
    valleyMm: Math.min(...own.map(({ valleyMm }) => valleyMm)),
    proof: proof && { ...proof, contacts: proof.contacts.filter(({ memberIndex }) => memberIndex < count) },
  };
}
