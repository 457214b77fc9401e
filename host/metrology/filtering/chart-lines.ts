// Filters a chart line by line, in one of its two directions.
import type { FilterPass } from "../../device/controller/trace-operations.js";
import type { Feature } from "../features/feature.js";
import type { Logbook } from "../features/logbook.js";
import { leastSquaresMember } from "../features/fit.js";
import { indicesTo, largest, pick, rangeOf, sortedBy, spanOf, stepsOf } from "../../common/geometry/series.js";
import { stepDegrees } from "../../common/geometry/vector.js";
import { GaugeError } from "../../common/errors.js";
import type { Vector } from "../../common/types/probe-data.js";
import { groupByLevel, unwrapped, windingOf } from "../samples/sections.js";
import { type Chart, chartOf, levelledChartOf } from "./chart.js";
import { filterOpenLine } from "./lines.js";
import { type Direction, isLinear, keepsLevel } from "./passes.js";
import { filterRoundHeights } from "./ring.js";
import { usualStep } from "./steps.js";

/** Filtering lines needs no way back to samples. */
type Heights = Omit<Chart, "withHeights">;

export type Way = "along" | "across";

/** One line of a chart's samples. Its positions rise, in millimetres or in turns. */
export interface Path {
  indices: number[];
  positions: Float64Array;
  closed: boolean;
}

const FEWEST_SAMPLES_PER_WAVE = 7;
/** For angles, which `groupByLevel` takes as if they were millimetres on this radius. */
const USUAL_RADIUS_MM = 50;

export const isClosed = (chart: Heights, way: Way): boolean => chart.round && way === "across";

export function directionOf(chart: Chart, way: Way, tension = 0): Direction {
  const circumferenceMm = chart.radiusMm === undefined ? undefined : 2 * Math.PI * chart.radiusMm;
  return { closed: isClosed(chart, way), circumferenceMm, radial: chart.round, flipped: chart.flipped, tension };
}

/** The samples of each line that runs this way, in order, if they form such lines. */
export function linesOf(
  chart: Pick<Chart, "along" | "across" | "round" | "radiusMm">,
  way: Way,
): number[][] | undefined {
  const turned = chart.round ? unwrapped(chart.across) : chart.across;
  const acrossMm = chart.round
    ? turned.map((angle) => (angle * Math.PI * (chart.radiusMm ?? USUAL_RADIUS_MM)) / 180)
    : turned;
  const [running, fixed] = way === "along" ? [chart.along, acrossMm] : [acrossMm, chart.along];
  return groupByLevel(fixed, 3e-3 * spanOf(running))?.map((line) => sortedBy(line, running));
}

/**
 * The chart for lines that are judged each by itself. One or two generatrices determine no cylinder, and need none; but
 * where more of them wander in angle, eccentricity would read as form.
 */
export async function lineChartOf(logbook: Logbook, feature: Feature, firstDirection?: Vector): Promise<Chart> {
  const chart = await chartOf(logbook, feature, firstDirection);
  const lines = (chart.round && feature.samples.kind === "trace" && linesOf(chart, "along")) || [];
  const wanders = lines.length >= 3 && lines.some((line) => spanOf(pick(chart.across, line)) > 0);
  return wanders ? levelledChartOf(logbook, feature) : chart;
}

function helixOf({ along, across }: Heights): Path[] | undefined {
  const all = indicesTo(along.length);
  for (const indices of [all, sortedBy(all, along)]) {
    const wound = windingOf(indices, across);
    if (!wound || wound.at(-1)! < 360 || rangeOf(stepsOf(wound)).least < 0) continue;
    const forwards =
      indices.reduce((sum, index, k) => sum + stepDegrees(across[indices[k - 1] ?? index], across[index]), 0) > 0;
    const positions = wound.map((degrees) => (across[indices[0]] + (forwards ? degrees : -degrees)) / 360);
    if (forwards) return [{ indices, positions, closed: false }];
    return [{ indices: indices.toReversed(), positions: positions.reverse(), closed: false }];
  }
  return undefined;
}

/** The lines that run this way, or the helix that winds round. With `sole`, the whole chart is one line. */
export function pathsOf(chart: Heights, way: Way, sole = false): Path[] | undefined {
  const closed = isClosed(chart, way);
  const places = closed ? unwrapped(chart.across).map((angle) => angle / 360) : chart[way];
  const lines = sole ? [sortedBy(indicesTo(places.length), places)] : linesOf(chart, way);
  if (!lines) return closed ? helixOf(chart) : undefined;
  return lines.map((indices) => ({ indices, positions: pick(places, indices), closed }));
}

/** `spacing` is in the passes' unit. */
export function checkSampling(logbook: Logbook, passes: FilterPass[], spacing: number): void {
  if (passes.some((pass) => !keepsLevel([pass]) && pass.index < 2.001 * spacing)) {
    const reason = "The samples are too far apart to show any wave that this filter keeps.";
    throw new GaugeError("degenerate", reason, "Sample more densely: seven points for each wave, or more.");
  }
  const perWave = Math.min(...passes.filter(isLinear).map(({ index }) => index)) / spacing;
  if (perWave >= FEWEST_SAMPLES_PER_WAVE - 1e-6) return;
  const count = (Math.floor(10 * perWave + 1e-6) / 10).toFixed(1);
  logbook.doubt(
    "sparse-for-filter",
    `The cut-off wave holds only ${count} samples, fewer than seven, so short waves may alias. Sample more densely.`,
  );
}

/** Only the longest line must hold the cut-off, since those near the rim of a round face are short. */
function checkPaths(logbook: Logbook, paths: Path[], passes: FilterPass[]): void {
  const spacings = paths.map(({ positions }) => usualStep(stepsOf(positions)));
  checkSampling(logbook, passes, rangeOf(spacings).greatest);
  const { positions, closed } = largest(paths, (path) => spanOf(path.positions));
  const length = spanOf(positions);
  const tooLong = passes.find((pass) => isLinear(pass) && pass.index > 1.001 * length + length / positions.length);
  if (!tooLong || closed) return;
  const reason = `The cut-off of ${tooLong.index} mm is longer than the line of ${length.toPrecision(4)} mm.`;
  throw new GaugeError("unsupported", reason, "Along a line the index is in millimetres: give a shorter one.");
}

export async function filterPaths<Laid extends Heights>(
  logbook: Logbook,
  chart: Laid,
  paths: Path[],
  passes: FilterPass[],
): Promise<Laid> {
  if (passes.length === 0) return chart;
  checkPaths(logbook, paths, passes);
  const heightMm = new Float64Array(chart.heightMm.length);
  for (const { indices, positions, closed } of paths) {
    const readingMm = pick(chart.heightMm, indices);
    const filtered = closed
      ? await filterRoundHeights(
          logbook.job,
          positions.map((turns) => 360 * turns),
          readingMm,
          passes,
        )
      : await filterOpenLine(logbook.job, positions, readingMm, passes);
    indices.forEach((index, k) => (heightMm[index] = filtered[k]));
  }
  return { ...chart, heightMm };
}

export function lineFeature(x: Float64Array, y: Float64Array): Feature {
  return { name: "", type: "line", samples: { kind: "cloud", x, y }, tipMm: 0 };
}

/** For lines that are judged each by itself: a segment, a tension or a mirrored end would make form of their tilt. */
export async function filterLevelledPaths(
  logbook: Logbook,
  chart: Chart,
  paths: Path[],
  passes: FilterPass[],
): Promise<Float64Array> {
  const tiltsMm = new Float64Array(chart.heightMm.length);
  for (const { indices, positions } of paths) {
    const { origin, x } = (await leastSquaresMember(logbook, lineFeature(positions, pick(chart.heightMm, indices))))
      .ideal.frame;
    indices.forEach((index, k) => (tiltsMm[index] = origin[1] + ((positions[k] - origin[0]) * x[1]) / x[0]));
  }
  const levelled = { ...chart, heightMm: chart.heightMm.map((mm, i) => mm - tiltsMm[i]) };
  const { heightMm } = await filterPaths(logbook, levelled, paths, passes);
  return keepsLevel(passes) ? heightMm.map((mm, i) => mm + tiltsMm[i]) : heightMm;
}
