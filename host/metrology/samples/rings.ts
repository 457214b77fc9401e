// Puts a trace's samples into rings of rising angle.
import { indicesTo, largest, rangeOf, sortedBy, spanOf } from "../../common/geometry/series.js";
import { wrapDegrees } from "../../common/geometry/vector.js";
import { unrounded } from "./rounded-angles.js";
import { type Trace, countOf, subsetOf } from "./samples.js";

/** An angle may miss its even place by so little that the trace's slope makes at most this of it. */
const EVEN_ERROR_MM = 2e-8;

export function risesWithinTurn(angleDeg: Float64Array): boolean {
  for (let i = 1; i < angleDeg.length; i++) if (!(angleDeg[i] > angleDeg[i - 1])) return false;
  return angleDeg[angleDeg.length - 1] - angleDeg[0] < 360 - 1e-6;
}

/** The gap that follows each sample, round to the first, in units of `unitDeg`. */
export function gapsOf(angleDeg: Float64Array, unitDeg = 1): Float64Array {
  const gaps = new Float64Array(angleDeg.length);
  const last = gaps.length - 1;
  for (let i = 0; i < last; i++) gaps[i] = (angleDeg[i + 1] - angleDeg[i]) / unitDeg;
  gaps[last] = (angleDeg[0] + 360 - angleDeg[last]) / unitDeg;
  return gaps;
}

/** Sorts by angle, drops samples that merely repeat another, and starts after the widest gap if there is a clear one. */
export function asRing(trace: Trace): Trace {
  const count = countOf(trace);
  if (risesWithinTurn(trace.angleDeg) && evenSpacing(trace)) return { ...trace, ringStarts: [0, count] };
  // Rounding joins 0° to a 360° that came from radians.
  const wrapped = trace.angleDeg.map((angle) => (wrapDegrees(angle) > 360 - 1e-6 ? 0 : wrapDegrees(angle)));
  const { readingMm, levelMm } = trace;
  const order = sortedBy(indicesTo(count), wrapped).filter((index, rank, sorted) => {
    const before = sorted[rank - 1];
    const repeats = rank > 0 && wrapped[index] - wrapped[before] < 1e-6;
    return !repeats || readingMm[index] !== readingMm[before] || levelMm[index] !== levelMm[before];
  });
  const gaps = gapsOf(Float64Array.from(order, (index) => wrapped[index]));
  const widest = largest(indicesTo(order.length), (rank) => gaps[rank]);
  const start = gaps[widest] > 1.5 * gaps[order.length - 1] ? widest + 1 : 0;
  const ring = subsetOf({ ...trace, angleDeg: wrapped }, [...order.slice(start), ...order.slice(0, start)]);
  for (let i = order.length - start; i < order.length; i++) ring.angleDeg[i] += 360;
  return { ...ring, angleDeg: unrounded(ring.angleDeg), ringStarts: [0, order.length] };
}

/** The step between a ring's angles, if they are evenly spaced round a turn or along an arc. */
export function evenSpacing({ angleDeg, readingMm }: Trace): number | undefined {
  const count = angleDeg.length;
  if (count < 3) return undefined;
  const slopeMmPerDeg = (spanOf(readingMm) / 2) * (Math.PI / 180);
  const allowedDeg = Math.min(Math.max(EVEN_ERROR_MM / slopeMmPerDeg, 1e-6), 1e-4);
  return [360 / count, (angleDeg[count - 1] - angleDeg[0]) / (count - 1)].find((spacing) => {
    for (let i = 0; i < count; i++) if (Math.abs(angleDeg[i] - angleDeg[0] - i * spacing) > allowedDeg) return false;
    return spacing > 1e-5 && spacing < 180;
  });
}

/** A ring is thin when its levels differ by less than 2 % of its radius. */
export function thinLevelMm(trace: Trace): number {
  if (trace.stretch !== undefined) return 0;
  return 0.02 * (rangeOf(trace.onFace ? trace.levelMm : trace.readingMm).greatest + trace.zeroMm);
}
