// Thins a trace for drawing. Each of a fixed number of bins keeps its lowest and its highest point, so no extreme is
// lost. One pass, in any order of points.
import { medianGap, type Range } from "./scale.js";

const BINS = 900;
/** A step this many times the usual one was not measured, and no line is drawn across it. */
const GAP_FACTOR = 6;

export interface Thinned {
  /** Indices of the kept points, in rising position, split wherever the trace has a gap. */
  runs: number[][];
  /** The longest step that is not a gap. */
  longestStep: number;
}

export function thin(positionOf: (index: number) => number, deviation: number[], [low, high]: Range): Thinned {
  const binWidth = (high - low) / BINS || 1;
  const extremes: [lowest: number, highest: number][] = [];
  deviation.forEach((value, index) => {
    const bin = Math.min(BINS - 1, Math.floor((positionOf(index) - low) / binWidth));
    if (!Number.isFinite(value + bin)) return;
    const pair = (extremes[bin] ??= [index, index]);
    if (value < deviation[pair[0]]) pair[0] = index;
    if (value > deviation[pair[1]]) pair[1] = index;
  });
  const longestStep = GAP_FACTOR * binWidth * Math.max(1, medianGap(Object.keys(extremes).map(Number)));
  const kept = extremes.flatMap((pair) => [...new Set(pair)].sort((a, b) => positionOf(a) - positionOf(b)));
  const runs: number[][] = [];
  kept.forEach((index, order) => {
    if (order === 0 || positionOf(index) - positionOf(kept[order - 1]) > longestStep) runs.push([]);
    runs[runs.length - 1].push(index);
  });
  return { runs, longestStep };
}
