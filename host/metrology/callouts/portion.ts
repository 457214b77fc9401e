// The portion of a feature that an indicator covers: between two points, where its zone may vary.
import { Shape } from "../../../protocol/operations.js";
import type { Member } from "../association/ideal.js";
import { within } from "../association/mobility.js";
import { valuesOf } from "../association/model.js";
import { Alignment } from "../datums/alignment.js";
import { completed } from "../datums/system.js";
import { type Feature, titleOf } from "../features/feature.js";
import { leastSquaresMember } from "../features/fit.js";
import { frameAlong, toLocal } from "../../common/geometry/frame.js";
import { indicesTo, rangeOf, spanOf } from "../../common/geometry/series.js";
import { across, length, minus, unit } from "../../common/geometry/vector.js";
import { GaugeError } from "../../common/errors.js";
import type { Vector } from "../../common/types/probe-data.js";
import { settled } from "../samples/hold.js";
import { LocalPlaces, cloudFrom, lacksRadius, subsetOf } from "../samples/samples.js";
import { perimeterOf } from "./nominal-shape.js";
import type { Callout } from "./callout.js";

/** A point this far beyond an end still counts, for the end itself is probed only so exactly. */
const END_MARGIN_MM = 0.01;
/** A fitted axis and a drawn one are the same to within this. */
const SAME_WAY_SINE = 0.02;

interface Course {
  member: Member;
  alongMm: Float64Array;
  fromMm: number;
  toMm: number;
  /** Of a closed outline, where the way from one point to the other may pass its start. */
  perimeterMm?: number;
}

async function courseOf(
  callout: Callout,
  feature: Feature,
  member: Member,
  ends: Vector[],
  alignment: Alignment,
): Promise<Course> {
  const { job, conventions } = callout.logbook;
  const { shape, frame } = member.ideal;
  const outline = feature.nominal?.shape;
  if (outline?.kind === "outline") {
    const perimeterMm = perimeterOf(outline);
    const [fromMm, toMm] = await valuesOf(job, [{ ...member, samples: cloudFrom(ends) }], "along", perimeterMm);
    const alongMm = await valuesOf(job, [member], "along", perimeterMm);
    if (outline.closed)
      conventions.add("Between: anticlockwise along the outline, from the first point to the second.");
    return { member, alongMm, fromMm, toMm, perimeterMm: outline.closed ? perimeterMm : undefined };
  }
  const isFlat = shape === Shape.Plane;
  const way = minus(ends[1], ends[0]);
  const turned = isFlat
    ? { ...member, ideal: { ...member.ideal, frame: frameAlong(frame.origin, frame.z, way) } }
    : member;
  const places = new LocalPlaces(member.samples, turned.ideal.frame);
  const alongMm = isFlat ? places.u : places.w;
  const [fromMm, toMm] = ends.map((end) => toLocal(turned.ideal.frame, end)[isFlat ? 0 : 2]);
  if ((!isFlat && shape !== Shape.Cylinder && shape !== Shape.Cone) || Math.abs(toMm - fromMm) < END_MARGIN_MM) {
    throw callout.refusal('"Between"', feature, "Use it along a line, a plane, an axis or an outline.");
  }
  const { moves, turns } = alignment.mobility;
  const along = isFlat ? unit(way) : frame.z;
  const mayTurn = turns === "all" || (turns !== undefined && length(across(turns, along)) > SAME_WAY_SINE);
  if (!mayTurn && length(within(along, moves)) < SAME_WAY_SINE) return { member: turned, alongMm, fromMm, toMm };
  if (mayTurn || Math.abs(spanOf(alongMm) / Math.abs(toMm - fromMm) - 1) > 0.1) {
    throw callout.refusal(
      '"Between", with no drawn feature that says where its points lie,',
      feature,
      "Give more features a nominal, or probe just that portion.",
    );
  }
  conventions.add("Between: nothing places the two points along the feature, so its probed ends stand for them.");
  const { least, greatest } = rangeOf(alongMm);
  return {
    member: turned,
    alongMm,
    ...(toMm > fromMm ? { fromMm: least, toMm: greatest } : { fromMm: greatest, toMm: least }),
  };
}

/** The member between the two points that `alignment` places, in two runs where that passes a closed outline's start. */
export async function portionOf(
  callout: Callout,
  feature: Feature,
  whole: Member,
  alignment: Alignment,
): Promise<Member[]> {
  const { spec, logbook, part } = callout;
  const between = callout.take("between");
  const endOffsetMm = spec.zoneOffset?.endMm;
  if (!between) {
    if (spec.endToleranceMm === undefined && endOffsetMm === undefined) return [whole];
    throw callout.refusal(
      "A zone that varies, without the two points that it varies between,",
      feature,
      "Add them, as in J↔K.",
    );
  }
  if (spec.associatedFeature || spec.projected)
    throw callout.refusal('"Between" with an associated or projected feature', feature, "Probe just that portion.");
  const ends = between.map((name) => {
    const point = part.plan.points.get(name);
    if (point) return alignment.point(point);
    throw new GaugeError("plan", `The point "${name}" is not defined.`, "Give it under a plan's points.");
  });
  const samples = await settled(logbook.job, whole.samples);
  const { member, alongMm, fromMm, toMm, perimeterMm } = await courseOf(
    callout,
    feature,
    { ...whole, samples },
    ends,
    alignment,
  );
  const wraps = perimeterMm !== undefined && toMm < fromMm;
  const lengthMm = toMm - fromMm + (wraps ? perimeterMm : 0);
  const endToleranceMm = callout.take("endToleranceMm");
  const widthSlope = endToleranceMm === undefined ? 0 : (endToleranceMm / spec.toleranceMm - 1) / lengthMm;
  const biasSlope = endOffsetMm === undefined ? 0 : (endOffsetMm - spec.zoneOffset!.startMm) / lengthMm;
  if (widthSlope !== 0)
    logbook.conventions.add("Variable width: each deviation is scaled to the zone's width at its start.");
  const members = (wraps ? [fromMm, fromMm - perimeterMm] : [fromMm]).flatMap((startMm) => {
    const inside = indicesTo(alongMm.length).filter(
      (i) => Math.abs(alongMm[i] - startMm - lengthMm / 2) <= Math.abs(lengthMm) / 2 + END_MARGIN_MM,
    );
    const variation = widthSlope !== 0 || biasSlope !== 0 ? { startMm, biasSlope, widthSlope } : undefined;
    return inside.length > 0 ? [{ ...member, samples: subsetOf(samples, inside), variation }] : [];
  });
  if (members.length > 0) return members;
  throw new GaugeError(
    "degenerate",
    `No point of ${titleOf(feature)} lies between ${between.join(" and ")}.`,
    "Probe that portion.",
  );
}

/** For tolerances that are judged section by section: the feature cut down to what lies between the two points. */
export async function cutToPortion(callout: Callout, feature: Feature): Promise<Feature> {
  const { logbook, part, spec } = callout;
  if (!spec.between) return feature;
  if (spec.endToleranceMm !== undefined || !["cylinder", "cone"].includes(feature.type) || lacksRadius(feature.samples))
    throw callout.refusal(
      '"Between", other than with one width along a cylinder or a cone,',
      feature,
      "Probe just that portion.",
    );
  const placement = await completed(logbook, part, Alignment.OPEN);
  const [{ samples }] = await portionOf(callout, feature, await leastSquaresMember(logbook, feature), placement);
  return { ...feature, samples };
}
