// A dense scan of one circle, as a trace about a point near its centre. A filter then changes it where it lies on the
// controller, where points would have to go there and back twice.
import { type Frame, WORLD, shifted } from "../../common/geometry/frame.js";
import { indicesTo, pick, rangeOf, series, sortedBy, spanOf } from "../../common/geometry/series.js";
import { bearingDegrees, plus, scaled } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { DeviationPlot, Evaluation } from "../../common/types/results.js";
import type { Specification } from "../../common/types/specification.js";
import type { Feature } from "../features/feature.js";
import { gapsOf } from "../samples/rings.js";
import type { Cloud } from "../samples/samples.js";

const FEWEST_POINTS = 256;
/** The centre is the mean of so many circles through three points each, in which the lobes cancel. */
const TRIANGLES = 32;
/** Beyond these the points are no plain ring, and that centre may be too far off for the filter's angles. */
const WIDEST_SPAN_SHARE = 0.01;
const WIDEST_GAP_DEG = 45;
/** The radii are rounded to 0.1 nm, which shortens the wire. */
const STEPS_PER_MM = 1e7;

export interface ScannedRing {
  feature: Feature;
  /** Of the trace, in the gauge's frame. */
  origin: Vector;
  /** Each of the trace's samples, as its index among the points. */
  order: number[];
}

function roughCentre({ x, y }: Cloud): number[] {
  let [sumX, sumY] = [0, 0];
  for (let k = 0; k < TRIANGLES; k++) {
    const [a, b, c] = [0, 1, 2].map((corner) => Math.floor(((corner + k / TRIANGLES) * x.length) / 3));
    const [bx, by, cx, cy] = [x[b] - x[a], y[b] - y[a], x[c] - x[a], y[c] - y[a]];
    const twiceArea = 2 * (bx * cy - by * cx);
    sumX += x[a] + (cy * (bx * bx + by * by) - by * (cx * cx + cy * cy)) / twiceArea;
    sumY += y[a] + (bx * (cx * cx + cy * cy) - cx * (bx * bx + by * by)) / twiceArea;
  }
  return [sumX / TRIANGLES, sumY / TRIANGLES];
}

/** For roundness with a filter that keeps the circle. Nothing if the indicator or the points need to stay as they are. */
export function scannedRingOf(spec: Specification, feature: Feature): ScannedRing | undefined {
  const { samples, type, nominal } = feature;
  const [direction, ...others] = spec.filter ?? [];
  const keepsCircle = direction?.longWavePass && !direction.shortWavePass && direction.longWavePass.type !== "F";
  if (spec.characteristic !== "roundness" || !keepsCircle || others.length > 0 || spec.between) return undefined;
  if (type !== "circle" || samples.kind !== "cloud" || samples.x.length < FEWEST_POINTS) return undefined;
  if ((samples.z && spanOf(samples.z) > 0) || (nominal?.direction?.[2] ?? 1) <= 0) return undefined;
  const { x, y, z } = samples;
  const [centreX, centreY] = roughCentre(samples);
  const radii = series(x.length, (i) => Math.sqrt((x[i] - centreX) ** 2 + (y[i] - centreY) ** 2));
  const { least, greatest } = rangeOf(radii);
  if (!(least > 0 && greatest - least < WIDEST_SPAN_SHARE * least)) return undefined;
  const angles = series(x.length, (i) => bearingDegrees(x[i] - centreX, y[i] - centreY));
  const sorted = sortedBy(indicesTo(x.length), angles);
  const gaps = gapsOf(pick(angles, sorted));
  const range = rangeOf(gaps);
  if (range.greatest > WIDEST_GAP_DEG) return undefined;
  // A ring starts after its widest gap.
  const start = gaps.indexOf(range.greatest) + 1;
  const order = [...sorted.slice(start), ...sorted.slice(0, start)];
  const angleDeg = series(x.length, (i) => angles[order[i]] + (start < x.length && i >= x.length - start ? 360 : 0));
  const readingMm = series(x.length, (i) => Math.round(radii[order[i]] * STEPS_PER_MM) / STEPS_PER_MM);
  const levelMm = new Float64Array(x.length).fill(z?.[0] ?? 0);
  const ringStarts = [0, x.length];
  return {
    feature: {
      ...feature,
      samples: { kind: "trace", onFace: false, angleDeg, levelMm, readingMm, zeroMm: 0, ringStarts },
    },
    origin: [centreX, centreY, 0],
    order,
  };
}

/** The gauge's z axis, as the trace has it. */
export const gaugeAxisOf = ({ origin }: ScannedRing): Frame => shifted(WORLD, scaled(origin, -1));

function inOrderOfPoints(plot: DeviationPlot, order: number[]): DeviationPlot {
  if (plot.kind !== "polar") return plot;
  const [deviation, angle] = [[...plot.deviation], [...plot.angle]];
  order.forEach((index, i) => ([deviation[index], angle[index]] = [plot.deviation[i], plot.angle[i]]));
  return { ...plot, deviation, angle, contactIndices: plot.contactIndices.map((i) => order[i]) };
}

/** A result on the trace, as one on the points. */
export function backOnPoints(result: Evaluation, { origin, order }: ScannedRing): Evaluation {
  const { contacts, reference, plot } = result;
  return {
    ...result,
    contacts: contacts?.map((contact) => ({ ...contact, point: plus(contact.point, origin) })),
    reference: reference && { ...reference, point: plus(reference.point, origin) },
    plot: plot && inOrderOfPoints(plot, order),
  };
}
