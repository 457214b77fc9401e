// Filters on a sphere or a torus, whose two directions are both closed and so both in UPR: the meridians, which lie in
// planes through the axis, and the rings round it. Heights are along the normal of the least-squares shape.
import { Shape } from "../../../protocol/operations.js";
import { toWorld } from "../../common/geometry/frame.js";
import { series } from "../../common/geometry/series.js";
import { RADIANS_PER_DEGREE, bearingDegrees } from "../../common/geometry/vector.js";
import type { FilterPass } from "../../device/controller/trace-operations.js";
import { referenceOf } from "../association/ideal.js";
import { type Feature, titleOf, unsupported } from "../features/feature.js";
import { leastSquaresMember } from "../features/fit.js";
import type { Logbook } from "../features/logbook.js";
import { probedAbout } from "../features/sections.js";
import { settled } from "../samples/hold.js";
import { type Cloud, LocalPlaces, cloudOf } from "../samples/samples.js";
import { unwrapped } from "../samples/sections.js";
import { filterPaths, pathsOf } from "./chart-lines.js";
import type { Chart } from "./chart.js";

/** A point this near a pole lies on no ring, and stays as it is. */
const POLE_DEG = 1;

export async function filterClosedSurface(
  logbook: Logbook,
  feature: Feature,
  passes: { meridians: FilterPass[]; rings: FilterPass[] },
): Promise<Cloud> {
  const { shape, sizeMm, extra, flipped, frame: own } = referenceOf(await leastSquaresMember(logbook, feature));
  const frame = shape === Shape.Sphere ? await probedAbout(logbook, feature, own) : own;
  const ringMm = shape === Shape.Torus ? extra : 0;
  const places = new LocalPlaces(await settled(logbook.job, feature.samples), frame);
  const outMm = places.radii().map((mm) => mm - ringMm);
  const longitudes = places.angles();
  const latitudes = series(outMm.length, (i) => bearingDegrees(outMm[i], places.w[i]));
  const heightMm = series(outMm.length, (i) => Math.hypot(outMm[i], places.w[i]) - sizeMm);
  const isPole = (i: number): boolean => ringMm === 0 && Math.abs((latitudes[i] % 180) - 90) < POLE_DEG;
  const offPole = (_: number, i: number): boolean => !isPole(i);

  for (const way of ["meridians", "rings"] as const) {
    if (passes[way].length === 0) continue;
    const [running, fixed] = way === "rings" ? [longitudes, latitudes] : [latitudes, longitudes];
    const chart: Omit<Chart, "withHeights"> = {
      along: unwrapped(fixed.filter(offPole)).map((degrees) => degrees * RADIANS_PER_DEGREE * sizeMm),
      across: running.filter(offPole),
      ...{ heightMm: heightMm.filter(offPole), round: true, radiusMm: sizeMm, flipped },
    };
    const paths = pathsOf(chart, "across");
    if (!paths)
      throw unsupported(`The points of ${titleOf(feature)} form no ${way} to filter.`, "Probe it along such lines.");
    const filtered = (await filterPaths(logbook, chart, paths, passes[way])).heightMm;
    for (let i = 0, k = 0; i < heightMm.length; i++) if (!isPole(i)) heightMm[i] = filtered[k++];
  }
  return cloudOf(heightMm.length, (i) => {
    const [latitude, longitude] = [latitudes[i] * RADIANS_PER_DEGREE, longitudes[i] * RADIANS_PER_DEGREE];
    const radiusMm = ringMm + (sizeMm + heightMm[i]) * Math.cos(latitude);
    const upMm = (sizeMm + heightMm[i]) * Math.sin(latitude);
    return toWorld(frame, [radiusMm * Math.cos(longitude), radiusMm * Math.sin(longitude), upMm]);
  });
}
