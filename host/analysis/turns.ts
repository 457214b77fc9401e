// The mean of several turns, which the controller resamples to common angles.
import { AnalysisKind, SetKind } from "../../protocol/operations.js";
import { Op } from "../../protocol/wire.js";
import type { Job } from "../controller/job.js";
import { readRun, withRun } from "../controller/trace-operations.js";
import { middleOf, series } from "../geometry/series.js";
import { type Trace, countOf, joinRings } from "../samples/samples.js";

/** `spreadMm` is the largest difference between the turns at one angle. The mean starts at `startDeg`. */
export async function averageTurns(
  job: Job,
  turns: Trace[],
  startDeg = turns[0].angleDeg[0],
): Promise<{ mean: Trace; spreadMm: number }> {
  job.requireFull("Averaging several turns");
  const all = joinRings(turns);
  const count = turns.reduce((fewest, turn) => Math.min(fewest, countOf(turn)), Infinity);
  const columns = { abscissa: all.angleDeg, levelsMm: Float64Array.of(0), readingsMm: all.readingMm, zeroMm: 0 };
  const [set] = await job.store.hold([{}], () => [
    job.store.addTrace({ ...columns, kind: SetKind.RadialTrace, willChange: true, sensitive: false }),
  ]);
  for (const [i, turn] of turns.entries()) {
    const run = { set, first: all.ringStarts![i], count: countOf(turn) };
    await job.ask(
      Op.Analyse,
      withRun(run)
        .words(AnalysisKind.Resample, i * count, count)
        .doubles(startDeg / 360),
    );
  }
  const first = { set, first: 0, count };
  const spreadMm =
    (await job.ask(Op.Analyse, withRun(first).words(AnalysisKind.Average, turns.length))).word() * set.stepMm;
  const mean: Trace = {
    ...turns[0],
    angleDeg: series(count, (i) => startDeg + (360 * i) / count),
    levelMm: new Float64Array(count).fill(middleOf(all.levelMm)),
    readingMm: await readRun(job, first),
    ringStarts: [0, count],
  };
  return { mean, spreadMm };
}
