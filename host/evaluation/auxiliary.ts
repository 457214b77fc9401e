// Intersection planes and direction features, as directions in the gauge's frame.
import { associate } from "../association/associate.js";
import type { Part } from "../association/ideal.js";
import type { Mobility } from "../association/mobility.js";
import type { Situation } from "../datums/alignment.js";
import { SPINDLE, situationOf } from "../datums/drawing.js";
import { type Feature, titleOf, unsupported } from "../features/feature.js";
import { leastSquaresPart } from "../features/fit.js";
import { frameAlong } from "../geometry/frame.js";
import { middleOf, pick, spanOf } from "../geometry/series.js";
import { RADIANS_PER_DEGREE, across, areParallel, cross, length, minus, turned, unit } from "../geometry/vector.js";
import { GaugeError } from "../model/errors.js";
import type { Vector } from "../model/probe-data.js";
import type { Auxiliary } from "../model/specification.js";
import { settled } from "../samples/hold.js";
import { LocalPlaces, pointAt, subsetOf } from "../samples/samples.js";
import { groupByLevel } from "../samples/sections.js";
import { type Finding, worstOf } from "./finding.js";
import type { Task } from "./task.js";
import { judgeExtent } from "./windows.js";

/** sin 10°: fitted directions this close count as the same. */
export const ROUGHLY = 0.17;

/** Close enough to tell lines apart by; no zone takes its orientation from this. */
export async function roughSituation(task: Task, letter: string): Promise<Situation> {
  if (task.scene.described(letter).type === "spindle") return SPINDLE;
  const feature = await task.scene.probed(task.work, letter);
  return situationOf(feature, await leastSquaresPart(task.work, feature));
}

/** The normal of the plane that contains `held` and stands to the datum as the indicator says. */
export function planeNormal({ relation, angleDeg = 0 }: Auxiliary, datum: Situation, held: Vector): Vector {
  const sideways = across(datum.direction, held);
  if (datum.kind === "point" || length(sideways) < ROUGHLY || relation === "runout") {
    throw unsupported(
      "The plane indicator's datum does not set a direction across this feature.",
      "Refer it to another datum.",
    );
  }
  const fromParallel = relation === "perpendicular" ? 90 : relation === "angled" ? angleDeg : 0;
  // A plane parallel to an axis has its normal square to it; one parallel to a plane shares its normal.
  return turned(unit(sideways), held, (fromParallel + (datum.kind === "plane" ? 0 : 90)) * RADIANS_PER_DEGREE);
}

/** The direction in which the intersection plane cuts a flat feature, if the indicator has one. */
export async function cutDirection(task: Task, feature: Feature): Promise<Vector | undefined> {
  const { intersectionPlane } = task.spec;
  if (!intersectionPlane || feature.type !== "plane") return undefined;
  const { z } = (await leastSquaresPart(task.work, feature)).ideal.frame;
  return cross(planeNormal(intersectionPlane, await roughSituation(task, intersectionPlane.datum), z), z);
}

/** Judges each line of a plane by itself. Without an intersection plane the lines are those that were scanned. */
export async function judgeLines(task: Task, feature: Feature, part: Part, mobility: Mobility): Promise<Finding> {
  const { job, conventions } = task.work;
  task.take("lineElement");
  task.take("intersectionPlane");
  const samples = await settled(job, part.samples);
  const stated = await cutDirection(task, feature);
  const frame = frameAlong(
    part.ideal.frame.origin,
    part.ideal.frame.z,
    stated ?? minus(pointAt(samples, 1), pointAt(samples, 0)),
  );
  const { u, v } = new LocalPlaces(samples, frame);
  const lines = groupByLevel(v, 0.003 * spanOf(u));
  if (!lines) {
    throw new GaugeError(
      "degenerate",
      `The points of ${titleOf(feature)} form no lines in the toleranced direction.`,
      "Probe it along such lines.",
    );
  }
  conventions.add(
    `Each line ${stated ? "in the intersection plane" : "in the direction of scanning"} gets its own zone, and the worst counts.`,
  );
  // A line's zone must not roll about the line, or it could turn edge-on.
  const turns =
    mobility.turns === "all"
      ? frame.y
      : mobility.turns && areParallel(mobility.turns, frame.x)
        ? undefined
        : mobility.turns;
  const setting = { feature, layout: "line" as const, mobility: { ...mobility, turns } };
  return worstOf(
    lines,
    (line) => middleOf(pick(v, line)),
    async (line) => {
      const own = { ...part, samples: subsetOf(samples, line), ideal: { ...part.ideal, frame } };
      return judgeExtent(task, await associate(job, [own], setting.mobility, task.spec.association ?? "C"), setting);
    },
  );
}

/**
 * How much longer a deviation is in the direction feature's direction than along the surface's normal.
 * `normalDeg` and `usualDeg` are the angles that the normal and the default direction make with the axis.
 */
export async function directionFactor(
  task: Task,
  feature: Feature,
  normalDeg: number,
  usualDeg: number,
): Promise<number> {
  const indicator = task.take("directionFeature");
  let directionDeg = usualDeg;
  if (indicator?.relation === "runout") directionDeg = normalDeg;
  else if (indicator) {
    const toDatumDeg = indicator.relation === "perpendicular" ? 90 : (indicator.angleDeg ?? 0);
    const ownSurface =
      indicator.datum === feature.name && indicator.relation === "perpendicular" && feature.type === "plane";
    const { kind } = await roughSituation(task, indicator.datum);
    directionDeg = ownSurface ? normalDeg : kind === "plane" ? 90 - toDatumDeg : toDatumDeg;
    directionDeg = Math.min(Math.abs(directionDeg), 180 - Math.abs(directionDeg));
  }
  const cosine = Math.cos((directionDeg - normalDeg) * RADIANS_PER_DEGREE);
  if (cosine < 0.02)
    throw task.refusal("A direction that runs along the surface", feature, "Give one that crosses it.");
  if (indicator) task.work.conventions.add(`Deviations are taken at ${Number(directionDeg.toFixed(3))}° to the axis.`);
  return 1 / cosine;
}
