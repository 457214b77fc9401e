// Counts, ranges and column numbers above the data that are as wide as a row of it, and so would be read as points.
// Real points match them by chance, so a row must also stand apart from those below it.
import { type Range, indicesTo, rangeOf, spanOf } from "../../common/geometry/series.js";
import { quote, refuse } from "./refusal.js";
import { type TableHead, dataAhead } from "./table-head.js";
import { type WrittenNumbers, columnOf, isDigits, isNumbering, rowOf } from "./written-numbers.js";

const MOST_ROWS = 6;
const FEWEST_BELOW = 3;
/** Below so many rows, an outlier says nothing on its own. */
const FEWEST_FOR_OUTLIER = 6;
/** Beyond so many, a first reading hardly equals the count by chance. */
const MOST_FOR_CHANCE = 16;
/** In spans of the column below. */
const FAR = 10;
const NEIGHBOURS = 8;
const FRACTION = /[.,]\d*[1-9]/;

interface Split {
  numbers: WrittenNumbers;
  /** The rows in question, as numbers and as text. */
  above: Float64Array[];
  cells: string[][];
  /** Each column's extent in the other rows. */
  below: Range[];
  /** The text of the first of those. */
  cellsBelow: string[][];
  blankBetween: boolean;
}

/** The text of the rows that were read ahead, in the columns that are used. */
function cellsAhead(head: TableHead, used: number[]): string[][] {
  return dataAhead(head).map(({ cells }) => used.map((index) => cells[index] ?? ""));
}

/** A writer that pads its decimals with zeros writes no reading as digits alone. */
function padsDecimals(rows: string[][], column: number): boolean {
  const cells = rows.map((row) => row[column]);
  return cells.every((cell) => /[.,]\d/.test(cell)) && cells.some((cell) => /[.,]\d*0($|\D)/.test(cell));
}

/** Whether a lone column is certain to begin with the count of its readings. */
export function beginsWithCount(numbers: WrittenNumbers, head: TableHead, used: number[]): boolean {
  if (numbers.width > 1 || numbers.rows <= FEWEST_BELOW || numbers.at(0, 0) !== numbers.rows - 1) return false;
  const [first, ...others] = cellsAhead(head, used);
  return isDigits(first[0]) && padsDecimals(others, 0);
}

/** `ifData` says how to show that the rows are data after all. */
export function checkPreamble(numbers: WrittenNumbers, head: TableHead, used: number[], ifData: string): void {
  const rows = dataAhead(head);
  const cells = cellsAhead(head, used);
  const most = Math.min(MOST_ROWS, numbers.rows - FEWEST_BELOW, rows.length - 1);
  if (most < 1) return;
  let below = used.map((_, column) => rangeOf(columnOf(numbers, column, most)));
  for (let count = most; count > 0; count--) {
    const above = Array.from({ length: count }, (_, row) => rowOf(numbers, row));
    const blankBetween = rows[count].line > rows[count - 1].line + 1 && rows[count + 1]?.line === rows[count].line + 1;
    const split = { numbers, above, cells: cells.slice(0, count), below, cellsBelow: cells.slice(count), blankBetween };
    const kind = kindOf(split, head.headings !== undefined);
    const more = count > 1 ? ` with the rows down to line ${rows[count - 1].line},` : "";
    if (kind)
      refuse(
        `line ${rows[0].line}, ${quote(rows[0].cells.join(" "))},${more} looks like ${kind} rather than data`,
        `If so, begin each such row with #. If it is data, ${ifData}.`,
      );
    below = below.map(({ least, greatest }, column) => rangeOf([least, greatest, above[count - 1][column]]));
  }
}

function kindOf(split: Split, headed: boolean): string | undefined {
  const { numbers, above, cells } = split;
  const isOneRow = above.length === 1;
  const isCount = givesCount(split);
  // Below headings, a row is data unless all speaks against it.
  if (headed) return isCount && isOneRow && isFarOff(split) ? "a count" : undefined;
  const isUnlikely = numbers.rows > MOST_FOR_CHANCE || spansOutside(above[0][0], split.below[0], 1) > 0.25;
  if (isCount && isOneRow && numbers.width === 1 && isUnlikely) return "a count";
  if (isCount && standsApart(split)) return "a count";
  if (givesRanges(split) && (split.blankBetween || standsApart(split))) return "the ranges of the axes";
  if (isOneRow && numbers.width > 1 && cells[0].every(isDigits) && isNumbering(above[0]) && standsApart(split))
    return "the columns' numbers or labels";
  return isFarOff(split) ? "a count or a range" : undefined;
}

/** The rows open with the number of rows or of values below, or with two numbers whose product is that. */
function givesCount({ numbers, above, cells }: Split): boolean {
  const rows = numbers.rows - above.length;
  const [first, second] = cells.flat().map((cell) => (isDigits(cell) ? Number(cell) : NaN));
  const fits = (count: number): boolean => count === rows || count === rows * numbers.width;
  return above.length <= (numbers.width === 1 ? 3 : 1) && (fits(first) || (second > 1 && fits(first * second)));
}

/** A row for each axis that holds its two ends, or a row of the least values and one of the greatest. */
function givesRanges({ above, below }: Split): boolean {
  if (below.length > 3) return false;
  const ends = below.filter(({ least, greatest }) => greatest > least);
  const spans = (row: Float64Array, axis: number): boolean =>
    axis < ends.length && row.some((value, at) => value === ends[axis].least && row[at + 1] === ends[axis].greatest);
  if (above.length <= below.length + 1 && above.slice(0, 2).every(spans)) return true;
  const isBox = ({ least, greatest }: Range, column: number): boolean =>
    above[0][column] === least && above[1][column] === greatest;
  return above.length === 2 && below.length > 1 && below.every(isBox);
}

/** How far a value lies outside its column below, in spans of that column. */
function spansOutside(value: number, { least, greatest }: Range, leastSpan = 0): number {
  const distance = Math.max(least - value, value - greatest);
  return distance > 0 ? distance / Math.max(greatest - least, leastSpan) : 0;
}

/** Each of the rows is written unlike those below, or lies outside them, or has no neighbour among them. */
function standsApart(split: Split): boolean {
  const { numbers, above, cells, below, cellsBelow } = split;
  const unlike = (row: number): boolean =>
    cells[row].every((cell, column) => isDigits(cell) && padsDecimals(cellsBelow, column));
  // Whole numbers, and a few of any kind, scatter too coarsely to judge a neighbour by.
  const hasFractions = cellsBelow.flat().some((cell) => FRACTION.test(cell));
  const areMany = numbers.rows - above.length >= FEWEST_FOR_OUTLIER;
  const leastSpans = areMany && (hasFractions || numbers.width === 1) ? 1 : FAR;
  // A probe is often zeroed on its first point.
  const outside = (row: number): boolean =>
    above[row].some(
      (value, column) => Math.abs(value) >= 1 && spansOutside(value, below[column], hasFractions ? 0 : 1) > leastSpans,
    );
  if (numbers.width === 1) return unlike(0) || outside(0);
  const mayBeIsolated = areMany && hasFractions && numbers.width <= 3;
  return above.every((_, row) => unlike(row) || outside(row) || (mayBeIsolated && isIsolated(split, row)));
}

function isIsolated({ numbers, above }: Split, row: number): boolean {
  const nearest = (from: number): number => {
    const point = rowOf(numbers, from);
    let least = Infinity;
    for (let other = above.length; other < numbers.rows; other++) {
      let squares = 0;
      for (let column = 0; column < numbers.width; column++)
        squares += (numbers.at(other, column) - point[column]) ** 2;
      if (squares > 0) least = Math.min(least, squares);
    }
    return Math.sqrt(least);
  };
  const neighbours = indicesTo(Math.min(NEIGHBOURS, numbers.rows - above.length));
  return nearest(row) > 1.5 * Math.max(...Array.from(neighbours, (index) => nearest(above.length + index)));
}

/** Whole numbers, or a block of their own, far outside a column of readings. A second face would agree in itself. */
function isFarOff({ numbers, above, cells, below, cellsBelow, blankBetween }: Split): boolean {
  if (numbers.rows - above.length < FEWEST_FOR_OUTLIER) return false;
  return below.some((range, column) => {
    const values = above.map((row) => row[column]);
    const hasFractions = cellsBelow.some((row) => FRACTION.test(row[column]));
    if (!hasFractions || !values.every((value) => spansOutside(value, range) > FAR)) return false;
    if (values.length > 1 && spanOf(values) <= FAR * (range.greatest - range.least)) return false;
    const areCounts = cells.every((row, at) => isDigits(row[column]) && values[at] > 1);
    return areCounts || (blankBetween && values.length > 1 && values.length <= 3);
  });
}
