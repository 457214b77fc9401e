// Filters a chart line by line, in one of its two directions.
import type { FilterPass } from "../controller/trace-operations.js";
import type { Work } from "../features/feature.js";
import { indicesTo, pick, sortedBy, spanOf } from "../geometry/series.js";
import { wrapDegrees } from "../geometry/vector.js";
import { settled } from "../samples/hold.js";
import { gapsOf } from "../samples/rings.js";
import type { Trace } from "../samples/samples.js";
import { groupByLevel } from "../samples/sections.js";
import type { Chart } from "./chart.js";
import { filterOpenLine, traceTransform } from "./lines.js";
import { type Direction, isLinear } from "./passes.js";

export type Way = "along" | "across";

const FEWEST_SAMPLES_PER_WAVE = 7;
/** For angles, which `groupByLevel` takes as if they were millimetres on this radius. */
const USUAL_RADIUS_MM = 50;

export const isClosed = (chart: Chart, way: Way): boolean => chart.round && way === "across";

export function directionOf(chart: Chart, way: Way, tension = 0): Direction {
  const circumferenceMm = chart.radiusMm === undefined ? undefined : 2 * Math.PI * chart.radiusMm;
  return { closed: isClosed(chart, way), circumferenceMm, radial: chart.round, flipped: chart.flipped, tension };
}

/** Angles counted from the middle of their widest gap, so that no generatrix is split at 0°. */
export function unwrapped(angleDeg: Float64Array): Float64Array {
  const sorted = angleDeg.map(wrapDegrees).sort();
  const gaps = gapsOf(sorted);
  const widest = gaps.reduce((best, gap, i) => (gap > gaps[best] ? i : best), 0);
  const start = sorted[widest] + gaps[widest] / 2;
  return angleDeg.map((angle) => start + wrapDegrees(angle - start));
}

/** The samples of each line that runs this way, in order, if they form such lines. */
export function linesOf(chart: Chart, way: Way): number[][] | undefined {
  const turned = chart.round ? unwrapped(chart.across) : chart.across;
  const acrossMm = chart.round
    ? turned.map((angle) => (angle * Math.PI * (chart.radiusMm ?? USUAL_RADIUS_MM)) / 180)
    : turned;
  const [running, fixed] = way === "along" ? [chart.along, acrossMm] : [acrossMm, chart.along];
  return groupByLevel(fixed, 3e-3 * spanOf(running))?.map((line) => sortedBy(line, running));
}

export function warnOfSparseSamples(work: Work, passes: FilterPass[], spacing: number): void {
  const perWave = Math.min(...passes.filter(isLinear).map(({ index }) => index)) / spacing;
  if (perWave >= FEWEST_SAMPLES_PER_WAVE - 1e-6) return;
  const count = (Math.floor(10 * perWave) / 10).toFixed(1);
  work.warnings.add(
    `The cut-off wave holds only ${count} samples, fewer than seven, so short waves may alias. Sample more densely.`,
  );
}

export async function filterLines(
  work: Work,
  chart: Chart,
  way: Way,
  lines: number[][],
  passes: FilterPass[],
): Promise<Chart> {
  const heightMm = new Float64Array(chart.heightMm.length);
  const closed = isClosed(chart, way);
  const places = closed ? unwrapped(chart.across) : chart[way];
  for (const line of lines) {
    const [positions, heights] = [pick(places, line), pick(chart.heightMm, line)];
    warnOfSparseSamples(work, passes, spanOf(positions) / (line.length - 1) / (closed ? 360 : 1));
    let filtered: Float64Array;
    if (closed) {
      const levelMm = new Float64Array(line.length);
      const zeroMm = (chart.radiusMm ?? 2 ** 18 * (spanOf(heights) + 1e-3)) - heights[0];
      const ring: Trace = { kind: "trace", onFace: false, angleDeg: positions, levelMm, readingMm: heights, zeroMm };
      filtered = (await settled(work.job, { ...ring, ringStarts: [0, line.length], transform: traceTransform(passes) }))
        .readingMm;
      // Each ring's own mean is a long wave too.
      if (passes.some((pass) => pass.shortWave)) filtered = withoutMean(filtered);
    } else filtered = await filterOpenLine(work.job, positions, heights, passes);
    line.forEach((index, k) => (heightMm[index] = filtered[k]));
  }
  return { ...chart, heightMm };
}

function withoutMean(values: Float64Array): Float64Array {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  return values.map((value) => value - mean);
}

/** The whole chart as one line. */
export const soleLine = (chart: Chart, way: Way): number[][] => [
  sortedBy(indicesTo(chart.along.length), isClosed(chart, way) ? unwrapped(chart.across) : chart[way]),
];
