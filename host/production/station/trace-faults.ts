// Problem: a probe that is stuck, at its stop or over nothing, or a part that slips, gives a trace that reads as a very
// good part. Only the readings can show it.
// Method: a turning part gives a closed, smooth shape, whose readings stand still only where it is level. Each function
// looks for one way in which that is false, measured in the probe's own steps and noise, so that a coarse probe passes.
// Cost: a few passes. Slow drift on a standing part looks like a shape. A peak that is clipped by a few steps, or a slip
// on a trace that is little higher than its noise, looks like a level stretch.
import { type Gap, unmeantGaps } from "../../common/geometry/gaps.js";
import { meanOf, medianOf, spanOf } from "../../common/geometry/series.js";
import { RADIANS_PER_DEGREE, stepDegrees, wrapDegrees } from "../../common/geometry/vector.js";
import type { PlanFeature } from "../../common/types/plan.js";
import type { Trace } from "./layout.js";

/** Words that follow the name of a channel or a file, and what to do. */
export type TraceFault = [problem: string, remedy: string];

/** Identical readings over more than this are a fault on any probe: a run-out of four steps stands for 120°. */
const LONGEST_LEVEL_DEG = 176;
const SHORTEST_LEVEL_DEG = 8;
/** Fewer are alike by chance, even under noise. */
const FEWEST_LEVEL_READINGS = 9;
/** Within a quarter of a level stretch's length, a rounded peak falls by under two steps. A stop or a stuck probe by more. */
const STEEP_STEPS = 5.5;
/** Noise alone has a correlation of 1/√n between neighbours. */
const SHAPE_SIGMAS = 5;
const CORRELATED_LAGS = [1, 2, 3];
/** For noise alone, n times the blocks' share follows χ² with seven degrees of freedom. */
const BLOCKS = 8;
const LIKELY_BLOCKS = 22;
/** And n times one wave's share follows χ² with two. */
const SURE_WAVE = 24;
const LOWEST_UPRS = [1, 2, 3];
/** Less may be a standing probe's drift. */
const LEAST_WAVE_SHARE = 0.2;
const SLIPPED_SHARES = [0.375, 0.55];
const SLIP_WINDOWS = 24;
/** A shape this many times as high as its noise is level for no three eighths of a turn. */
const CLEAR_SHAPE_SIGMAS = 20;
/** Divided by a stretch's readings, this is added: in few readings a shape may pass for noise. */
const FEW_READINGS_SIGMAS = 1300;
/** And one this high is level for no more than half a turn. */
const BARE_SHAPE_SIGMAS = 20;
const NOISE_SPAN_SIGMAS = 10;
const LOST_STEPS = 4;
const LEAST_LOST_DEG = 2;

const TOUCH = "Check that the probe touches a part that turns";

/** A trace with what one sort of its readings tells. */
export interface SurveyedTrace extends Trace {
  medianMm: number;
  spanMm: number;
  /** The span without the lowest and the highest tenth. */
  shapeMm: number;
  /** The probe's resolution, or more. */
  stepMm: number;
}

export function surveyed(trace: Trace): SurveyedTrace {
  const sorted = Float64Array.from(trace.readingsMm).sort();
  const quantile = (share: number): number => sorted[Math.floor(share * sorted.length)];
  let stepMm = Infinity;
  for (let i = 1; i < sorted.length; i++)
    if (sorted[i] > sorted[i - 1]) stepMm = Math.min(stepMm, sorted[i] - sorted[i - 1]);
  const spanMm = sorted[sorted.length - 1] - sorted[0];
  return { ...trace, medianMm: quantile(0.5), spanMm, shapeMm: quantile(0.9) - quantile(0.1), stepMm };
}

/** `count` readings from `first` on, round the end if need be. */
export function stretchOf(readingsMm: number[], first: number, count: number): number[] {
  const from = (first + readingsMm.length) % readingsMm.length;
  const stretch = readingsMm.slice(from, from + count);
  return stretch.length === count ? stretch : stretch.concat(readingsMm.slice(0, count - stretch.length));
}

/** With `maxFrozenDeg` stated, only that limit holds. */
export function frozenFault(
  { angles, readingsMm, stepMm }: SurveyedTrace,
  maxFrozenDeg?: number,
): TraceFault | undefined {
  const count = readingsMm.length;
  const start = readingsMm.findIndex((mm, i) => mm !== readingsMm.at(i - 1));
  const remedy = `${TOUCH}, within its range, or set maxFrozen.`;
  if (start < 0) return maxFrozenDeg === 360 ? undefined : ["repeats one reading for the whole turn", remedy];
  for (let first = start, length; first < start + count; first += length) {
    let spanDeg = 0;
    for (length = 1; readingsMm[(first + length) % count] === readingsMm[first % count]; length++)
      spanDeg += Math.abs(stepDegrees(angles[(first + length - 1) % count], angles[(first + length) % count]));
    let isFault = spanDeg > (maxFrozenDeg ?? LONGEST_LEVEL_DEG - 360 / count);
    if (maxFrozenDeg === undefined && spanDeg >= SHORTEST_LEVEL_DEG && length >= FEWEST_LEVEL_READINGS) {
      const [steepMm, reach] = [STEEP_STEPS * stepMm, Math.ceil(length / 4)];
      const [before, after] = [first - reach, first + length - 1].map((from) => stretchOf(readingsMm, from, reach + 1));
      const jumpMm = Math.max(spanOf(before.slice(-2)), spanOf(after.slice(0, 2)));
      isFault ||= Math.min(spanOf(before), spanOf(after)) > steepMm || (jumpMm > steepMm && length > count / 8);
    }
    const from = Math.round(wrapDegrees(angles[first % count]));
    if (isFault)
      return [`repeats one reading for ${Math.round(spanDeg)}° from ${from}°, as if stuck or at its stop`, remedy];
  }
  return undefined;
}

interface Scatter {
  sigmaMm: number;
  /** The strongest between near neighbours. */
  correlation: number;
  /** The share of the variance that lies between the means of a few blocks. */
  blockShare: number;
}

function scatterOf(readingsMm: number[]): Scatter {
  const [count, meanMm] = [readingsMm.length, meanOf(readingsMm)];
  const product = (lag: number): number => {
    let sum = 0;
    for (let i = lag; i < count; i++) sum += (readingsMm[i] - meanMm) * (readingsMm[i - lag] - meanMm);
    return sum;
  };
  let betweenBlocks = 0;
  for (let block = 0; block < BLOCKS; block++) {
    const own = readingsMm.slice(Math.floor((block * count) / BLOCKS), Math.floor(((block + 1) * count) / BLOCKS));
    if (own.length > 0) betweenBlocks += own.length * (meanOf(own) - meanMm) ** 2;
  }
  const squares = product(0);
  return {
    sigmaMm: Math.sqrt(squares / count),
    correlation: Math.max(...CORRELATED_LAGS.map((lag) => Math.abs(product(lag)))) / squares || 0,
    blockShare: betweenBlocks / squares || 0,
  };
}

/** The share of the variance that one wave holds. */
function waveShare({ angles, readingsMm }: Trace, upr: number, sigmaMm: number): number {
  const meanMm = meanOf(readingsMm);
  const along = (wave: (radians: number) => number): number =>
    meanOf(readingsMm.map((mm, i) => (mm - meanMm) * wave(upr * angles[i] * RADIANS_PER_DEGREE)));
  return (2 * (along(Math.cos) ** 2 + along(Math.sin) ** 2)) / sigmaMm ** 2;
}

const leastCorrelation = (count: number): number => Math.min(SHAPE_SIGMAS / Math.sqrt(count), 0.65);

/** Where a stretch of this length begins that is only noise, and no more of it than `mostSigmaMm`. */
function noiseFrom(readingsMm: number[], length: number, mostSigmaMm: number, stepMm: number): number | undefined {
  if (stepMm / 3 > mostSigmaMm) return undefined;
  for (let first = 0; first < readingsMm.length; first += Math.ceil(readingsMm.length / SLIP_WINDOWS)) {
    const stretch = stretchOf(readingsMm, first, length);
    if (spanOf(stretch) > NOISE_SPAN_SIGMAS * mostSigmaMm) continue;
    const { sigmaMm, correlation, blockShare } = scatterOf(stretch);
    if (sigmaMm <= mostSigmaMm && correlation < leastCorrelation(length) && blockShare < LIKELY_BLOCKS / length)
      return first;
  }
  return undefined;
}

export function noiseFault({ angles, readingsMm, shapeMm, spanMm, stepMm }: SurveyedTrace): TraceFault | undefined {
  const count = readingsMm.length;
  const remedy = `${TOUCH}, and that the part is held.`;
  const whole = scatterOf(readingsMm);
  const isShape =
    whole.correlation >= leastCorrelation(count) ||
    LOWEST_UPRS.some(
      (upr) => waveShare({ angles, readingsMm }, upr, whole.sigmaMm) >= Math.max(SURE_WAVE / count, LEAST_WAVE_SHARE),
    );
  if (!isShape || shapeMm === 0)
    return ["reads only noise, as in an empty gauge or on a part that stands still", remedy];
  const [short, long] = SLIPPED_SHARES.map((share) => Math.floor(share * count));
  const slippedAt =
    noiseFrom(readingsMm, short, shapeMm / (CLEAR_SHAPE_SIGMAS + FEW_READINGS_SIGMAS / short), stepMm) ??
    noiseFrom(readingsMm, long, spanMm / BARE_SHAPE_SIGMAS, stepMm);
  if (slippedAt === undefined) return undefined;
  const from = Math.round(wrapDegrees(angles[slippedAt]));
  return [`reads only noise from ${from}° on, as if it stuck or the part slipped`, remedy];
}

/** Without angles in the data, lost readings show only as one step that is far higher than any other. */
export function skipFault({ angles, readingsMm }: Trace): TraceFault | undefined {
  let [highestMm, secondMm, before] = [0, 0, 0];
  for (let i = 1; i < readingsMm.length; i++) {
    const mm = Math.abs(readingsMm[i] - readingsMm[i - 1]);
    secondMm = Math.max(secondMm, Math.min(mm, highestMm));
    if (mm > highestMm) [highestMm, before] = [mm, i - 1];
  }
  if (!(highestMm > LOST_STEPS * secondMm)) return undefined;
  const at = Math.round(wrapDegrees(angles[before]));
  return [
    `jumps at ${at}°, as if readings were lost`,
    "Check its cable and rate. If the part has a step there, exclude it.",
  ];
}

/** The widest gap that is several of the trace's usual steps, and that the plan does not mean. */
export function lostStretch(
  angles: ArrayLike<number>,
  feature: Pick<PlanFeature, "exclude" | "arc">,
  slack = 1,
): Gap | undefined {
  const gaps = unmeantGaps(angles, feature);
  const usualDeg = medianOf(gaps.map(({ widthDeg }) => widthDeg));
  return gaps[0]?.widthDeg > slack * Math.max(LOST_STEPS * usualDeg, LEAST_LOST_DEG) ? gaps[0] : undefined;
}

export const describeGap = ({ fromDeg, widthDeg }: Gap): string =>
  `has no reading for ${Math.round(widthDeg)}° after ${Math.round(fromDeg)}°`;
