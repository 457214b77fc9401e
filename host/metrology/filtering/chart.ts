// A feature's surface laid flat: each sample's height over two coordinates, and the way back to samples.
import { Shape } from "../../../protocol/operations.js";
import { referenceOf } from "../association/ideal.js";
import { valuesOf } from "../association/model.js";
import type { Feature } from "../features/feature.js";
import type { Logbook } from "../features/logbook.js";
import { leastSquaresMember } from "../features/fit.js";
import { frameAlong, toWorld } from "../../common/geometry/frame.js";
import { middleOf, series, spanOf } from "../../common/geometry/series.js";
import { RADIANS_PER_DEGREE, minus } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import { settled } from "../samples/hold.js";
import { LocalPlaces, type Samples, cloudOf, countOf, isPlanar, pointAt } from "../samples/samples.js";

export interface Chart {
  /** Millimetres along the open direction: a line, a plane's first direction, an axis. */
  along: Float64Array;
  /** Millimetres across a plane, or degrees round an axis. */
  across: Float64Array;
  heightMm: Float64Array;
  round: boolean;
  /** Of a round chart, if known. */
  radiusMm?: number;
  /** A greater height is deeper in the material. */
  flipped: boolean;
  withHeights(heightMm: Float64Array): Samples;
}

const hasRawChart = ({ samples, type }: Feature): boolean =>
  samples.kind === "trace" && !samples.onFace && type !== "cone";

/** With a trace's least-squares cylinder set aside too, so that no filter turns eccentricity or tilt into form. */
export async function levelledChartOf(logbook: Logbook, feature: Feature, firstDirection?: Vector): Promise<Chart> {
  if (!hasRawChart(feature)) return chartOf(logbook, feature, firstDirection);
  const samples = await settled(logbook.job, feature.samples);
  const chart = await chartOf(logbook, { ...feature, samples });
  const type = spanOf(chart.along) === 0 ? "circle" : "cylinder";
  const fitted = await leastSquaresMember(logbook, { ...feature, type, samples, internal: false });
  const heightMm = await valuesOf(logbook.job, [fitted], "deviation", 2 * spanOf(chart.heightMm) + 1e-3);
  const withHeights = (heights: Float64Array): Samples =>
    chart.withHeights(heights.map((mm, i) => mm + chart.heightMm[i] - heightMm[i]));
  return { ...chart, heightMm, withHeights };
}

/** `firstDirection` sets a plane's first coordinate. Without it, the first two points do, as on a scanned grid. */
export async function chartOf(logbook: Logbook, feature: Feature, firstDirection?: Vector): Promise<Chart> {
  const samples = await settled(logbook.job, feature.samples);
  if (samples.kind === "trace" && hasRawChart(feature)) {
    const middleMm = middleOf(samples.readingMm);
    return {
      ...{ along: samples.levelMm, across: samples.angleDeg, round: true },
      heightMm: samples.readingMm.map((mm) => mm - middleMm),
      radiusMm: samples.stretch ? undefined : samples.zeroMm + middleMm,
      flipped: feature.internal ?? false,
      withHeights: (heights) => ({ ...samples, readingMm: heights.map((mm) => mm + middleMm) }),
    };
  }
  const { shape, sizeMm, extra, flipped, ...ideal } = referenceOf(await leastSquaresMember(logbook, feature));
  const count = countOf(samples);
  const towards = firstDirection ?? minus(pointAt(samples, 1), pointAt(samples, 0));
  const frame = feature.type === "plane" ? frameAlong(ideal.frame.origin, ideal.frame.z, towards) : ideal.frame;
  const places = new LocalPlaces(samples, frame);
  const { u, v, w } = places;
  const rebuild = (localAt: (i: number) => Vector): Samples =>
    cloudOf(count, (i) => toWorld(frame, localAt(i)), isPlanar(samples));
  if (shape === Shape.Plane) {
    return {
      along: u,
      across: v,
      heightMm: w,
      round: false,
      flipped,
      withHeights: (heights) => rebuild((i) => [u[i], v[i], heights[i]]),
    };
  }
  const angles = places.angles();
  const radii = places.radii();
  const idealRadius = (i: number): number => sizeMm + extra * w[i];
  const withHeights = (heights: Float64Array): Samples =>
    rebuild((i) => {
      const [radiusMm, radians] = [idealRadius(i) + heights[i], angles[i] * RADIANS_PER_DEGREE];
      return [radiusMm * Math.cos(radians), radiusMm * Math.sin(radians), w[i]];
    });
  const heightMm = series(count, (i) => radii[i] - idealRadius(i));
  return { along: w, across: angles, heightMm, round: true, radiusMm: sizeMm, flipped, withHeights };
}
