// Whether the points cover enough of a feature for its form to mean anything.
import { GaugeError } from "../../common/errors.js";
import type { Vector } from "../../common/types/probe-data.js";
import { unmeantFromDeg } from "../../common/geometry/gaps.js";
import { indicesTo, pick, rangeOf, sortedBy, spanOf, stepsOf } from "../../common/geometry/series.js";
import type { Guess } from "../../device/controller/model-operations.js";
import { unseenDegreesOfRing } from "../samples/rings.js";
import { type Cloud, LocalPlaces, type Trace, countOf, pointAt, ringsOf } from "../samples/samples.js";
import { unseenDegrees } from "../samples/sections.js";
import { type Feature, titleOf } from "./feature.js";
import type { Logbook } from "./logbook.js";

/** With no more points than the shape has parameters, any part would read as perfect. */
const PARAMETERS: Partial<Record<Feature["type"], number>> = {
  line: 2,
  plane: 3,
  circle: 3,
  sphere: 4,
  cylinder: 5,
  cone: 6,
  torus: 7,
};
/** A spindle that moved less than this stood still. */
const STILL_DEG = 1;
/** Beyond this, a part of the turn that could hold the extreme was never seen. */
const WIDEST_UNSEEN_DEG = 90;
/** A strip this narrow may be one bent line, and is one if its points step sideways by less than the second share. */
const NARROW_SHARE = 0.05;
const SMOOTH_SHARE = 0.1;
const SLICES = 64;

export function requireSparePoints(feature: Feature): void {
  const fewest = (PARAMETERS[feature.type] ?? 0) + 1;
  const distinct: Vector[] = [];
  for (let i = 0; i < countOf(feature.samples) && distinct.length < fewest; i++) {
    const point = pointAt(feature.samples, i);
    if (distinct.every((known) => known.some((mm, axis) => mm !== point[axis]))) distinct.push(point);
  }
  if (distinct.length >= fewest) return;
  const reason = `${distinct.length} distinct points fit ${titleOf(feature)} exactly, whatever its form.`;
  throw new GaugeError("degenerate", reason, `Probe at least ${fewest} points, and many more for a fair value.`);
}

/** Refuses a turn that never happened, and warns of one that is far from whole. */
export function checkTurn(
  logbook: Logbook,
  feature: Pick<Feature, "type" | "name" | "arc" | "exclude">,
  unseenDeg: number,
): void {
  if (unseenDeg > 360 - STILL_DEG) {
    throw new GaugeError("degenerate", "All points are at the same angle.", "Check that the spindle turned.");
  }
  if (unseenDeg > Math.max(WIDEST_UNSEEN_DEG, unmeantFromDeg(feature.arc)) + 1e-6 && !feature.exclude) {
    logbook.doubt(
      "unprobed-arc",
      `${Math.round(unseenDeg)}° of the turn of ${titleOf(feature)} has no points, so the value may be larger.`,
    );
  }
}

export function checkTraceCoverage(logbook: Logbook, feature: Feature, trace: Trace): void {
  const ringGaps = ringsOf(trace).map(unseenDegreesOfRing);
  const unseenDeg = ringGaps.length > 0 ? rangeOf(ringGaps).least : unseenDegrees(trace.angleDeg);
  checkTurn(logbook, feature, unseenDeg);
  const mayBeLine = trace.onFace && unseenDeg > 180 - STILL_DEG;
  if (mayBeLine && unseenDegrees(trace.angleDeg.map((angle) => 2 * angle)) > 360 - 2 * STILL_DEG)
    throw oneLine(feature);
}

function oneLine(feature: Feature): GaugeError {
  const reason = `The points of ${titleOf(feature)} lie along one line, which says nothing of the surface beside it.`;
  return new GaugeError("degenerate", reason, "Probe more lines, or evaluate straightness.");
}

/** A grid steps sideways smoothly too, but unlike a line it fills its width within one short slice. */
function widestSliceMm(along: Float64Array, across: Float64Array): number {
  const [startMm, lengthMm] = [rangeOf(along).least, spanOf(along)];
  const slices: number[][] = Array.from({ length: SLICES + 1 }, () => []);
  along.forEach((mm, i) => slices[Math.floor((SLICES * (mm - startMm)) / lengthMm)].push(across[i]));
  return Math.max(...slices.filter((slice) => slice.length > 0).map((slice) => spanOf(slice)));
}

/** A bent line lies in a plane of its own, in which it would read as flat. */
export function requireArea(feature: Feature, cloud: Cloud, { frame, spreadsMm }: Guess): void {
  if (spreadsMm[1] > NARROW_SHARE * spreadsMm[0]) return;
  const { u, v } = new LocalPlaces(cloud, frame);
  const steps = stepsOf(pick(v, sortedBy(indicesTo(u.length), u))).map(Math.abs);
  const [meanMm, widthMm] = [steps.reduce((sum, mm) => sum + mm) / steps.length, spanOf(v)];
  if (meanMm < SMOOTH_SHARE * widthMm && widestSliceMm(u, v) < 0.5 * widthMm) throw oneLine(feature);
}
