// The controller's operations on a trace's readings, typed. protocol/README.md gives their meaning.
import { type ArealKind, FilterFlag, type FilterKind } from "../../../protocol/operations.js";
import { Op } from "../../../protocol/wire.js";
import { Arguments } from "../link/packets.js";
import type { ControllerJob } from "./job.js";
import { type Run, collect } from "./model-operations.js";
import type { HeldSet } from "./sample-store.js";

export interface FilterPass {
  kind: FilterKind;
  /** A wavelength or a length: in turns around a trace, in millimetres along a profile. */
  index: number;
  /** A spline's tension. For a disc, the millimetres in one of `index`'s units. */
  parameter?: number;
  shortWave?: boolean;
  /** For the robust Gaussian: the step that the readings were rounded to. */
  roundingMm?: number;
}

export const withRun = ({ set, first, count }: Run): Arguments => new Arguments().words(set.id, first, count);

export function filterRun(job: ControllerJob, run: Run, closed: boolean, pass: FilterPass): void {
  const roundingMm = job.info.revision > 0 ? pass.roundingMm : undefined;
  const flags =
    (closed ? FilterFlag.Closed : 0) |
    (pass.shortWave ? FilterFlag.ShortWave : 0) |
    (roundingMm ? FilterFlag.Rounded : 0);
  job.send(
    Op.Filter,
    withRun(run)
      .words(pass.kind, flags)
      .doubles(pass.index, roundingMm ?? pass.parameter ?? 0),
  );
}

export interface ArealPass {
  kind: ArealKind;
  /** A cut-off, or a ball's radius. */
  alongMm: number;
  /** A cut-off. 0 leaves that direction alone. */
  acrossMm: number;
}

/** Filters `heights` over the x and y of `places`. With a period, y goes round a closed surface. */
export function filterSurface(
  job: ControllerJob,
  places: HeldSet,
  heights: HeldSet,
  pass: ArealPass,
  periodMm: number,
): void {
  const args = new Arguments().words(places.id, heights.id, pass.kind);
  job.send(Op.ArealFilter, args.doubles(pass.alongMm, pass.acrossMm, periodMm));
}

/** constant + cosine · cos θ + sine · sin θ. */
export interface Trend {
  constantMm: number;
  cosineMm: number;
  sineMm: number;
}

export function addTrend(job: ControllerJob, run: Run, { constantMm, cosineMm, sineMm }: Trend): void {
  job.send(Op.AddTrend, withRun(run).doubles(constantMm, cosineMm, sineMm));
}

/**
 * Adds the trend, and what a circle of this curvature about its centre reads less. Both negated take that circle off.
 * With `square`, the result is measured along the circle's normal.
 */
export function addCircle(job: ControllerJob, run: Run, trend: Trend, curvaturePerMm: number, square = false): void {
  const { constantMm, cosineMm, sineMm } = trend;
  job.send(Op.AddCircle, withRun(run).doubles(constantMm, cosineMm, sineMm, curvaturePerMm).words(square));
}

export async function rangeOfRun(job: ControllerJob, run: Run): Promise<{ leastMm: number; spanMm: number }> {
  const results = await job.ask(Op.Range, withRun(run).words(1));
  const [least, greatest] = [results.signed(), results.signed()];
  return { leastMm: run.set.originMm + least * run.set.stepMm, spanMm: (greatest - least) * run.set.stepMm };
}

/** The readings as they are now, less `zeroMm`. */
export async function readRun(job: ControllerJob, { set, first, count }: Run, zeroMm = 0): Promise<Float64Array> {
  const steps = await collect(job, Op.Read, count, (done) =>
    withRun({ set, first: first + done, count: count - done }),
  );
  return steps.map((step) => set.originMm - zeroMm + step * set.stepMm);
}
