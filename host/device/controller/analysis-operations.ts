// The kinds of the controller's Analyse operation, typed. protocol/README.md gives their meaning.
import { AnalysisKind } from "../../../protocol/operations.js";
import { Op } from "../../../protocol/wire.js";
import { indicesTo } from "../../common/geometry/series.js";
import type { ControllerJob } from "./job.js";
import type { Run } from "./model-operations.js";
import { inOrder } from "./strands.js";
import { readRun, withRun } from "./trace-operations.js";

/** The working space of a spectrum. */
export const spectrumBytes = (count: number): number => 4 * 2 ** Math.max(Math.ceil(Math.log2(8 * count)), 8);

/** Harmonics 1 to `count`, which overwrite the run's first readings. `centre` is the part's own, over its radius. */
export async function spectrumOfRun(
  job: ControllerJob,
  run: Run,
  count: number,
  centre?: number[],
): Promise<{ cosineMm: number; sineMm: number }[]> {
  const args = withRun(run).words(centre ? AnalysisKind.CentredSpectrum : AnalysisKind.Spectrum, count);
  const [, terms] = await inOrder([
    job.ask(Op.Analyse, args.doubles(...(centre ?? []))),
    readRun(job, { ...run, count: 2 * count }, run.set.originMm),
  ]);
  return indicesTo(count).map((i) => ({ cosineMm: terms[2 * i], sineMm: terms[2 * i + 1] }));
}

export async function steepestChord(job: ControllerJob, run: Run): Promise<{ mmPerDeg: number; index: number }> {
  const results = await job.ask(Op.Analyse, withRun(run).words(AnalysisKind.Slope));
  return { mmPerDeg: results.double() / 360, index: results.word() };
}

export async function largestSectorRangeMm(job: ControllerJob, run: Run, sectorDeg: number): Promise<number> {
  const results = await job.ask(
    Op.Analyse,
    withRun(run)
      .words(AnalysisKind.Sector)
      .doubles(sectorDeg / 360),
  );
  return results.word() * run.set.stepMm;
}

/** Writes evenly spaced readings of one turn, from `startDeg` on, over a stretch of the same set. */
export async function resampleRun(
  job: ControllerJob,
  run: Run,
  target: Omit<Run, "set">,
  startDeg: number,
): Promise<void> {
  await job.ask(
    Op.Analyse,
    withRun(run)
      .words(AnalysisKind.Resample, target.first, target.count)
      .doubles(startDeg / 360),
  );
}

/** Replaces the run by the mean of `runCount` such runs. Returns the largest difference between them at one place. */
export async function averageRuns(job: ControllerJob, run: Run, runCount: number): Promise<number> {
  const results = await job.ask(Op.Analyse, withRun(run).words(AnalysisKind.Average, runCount));
  return results.word() * run.set.stepMm;
}
