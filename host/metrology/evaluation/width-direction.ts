// Which way two parallel planes face when they hold a line or a point.
import { Shape } from "../../../protocol/operations.js";
import type { Alignment, Situation } from "../datums/alignment.js";
import type { DatumSystem } from "../datums/system.js";
import { directionToLocal } from "../../common/geometry/frame.js";
import { ZERO, Z_AXIS, across, areParallel, cross, length, unit } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import { isPlanar } from "../samples/samples.js";
import { planeNormal } from "./auxiliary.js";
import type { Callout } from "./callout.js";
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
  if (candidates.length > 0 && (oneWay || characteristic !== "position")) return candidates[0];
  throw callout.refusal(
    "A width whose direction the datums leave open",
    feature,
    "Write ⌀ before the tolerance, or add an orientation plane.",
  );
}
