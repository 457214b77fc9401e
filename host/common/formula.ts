// What can be told from a formula's tree without a turn's readings.
import type { Formula } from "./types/formula.js";

const operandsOf = (formula: Formula): Formula[] => ("operands" in formula ? formula.operands : []);

export const nodesOf = (formula: Formula): Formula[] => [formula, ...operandsOf(formula).flatMap(nodesOf)];

export const featuresOf = (formula: Formula): string[] => [
  ...new Set(nodesOf(formula).flatMap((node) => (node.kind === "readings" ? node.feature : []))),
];

/** It has a value for each instant, which nothing has reduced. */
export const variesOverTurn = (formula: Formula): boolean =>
  formula.kind === "readings" || (formula.kind !== "reduction" && operandsOf(formula).some(variesOverTurn));

export const takesRange = (formula: Formula): boolean =>
  nodesOf(formula).some((node) => node.kind === "reduction" && node.reducer === "range");

/** One node's value from its operands' values. A reduction is that of a single instant. */
export function applied(node: Extract<Formula, { operands: unknown }>, values: number[]): number {
  const [left, right] = values;
  if (node.kind === "choice") return Math[node.pick](...values);
  if (node.kind === "root") return Math.sqrt(left);
  if (node.kind === "reduction") return node.reducer === "range" ? 0 : left;
  return { "+": left + right, "-": left - right, "*": left * right, "/": left / right }[node.operator];
}

/** The value if each probe read the same all the way round. */
export function steadyValue(formula: Formula, readingOf: (feature: string) => number): number {
  if (formula.kind === "number") return formula.value;
  if (formula.kind === "readings") return readingOf(formula.feature);
  return applied(
    formula,
    formula.operands.map((operand) => steadyValue(operand, readingOf)),
  );
}

/** Whether moving this probe's zero moves the value, as it does a size and not a variation. */
export function restsOnZero(formula: Formula, feature: string): boolean {
  const valueAt = (shiftMm: number): number => steadyValue(formula, (name) => (name === feature ? shiftMm : 0));
  return [-1, 1].some((shiftMm) => !(Math.abs(valueAt(shiftMm) - valueAt(0)) < 1e-9));
}
