// Where each type of feature's own association starts, and what it may change.
import { GuessKind, Shape } from "../../../protocol/operations.js";
import { fitMembers, rootMeanSquareMm, unlessUnsettled } from "../association/associate.js";
import { type Ideal, type Member, firstAxisOn, idealOf, memberOf } from "../association/ideal.js";
import { FREE, type Mobility, SHIFTING } from "../association/mobility.js";
import { type Guess, guess } from "../../device/controller/model-operations.js";
import { WORLD, frameAlong, shifted } from "../../common/geometry/frame.js";
import { middleOf, spanOf } from "../../common/geometry/series.js";
import {
  X_AXIS,
  Y_AXIS,
  Z_AXIS,
  across,
  areParallel,
  cross,
  dot,
  facing,
  length,
  scaled,
  wrapDegrees,
} from "../../common/geometry/vector.js";
import { GaugeError } from "../../common/errors.js";
import type { Vector } from "../../common/types/probe-data.js";
import { holdCloud, settledCloud } from "../samples/hold.js";
import { type Cloud, LocalPlaces, type Trace, boundsOf, countOf, lacksRadius } from "../samples/samples.js";
import { checkTraceCoverage, requireArea } from "./coverage.js";
import { type Feature, titleOf, unsupported } from "./feature.js";
import { axisPlay } from "./hand-circle.js";
import type { Logbook } from "./logbook.js";

export interface Start {
  member: Member;
  mobility: Mobility;
  /** A least-squares fit must go before a minimax one. */
  rough: boolean;
  /** Set when nothing says which side of a line or plane is the outside. */
  sideUnknown?: boolean;
}

/** A normal this nearly square to the stated outside does not say which side is meant. */
const LEAST_OUTWARD_COSINE = 0.1;
/** Points in space are a line in one plane when they leave it by less than this share of their form, and by
 * no more than a file's rounding: beyond that, the lesser spread may be the form and the greater the probe's wander. */
const COPLANAR_SHARE = 0.02;
const COPLANAR_MM = 1e-4;
/** cos 55°: the data may be turned 45° from the drawing. */
const HINT_COSINE = 0.57;
/** Up to this many points, f64 moments cost next to nothing. */
const FEW_POINTS = 32;

function started(
  feature: Feature,
  samples: Member["samples"],
  ideal: Ideal,
  mobility: Mobility,
  rough: boolean,
): Start {
  // The samples' own size includes the tip's.
  return {
    member: memberOf(samples, ideal, { tipMm: feature.tipMm, biasMm: -feature.tipMm, offsetIndex: 0 }),
    mobility,
    rough,
  };
}

function degenerate(reason: string, remedy: string): GaugeError {
  return new GaugeError("degenerate", reason, remedy);
}

function startOnTrace(logbook: Logbook, feature: Feature, trace: Trace): Start {
  const frame = shifted(WORLD, boundsOf(trace).centre);
  const angles = new Set<number>();
  for (let i = 0; i < trace.angleDeg.length && angles.size < 3; i++) angles.add(wrapDegrees(trace.angleDeg[i]));
  checkTraceCoverage(logbook, feature, trace);
  if (angles.size < 3 || countOf(trace) < (feature.type === "cylinder" ? 5 : 3)) {
    throw degenerate("The trace has too few points at distinct angles.", "Probe more points.");
  }
  if (trace.onFace) {
    const downwards = (feature.outward ?? feature.nominal?.direction ?? Z_AXIS)[2] < 0;
    const flipped = downwards !== (!feature.outward && !feature.nominal?.direction && feature.internal === true);
    return started(feature, trace, idealOf(Shape.Plane, frame, 0, 0, flipped), FREE, false);
  }
  const ideal = idealOf(Shape.Cylinder, frame, trace.zeroMm + middleOf(trace.readingMm), 0, feature.internal);
  if (feature.type === "circle") return started(feature, trace, ideal, SHIFTING, false);
  if (trace.ringStarts?.length === 2) {
    throw degenerate(
      "The trace is one section, which does not determine an axis.",
      "Probe at two heights or more, and give them as z.",
    );
  }
  return started(feature, trace, ideal, FREE, false);
}

/** Turns a normal out of the material. */
function outwards(feature: Feature, normal: Vector, usual: Vector): { normal: Vector; sideUnknown: boolean } {
  const stated = feature.outward ?? (feature.type === "plane" ? feature.nominal?.direction : undefined);
  const reference = stated ?? scaled(usual, feature.internal ? -1 : 1);
  // A line that is drawn along the usual outside has no usual side, however the gauge happens to hold it.
  const drawnAlong = !stated && feature.nominal?.direction && areParallel(feature.nominal.direction, usual);
  const sideUnknown = drawnAlong || Math.abs(dot(normal, reference)) < LEAST_OUTWARD_COSINE * length(reference);
  const fallback = Math.abs(normal[0]) > Math.abs(normal[1]) ? X_AXIS : Y_AXIS;
  return { normal: facing(normal, sideUnknown ? fallback : reference), sideUnknown };
}

/** The direction in which a line's form is measured. */
function lineNormal(feature: Feature, cloud: Cloud, { frame, spreadsMm }: Guess): Vector {
  if (!cloud.z) return cross(Z_AXIS, frame.x);
  if (feature.outward && length(across(feature.outward, frame.x)) > LEAST_OUTWARD_COSINE * length(feature.outward)) {
    return across(feature.outward, frame.x);
  }
  if (spreadsMm[2] <= Math.min(COPLANAR_SHARE * spreadsMm[1] + 1e-6, COPLANAR_MM)) return frame.y;
  throw unsupported(
    `The points of ${titleOf(feature)} do not lie in one plane, so the direction of the zone's width is open.`,
    "Give the surface's normal with --outward X,Y,Z, or write ⌀ before the tolerance for a median line.",
  );
}

/** The slab's normal may be any principal axis, so each is tried. */
async function guessSlab(logbook: Logbook, feature: Feature, cloud: Cloud, { frame }: Guess): Promise<Ideal> {
  const hint = feature.nominal?.direction;
  let best: { ideal: Ideal; rmsMm: number } | undefined;
  for (const normal of [frame.z, frame.y, frame.x, ...(hint ? [hint] : [])]) {
    const trial = frameAlong(frame.origin, normal);
    const { w } = new LocalPlaces(cloud, trial);
    const ideal = idealOf(Shape.Slab, shifted(trial, trial.z, middleOf(w)), spanOf(w) / 2);
    const [member] = await fitMembers(logbook.job, [memberOf(cloud, ideal, { offsetIndex: 0 })], FREE).catch(
      unlessUnsettled,
    );
    if (!member) continue;
    const rmsMm = await rootMeanSquareMm(logbook.job, [member]);
    const { origin, z } = member.ideal.frame;
    const sizeMm = ideal.sizeMm + member.biasMm;
    const sides = new Set(new LocalPlaces(cloud, member.ideal.frame).w.map(Math.sign)).size;
    if (sides < 2 || rmsMm > 0.1 * sizeMm || (hint && Math.abs(dot(z, hint)) < HINT_COSINE)) continue;
    if (best && best.rmsMm <= rmsMm + 1e-6) continue;
    best = { ideal: idealOf(Shape.Slab, frameAlong(origin, facing(z, hint ?? z)), sizeMm, 0, feature.internal), rmsMm };
  }
  if (best) return best.ideal;
  throw degenerate(
    `The points of ${titleOf(feature)} do not form two opposite faces.`,
    "Put both faces' points in its file.",
  );
}

const ROUND_KINDS = {
  circle: [GuessKind.Circle, Shape.Cylinder, SHIFTING],
  cylinder: [GuessKind.Cylinder, Shape.Cylinder, FREE],
  sphere: [GuessKind.Sphere, Shape.Sphere, SHIFTING],
  cone: [GuessKind.Cone, Shape.Cone, { ...FREE, extra: true }],
  torus: [GuessKind.Torus, Shape.Torus, { ...FREE, extra: true }],
} as const;

async function startOnCloud(logbook: Logbook, feature: Feature, cloud: Cloud, sensitive: boolean): Promise<Start> {
  const { type, internal, nominal } = feature;
  const ask = async (kind: GuessKind, hint?: Vector): Promise<Guess> =>
    guess(
      logbook.job,
      await holdCloud(logbook.job, cloud, sensitive),
      kind,
      sensitive || countOf(cloud) <= FEW_POINTS,
      hint,
    );
  if (!cloud.z && type !== "line" && type !== "circle" && type !== "point") {
    const reason = `The points of ${titleOf(feature)} have only x and y, so they lie in one plane by definition.`;
    throw new GaugeError("input", reason, "Give x, y and z, or name the columns with --columns.");
  }
  if (type === "point") {
    const { origin } = (await ask(GuessKind.Axes)).frame;
    return { member: memberOf(cloud, idealOf(Shape.Sphere, shifted(WORLD, origin))), mobility: SHIFTING, rough: false };
  }
  if (type === "line" || type === "plane") {
    const found = await ask(type === "line" ? GuessKind.Line : GuessKind.Plane);
    if (type === "plane") requireArea(feature, cloud, found);
    const across = type === "line" ? lineNormal(feature, cloud, found) : found.frame.z;
    const usual = type === "plane" || (cloud.z && Math.abs(across[2]) > Math.abs(across[1])) ? Z_AXIS : Y_AXIS;
    const { normal, sideUnknown } = outwards(feature, across, usual);
    const along =
      type === "line" ? facing(found.frame.x, nominal?.direction ?? [1, 1e-3, 1e-6]) : firstAxisOn(WORLD, normal);
    const frame = frameAlong(found.frame.origin, normal, along);
    const mobility = type === "line" ? { ...SHIFTING, turns: frame.y } : FREE;
    return { ...started(feature, cloud, idealOf(Shape.Plane, frame), mobility, false), sideUnknown };
  }
  if (type !== "circle" && type !== "cylinder") logbook.job.requireFull(`A ${type}`);
  if (type === "slab")
    return started(feature, cloud, await guessSlab(logbook, feature, cloud, await ask(GuessKind.Plane)), FREE, true);
  if (type === "profile" || type === "surface" || type === "spindle") {
    throw unsupported(
      `A ${type} has no shape of its own to fit.`,
      "Use a profile tolerance, in a plan that names its nominal file.",
    );
  }
  const [kind, shape, mobility] = ROUND_KINDS[type];
  let found = await ask(
    kind,
    type === "circle" || type === "sphere" ? (cloud.z ? undefined : Z_AXIS) : nominal?.direction,
  );
  if (type === "circle" && cloud.z && nominal?.direction) {
    const missedRadians = length(cross(found.frame.z, nominal.direction));
    if (missedRadians > 0 && missedRadians < axisPlay(cloud, found.frame, found.sizeMm).radians) {
      logbook.conventions.add("The points' heights scatter, so the circle is taken square to the stated axis.");
      found = await ask(kind, nominal.direction);
    }
  }
  const upwards: Vector = nominal?.direction ?? [1e-6, 1e-3, 1];
  const axis = type === "sphere" ? (nominal?.direction ?? Z_AXIS) : found.frame.z;
  const direction = type === "cone" ? scaled(axis, found.extra < 0 ? -1 : 1) : facing(axis, upwards);
  const ideal = idealOf(
    shape,
    frameAlong(found.frame.origin, direction),
    found.sizeMm,
    Math.abs(found.extra),
    internal,
  );
  return started(feature, cloud, ideal, mobility, true);
}

export async function startOf(logbook: Logbook, feature: Feature, sensitive = false): Promise<Start> {
  const { samples, type } = feature;
  if (samples.kind === "trace" && (samples.onFace || type === "circle" || type === "cylinder"))
    return startOnTrace(logbook, feature, samples);
  if (lacksRadius(samples)) {
    throw new GaugeError(
      "input",
      `Readings alone do not give the shape of ${titleOf(feature)}.`,
      "Give its radius with --radius.",
    );
  }
  return startOnCloud(logbook, feature, await settledCloud(logbook.job, samples), sensitive);
}
