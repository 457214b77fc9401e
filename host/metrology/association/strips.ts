// The minimum-zone straightness of many lines, in one loop on the controller.
import { SetKind } from "../../../protocol/operations.js";
import { joinSeries, rangeOf, series, spanOf, stepsOf } from "../../common/geometry/series.js";
import type { ControllerJob } from "../../device/controller/job.js";
import { widthsOfLines } from "../../device/controller/model-operations.js";
import { inOrder } from "../../device/controller/strands.js";
import type { Cloud } from "../samples/samples.js";

const FEWEST_LINES = 4;
const FEWEST_POINTS = 3;
/** Positions must stay apart when they are rounded, to this share of their range. */
const LEAST_STEP_SHARE = 1e-7;
/** A line that is not this many times as long as it is high may be no line, which only its own association can say. */
const LEAST_SLENDERNESS = 10;
/** Longer lines of points, and heights that differ more, would get steps above a quarter of a nanometre. */
const LONGEST_MM = 500;
const HIGHEST_MM = 30;
const BYTES_PER_POINT = 8;

function isPlain({ x, y }: Cloud, rangeMm: number): boolean {
  const leastStepMm = Math.max(LEAST_STEP_SHARE * rangeMm, 1e-6);
  return (
    x.length >= FEWEST_POINTS && rangeOf(stepsOf(x)).least > leastStepMm && spanOf(x) > LEAST_SLENDERNESS * spanOf(y)
  );
}

/** Lines that share their positions go as rings, in which neighbours differ least and the positions are sent once. */
async function widthsOfGrid(job: ControllerJob, lines: Cloud[]): Promise<number[]> {
  const [{ x: levelsMm, y }] = lines;
  const count = levelsMm.length;
  const readingsMm = series(
    count * lines.length,
    (i) => lines[i % lines.length].y[Math.floor(i / lines.length)] - y[0],
  );
  const columns = { abscissa: { start: 0, spacing: 0 }, levelsMm, readingsMm, zeroMm: 0 };
  const [set] = await job.store.holdOnce(() => [
    job.store.addTrace({ ...columns, kind: SetKind.RadialTrace, willChange: false, sensitive: false }),
  ]);
  return widthsOfLines(job, { set, first: 0, count }, lines.length, 1);
}

async function widthsOfPoints(job: ControllerJob, lines: Cloud[], columns: Float64Array[]): Promise<number[]> {
  const [set] = await job.store.holdOnce(() => [job.store.addPoints(columns, false)]);
  const groups: Promise<number[]>[] = [];
  for (let line = 0, first = 0; line < lines.length;) {
    const count = lines[line].x.length;
    let alike = 1;
    while (lines[line + alike]?.x.length === count) alike++;
    groups.push(widthsOfLines(job, { set, first, count }, alike, count));
    line += alike;
    first += alike * count;
  }
  return (await inOrder(groups)).flat();
}

/** Each line has rising x. Nothing if the lines or the controller do not suit, and each needs its own association. */
export async function stripWidthsMm(job: ControllerJob, lines: Cloud[]): Promise<number[] | undefined> {
  const { build, revision, capacityBytes } = job.info;
  if (build !== "full" || revision === 0 || lines.length < FEWEST_LINES) return undefined;
  const [x, y] = [joinSeries(lines.map((line) => line.x)), joinSeries(lines.map((line) => line.y))];
  const rangeMm = spanOf(x);
  const fits = (bytesPerPoint: number): boolean => 1.5 * bytesPerPoint * x.length < capacityBytes;
  if (spanOf(y) > HIGHEST_MM || !lines.every((line) => isPlain(line, rangeMm))) return undefined;
  const { x: first } = lines[0];
  const isGrid = lines.every((line) => line.x.length === first.length && line.x.every((mm, i) => mm === first[i]));
  if (isGrid && fits(BYTES_PER_POINT / 2)) return widthsOfGrid(job, lines);
  return rangeMm <= LONGEST_MM && fits(BYTES_PER_POINT) ? widthsOfPoints(job, lines, [x, y]) : undefined;
}
