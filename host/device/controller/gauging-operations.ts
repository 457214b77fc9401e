// The controller's Tally and ThreeProbes operations, typed. protocol/README.md gives their meaning.
import { FormulaStep, SQUARED_SHIFT, TallyKind } from "../../../protocol/gauging.js";
import { Op } from "../../../protocol/wire.js";
import { GaugeError } from "../../common/errors.js";
import { PACKET_OVERHEAD_BYTES, type Results } from "../link/packets.js";
import type { ControllerJob } from "./job.js";
import type { Run } from "./model-operations.js";
import { withRun } from "./trace-operations.js";

export interface Tally {
  count: number;
  leastMm: number;
  greatestMm: number;
  meanMm: number;
}

/** Where a ring's centre lies from the spindle's axis. */
export interface Centring {
  eccentricityMm: number;
  directionDeg: number;
  radiusMm: number;
}

export type ProgramStep =
  | [kind: FormulaStep.Push, weight: number, offset: number, constant: number]
  | [kind: FormulaStep.AddReading, weight: number, offset: number]
  | [kind: FormulaStep.Sum | FormulaStep.Least | FormulaStep.Greatest];

const countsOf = (degrees: number): number => Math.round((degrees / 360) * 2 ** 32) >>> 0;
const readWide = (results: Results): number => results.signed() * 2 ** 32 + results.word();

function readTally(results: Results, originMm: number, stepMm: number): Tally {
  const [count, least, greatest, sum] = [results.word(), results.signed(), results.signed(), readWide(results)];
  const [leastMm, greatestMm, meanMm] = [least, greatest, sum / count].map((steps) => originMm + steps * stepMm);
  return { count, leastMm, greatestMm, meanMm };
}

/** A sample whose opposite lies in a step longer than `longestStepDeg` gives no size. The mean and the variance need `withSums`. */
export async function tallyTwoPointSizes(
  job: ControllerJob,
  run: Run,
  { eccentricityMm, directionDeg, radiusMm }: Centring,
  longestStepDeg: number,
  withSums: boolean,
): Promise<Tally & { varianceMm2: number }> {
  const { originMm, stepMm } = run.set;
  const swing = countsOf((2 * eccentricityMm * 180) / Math.PI / radiusMm);
  const shortening = Math.round(eccentricityMm ** 2 / radiusMm / stepMm);
  const results = await job.ask(
    Op.Tally,
    withRun(run).words(
      TallyKind.TwoPointSizes,
      countsOf(directionDeg),
      swing,
      shortening,
      countsOf(longestStepDeg),
      withSums,
    ),
  );
  const tally = readTally(results, 2 * originMm, stepMm);
  const meanSquareMm2 = (readWide(results) / tally.count) * (stepMm * 2 ** SQUARED_SHIFT) ** 2;
  return { ...tally, varianceMm2: Math.max(meanSquareMm2 - (tally.meanMm - 2 * originMm) ** 2, 0) };
}

/** The program's value v means `originMm + stepMm · v`. */
export async function tallyProgram(
  job: ControllerJob,
  run: Run,
  program: ProgramStep[],
  originMm: number,
  stepMm: number,
): Promise<Tally> {
  job.requireFull("A formula");
  const args = withRun(run).words(TallyKind.Formula, program.length, ...program.flat().map((word) => word >>> 0));
  if (args.encode().length + PACKET_OVERHEAD_BYTES > job.info.lineBytes)
    throw new GaugeError(
      "capacity",
      "The formula is too long for the controller's lines.",
      "Make several checks of it.",
    );
  return readTally(await job.ask(Op.Tally, args), originMm, stepMm);
}

/** Replaces the run by the form that it and the next two show. Harmonics whose gain is below `leastGain` are its own. */
export async function separateThreeProbes(
  job: ControllerJob,
  run: Run,
  anglesDeg: readonly number[],
  weights: readonly number[],
  leastGain: number,
): Promise<void> {
  const total = weights.reduce((sum, weight) => sum + Math.abs(weight), 0);
  await job.ask(
    Op.ThreeProbes,
    withRun(run)
      .words(...weights.map((weight) => Math.round((weight / total) * 2 ** 30) >>> 0))
      .words(...anglesDeg.slice(1).map((degrees) => countsOf(degrees - anglesDeg[0])))
      .words(Math.ceil((leastGain / total) ** 2 * 2 ** 28)),
  );
}
