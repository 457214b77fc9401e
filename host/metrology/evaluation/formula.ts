// A formula check: its probes' readings at 20 °C, instant by instant, and the value that the formula makes of them.
import { GaugeError } from "../../common/errors.js";
import { applied, featuresOf, restsOnZero, steadyValue, takesRange, variesOverTurn } from "../../common/formula.js";
import { coversAngle } from "../../common/geometry/gaps.js";
import { indicesTo, meanOf, pick, rangeOf } from "../../common/geometry/series.js";
import type { Formula } from "../../common/types/formula.js";
import type { PlanCheck } from "../../common/types/plan.js";
import type { LiveData, ProbeData } from "../../common/types/probe-data.js";
import type { Evaluation } from "../../common/types/results.js";
import type { Named } from "../datums/drawing.js";
import { checkTurn } from "../features/coverage.js";
import type { Logbook } from "../features/logbook.js";
import { type Readings, areSimultaneous, doubtTwins, interleaved, readingsOf } from "../preparation/instants.js";
import { type Growth, growthOf, readingAt20, zeroOf } from "../preparation/temperature.js";
import { doubtZeros } from "../preparation/zeros.js";
import { unseenDegrees } from "../samples/sections.js";
import { ReadingTable, type Sum, addSums, constantSum, scaleSum } from "./formula-program.js";
import { decide, notesOf } from "./verdict.js";

type FormulaCheck = Extract<PlanCheck, { kind: "formula" }>;

/** A smaller value is a deviation from some length, and not the length that has grown. */
const LEAST_WHOLE_MM = 0.5;

export interface RawPart {
  described(name: string): Named;
  dataOf(name: string, planned?: ProbeData): LiveData;
  /** By their features' names, so that formulas over the same probes send them once. */
  tables: Map<string, ReadingTable>;
}

interface Probe extends Readings {
  feature: Named;
  growth?: Growth;
}

const refuse = (reason: string, remedy: string): never => {
  throw new GaugeError("input", reason, remedy);
};

function instantsOf(logbook: Logbook, probes: Probe[]): Readings[] {
  const isLeftOut = (spindleDeg: number): boolean =>
    probes.some(({ feature: { exclude = [], mount } }) =>
      exclude.some((range) => range !== "auto" && coversAngle(range, spindleDeg + (mount?.atDeg ?? 0))),
    );
  if (probes.some(({ feature }) => feature.exclude?.some((range) => range !== "auto")))
    logbook.conventions.add("An instant is left out if any of the probes is within an excluded angle.");
  if (!areSimultaneous(probes)) {
    logbook.conventions.add("The probes have different angles, so each is interpolated at the others'.");
    return interleaved(probes, isLeftOut);
  }
  const { angleDeg } = probes[0];
  const kept = indicesTo(angleDeg.length).filter((i) => !isLeftOut(angleDeg[i]));
  return probes.map((probe) => ({
    ...probe,
    angleDeg: pick(angleDeg, kept),
    readingsMm: pick(probe.readingsMm, kept),
  }));
}

/** Whether each probe's own readings can be taken to 20 °C. If not, the formula's whole value must be. */
function coolsEachProbe(probes: Probe[]): boolean {
  const cold = probes.find(({ growth }) => !growth);
  if (cold && probes.some(({ growth }) => growth))
    refuse(`"${cold.name}" has no temperature, unlike the formula's other features.`, "Give each one, or none.");
  const isPlaced = ({ areWhole, feature }: Probe): boolean => areWhole || zeroOf(feature) !== undefined;
  if (cold || probes.every(isPlaced)) return true;
  const lacking = probes.find((probe) => !isPlaced(probe))!;
  if (probes.some(isPlaced) || new Set(probes.map(({ growth }) => growth!.convention)).size > 1)
    refuse(`"${lacking.name}" does not say what length has grown.`, "Give it a radius, or on a face its source's z.");
  return false;
}

/** `constantMm` is the formula's value on the master, where all readings are 0. */
function wholeAt20(check: FormulaCheck, growth: Growth, valueMm: number, constantMm: number): number {
  const isLength = check.features.some((name) => restsOnZero(check.formula, name));
  if (isLength && Math.abs(valueMm) < LEAST_WHOLE_MM)
    refuse(
      "The formula is a deviation, and does not say what length has grown.",
      "Add the master's length to it, or give each feature its radius.",
    );
  return constantMm + readingAt20(growth, constantMm, valueMm - constantMm);
}

class Calculation {
  /** What the formula's outermost reductions have reduced. */
  readonly reduced: Sum[] = [];

  constructor(
    private readonly names: string[],
    private readonly table: ReadingTable,
  ) {}

  async valueOf(formula: Formula): Promise<number> {
    if (formula.kind === "number") return formula.value;
    // Only a still part's readings stand outside a reduction.
    if (formula.kind === "readings" || variesOverTurn(formula))
      return (await this.table.tally(await this.sumOf(formula))).meanMm;
    if (formula.kind === "reduction") {
      const outer = this.reduced.length;
      const sum = await this.sumOf(formula.operands[0]);
      this.reduced.splice(outer, Infinity, sum);
      const { leastMm, greatestMm, meanMm } = await this.table.tally(sum);
      return { min: leastMm, max: greatestMm, mean: meanMm, range: greatestMm - leastMm }[formula.reducer];
    }
    const values: number[] = [];
    for (const operand of formula.operands) values.push(await this.valueOf(operand));
    const value = applied(formula, values);
    if (Number.isFinite(value)) return value;
    throw new GaugeError("degenerate", "The formula divides by zero, or takes a negative root.", "Check its signs.");
  }

  private async sumOf(formula: Formula): Promise<Sum> {
    const empty = constantSum(0, this.names.length);
    if (formula.kind === "readings")
      return { ...empty, weights: this.names.map((name) => Number(name === formula.feature)) };
    if (!variesOverTurn(formula)) return { ...empty, constantMm: await this.valueOf(formula) };
    const sums: Sum[] = [];
    for (const operand of "operands" in formula ? formula.operands : []) sums.push(await this.sumOf(operand));
    if (formula.kind === "choice") return { ...empty, choices: [{ pick: formula.pick, among: sums }] };
    const [left, right] = sums;
    const { operator, operands } = formula as Extract<Formula, { kind: "operation" }>;
    if (operator === "+" || operator === "-") return addSums(left, scaleSum(right, operator === "+" ? 1 : -1));
    if (variesOverTurn(operands[1])) return scaleSum(right, left.constantMm);
    if (operator === "/" && right.constantMm === 0)
      throw new GaugeError("degenerate", "The formula divides by zero.", "Check its signs.");
    return scaleSum(left, operator === "*" ? right.constantMm : 1 / right.constantMm);
  }
}

/** What is reduced, about its mean. */
function plotOf(table: ReadingTable, sum: Sum, angleDeg: Float64Array): Evaluation["plot"] {
  const values = Array.from(angleDeg, (_, instant) => table.valueAt(sum, instant));
  const meanMm = meanOf(values);
  const contactIndices = Object.values(rangeOf(values)).map((extreme) => values.indexOf(extreme));
  return {
    kind: "polar",
    angle: [...angleDeg],
    deviation: values.map((mm) => mm - meanMm),
    contactIndices,
  };
}

export async function checkFormula(
  logbook: Logbook,
  part: RawPart,
  check: FormulaCheck,
  { uncertainty, plot }: { uncertainty?: number; plot?: boolean },
): Promise<Evaluation> {
  const { formula, text, lowerMm, upperMm } = check;
  const names = featuresOf(formula).sort();
  const probes = names.map((name): Probe => {
    const feature = part.described(name);
    const data = part.dataOf(name, feature.data);
    doubtZeros(logbook, feature, data);
    return { ...readingsOf(name, feature, data), feature, growth: growthOf(feature, data) };
  });
  doubtTwins(
    logbook,
    probes.filter(({ feature }) => feature.live !== "probe"),
  );
  const isEachCooled = coolsEachProbe(probes);
  const instants = instantsOf(logbook, probes);
  const { angleDeg } = instants[0];
  const isStill = probes[0].angleDeg.length === 1;
  if (angleDeg.length === 0) refuse("No reading is left.", "Exclude less.");
  if (isStill && takesRange(formula)) refuse("One reading has no range.", "Turn the part, or combine probes.");
  if (!isStill && variesOverTurn(formula))
    refuse("The formula has a value for each reading.", "Reduce them with min, max, mean or range.");
  for (const { feature } of isStill ? [] : probes) checkTurn(logbook, feature, unseenDegrees(angleDeg));

  const key = JSON.stringify(names);
  if (!part.tables.has(key)) {
    const columns = probes.map(({ growth, feature, areWhole }, i) =>
      instants[i].readingsMm.map((mm) => {
        if (!growth || !isEachCooled) return mm;
        return areWhole ? (mm * growth.master) / growth.part : readingAt20(growth, zeroOf(feature)!, mm);
      }),
    );
    part.tables.set(key, new ReadingTable(logbook.job, columns));
  }
  const table = part.tables.get(key)!;
  const calculation = new Calculation(names, table);
  let value = await calculation.valueOf(formula);
  const [{ growth }] = probes;
  if (growth && !isEachCooled)
    value = wholeAt20(
      check,
      growth,
      value,
      steadyValue(formula, () => 0),
    );
  logbook.conventions.add(
    isStill ? "Formula: one reading of each probe." : `Formula: ${angleDeg.length} instants, with no filter.`,
  );
  for (const probe of probes) if (probe.growth) logbook.conventions.add(probe.growth.convention);
  return {
    ...{ spec: `formula ${text}`, characteristic: "formula", value, tolerance: upperMm },
    ...(lowerMm !== undefined && { lowerLimit: lowerMm }),
    verdict: decide(value, upperMm, uncertainty, lowerMm),
    ...(plot &&
      !isStill &&
      calculation.reduced.length === 1 && { plot: plotOf(table, calculation.reduced[0], angleDeg) }),
    ...notesOf(logbook, uncertainty),
  };
}
