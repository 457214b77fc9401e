// A line profile of any shapes, cut by parallel planes or by planes through a datum axis. Each cut has its own zone, which
// moves only in its plane, and deviations are measured in that plane.
import { frameAlong } from "../../common/geometry/frame.js";
import { indicesTo, joinSeries, middleOf, pick, rangeOf } from "../../common/geometry/series.js";
import {
  RADIANS_PER_DEGREE,
  ZERO,
  across,
  cross,
  dot,
  length,
  turned,
  unit,
  wrapDegrees,
} from "../../common/geometry/vector.js";
import type { FeatureType } from "../../common/types/plan.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { Member } from "../association/ideal.js";
import { type Mobility, singledOut, turnCount } from "../association/mobility.js";
import { areRoughlyParallel, areRoughlySquare, roughSituation, statedNormal } from "../callouts/auxiliary.js";
import type { Callout } from "../callouts/callout.js";
import { noLines } from "../callouts/lines.js";
import { type MeasuredValue, worstOf } from "../callouts/measured-value.js";
import type { Feature } from "../features/feature.js";
import { linesOf } from "../filtering/chart-lines.js";
import { settledCloud } from "../samples/hold.js";
import { LocalPlaces, boundsOf, countOf, joinClouds, subsetOf } from "../samples/samples.js";
import { groupByLevel, unwrappedLines } from "../samples/sections.js";
import { judgeSlanted, normalsOf } from "./slanted.js";

/** A cut's points may leave its plane by this share of the features' size. */
const THIN_SHARE = 0.006;

/** Points within this share of the radius from an axis may be on lines that cross it. */
const CROSSING_SHARE = 0.25;

interface Cuts {
  /** Indices into all the members' samples. Absent if those form no cuts. */
  groups?: number[][];
  positionOf(group: number[]): number;
  normalAt(index: number): Vector;
}

/** The freedoms that keep a plane in itself. Its normal need agree with the datums only roughly. */
export function inPlane({ moves, turns, pivot }: Mobility, normal: Vector): Mobility {
  const special = singledOut(moves);
  const { x, y } = frameAlong(ZERO, normal);
  let kept = moves.length === 3 ? [x, y] : moves;
  if (moves.length === 2 && !areRoughlyParallel(special!, normal)) kept = [unit(cross(special!, normal))];
  if (moves.length === 1 && !areRoughlySquare(special!, normal)) kept = [];
  const turn = turns === "all" ? (singledOut(kept.length === 2 ? kept : []) ?? normal) : turns;
  return { moves: kept, turns: turn && areRoughlyParallel(turn, normal) ? turn : undefined, pivot };
}

async function cutsOf(callout: Callout, feature: Feature, members: Member[]): Promise<Cuts> {
  const { spec, logbook } = callout;
  const indicator = spec.intersectionPlane ?? spec.collectionPlane;
  const all = joinClouds(members.map(({ samples }) => samples).filter((samples) => samples.kind === "cloud"));
  const own = members[0].ideal.frame.z;
  const hasAxis = ["cylinder", "cone", "torus", "profile"].includes(feature.type);
  const stated = indicator && (await statedNormal(callout, indicator));
  const isSquare = hasAxis && (stated ? areRoughlyParallel(stated, own) : feature.type === "profile" || !indicator);
  const normal = isSquare && (stated || spec.anyCrossSection || feature.type === "profile") ? own : stated;
  if (normal) {
    if (stated || !spec.intersectionPlane) callout.take("intersectionPlane");
    const { w } = new LocalPlaces(all, frameAlong(ZERO, normal));
    const groups = groupByLevel(w, THIN_SHARE * boundsOf(all).radiusMm);
    return { groups, positionOf: (group) => middleOf(pick(w, group)), normalAt: () => normal };
  }
  const datum = indicator?.relation === "including" ? await roughSituation(callout, indicator.datum) : undefined;
  if (!datum || datum.kind === "plane" || datum.kind === "point") {
    const remedy = "Add an intersection plane that is parallel to a plane, or that is square to an axis or holds it.";
    throw callout.refusal("An indicator that does not say which lines are meant", feature, remedy);
  }
  callout.take("intersectionPlane");
  logbook.conventions.add("Each generatrix is given by its angle about the intersection plane's datum.");
  const frame = frameAlong(datum.point, datum.direction);
  const places = new LocalPlaces(all, frame);
  const { least, greatest: radiusMm } = rangeOf(places.radii());
  // A line that crosses the axis, as over a dome, is one line on both its sides.
  const halves = least < CROSSING_SHARE * radiusMm ? 2 : 1;
  const angles = unwrappedLines(places.angles(), halves);
  return {
    groups: linesOf({ along: places.w, across: angles, round: true, radiusMm }, "along"),
    positionOf: (group) => wrapDegrees(middleOf(pick(angles, group))),
    normalAt: (index) => turned(frame.y, frame.z, angles[index] * RADIANS_PER_DEGREE),
  };
}

export async function judgeCuts(
  callout: Callout,
  features: Feature[],
  given: Member[],
  open: Mobility,
): Promise<MeasuredValue> {
  const { logbook, spec } = callout;
  const [feature] = features;
  if (open.extra) throw callout.refusal("VA on sections that do not show the angle", feature, "Use OZ.");
  callout.take("lineElement");
  callout.take("anyCrossSection");
  const members: Member[] = [];
  for (const member of given) members.push({ ...member, samples: await settledCloud(logbook.job, member.samples) });
  const { groups, positionOf, normalAt } = await cutsOf(callout, feature, members);
  const owners = joinSeries(members.map(({ samples }, m) => new Float64Array(countOf(samples)).fill(m)));
  const everything = indicesTo(owners.length);
  const unknownsAt = (index: number): number => {
    const mobility = inPlane(open, normalAt(index));
    return mobility.moves.length + turnCount(mobility) + (members[0].offsetIndex === undefined ? 0 : 1);
  };
  // A cut that misses a feature would leave its zone a freedom that the drawing does not give.
  const isWhole = (group: number[]): boolean =>
    group.length > unknownsAt(group[0]) && new Set(pick(owners, group)).size >= features.length;
  const isHeld = everything.every((index) => unknownsAt(index) === 0) && !spec.extent;
  const cuts = groups?.every(isWhole) ? groups : isHeld ? [everything] : undefined;
  if (!cuts) throw noLines(feature);
  logbook.conventions.add("Each section gets its own zone, in its own plane, and the worst counts.");

  const normals = await normalsOf(logbook.job, members);
  const judge = async (group: number[]): Promise<MeasuredValue> => {
    const indices = group.toSorted((a, b) => a - b);
    const normal = normalAt(indices[0]);
    const cut = members.flatMap((member, m) => {
      const first = owners.indexOf(m);
      const own = indices.filter((i) => owners[i] === m).map((i) => i - first);
      const { ideal } = member;
      const frame = features[m]?.type === "sphere" ? frameAlong(ideal.frame.origin, normal) : ideal.frame;
      return own.length > 0 ? { ...member, samples: subsetOf(member.samples, own), ideal: { ...ideal, frame } } : [];
    });
    const isRing = members.length === 1 && !cut[0].ideal.pieces && Math.abs(dot(cut[0].ideal.frame.z, normal)) > 0.99;
    const layout: FeatureType = isRing && cuts === groups ? "circle" : feature.type;
    const own = indices.map((i) => normals[i]);
    const cosines = indices.map((i) => length(across(normals[i], normalAt(i))));
    return judgeSlanted(callout, cut, { feature, layout, mobility: inPlane(open, normal) }, own, cosines);
  };
  return worstOf(cuts, positionOf, judge);
}
