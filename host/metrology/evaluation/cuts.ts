// Problem: a line profile of any shapes, cut by parallel planes or by planes through a datum axis. Each cut has its own
// zone, which moves only in its plane, and deviations are measured in that plane.
// Method: the controller measures along the surface's normal, which is shorter by the cosine of its angle to the plane.
// The normals come from how the deviations answer small shifts. Where the cosines differ within a cut, its points are moved
// along their normals until all deviations are short by the same factor, and the zone is fitted again.
// Cost: six passes for the normals, and one fit for each cut, or up to twelve. If those do not settle, the value is too
// high and never too low. A plane that only grazes the surface gives no pass.
import { GaugeError } from "../../common/errors.js";
import { frameAlong, shifted } from "../../common/geometry/frame.js";
import { indicesTo, joinSeries, middleOf, pick, rangeOf } from "../../common/geometry/series.js";
import {
  RADIANS_PER_DEGREE,
  ZERO,
  across,
  cross,
  dot,
  length,
  plus,
  turned,
  unit,
  wrapDegrees,
} from "../../common/geometry/vector.js";
import type { FeatureType } from "../../common/types/plan.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { ControllerJob } from "../../device/controller/job.js";
import { type Fit, associate, measureMembers } from "../association/associate.js";
import type { Member } from "../association/ideal.js";
import { ALL_MOVES, type Mobility, singledOut, turnCount } from "../association/mobility.js";
import { valuesOf } from "../association/model.js";
import { type Feature, titleOf } from "../features/feature.js";
import { linesOf, unwrapped } from "../filtering/chart-lines.js";
import { settledCloud } from "../samples/hold.js";
import { LocalPlaces, boundsOf, cloudOf, countOf, joinClouds, pointAt, subsetOf } from "../samples/samples.js";
import { groupByLevel } from "../samples/sections.js";
import { areRoughlyParallel, areRoughlySquare, roughSituation, statedNormal } from "./auxiliary.js";
import type { Callout } from "./callout.js";
import { type MeasuredValue, onProbed, scaledValue, worstOf } from "./measured-value.js";
import { judgeExtent } from "./windows.js";

const NUDGE_MM = 0.005;
/** sin 3°: nearer than this to the surface, a plane's cut is not determined. */
const LEAST_COSINE = 0.05;
const SAME_COSINE = 2e-4;
const MOST_FITS = 12;
/** A cut's points may leave its plane by this share of the features' size. */
const THIN_SHARE = 0.006;

interface Cuts {
  /** Indices into all the members' samples. Absent if those form no cuts. */
  groups?: number[][];
  positionOf(group: number[]): number;
  normalAt(index: number): Vector;
}

export const noLines = (feature: Feature): GaugeError =>
  new GaugeError(
    "degenerate",
    `The points of ${titleOf(feature)} form no lines in the toleranced direction.`,
    "Probe it along such lines.",
  );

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
  const angles = unwrapped(places.angles());
  const radiusMm = rangeOf(places.radii()).greatest;
  return {
    groups: linesOf({ along: places.w, across: angles, round: true, radiusMm }, "along"),
    positionOf: (group) => wrapDegrees(middleOf(pick(angles, group))),
    normalAt: (index) => turned(frame.y, frame.z, angles[index] * RADIANS_PER_DEGREE),
  };
}

/** How far each sample lies out of its shape, with no offset taken off. */
function distancesMm(job: ControllerJob, members: Member[], by: Vector = ZERO): Promise<Float64Array> {
  const bare = members.map(({ ideal, ...member }) => ({
    ...member,
    ...{ biasMm: 0, variation: undefined, ideal: { ...ideal, frame: shifted(ideal.frame, by) } },
  }));
  return valuesOf(job, bare, "deviation", 4 * Math.max(...members.map(({ samples }) => boundsOf(samples).radiusMm), 1));
}

async function normalsOf(job: ControllerJob, members: Member[]): Promise<Vector[]> {
  const changes: Float64Array[] = [];
  for (const move of ALL_MOVES) {
    const ahead = await distancesMm(job, members, plus(ZERO, move, NUDGE_MM));
    changes.push((await distancesMm(job, members, plus(ZERO, move, -NUDGE_MM))).map((mm, i) => mm - ahead[i]));
  }
  return Array.from(changes[0], (x, i) => unit([x, changes[1][i], changes[2][i]]));
}

/** The fit in which every deviation is the least cosine times what it is in the cut's plane. */
async function fitEvenly(
  { logbook: { job }, spec }: Callout,
  members: Member[],
  mobility: Mobility,
  normals: Vector[],
  cosines: number[],
): Promise<Fit> {
  const { least, greatest } = rangeOf(cosines);
  const fitted = (start: Member[]): Promise<Fit> => associate(job, start, mobility, spec.association ?? "C");
  let fit = await fitted(members.map((member) => ({ ...member, biasMm: least * member.biasMm })));
  if (greatest - least < SAME_COSINE * least) return fit;
  for (let fits = 1; ; fits++) {
    const probed = fit.members.map((member, m) => ({ ...member, samples: members[m].samples }));
    const distances = await distancesMm(job, probed);
    let at = -1;
    const evened = probed.map(({ samples, ...member }) => ({
      ...member,
      samples: cloudOf(countOf(samples), (i) =>
        plus(pointAt(samples, i), normals[++at], distances[at] * (least / cosines[at] - 1)),
      ),
    }));
    const reached = await measureMembers(job, evened);
    if (fits === MOST_FITS) return reached;
    fit = await fitted(evened);
    const gainMm = Math.max(Math.abs(fit.peakMm - reached.peakMm), Math.abs(fit.valleyMm - reached.valleyMm));
    if (gainMm < SAME_COSINE * least * (reached.peakMm - reached.valleyMm) + 1e-7) return fit;
  }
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
  const cosines = normals.map((normal, i) => Math.max(length(across(normal, normalAt(i))) || 0, LEAST_COSINE));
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
    const [mobility, own] = [inPlane(open, normal), indices.map((i) => cosines[i])];
    const ownNormals = indices.map((i) => normals[i]);
    const fit = await fitEvenly(callout, cut, mobility, ownNormals, own);
    const isRing = members.length === 1 && !cut[0].ideal.pieces && Math.abs(dot(cut[0].ideal.frame.z, normal)) > 0.99;
    const layout: FeatureType = isRing && cuts === groups ? "circle" : feature.type;
    const measured = await judgeExtent(callout, fit, { feature, layout, mobility });
    const probed = cut.map(({ samples }) => samples);
    return scaledValue(spec.extent ? measured : onProbed(measured, probed), 1 / rangeOf(own).least);
  };
  const worst = await worstOf(cuts, positionOf, judge);
  if (worst.value <= spec.toleranceMm && cosines.includes(LEAST_COSINE))
    throw callout.refusal("An intersection plane that grazes the surface", feature, "Use surface-profile.");
  return worst;
}
