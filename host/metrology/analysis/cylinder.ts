// A cylinder's form, taken apart: taper, the bend of its axis, and the straightness of its generatrices.
import { toLocal } from "../../common/geometry/frame.js";
import { pick, rangeOf, spanOf } from "../../common/geometry/series.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { CylinderAnalysis } from "../../common/types/results.js";
import { associate } from "../association/associate.js";
import { referenceOf } from "../association/ideal.js";
import { FREE } from "../association/mobility.js";
import { stripWidthsMm } from "../association/strips.js";
import type { Feature } from "../features/feature.js";
import { axisThrough, fitFeature, leastSquaresMember } from "../features/fit.js";
import type { Logbook } from "../features/logbook.js";
import { sectionCircles } from "../features/median-line.js";
import { lineChartOf, lineFeature, linesOf } from "../filtering/chart-lines.js";
import { type Cloud, cloudFrom, lacksRadius, stretchOf, toCloud } from "../samples/samples.js";

/** Each line along a cylinder or a cone, as its height over the axis. Nothing if the points do not line up. */
export async function generatricesOf(
  logbook: Logbook,
  feature: Feature,
): Promise<{ line: Feature; angleDeg: number }[] | undefined> {
  const chart = await lineChartOf(logbook, feature);
  const slope = feature.type === "cone" ? (await leastSquaresMember(logbook, feature)).ideal.extra : 0;
  return linesOf(chart, "along")?.map((indices) => {
    const along = pick(chart.along, indices);
    const heights = pick(chart.heightMm, indices).map((mm, i) => mm + slope * along[i]);
    return { line: { ...lineFeature(along, heights), internal: feature.internal }, angleDeg: chart.across[indices[0]] };
  });
}

async function axisStraightnessMm(logbook: Logbook, centres: Cloud): Promise<number> {
  return 2 * (await associate(logbook.job, [await axisThrough(logbook, centres)], FREE, "C")).peakMm;
}

export async function analyseCylinder(logbook: Logbook, feature: Feature): Promise<CylinderAnalysis> {
  const whole = await leastSquaresMember(logbook, feature);
  const stretch = stretchOf(feature.samples);
  const circles = (await sectionCircles(logbook, feature)).map(referenceOf);
  const centres = circles.map(({ frame }): Vector => {
    const [x, y, z] = toLocal(whole.ideal.frame, frame.origin);
    return [x, y, z / stretch];
  });
  const heights = Float64Array.from(centres, (centre) => centre[2]);
  const radii = Float64Array.from(circles, ({ sizeMm }) => sizeMm - circles[0].sizeMm);
  const [alongX, alongY] = (await leastSquaresMember(logbook, lineFeature(heights, radii))).ideal.frame.x;
  const analysis: CylinderAnalysis = {
    kind: "cylinder",
    ...(!lacksRadius(feature.samples) && { diameter: 2 * referenceOf(whole).sizeMm }),
    taper: (alongY / alongX) * spanOf(heights),
    axisStraightness: await axisStraightnessMm(logbook, cloudFrom(centres)),
  };
  const lines = (await generatricesOf(logbook, feature)) ?? [];
  const widthsMm = await stripWidthsMm(
    logbook.job,
    lines.map(({ line }) => toCloud(line.samples)),
  );
  if (widthsMm) return { ...analysis, generatrixStraightness: rangeOf(widthsMm).greatest };
  for (const { line } of lines) {
    const { peakMm, valleyMm } = await fitFeature(logbook, line, "C");
    analysis.generatrixStraightness = Math.max(analysis.generatrixStraightness ?? 0, peakMm - valleyMm);
  }
  return analysis;
}
