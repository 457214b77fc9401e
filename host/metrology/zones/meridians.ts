// The line profile of a shape of revolution in the half-planes through its axis. Each is a line or a circle in its plane.
// A sphere's two opposite halves are one circle, and share a zone.
import { Shape } from "../../../protocol/operations.js";
import { type Frame, directionToWorld, frameAlong, shifted } from "../../common/geometry/frame.js";
import { indicesTo, middleOf, pick, rangeOf } from "../../common/geometry/series.js";
import { RADIANS_PER_DEGREE, areParallel, cross, plus, wrapDegrees } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import { associate } from "../association/associate.js";
import { type Ideal, type Member, idealOf } from "../association/ideal.js";
import type { Mobility } from "../association/mobility.js";
import { areRoughlyParallel, roughSituation } from "../callouts/auxiliary.js";
import type { Callout } from "../callouts/callout.js";
import { noLines } from "../callouts/lines.js";
import { type MeasuredValue, onProbed, worstOf } from "../callouts/measured-value.js";
import { judgeExtent } from "../callouts/windows.js";
import { requireSparePoints } from "../features/coverage.js";
import type { Feature } from "../features/feature.js";
import { linesOf } from "../filtering/chart-lines.js";
import { settled } from "../samples/hold.js";
import { LocalPlaces, cloudFrom, subsetOf } from "../samples/samples.js";
import { unwrappedLines } from "../samples/sections.js";
import { inPlane } from "./cuts.js";

/** Points within this share of the radius from the axis, as at a ball's pole, belong to every half-plane. */
const POLE_SHARE = 0.02;

/** The axis that the indicator's planes hold, if that is the shape's. A cone or a torus needs no indicator. */
export async function meridianAxis(callout: Callout, { shape, frame }: Ideal): Promise<Frame | undefined> {
  if (![Shape.Cylinder, Shape.Cone, Shape.Sphere, Shape.Torus].includes(shape)) return undefined;
  const { intersectionPlane, collectionPlane, anyCrossSection } = callout.spec;
  if (!intersectionPlane) {
    if (anyCrossSection || collectionPlane || (shape !== Shape.Cone && shape !== Shape.Torus)) return undefined;
    callout.logbook.conventions.add("With no intersection plane, the lines are taken in planes through the axis.");
    return frame;
  }
  const { kind, direction } = await roughSituation(callout, intersectionPlane.datum);
  const holding = kind === "plane" ? ["perpendicular"] : kind === "point" ? [] : ["including", "parallel"];
  if (!holding.includes(intersectionPlane.relation)) return undefined;
  if (shape !== Shape.Sphere && !areRoughlyParallel(direction, frame.z)) return undefined;
  callout.take("intersectionPlane");
  return shape === Shape.Sphere ? frameAlong(frame.origin, direction) : frame;
}

/** What the half-plane towards `outwards` cuts from the shape. */
function meridianOf({ shape, sizeMm, extra, flipped }: Ideal, axis: Frame, outwards: Vector): Ideal {
  if (shape === Shape.Sphere || shape === Shape.Torus) {
    const { origin } = shifted(axis, outwards, shape === Shape.Torus ? extra : 0);
    return idealOf(Shape.Cylinder, frameAlong(origin, cross(outwards, axis.z), outwards), sizeMm, 0, flipped);
  }
  const frame = frameAlong(plus(axis.origin, outwards, sizeMm), plus(outwards, axis.z, -extra), axis.z);
  return idealOf(Shape.Plane, frame, 0, 0, flipped);
}

/** Nothing where the datums hold every line's zone still: the lines then fill the surface's zone, however it was probed. */
export async function judgeMeridians(
  callout: Callout,
  feature: Feature,
  member: Member,
  open: Mobility,
  axis: Frame,
): Promise<MeasuredValue | undefined> {
  const { logbook, spec } = callout;
  callout.take("lineElement");
  const samples = await settled(logbook.job, member.samples);
  const places = new LocalPlaces(samples, axis);
  const radii = places.radii();
  const radiusMm = rangeOf(radii).greatest;
  const all = indicesTo(radii.length);
  const [poles, others] = [true, false].map((isPole) => all.filter((i) => radii[i] < POLE_SHARE * radiusMm === isPole));
  const bearings = places.angles();
  const halves = member.ideal.shape === Shape.Sphere ? 2 : 1;
  const angles = unwrappedLines(pick(bearings, others), halves);
  const lines = linesOf({ along: pick(places.w, others), across: angles, round: true, radiusMm }, "along");
  if (!lines) {
    const tilts = open.turns === "all" || (open.turns && !areParallel(open.turns, axis.z));
    if (open.moves.length > 0 || tilts || open.extra || member.offsetIndex !== undefined || spec.extent)
      throw noLines(feature);
    return undefined;
  }
  logbook.conventions.add(
    "Each generatrix gets its own zone, and the worst counts. Sections are given by their angle.",
  );
  const angleOf = (line: number[]): number => wrapDegrees(middleOf(pick(angles, line))) % (360 / halves);
  const judge = async (line: number[]): Promise<MeasuredValue> => {
    const radians = angleOf(line) * RADIANS_PER_DEGREE;
    const outwards = directionToWorld(axis, [Math.cos(radians), Math.sin(radians), 0]);
    const indices = [...line.map((k) => others[k]), ...poles];
    const outMm = (i: number): number =>
      halves === 2 && Math.cos(bearings[i] * RADIANS_PER_DEGREE - radians) < 0 ? -radii[i] : radii[i];
    // Turning a point about the axis into its half-plane keeps its deviation.
    const flat = cloudFrom(indices.map((i) => plus(plus(axis.origin, outwards, outMm(i)), axis.z, places.w[i])));
    const ideal = meridianOf(member.ideal, axis, outwards);
    const layout = ideal.shape === Shape.Plane ? "line" : "circle";
    requireSparePoints({ ...feature, type: layout, samples: flat });
    const sideways = cross(axis.z, outwards);
    const within = inPlane(open, sideways);
    const mobility = open.extra ? { ...within, turns: sideways, pivot: ideal.frame.origin } : within;
    const fit = await associate(logbook.job, [{ ...member, samples: flat, ideal }], mobility, spec.association ?? "C");
    const measured = await judgeExtent(callout, fit, { feature, layout, mobility });
    return spec.extent ? measured : onProbed(measured, [subsetOf(samples, indices)]);
  };
  return worstOf(lines, angleOf, judge, { job: logbook.job, samples });
}
