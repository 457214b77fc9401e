// Which way a zone stands where its feature does not say: two planes about a line or a point, a cylinder about a point.
import { Shape } from "../../../protocol/operations.js";
import type { Alignment, Situation } from "../datums/alignment.js";
import type { DatumSystem } from "../datums/system.js";
import { directionToLocal } from "../../common/geometry/frame.js";
import {
  RADIANS_PER_DEGREE,
  ZERO,
  Z_AXIS,
  across,
  areParallel,
  cross,
  dot,
  length,
  unit,
} from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import { isPlanar } from "../samples/samples.js";
import { planeNormal } from "../callouts/auxiliary.js";
import type { Callout } from "../callouts/callout.js";
import type { TolerancedFeature } from "./toleranced-feature.js";

/** The direction in which a datum measures the feature, or nothing if it singles none out. */
function directionFrom(
  { kind, direction }: Situation,
  { feature, drawn }: TolerancedFeature,
  isSymmetry: boolean,
): Vector {
  const isPoint = drawn.kind === "point" || feature.type === "circle";
  if (kind === "plane") return drawn.kind === "point" ? direction : across(direction, drawn.direction);
  if (kind === "point") return ZERO;
  if (isSymmetry || (isPoint && isPlanar(feature.samples))) return cross(direction, drawn.direction);
  return isPoint ? ZERO : across(direction, drawn.direction);
}

/** The axis of a centre's cylindrical zone in the drawing's frame, if an orientation plane sets it. */
export function cylinderDirection(
  callout: Callout,
  { feature, drawn }: TolerancedFeature,
  { datums }: DatumSystem,
): Vector | undefined {
  const indicator = callout.take("orientationPlane");
  if (!indicator) return undefined;
  const { kind, direction } = datums.find(({ reference }) => reference.letters.includes(indicator.datum))!.anchors[0]
    .drawn;
  const { angleDeg } = indicator;
  // An angle alone leaves a cone of directions, among which the nominal one chooses.
  const axis = angleDeg === undefined ? direction : feature.nominal?.direction;
  const cosine = Math.abs((kind === "plane" ? Math.cos : Math.sin)((angleDeg ?? 0) * RADIANS_PER_DEGREE));
  const isAtAngle = axis && (angleDeg === undefined || Math.abs(Math.abs(dot(axis, direction)) - cosine) < 1e-4);
  if (kind === "point" || !isAtAngle || (drawn.kind !== "point" && !areParallel(axis, drawn.direction))) {
    const remedy = "Refer it to a plane square to the zone or an axis along it, or give the zone's nominal direction.";
    throw callout.refusal("This orientation plane", feature, remedy);
  }
  const way =
    angleDeg !== undefined
      ? "square to the orientation plane"
      : kind === "plane"
        ? `square to ${indicator.datum}`
        : `along ${indicator.datum}`;
  callout.logbook.conventions.add(`The cylindrical zone runs ${way}.`);
  return axis;
}

/** The planes' normal, in the drawing's frame. */
export function widthDirection(
  callout: Callout,
  toleranced: TolerancedFeature,
  { datums }: DatumSystem,
  start: Alignment,
): Vector {
  const { feature, drawn, ownShape } = toleranced;
  const { characteristic } = callout.spec;
  const indicator = callout.take("orientationPlane");
  if (indicator) {
    const datum = datums.find(({ reference }) => reference.letters.includes(indicator.datum))!.anchors[0].drawn;
    const square = indicator.relation === (datum.kind === "plane" ? "parallel" : "perpendicular");
    return drawn.kind === "point" && square ? datum.direction : planeNormal(indicator, datum, drawn.direction);
  }
  if (feature.type === "line" && isPlanar(feature.samples)) return cross(Z_AXIS, drawn.direction);
  // A line on a surface deviates along that surface's normal.
  if (
    feature.type === "line" &&
    ownShape.ideal.shape === Shape.Plane &&
    (datums.length === 0 || characteristic === "line-profile")
  )
    return unit(across(directionToLocal(start.toGauge, ownShape.ideal.frame.z), drawn.direction));
  const isSymmetry = characteristic === "symmetry";
  const candidates = datums
    .filter(({ features }) => !isSymmetry || features[0]?.type !== "plane")
    .map(({ anchors }) => directionFrom(anchors[0].drawn, toleranced, isSymmetry))
    .filter((direction) => length(direction) > 1e-5)
    .map(unit);
  const oneWay = candidates.every((direction) => areParallel(direction, candidates[0]));
  if (candidates.length > 0 && (oneWay || characteristic !== "position")) {
    callout.logbook.conventions.add(
      "With no orientation plane, the first datum that can says which way the zone faces.",
    );
    return candidates[0];
  }
  throw callout.refusal(
    "A width whose direction the datums leave open",
    feature,
    "Write ⌀ before the tolerance, or add an orientation plane.",
  );
}
