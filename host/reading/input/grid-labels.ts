// Finds the numbers or positions that label a grid's rows and columns. To take heights for labels would hide them, so
// labels are left out only where no height could look so. Short of that, the file is refused.
import { rangeOf, spanOf } from "../../common/geometry/series.js";
import { isNumber } from "./numbers.js";
import { quote, refuse } from "./refusal.js";
import { type TableHead, widthOf } from "./table-head.js";
import type { Row } from "./types.js";
import {
  type WrittenNumbers,
  columnOf,
  evenStep,
  isDigits,
  isNumbering,
  rowOf,
  runsOneWay,
  withoutFirst,
} from "./written-numbers.js";

/** The labels that stand among a grid's numbers. */
export interface GridLabels {
  /** Its first row, which labels the columns. */
  top?: Float64Array;
  /** Its first column, which labels the rows. */
  left?: Float64Array;
}

/** The steps at which labels would be positions: the pitch in millimetres, and in the file's unit. */
export type LabelSteps = { x: number[]; y: number[] };
type EdgeKind = "heights" | "labels" | "unclear";

/** In spans of all the heights. */
const SUSPECT_SPANS = 5;
const CERTAIN_SPANS = 20;
const ALL_HEIGHTS = "If all are heights, give --columns z.";
export const SKIP_FIRST_COLUMN = `Give --columns _,z to skip it. ${ALL_HEIGHTS}`;

/** Takes out a first row that has a number above every column of `width` but the first, and no number above that. */
export function takeLabelRow(head: TableHead, width: number): { row: Row; labels: Float64Array } | undefined {
  const at = head.ahead.findIndex((row) => !row.comment);
  const row = head.ahead[at];
  const cells = row.cells.slice(row.cells.findIndex(isNumber), widthOf(row.cells));
  const labels = Float64Array.from(cells, (cell) => Number(cell.replace(",", ".")));
  const isShort = row.cells.filter(isNumber).length < head.typical.cells.filter(isNumber).length;
  const hasTextLabels = !isNumber(head.typical.cells.find((cell) => cell !== "")!) && !isNumber(row.cells[0]);
  const isLabelRow = isShort || (hasTextLabels && (row.cells[0] === "" || isNumbering(labels)));
  if (!isLabelRow || labels.length !== width - 1 || labels.length < 2 || !runsOneWay(labels)) return undefined;
  head.ahead.splice(at, 1);
  return { row, labels };
}

function counts(labels: Float64Array): boolean {
  return isNumbering(labels) || isNumbering(labels.toReversed());
}

function measures(labels: Float64Array, steps: number[]): boolean {
  const step = Math.abs(evenStep(labels) ?? NaN);
  return steps.some((other) => Math.abs(step / other - 1) < 0.005);
}

export function fitsPitch(labels: Float64Array, steps: number[]): boolean {
  return counts(labels) || measures(labels, steps);
}

function transposed({ rows, width, at }: WrittenNumbers): WrittenNumbers {
  return { rows: width, width: rows, at: (row, column) => at(column, row) };
}

function upsideDown(grid: WrittenNumbers): WrittenNumbers {
  return { ...grid, at: (row, column) => grid.at(grid.rows - 1 - row, column) };
}

function survey({ rows, width, at }: WrittenNumbers): { span: number; hasFractions: boolean } {
  let [least, greatest, hasFractions] = [Infinity, -Infinity, false];
  for (let row = 0; row < rows; row++)
    for (let column = 0; column < width; column++) {
      const value = at(row, column);
      least = Math.min(least, value);
      greatest = Math.max(greatest, value);
      hasFractions ||= !Number.isInteger(value);
    }
  return { span: greatest - least, hasFractions };
}

/** On a tilted surface the first row rises evenly too, but the rows below lead up to it. */
function continuesSurface(grid: WrittenNumbers, edge: Float64Array): boolean {
  const expected = (column: number): number =>
    grid.rows > 2 ? 2 * grid.at(1, column) - grid.at(2, column) : grid.at(1, column) + edge[0] - grid.at(1, 0);
  const near = edge.filter((value, column) => Math.abs(value - expected(column)) < spanOf(edge) / edge.length / 2);
  return near.length >= 0.7 * edge.length;
}

/** What the first row is. `isUsual`: labels often stand on this side. */
function judgeTop(grid: WrittenNumbers, steps: number[], isUsual: boolean, inDigits = false): EdgeKind {
  if (grid.rows < 2 || grid.width < 2) return "heights";
  const edge = rowOf(grid, 0);
  if (!runsOneWay(edge) || continuesSurface(grid, edge)) return "heights";
  const { span, hasFractions } = survey(withoutFirst(grid, 1, 0));
  const spans = spanOf(edge) / span;
  if (!fitsPitch(edge, steps))
    return edge.length > 2 && spanOf(edge) >= 1 && spans > CERTAIN_SPANS ? "unclear" : "heights";
  if (spans > CERTAIN_SPANS) return isUsual && hasFractions && edge.length > 2 ? "labels" : "unclear";
  if (edge.length < 3) return inDigits && hasFractions && spans > SUSPECT_SPANS ? "unclear" : "heights";
  const startsAsLabels = [0, Math.abs(edge[1] - edge[0])].includes(rangeOf(edge).least);
  const isLikely = edge.length > 3 ? startsAsLabels : inDigits && counts(edge);
  return spans > SUSPECT_SPANS || (isUsual && isLikely) ? "unclear" : "heights";
}

function refuseUnclear(what: string, labels: Float64Array, remedy: string): never {
  refuse(`${what}, ${quote(labels.subarray(0, 20).join(" "))}, looks like labels rather than heights`, remedy);
}

/** `rows` are the first rows' text. With `leftSkipped`, the user has said that the rows are labelled. */
export function findLabels(grid: WrittenNumbers, rows: Row[], steps: LabelSteps, leftSkipped: boolean): GridLabels {
  const filled = rows.map(({ cells }) => cells.filter((cell) => cell !== ""));
  const [topInDigits, leftInDigits] = [filled[0].every(isDigits), filled.every(([cell]) => isDigits(cell))];
  const firstColumn = `the grid's first column, from line ${rows[0].line}`;
  const [top, left] = [rowOf(grid, 0), columnOf(grid, 0)];

  if (!leftSkipped && grid.rows > 2 && grid.width > 2) {
    // A number in the corner belongs to neither.
    const labels = { top: top.subarray(1), left: left.subarray(1) };
    const both = [
      judgeTop(withoutFirst(grid, 0, 1), steps.x, true, topInDigits),
      judgeTop(transposed(withoutFirst(grid, 1, 0)), steps.y, true, leftInDigits),
    ];
    if (both.every((kind) => kind === "labels")) return labels;
    const fit = fitsPitch(labels.top, steps.x) && fitsPitch(labels.left, steps.y);
    if (!both.includes("heights") || (fit && both.some((kind) => kind !== "heights")))
      refuseUnclear(firstColumn, labels.left, SKIP_FIRST_COLUMN);
  }
  const topEdge = judgeTop(grid, steps.x, true, topInDigits);
  if (topEdge === "labels" || (leftSkipped && topEdge === "unclear" && fitsPitch(top, steps.x))) return { top };
  if (topEdge === "unclear") refuseUnclear(`line ${rows[0].line}`, top, `If so, begin it with #. ${ALL_HEIGHTS}`);
  if (leftSkipped) return {};

  const leftEdge = judgeTop(transposed(grid), steps.y, true, leftInDigits);
  if (leftEdge === "unclear") refuseUnclear(firstColumn, left, SKIP_FIRST_COLUMN);
  const heights = withoutFirst(grid, 0, leftEdge === "labels" ? 1 : 0);
  for (const [side, turned, step] of [
    ["row", upsideDown(heights), steps.x],
    ["column", upsideDown(transposed(heights)), steps.y],
  ] as const)
    if (judgeTop(turned, step, false) !== "heights")
      refuseUnclear(`the grid's last ${side}`, rowOf(turned, 0), `If so, remove it. ${ALL_HEIGHTS}`);
  return leftEdge === "labels" ? { left } : {};
}

/** Points have two columns that move far more than all the others. */
export function beginsWithCoordinates(grid: WrittenNumbers): boolean {
  if (grid.width < 3 || grid.rows < 4) return false;
  const least = Math.min(spanOf(columnOf(grid, 0)), spanOf(columnOf(grid, 1)));
  const others = Array.from({ length: grid.width - 2 }, (_, column) => spanOf(columnOf(grid, column + 2)));
  // A column that never moves may be rounded to whole units.
  return least >= 1 && least > CERTAIN_SPANS * (rangeOf(others).greatest || 0.5);
}
