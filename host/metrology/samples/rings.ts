// Puts a trace's samples into rings of rising angle.
import {
  constantSeries,
  fixed,
  indicesTo,
  largest,
  rangeOf,
  remembered,
  sortedBy,
  spanOf,
} from "../../common/geometry/series.js";
import { wrapDegrees } from "../../common/geometry/vector.js";
import { unrounded } from "./rounded-angles.js";
import { type Trace, countOf, subsetOf } from "./samples.js";

/** An angle may miss its even place by so little that the trace's slope makes at most this of it. */
const EVEN_ERROR_MM = 2e-8;
const MOST_MISS_DEG = 1e-4;

/** Angles this near their even places differ from them by rounding alone. */
const ROUNDING_DEG = 1e-11;

function findGaps(angleDeg: Float64Array, unitDeg: number): Float64Array {
  const spacing = 360 / angleDeg.length;
  if (remembered(angleDeg, spacing, () => widestMiss(angleDeg, spacing)) < ROUNDING_DEG)
    return constantSeries(angleDeg.length, spacing / unitDeg);
  const gaps = new Float64Array(angleDeg.length);
  const last = gaps.length - 1;
  let least = (gaps[last] = (angleDeg[0] + 360 - angleDeg[last]) / unitDeg);
  let greatest = least;
  for (let i = 0; i < last; i++) {
    const gap = (gaps[i] = (angleDeg[i + 1] - angleDeg[i]) / unitDeg);
    if (gap < least) least = gap;
    if (gap > greatest) greatest = gap;
  }
  return fixed(gaps, { least, greatest });
}

/** The gap that follows each sample, round to the first, in units of `unitDeg`. The caller leaves them as they are. */
export function gapsOf(angleDeg: Float64Array, unitDeg = 1): Float64Array {
  return remembered(angleDeg, `gaps in ${unitDeg}°`, () => findGaps(angleDeg, unitDeg));
}

export const turnSteps = ({ angleDeg }: Trace): Float64Array => gapsOf(angleDeg, 360);

/** A ring starts after its widest gap, so its ends tell without a sort. */
export const unseenDegreesOfRing = ({ angleDeg }: Trace): number => 360 - (angleDeg.at(-1)! - angleDeg[0]);

export function risesWithinTurn(trace: Trace): boolean {
  const steps = turnSteps(trace);
  return rangeOf(steps).least > 0 && steps[steps.length - 1] > 1e-6 / 360;
}

/** Sorts by angle, drops samples that merely repeat another, and starts after the widest gap if there is a clear one. */
export function asRing(trace: Trace): Trace {
  const count = countOf(trace);
  if (risesWithinTurn(trace) && evenSpacing(trace)) return { ...trace, ringStarts: [0, count] };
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
  const columns = {
    angleDeg: fixed(unrounded(ring.angleDeg)),
    levelMm: fixed(ring.levelMm),
    readingMm: fixed(ring.readingMm),
  };
  return { ...ring, ...columns, ringStarts: [0, order.length] };
}

/** How far the angles miss even steps from the first. Beyond MOST_MISS_DEG it does not matter how far. */
function widestMiss(angleDeg: Float64Array, spacing: number): number {
  let widest = 0;
  for (let i = 0, start = angleDeg[0]; i < angleDeg.length && widest <= MOST_MISS_DEG; i++) {
    const miss = Math.abs(angleDeg[i] - start - i * spacing);
    if (miss > widest) widest = miss;
  }
  return widest;
}

/** The step between a ring's angles, if they are evenly spaced round a turn or along an arc. */
export function evenSpacing({ angleDeg, readingMm }: Trace): number | undefined {
  const count = angleDeg.length;
  if (count < 3) return undefined;
  const slopeMmPerDeg = (spanOf(readingMm) / 2) * (Math.PI / 180);
  const allowedDeg = Math.min(Math.max(EVEN_ERROR_MM / slopeMmPerDeg, 1e-6), MOST_MISS_DEG);
  return [360 / count, (angleDeg[count - 1] - angleDeg[0]) / (count - 1)].find(
    (spacing) =>
      spacing > 1e-5 &&
      spacing < 180 &&
      remembered(angleDeg, spacing, () => widestMiss(angleDeg, spacing)) <= allowedDeg,
  );
}

/** A ring is thin when its levels differ by less than 2 % of its radius. */
export function thinLevelMm(trace: Trace): number {
  if (trace.stretch !== undefined) return 0;
  return 0.02 * (rangeOf(trace.onFace ? trace.levelMm : trace.readingMm).greatest + trace.zeroMm);
}
