// The axis that a run-out's datums give.
import { GaugeError } from "../../common/errors.js";
import { type Frame, WORLD, frameAlong } from "../../common/geometry/frame.js";
import { spanOf } from "../../common/geometry/series.js";
import { facing } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { Callout } from "../callouts/callout.js";
import { doubtDirection, doubtHeights, doubtPlacing } from "../callouts/plausibility.js";
import { establishSystem } from "../datums/system.js";
import { type Feature, titleOf, unsupported } from "../features/feature.js";
import { leastSquaresMember } from "../features/fit.js";
import { LocalPlaces, lacksRadius } from "../samples/samples.js";
import { unseenDegrees } from "../samples/sections.js";

/** An arc's distance from its own axis changes by less than this share of its length. */
const ASTRAY_SHARE = 0.2;

/** Points from a coordinate machine may lie anywhere, and their distance from its z axis means nothing. */
function requireAboutSpindle(feature: Feature): void {
  const { samples, type } = feature;
  if (samples.kind === "trace" || (type !== "circle" && type !== "cylinder")) return;
  const places = new LocalPlaces(samples, WORLD);
  const widthMm = Math.hypot(spanOf(places.u), spanOf(places.v));
  if (unseenDegrees(places.angles()) <= 180 || spanOf(places.radii()) <= ASTRAY_SHARE * widthMm) return;
  const reason = `The points of ${titleOf(feature)} do not go round the z axis, which is the spindle's.`;
  throw new GaugeError("degenerate", reason, "Name the datum's own points in a plan, and use `formgauge inspect`.");
}

export async function datumAxis(callout: Callout, feature: Feature): Promise<Frame> {
  const { spec, part } = callout;
  const [primary] = spec.datums;
  if (primary.letters.length === 1 && part.described(primary.letters[0]).type === "spindle") {
    requireAboutSpindle(feature);
    callout.logbook.conventions.add("Datum: the spindle's axis.");
    return WORLD;
  }
  if (lacksRadius(feature.samples)) {
    throw new GaugeError(
      "plan",
      `The readings of ${titleOf(feature)} have no radius, which a datum axis needs.`,
      "Give the feature its radius.",
    );
  }
  const system = await establishSystem(callout.logbook, part, {
    references: spec.datums,
    toleranced: [],
  });
  const { datums, alignment } = system;
  await doubtPlacing(callout, system, alignment, [], feature.type === "cone");
  doubtHeights(callout, system, [feature]);
  if (feature.type === "cone" && system.drawing.complete)
    doubtDirection(callout, { feature, ownShape: await leastSquaresMember(callout.logbook, feature) }, alignment);
  const anchors = datums.flatMap((datum) => datum.anchors);
  const axis = anchors.find(({ drawn }) => drawn.kind === "line" || drawn.kind === "axis-point");
  const turnsAboutOne =
    alignment.turns && alignment.turns !== "all" && alignment.moves.length === 0 ? alignment.turns : undefined;
  const drawn =
    axis?.drawn ?? (turnsAboutOne && { kind: "line" as const, point: alignment.pivot, direction: turnsAboutOne });
  if (!drawn)
    throw unsupported(
      "The datums of a run-out must give an axis.",
      "Name a cylinder, a cone, two circles or the spindle.",
    );
  // A filter has shrunk the set-up's eccentricity and tilt in the feature, so they must shrink in its datum too.
  const { eccentricityGain: gain = 1 } = feature;
  const shrunk = ([x, y, z]: Vector): Vector => [gain * x, gain * y, z];
  return frameAlong(
    shrunk(alignment.point(drawn.point)),
    shrunk(facing(alignment.direction(drawn.direction), WORLD.z)),
  );
}
