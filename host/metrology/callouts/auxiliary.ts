// Intersection planes and direction features, as directions in the gauge's frame.
import { Shape } from "../../../protocol/operations.js";
import { middleOf } from "../../common/geometry/series.js";
import { RADIANS_PER_DEGREE, across, cross, dot, length, turned, unit } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { Auxiliary } from "../../common/types/specification.js";
import type { Ideal } from "../association/ideal.js";
import type { Situation } from "../datums/alignment.js";
import { SPINDLE, situationOf } from "../datums/drawing.js";
import { drawnAxisOn } from "../datums/system.js";
import { type Feature, unsupported } from "../features/feature.js";
import { leastSquaresMember } from "../features/fit.js";
import { LocalPlaces, type Samples } from "../samples/samples.js";
import type { Callout } from "./callout.js";

/** sin 10°: fitted directions this close count as the same. */
const ROUGHLY = 0.17;

export const areRoughlyParallel = (a: Vector, b: Vector): boolean => length(across(a, b)) < ROUGHLY;
export const areRoughlySquare = (a: Vector, b: Vector): boolean => Math.abs(dot(a, b)) < ROUGHLY;

/** Close enough to tell lines apart by; no zone takes its orientation from this. */
export async function roughSituation(callout: Callout, letter: string): Promise<Situation> {
  if (callout.part.described(letter).type === "spindle") return SPINDLE;
  const feature = await callout.part.probed(callout.logbook, letter);
  return situationOf(feature, await leastSquaresMember(callout.logbook, feature));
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

/** The normal of an indicated plane that its datum fixes alone: one parallel to a plane, or square to an axis. */
export async function statedNormal(callout: Callout, { relation, datum }: Auxiliary): Promise<Vector | undefined> {
  const { kind, direction } = await roughSituation(callout, datum);
  return kind !== "point" && relation === (kind === "plane" ? "parallel" : "perpendicular") ? direction : undefined;
}

/** Takes the plane indicator if it is square to the axis, as the sections that are judged are. */
export async function takeIfSquare(
  callout: Callout,
  element: "intersectionPlane" | "collectionPlane",
  axis: Vector,
): Promise<void> {
  const indicator = callout.spec[element];
  const normal = indicator && (await statedNormal(callout, indicator));
  if (normal && areRoughlyParallel(normal, axis)) callout.take(element);
}

/** The direction of a rectangular extent's first side: in the orientation plane, or along the drawing's x. */
export async function firstSide(callout: Callout, normal: Vector): Promise<Vector | undefined> {
  const { spec, logbook, part } = callout;
  if (spec.extent?.kind !== "rectangle") return undefined;
  const indicator = callout.take("orientationPlane");
  if (indicator) return cross(planeNormal(indicator, await roughSituation(callout, indicator.datum), normal), normal);
  const drawn = await drawnAxisOn(logbook, part, normal);
  const frame = drawn ? "the drawing's" : spec.datums.length > 0 ? "the datums'" : "the gauge's";
  logbook.conventions.add(`With no orientation plane, the rectangle's first side runs along ${frame} x.`);
  return drawn;
}

/** Takes an intersection plane that holds a datum axis, if that runs along the feature's. */
export async function takeIfIncluding(callout: Callout, feature: Feature): Promise<void> {
  const indicator = callout.spec.intersectionPlane;
  if (indicator?.relation !== "including") return;
  const { kind, direction } = await roughSituation(callout, indicator.datum);
  const axis = (await leastSquaresMember(callout.logbook, feature)).ideal.frame.z;
  if (kind !== "plane" && kind !== "point" && areRoughlyParallel(direction, axis)) callout.take("intersectionPlane");
}

/** The direction in which the intersection plane cuts a flat feature, if the indicator has one. */
export async function cutDirection(callout: Callout, feature: Feature): Promise<Vector | undefined> {
  const { intersectionPlane } = callout.spec;
  if (!intersectionPlane || (feature.type !== "plane" && feature.type !== "slab")) return undefined;
  const { z } = (await leastSquaresMember(callout.logbook, feature)).ideal.frame;
  return cross(planeNormal(intersectionPlane, await roughSituation(callout, intersectionPlane.datum), z), z);
}

/** The acute angle between a direction feature's direction and its datum's axis or normal. */
export function degreesToDatum({ relation, angleDeg = 0 }: Auxiliary, { kind }: Situation): number {
  const statedDeg = relation === "perpendicular" ? 90 : angleDeg;
  const degrees = Math.abs(kind === "plane" ? 90 - statedDeg : statedDeg);
  return Math.min(degrees, 180 - degrees);
}

/**
 * How much longer a deviation is in the direction feature's direction than along the surface's normal.
 * `normalDeg` and `usualDeg` are the angles that the normal and the default direction make with the axis.
 */
export async function directionFactor(
  callout: Callout,
  feature: Feature,
  axis: Vector,
  normalDeg: number,
  usualDeg: number,
): Promise<number> {
  const indicator = callout.take("directionFeature");
  let directionDeg = usualDeg;
  if (indicator?.relation === "runout") directionDeg = normalDeg;
  else if (indicator) {
    const ownSurface =
      indicator.datum === feature.name && indicator.relation === "perpendicular" && feature.type === "plane";
    const datum = await roughSituation(callout, indicator.datum);
    if (datum.kind === "point" || !areRoughlyParallel(datum.direction, axis)) {
      const remedy = "Refer it to the axis, or to a plane square to it.";
      throw callout.refusal("A direction feature whose datum is not about the feature's axis", feature, remedy);
    }
    directionDeg = ownSurface ? normalDeg : degreesToDatum(indicator, datum);
  }
  const cosine = Math.cos((directionDeg - normalDeg) * RADIANS_PER_DEGREE);
  if (cosine < 0.02)
    throw callout.refusal("A direction that runs along the surface", feature, "Give one that crosses it.");
  if (!indicator && feature.type === "cone" && callout.spec.characteristic === "roundness")
    callout.logbook.conventions.add(
      "ISO 1101:2017 asks for a direction feature here. With none, the zone is assumed to lie square to the axis.",
    );
  if (indicator)
    callout.logbook.conventions.add(`Deviations are taken at ${Number(directionDeg.toFixed(3))}° to the axis.`);
  return 1 / cosine;
}

/** The angle between a section's normal and its axis. */
export function normalDegrees({ shape, extra, frame }: Ideal, samples: Samples): number {
  if (shape === Shape.Plane) return 0;
  if (shape === Shape.Cylinder) return 90;
  if (shape === Shape.Cone) return 90 - Math.atan(Math.abs(extra)) / RADIANS_PER_DEGREE;
  const places = new LocalPlaces(samples, frame);
  return Math.atan2(middleOf(places.radii()), Math.abs(middleOf(places.w))) / RADIANS_PER_DEGREE;
}
