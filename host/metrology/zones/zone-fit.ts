// Moves a placed zone in its remaining freedoms, as a whole or line by line, and reads the value off.
import { Limit, Shape } from "../../../protocol/operations.js";
import { type Fit, associate } from "../association/associate.js";
import type { Member } from "../association/ideal.js";
import { type Mobility, layOut, within } from "../association/mobility.js";
import type { Feature } from "../features/feature.js";
import { spanOf } from "../../common/geometry/series.js";
import { areParallel, length } from "../../common/geometry/vector.js";
import type { FeatureType } from "../../common/types/plan.js";
import { LocalPlaces, boundsOf, countOf } from "../samples/samples.js";
import { firstSide, takeIfSquare } from "../callouts/auxiliary.js";
import { judgeCuts } from "./cuts.js";
import { judgeMeridians, meridianAxis } from "./meridians.js";
import type { MeasuredValue } from "../callouts/measured-value.js";
import { judgeLines, judgeSections } from "../callouts/lines.js";
import { ONE_SECTION_SHARE } from "../callouts/nominal-shape.js";
import type { Callout } from "../callouts/callout.js";
import { judgeDirected } from "./slanted.js";
import { withFreeAngle } from "./wedge.js";
import { judgeExtent } from "../callouts/windows.js";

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

function requireFreedom(
  callout: Callout,
  feature: Feature,
  members: Member[],
  mobility: Mobility,
  datumsShift: boolean,
): void {
  const { association = "C", parameter = "T" } = callout.spec;
  if (!datumsShift && followsPoint(members, mobility))
    throw callout.refusal(
      "A zone that the datums leave free to follow its one point",
      feature,
      "Add a datum that locates it.",
    );
  const isFixed = layOut(members, mobility).freedoms === 0 && members[0].offsetIndex === undefined;
  if ((association !== "C" || parameter !== "T") && (isFixed || datumsShift)) {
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
}

/** Whether a line profile must first cut lines from the feature. */
function isSurface({ type }: Feature, { samples, ideal }: Member): boolean {
  if (type !== "profile") return type !== "line" && type !== "circle";
  return spanOf(new LocalPlaces(samples, ideal.frame).w) > ONE_SECTION_SHARE * boundsOf(samples).radiusMm;
}

/** Nothing where the indicator means the features as a whole. */
async function judgeByLines(
  callout: Callout,
  features: Feature[],
  members: Member[],
  mobility: Mobility,
  datumsShift: boolean,
): Promise<MeasuredValue | undefined> {
  const { spec } = callout;
  const [[feature], [member]] = [features, members];
  const isLineProfile = spec.characteristic === "line-profile" && spec.zoneShape === "width";
  const isLone = members.length === 1 && !datumsShift && !spec.associatedFeature && !member.variation;
  const isCut = spec.intersectionPlane && spec.filter?.length !== 2 && spec.characteristic !== "surface-profile";
  if (layoutOf(feature, member) === "plane" && isLone && (spec.lineElement || isLineProfile || isCut))
    return judgeLines(callout, feature, member, mobility);
  if (!isLineProfile || !features.some((each, i) => isSurface(each, members[i]))) return undefined;
  if (datumsShift || spec.associatedFeature)
    throw callout.refusal("Lines with a shifting datum or an associated feature", feature, "Use surface-profile.");
  const axis = isLone ? await meridianAxis(callout, member.ideal) : undefined;
  if (axis) return judgeMeridians(callout, feature, member, mobility, axis);
  if (isLone && (feature.type === "cylinder" || feature.type === "profile"))
    return judgeSections(callout, feature, member, mobility);
  return judgeCuts(callout, features, members, mobility);
}

export async function judgeMembers(
  callout: Callout,
  features: Feature[],
  given: Member[],
  open: Mobility,
  datumMembers: Member[],
): Promise<MeasuredValue> {
  const { spec, logbook } = callout;
  const [feature] = features;
  const mobility = {
    ...keptInPlane(open, features, given[0]),
    extra: spec.angleFree && features.some(({ type }) => type === "cone"),
  };
  // The controller has one such freedom, which would change a torus's ring too.
  if (mobility.extra && features.some(({ type }) => type === "torus"))
    throw callout.refusal("VA beside a torus", feature, "Give the cone a check of its own.");
  requireFreedom(callout, feature, given, mobility, datumMembers.length > 0);
  const members = await withFreeAngle(callout, given, mobility, datumMembers);
  const byLines = await judgeByLines(callout, features, members, mobility, datumMembers.length > 0);
  if (byLines) return byLines;
  const { ideal } = members[0];
  if (["line", "circle", "profile"].includes(feature.type) && spec.characteristic !== "surface-profile") {
    callout.take("lineElement");
    callout.take("anyCrossSection");
    if (feature.type === "line") callout.take("intersectionPlane");
    else await takeIfSquare(callout, "intersectionPlane", ideal.frame.z);
  }
  const layout = layoutOf(feature, members[0]);
  const firstDirection = layout === "plane" ? await firstSide(callout, ideal.frame.z) : undefined;
  const setting = { feature, layout, mobility, firstDirection };
  if (spec.directionFeature?.relation === "runout") callout.take("directionFeature");
  else if (spec.directionFeature && !spec.material && !spec.datums.some(({ material }) => material))
    return judgeDirected(callout, members, setting);
  const roughStart = datumMembers.length === 0 && members.some(({ ideal }) => ideal.shape !== Shape.Plane);
  const association = spec.association ?? "C";
  const all = await associate(logbook.job, [...members, ...datumMembers], mobility, association, { roughStart });
  const fit = all.members.length === 1 ? all : ownFit(all, members);
  const measured = await judgeExtent(callout, fit, setting);
  return {
    ...measured,
    datumMembers: all.members.slice(members.length),
    shares: sharesOf(fit, measured, spec.material !== undefined),
  };
}

/** Without the datums' boundaries, and without the side that a member leaves to its twin. */
function ownFit(all: Fit, given: Member[]): Fit {
  const { members, measurements, proof } = all;
  if (members.length === given.length && given.every(({ limits }) => !limits)) return all;
  const own = measurements!.slice(0, given.length);
  return {
    members: members.slice(0, given.length),
    peakMm: Math.max(...own.filter((_, i) => given[i].limits?.above !== Limit.None).map(({ peakMm }) => peakMm)),
    valleyMm: Math.min(...own.filter((_, i) => given[i].limits?.below !== Limit.None).map(({ valleyMm }) => valleyMm)),
    measurements: own,
    proof: proof && { ...proof, contacts: proof.contacts.filter(({ memberIndex }) => memberIndex < given.length) },
  };
}

/** A grown zone's bias is its extra bonus, which its feature's own value leaves out. Any other moves the zone. */
function sharesOf(
  { members, measurements }: Fit,
  { value }: MeasuredValue,
  areGrown: boolean,
): MeasuredValue["shares"] {
  if (members.length === 1) return [{ frame: members[0].ideal.frame, value }];
  return measurements?.map(({ peakMm, valleyMm }, i) => {
    const grownMm = areGrown ? members[i].biasMm : 0;
    return { frame: members[i].ideal.frame, value: 2 * Math.max(peakMm + grownMm, -valleyMm - grownMm) };
  });
}
