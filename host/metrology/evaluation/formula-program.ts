// Problem: have the controller reduce a formula's values over the turn, in integers.
// Method: between its reductions a formula is made of weighted sums, and of the least or greatest among such sums. Weights
// are multiplied through to the readings, and each sum keeps its constant apart, so that the integers hold only what
// varies. One unit then suits the largest value that any sum can reach.
// Cost: a pass over the instants for each term, in stretches that fit the smallest controller.
import {
  FORMULA_VALUE_BITS,
  FORMULA_WEIGHT_BITS,
  FormulaStep,
  MAX_FORMULA_DEPTH,
  MAX_FORMULA_STEPS,
} from "../../../protocol/gauging.js";
import { READING_BITS, SetKind } from "../../../protocol/operations.js";
import { joinSeries, rangeOf } from "../../common/geometry/series.js";
import { type ProgramStep, type Tally, tallyProgram } from "../../device/controller/gauging-operations.js";
import type { ControllerJob } from "../../device/controller/job.js";
import type { HeldSet } from "../../device/controller/sample-store.js";
import { unsupported } from "../features/feature.js";

/** Of all the probes together. */
const READINGS_AT_ONCE = 8192;

export interface Sum {
  constantMm: number;
  /** By probe. */
  weights: number[];
  choices: { pick: "min" | "max"; among: Sum[] }[];
}

export const constantSum = (constantMm: number, probes: number): Sum => ({
  constantMm,
  weights: new Array<number>(probes).fill(0),
  choices: [],
});

export const addSums = (one: Sum, other: Sum): Sum => ({
  constantMm: one.constantMm + other.constantMm,
  weights: one.weights.map((weight, probe) => weight + other.weights[probe]),
  choices: [...one.choices, ...other.choices],
});

export const scaleSum = ({ constantMm, weights, choices }: Sum, factor: number): Sum => ({
  constantMm: factor * constantMm,
  weights: weights.map((weight) => factor * weight),
  choices: choices.map(({ pick, among }) => ({
    pick: factor < 0 ? (pick === "min" ? "max" : "min") : pick,
    among: among.map((sum) => scaleSum(sum, factor)),
  })),
});

/** Steps whose numbers are still millimetres and plain weights. They leave a value within `reachMm` of 0, less `baseMm`. */
interface Draft {
  /** With `shiftMm` added to that value. */
  stepsFor(shiftMm: number): ProgramStep[];
  baseMm: number;
  reachMm: number;
  depth: number;
}

type Terms = (weights: number[]) => Draft;

function choiceOf({ pick, among }: Sum["choices"][number], termsOf: Terms): Draft {
  const inner = among.map((sum) => draftOf(sum, termsOf));
  const baseMm = Math[pick](...inner.map((each) => each.baseMm));
  const choose: ProgramStep = [pick === "min" ? FormulaStep.Least : FormulaStep.Greatest];
  return {
    stepsFor: (shiftMm) =>
      inner.flatMap((each, rank) => [...each.stepsFor(shiftMm + each.baseMm - baseMm), ...(rank > 0 ? [choose] : [])]),
    baseMm,
    reachMm: Math.max(...inner.map((each) => each.reachMm + Math.abs(each.baseMm - baseMm))),
    depth: Math.max(...inner.map(({ depth }, rank) => depth + Number(rank > 0))),
  };
}

function draftOf({ constantMm, weights, choices }: Sum, termsOf: Terms): Draft {
  const drafts = choices.map((choice) => choiceOf(choice, termsOf));
  if (drafts.length === 0 || weights.some((weight) => weight !== 0)) drafts.push(termsOf(weights));
  const whole = drafts.reduce((one, other) => ({
    stepsFor: (shiftMm) => [...one.stepsFor(shiftMm), ...other.stepsFor(0), [FormulaStep.Sum]],
    baseMm: one.baseMm + other.baseMm,
    reachMm: one.reachMm + other.reachMm,
    depth: Math.max(one.depth, other.depth + 1),
  }));
  return { ...whole, baseMm: whole.baseMm + constantMm };
}

/** A probe's reading is its origin, and on the controller up to `reachMm` more or less. */
function weightedReadings(weights: number[], originsMm: number[], reachMm: number, count: number): Draft {
  const [first = [0, 0], ...others] = weights.flatMap((weight, probe) =>
    weight === 0 ? [] : [[weight, probe * count]],
  );
  return {
    stepsFor: (shiftMm) => [
      [FormulaStep.Push, first[0], first[1], shiftMm],
      ...others.map(([weight, offset]): ProgramStep => [FormulaStep.AddReading, weight, offset]),
    ],
    baseMm: weights.reduce((sum, weight, probe) => sum + weight * originsMm[probe], 0),
    reachMm: weights.reduce((sum, weight) => sum + Math.abs(weight) * reachMm, 0),
    depth: 1,
  };
}

/** Several probes' readings of the same instants. */
export class ReadingTable {
  private readonly originsMm: number[];
  private readonly stretches: Float64Array[] = [];

  constructor(
    private readonly job: ControllerJob,
    private readonly columns: Float64Array[],
  ) {
    this.originsMm = columns.map((column) => column[0]);
    const length = Math.floor(READINGS_AT_ONCE / columns.length);
    for (let first = 0; first < columns[0].length; first += length) {
      const pieces = columns.map((column) => column.subarray(first, first + length).map((mm) => mm - column[0]));
      this.stretches.push(joinSeries(pieces));
    }
  }

  async tally(sum: Sum): Promise<Tally> {
    const tallies: Tally[] = [];
    for (const stretch of this.stretches) tallies.push(await this.tallyStretch(sum, stretch));
    const count = tallies.reduce((total, each) => total + each.count, 0);
    return {
      count,
      leastMm: rangeOf(tallies.map(({ leastMm }) => leastMm)).least,
      greatestMm: rangeOf(tallies.map(({ greatestMm }) => greatestMm)).greatest,
      meanMm: tallies.reduce((total, each) => total + (each.meanMm * each.count) / count, 0),
    };
  }

  /** For a picture only. */
  valueAt({ constantMm, weights, choices }: Sum, instant: number): number {
    const weighted = weights.reduce(
      (total, weight, probe) => total + weight * this.columns[probe][instant],
      constantMm,
    );
    return choices.reduce(
      (total, { pick, among }) => total + Math[pick](...among.map((sum) => this.valueAt(sum, instant))),
      weighted,
    );
  }

  private tallyStretch(sum: Sum, stretch: Float64Array): Promise<Tally> {
    const { job } = this;
    const columns = {
      abscissa: { start: 0, spacing: 1 },
      levelsMm: Float64Array.of(0),
      readingsMm: stretch,
      zeroMm: 0,
    };
    const add = (): HeldSet[] => [
      job.store.addTrace({ ...columns, kind: SetKind.Profile, willChange: false, sensitive: false }),
    ];
    return job.batch(
      () => job.store.hold([stretch], add),
      ([set]) => this.run(sum, set),
    );
  }

  private run(sum: Sum, set: HeldSet): Promise<Tally> {
    const count = set.count / this.originsMm.length;
    const originsMm = this.originsMm.map((mm) => mm + set.originMm);
    const { stepsFor, baseMm, reachMm, depth } = draftOf(sum, (weights) =>
      weightedReadings(weights, originsMm, set.stepMm * 2 ** READING_BITS, count),
    );
    const steps = stepsFor(0);
    if (steps.length > MAX_FORMULA_STEPS || depth > MAX_FORMULA_DEPTH)
      throw unsupported("The formula has too many terms, or nests too deeply.", "Make several checks of it.");
    const unitMm = Math.max(reachMm, 1e-12) / (2 ** FORMULA_VALUE_BITS - 2 * MAX_FORMULA_STEPS);
    const program = steps.map((step): ProgramStep => {
      if (step.length === 1) return step;
      const weight = Math.round(((step[1] * set.stepMm) / unitMm) * 2 ** FORMULA_WEIGHT_BITS);
      return step.length === 3 ? [step[0], weight, step[2]] : [step[0], weight, step[2], Math.round(step[3] / unitMm)];
    });
    return tallyProgram(this.job, { set, first: 0, count }, program, baseMm, unitMm);
  }
}
