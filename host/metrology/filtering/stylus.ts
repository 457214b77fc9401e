// A ball tip's centre follows the surface dilated by the ball. Eroding by the same disc gives the surface back, except
// in valleys that the tip could not enter. The constant offset is left to the association, as the feature's `tipMm`.
import { type Feature, unsupported } from "../features/feature.js";
import type { Logbook } from "../features/logbook.js";
import { requireSide } from "../features/fit.js";
import { startOf } from "../features/start.js";
import type { Trace } from "../samples/samples.js";
import { directionOf, filterPaths, pathsOf } from "./chart-lines.js";
import { chartOf } from "./chart.js";
import { ringDirections } from "./filter.js";
import { type Direction, elementPass } from "./passes.js";
import { withRingPasses } from "./ring.js";

/** On an unrolled ring, the tip acts as a disc whose curvature is less by a shaft's, or more by a bore's. */
function unrolledRadiusMm(tipMm: number, { radial, flipped, circumferenceMm }: Direction): number {
  if (!radial || circumferenceMm === undefined) return tipMm;
  const curvature = 1 / tipMm + ((flipped ? 1 : -1) * 2 * Math.PI) / circumferenceMm;
  if (curvature > 0 && circumferenceMm > 0) return 1 / curvature;
  throw unsupported("The stylus tip is larger than the radius that its centre runs on.", "Check the tip's radius.");
}

export async function correctStylus(logbook: Logbook, feature: Feature): Promise<Feature> {
  const { samples, tipRadius = 0 } = feature;
  const isTrace = samples.kind === "trace" && samples.ringStarts !== undefined;
  if (!isTrace && feature.type !== "line") {
    logbook.conventions.add(
      `Stylus: the points are the centres of a ${tipRadius} mm tip, offset along the shape's normal.`,
    );
    return feature;
  }
  logbook.job.requireFull("Stylus-tip correction of a trace or a line");
  logbook.conventions.add(`Stylus: the profile is eroded by the ${tipRadius} mm tip.`);
  if (isTrace) {
    const directionAt = await ringDirections(logbook, feature);
    const erosion = (ring: Trace): ReturnType<typeof elementPass>[] => {
      const direction = directionAt(ring);
      // Readings are relative to the surface, but the tip's centre runs one tip's radius out of the material.
      if (direction.radial && direction.circumferenceMm !== undefined)
        direction.circumferenceMm += (direction.flipped ? -2 : 2) * Math.PI * (tipRadius - feature.tipMm);
      return [elementPass(direction, false, false, unrolledRadiusMm(tipRadius, direction))];
    };
    return { ...feature, samples: (await withRingPasses(logbook.job, samples, erosion)).samples };
  }
  requireSide(await startOf(logbook, feature), feature, "Stylus-tip correction");
  const chart = await chartOf(logbook, feature);
  const passes = [elementPass(directionOf(chart, "along"), false, false, tipRadius)];
  const { heightMm } = await filterPaths(logbook, chart, pathsOf(chart, "along", true)!, passes);
  return { ...feature, samples: chart.withHeights(heightMm) };
}
