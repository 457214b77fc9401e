// The mean of several turns, which the controller resamples to common angles.
import { SetKind } from "../../../protocol/operations.js";
import { averageRuns, resampleRun } from "../../device/controller/analysis-operations.js";
import type { ControllerJob } from "../../device/controller/job.js";
import type { HeldSet } from "../../device/controller/sample-store.js";
import { readRun } from "../../device/controller/trace-operations.js";
import { hasGaps, longestUsualStep, usualStep } from "../filtering/steps.js";
import { indicesTo, joinSeries, middleOf, pick, series } from "../../common/geometry/series.js";
import { wrapDegrees } from "../../common/geometry/vector.js";
import { GaugeError } from "../../common/errors.js";
import { gapsOf } from "../samples/rings.js";
import { type Trace, countOf } from "../samples/samples.js";

const SAME_ANGLE_DEG = 1e-6;

/** Which of `count` even angles from `startDeg` lie in no turn's gap. */
function seenByAll(turns: Trace[], startDeg: number, count: number): number[] {
  const unseen = new Uint8Array(count);
  for (const { angleDeg } of turns) {
    const steps = gapsOf(angleDeg);
    const longest = longestUsualStep(steps);
    steps.forEach((step, i) => {
      if (step <= longest) return;
      const from = wrapDegrees(angleDeg[i] - startDeg);
      const end = ((from + step - SAME_ANGLE_DEG) * count) / 360;
      for (let k = Math.ceil(((from + SAME_ANGLE_DEG) * count) / 360); k < end; k++) unseen[k % count] = 1;
    });
  }
  return indicesTo(count).filter((k) => !unseen[k]);
}

/** Leaves `count` readings of each turn on the controller, one turn after another. */
async function resample(job: ControllerJob, turns: Trace[], startDeg: number, count: number): Promise<HeldSet> {
  // Each turn is padded to the room that its result takes.
  const room = turns.reduce((most, turn) => Math.max(most, countOf(turn)), count);
  const padded = (column: "angleDeg" | "readingMm"): Float64Array =>
    joinSeries(turns.map((turn) => series(room, (i) => turn[column][i] ?? turn[column][0])));
  const columns = { abscissa: padded("angleDeg"), readingsMm: padded("readingMm"), levelsMm: Float64Array.of(0) };
  const [set] = await job.store.holdOnce(() => [
    job.store.addTrace({ ...columns, zeroMm: 0, kind: SetKind.RadialTrace, willChange: true, sensitive: false }),
  ]);
  for (const [i, turn] of turns.entries()) {
    await resampleRun(job, { set, first: i * room, count: countOf(turn) }, { first: i * count, count }, startDeg);
  }
  return set;
}

/** `spreadMm` is the largest difference between the turns at one angle. The mean starts at `startDeg`. */
export async function averageTurns(
  job: ControllerJob,
  turns: Trace[],
  startDeg = turns[0].angleDeg[0],
): Promise<{ mean: Trace; spreadMm: number }> {
  job.requireFull("Averaging several turns");
  const count = turns.reduce((fewest, turn) => {
    const steps = gapsOf(turn.angleDeg);
    return Math.min(fewest, hasGaps(steps) ? Math.round(360 / usualStep(steps)) : steps.length);
  }, Infinity);
  const seen = seenByAll(turns, startDeg, count);
  if (seen.length < 3 || turns.some((turn) => countOf(turn) < 3))
    throw new GaugeError("degenerate", "The turns have too few angles in common.", "Probe more points in each turn.");
  let set = await resample(job, turns, startDeg, count);
  if (seen.length < count) {
    const all = await readRun(job, { set, first: 0, count: turns.length * count });
    const kept = joinSeries(turns.map((_, i) => pick(all.subarray(i * count), seen)));
    [set] = await job.store.holdOnce(() => [job.store.addValues(kept)]);
  }
  const first = { set, first: 0, count: seen.length };
  const spreadMm = await averageRuns(job, first, turns.length);
  const mean: Trace = {
    ...turns[0],
    angleDeg: Float64Array.from(seen, (k) => startDeg + (360 * k) / count),
    levelMm: new Float64Array(seen.length).fill(middleOf(joinSeries(turns.map(({ levelMm }) => levelMm)))),
    readingMm: await readRun(job, first),
    ringStarts: [0, seen.length],
  };
  return { mean, spreadMm };
}
