// Gauge studies. Type 1: one master, measured many times. R&R: a crossed, balanced two-way analysis of variance, with
// parts and operators as random effects; a negative variance estimate becomes zero. One pass over the readings.
import jStat from "jstat";
import { GaugeError } from "../../common/errors.js";
import { stepOf } from "./resolution.js";

/** The interaction is pooled with the error when its p-value is above this. */
const POOLING_P = 0.25;
const CAPABLE_INDEX = 1.33;
const COARSEST_STEP_PERCENT = 5;

interface Resolution {
  /** As stated, or else the step that the readings show: 0 if they show none. */
  resolution: number;
  /** Absent without a tolerance. */
  percentResolution?: number;
  warnings: string[];
}

export interface TypeOneStudy extends Resolution {
  count: number;
  mean: number;
  standardDeviation: number;
  /** Absent without a reference value, and `cgk` with it. */
  bias?: number;
  cg: number;
  cgk?: number;
  capable: boolean;
}

export interface Reading {
  part: string;
  operator: string;
  value: number;
}

export interface RepeatabilityStudy extends Resolution {
  parts: number;
  operators: number;
  trials: number;
  sumsOfSquares: { part: number; operator: number; interaction: number; error: number; total: number };
  /** Absent with one operator. */
  interactionP?: number;
  pooled: boolean;
  /** Standard deviations. */
  ev: number;
  av: number;
  interaction: number;
  grr: number;
  pv: number;
  tv: number;
  percentGrr: number;
  /** Six times `grr`, against the tolerance if one was given. */
  percentTolerance?: number;
  ndc: number;
  /** By `percentTolerance` if there is one, else by `percentGrr`. Too coarse a resolution is unacceptable. */
  rating: "good" | "marginal" | "unacceptable";
}

const NO_SCATTER = new GaugeError(
  "degenerate",
  "Repeated readings never differ, so the gauge's scatter cannot be estimated.",
  "Record more decimals, or use a probe with a finer resolution.",
);

/** It has a warning only if it is too coarse. */
function resolutionOf(values: number[], tolerance?: number, statedMm?: number): Resolution {
  const resolution = statedMm ?? stepOf(values) ?? 0;
  if (tolerance === undefined) return { resolution, warnings: [] };
  const percentResolution = Number(((100 * resolution) / tolerance).toPrecision(6));
  const warning =
    `The resolution of ${Number(resolution.toPrecision(6))} mm is ${Math.ceil(10 * percentResolution) / 10} % of the ` +
    `tolerance, and may be at most ${COARSEST_STEP_PERCENT} %.` +
    (statedMm === undefined ? " If the gauge's step is finer than these readings show, give --resolution." : "");
  return { resolution, percentResolution, warnings: percentResolution > COARSEST_STEP_PERCENT ? [warning] : [] };
}

export function typeOneStudy(values: number[], tolerance: number, reference?: number, stepMm?: number): TypeOneStudy {
  if (values.length < 10) {
    throw new GaugeError("input", `A type-1 study has ${values.length} readings.`, "Take 25 to 50, and at least 10.");
  }
  if (values.every((value) => value === values[0])) throw NO_SCATTER;
  const [mean, standardDeviation] = [jStat.mean(values), jStat.stdev(values, true)];
  const bias = reference === undefined ? undefined : mean - reference;
  const cg = (0.2 * tolerance) / (6 * standardDeviation);
  const cgk = bias === undefined ? undefined : (0.1 * tolerance - Math.abs(bias)) / (3 * standardDeviation);
  const step = resolutionOf(values, tolerance, stepMm);
  const warnings = [
    ...step.warnings,
    ...(values.length < 25 ? ["Fewer than 25 readings make these indices uncertain."] : []),
    ...(bias === undefined ? ["Without --reference the bias is unknown, so only Cg is judged."] : []),
  ];
  const capable = (cgk ?? cg) >= CAPABLE_INDEX && step.warnings.length === 0;
  return { count: values.length, mean, standardDeviation, bias, cg, cgk, capable, ...step, warnings };
}

/** The readings by part, operator and trial. */
function arrange(readings: Reading[]): number[][][] {
  const byPart = new Map<string, Map<string, number[]>>();
  for (const { part, operator, value } of readings) {
    const byOperator = byPart.get(part) ?? new Map<string, number[]>();
    byPart.set(part, byOperator);
    if (!byOperator.get(operator)?.push(value)) byOperator.set(operator, [value]);
  }
  const operators = [...new Set(readings.map(({ operator }) => operator))];
  const trials = Math.round(readings.length / (byPart.size * operators.length));
  if (byPart.size < 2 || trials < 2) {
    throw new GaugeError(
      "input",
      "An R&R study needs two or more parts, each measured at least twice by every operator.",
      "Ten parts, three operators and three trials are usual.",
    );
  }
  return [...byPart].map(([part, byOperator]) =>
    operators.map((operator) => {
      const cell = byOperator.get(operator) ?? [];
      if (cell.length === trials) return cell;
      throw new GaugeError(
        "input",
        `Part ${part} has ${cell.length} readings${operator && ` by operator ${operator}`}, where others have ${trials}.`,
        "Every operator must measure every part equally often.",
      );
    }),
  );
}

export function repeatabilityStudy(readings: Reading[], tolerance?: number, stepMm?: number): RepeatabilityStudy {
  const cells = arrange(readings);
  const [parts, operators, trials] = [cells.length, cells[0].length, cells[0][0].length];
  if (cells.flat().every((cell) => cell.every((value) => value === cell[0]))) throw NO_SCATTER;
  const total = jStat.sumsqerr(cells.flat(2));
  const part = operators * trials * jStat.sumsqerr(cells.map((row) => jStat.mean(row.flat())));
  const operatorMeans = cells[0].map((_, at) => jStat.mean(cells.flatMap((row) => row[at])));
  const operator = parts * trials * jStat.sumsqerr(operatorMeans);
  const error = jStat.sum(cells.flat().map((cell) => jStat.sumsqerr(cell)));
  const crossed = Math.max(0, total - part - operator - error);

  const [crossedFreedom, errorFreedom] = [(parts - 1) * (operators - 1), parts * operators * (trials - 1)];
  const ratio = crossed / crossedFreedom / (error / errorFreedom);
  const interactionP = operators > 1 ? 1 - jStat.centralF.cdf(ratio, crossedFreedom, errorFreedom) : undefined;
  const pooled = interactionP === undefined || interactionP > POOLING_P;
  const errorSquare = pooled ? (error + crossed) / (errorFreedom + crossedFreedom) : error / errorFreedom;
  const crossedSquare = pooled ? errorSquare : crossed / crossedFreedom;

  const deviation = (variance: number): number => Math.sqrt(Math.max(0, variance));
  const ev = deviation(errorSquare);
  const interaction = deviation((crossedSquare - errorSquare) / trials);
  const av = operators > 1 ? deviation((operator / (operators - 1) - crossedSquare) / (parts * trials)) : 0;
  const pv = deviation((part / (parts - 1) - crossedSquare) / (operators * trials));
  const grr = Math.hypot(ev, av, interaction);
  const tv = Math.hypot(grr, pv);
  const percentGrr = (100 * grr) / tv;
  const percentTolerance = tolerance === undefined ? undefined : (600 * grr) / tolerance;
  const step = resolutionOf(cells.flat(2), tolerance, stepMm);
  const judged = step.warnings.length > 0 ? Infinity : (percentTolerance ?? percentGrr);
  return {
    ...{ parts, operators, trials, sumsOfSquares: { part, operator, interaction: crossed, error, total } },
    ...{ interactionP, pooled, ev, av, interaction, grr, pv, tv, percentGrr, percentTolerance },
    ndc: Math.floor((1.41 * pv) / grr),
    rating: judged < 10 ? "good" : judged <= 30 ? "marginal" : "unacceptable",
    ...step,
  };
}
