// Tells a table's titles and headings from its data. When in doubt a row is data, and so is refused if it is bad.
import { checkNotInComments } from "./comments.js";
import { type Heading, parseHeading } from "./headings.js";
import { MAX_TITLE_ROWS } from "./limits.js";
import { isNumber } from "./numbers.js";
import { counted, quote, refuse } from "./refusal.js";
import type { Row, Table } from "./types.js";
import { findUnit } from "./units.js";
import { isDigits, isNumbering } from "./written-numbers.js";

export interface TableHead {
  titles: Row[];
  headings?: Heading[];
  /** A line with only the number of points, as in NIST's data sets, or of the rows and the columns. */
  count?: Row;
  /** The rows that were read ahead, from the first row of data on. */
  ahead: Row[];
  /** The first of them that holds numbers. */
  typical: Row;
}

/** What probes and spreadsheets write in place of a reading. */
const FAULT = /^([+-]?(nan|inf(inity)?)|n\/?a|null|none|err(or)?\W*\d*|fehler|erreur|over\w*|time-?out|#.+|[?*]+)$/i;
const RULE = /^[-=_+:]*$/;
const ROWS_OF_PROOF = 12;
/** Bounds the work on a file of very wide rows. */
const MOST_CELLS_AHEAD = 100_000;

/** The number of cells up to the last that is not empty. */
export function widthOf(cells: string[]): number {
  return cells.findLastIndex((cell) => cell !== "") + 1;
}

/** The rows that were read ahead, without the comments among them. */
export function dataAhead({ ahead }: TableHead): Row[] {
  return ahead.filter((row) => !row.comment);
}

/** The columns that hold a unit in each row. Under another heading, "in" may well be a status. */
export function unitColumns({ headings, typical }: TableHead): number[] {
  const holdsUnit = (cell: string, index: number): boolean =>
    headings ? /^(unit[eé]?s?|einheit|uom)$/i.test(headings[index]?.text ?? "") : findUnit(cell) !== undefined;
  return typical.cells.flatMap((cell, index) => (cell !== "" && holdsUnit(cell, index) ? index : []));
}

export function readHead(table: Table): TableHead {
  const rows = readAhead(table.rows);
  const numeric = rows.filter((row) => !row.comment && row.cells.some(isNumber));
  const typical = numeric.length > 0 ? commonest(numeric) : undefined;
  checkNotInComments(rows, typical);
  if (!typical) {
    if (rows.length === 0) refuse("the file is empty", "Export the measurement again.");
    const last = rows.at(-1)!;
    refuse(
      `there are no data points: no row holds numbers, up to line ${last.line}, ${quote(last.cells.join(" "))}`,
      `Give a table of numbers, below at most ${counted(MAX_TITLE_ROWS, "title row")}.`,
    );
  }
  const start = rows.findIndex((row) => !row.comment && shapeOf(row) === shapeOf(typical));
  const above = rows.slice(0, start);

  // The headings are the last row that names the most columns.
  const candidates = above.map((row) => headingsOf(row, table, typical));
  const scores = candidates.map((headings, index) => headingScore(headings, above[index], typical));
  let at = scores.some((score) => score > 0) ? scores.lastIndexOf(Math.max(...scores)) : -1;
  if (at < 0) {
    at = above.findLastIndex((row) => !row.comment && !isRule(row, table) && !unitsOf(row));
    // Words that might be headings are taken for headings, so that the reader asks what they mean.
    const width = widthOf(typical.cells);
    const fits = at >= 0 && (table.spaced ? candidates[at].length === width : widthOf(above[at].cells) >= width);
    if (!fits || mayBeData(above[at], typical)) at = -1;
  }

  const head: TableHead = { titles: [], headings: candidates[at], ahead: [], typical };
  for (const [index, row] of above.entries()) {
    if (index === at || isRule(row, table)) continue;
    const units = index > at && unitsOf(row);
    if (units && (head.headings || widthOf(row.cells) === widthOf(typical.cells))) {
      head.headings = withUnitRow(head.headings ?? units.map(() => ({ text: "" })), units, row, table);
    } else if (row.comment) head.titles.push(row);
    else if (at < 0 && !head.count && isCountRow(row, typical)) head.count = row;
    else if (at < 0 ? mayBeData(row, typical) : index > at) head.ahead.push(row);
    else head.titles.push(row);
  }
  head.ahead.push(...rows.slice(start));
  return head;
}

/** One whole number, or two above wider rows. 0 1 and 1 2 are rather the labels of two columns. */
function isCountRow({ cells }: Row, typical: Row): boolean {
  const filled = cells.slice(0, widthOf(cells));
  const isPair = filled.length === 2 && widthOf(typical.cells) > 2 && !isNumbering(filled.map(Number));
  return (filled.length === 1 || isPair) && filled.every(isDigits);
}

/** Reads on until a run of rows of numbers shows that the titles are over. */
function readAhead(source: Iterator<Row>): Row[] {
  const rows: Row[] = [];
  for (
    let run = 0, cells = 0;
    run < ROWS_OF_PROOF && cells < MOST_CELLS_AHEAD && rows.length <= MAX_TITLE_ROWS + run;
  ) {
    const next = source.next();
    if (next.done) break;
    const row = next.value;
    const numbers = row.cells.filter(isNumber).length;
    if (!row.comment) run = numbers > 1 || isNumber(row.cells[0]) ? run + 1 : 0;
    cells += row.cells.length;
    rows.push(row);
  }
  return rows;
}

/** Which cells are numbers. */
function shapeOf(row: Row): string {
  return row.cells.flatMap((cell, index) => (isNumber(cell) ? index : [])).join();
}

/** A row of the shape that prevails at the end; the wider and then the earlier shape in a tie. */
function commonest(rows: Row[]): Row {
  const all = rows.slice(-ROWS_OF_PROOF);
  const leading = all.filter((row) => isNumber(row.cells[0]));
  const last = leading.length > 0 && all.at(-1) === leading.at(-1) ? leading : all;
  const shapes = last.map(shapeOf);
  const weights = shapes.map((shape) => shapes.filter((other) => other === shape).length * (shape.length + 1));
  return last[weights.indexOf(Math.max(...weights))];
}

/** A line under the headings. In a CSV file, dashes in several cells are more likely missing readings. */
function isRule({ cells }: Row, table: Table): boolean {
  const drawn = widthOf(cells) === 1 || table.spaced === true || table.format.startsWith("bar");
  return drawn && cells.every((cell) => cell === "" || (cell.length >= 3 && RULE.test(cell)));
}

/** Whether a row above unnamed columns could be a damaged row of data. */
function mayBeData(row: Row, typical: Row): boolean {
  const cells = row.cells.slice(0, widthOf(row.cells));
  if (cells.every((cell) => !/\p{L}{3}/u.test(cell) && !/^\p{L}\w?$/u.test(cell)))
    return !/^\d{1,4}([./-])\d\d?\1\d{2,4}\b/.test(cells[0]);
  if (FAULT.test(cells[0]) || (cells.length <= typical.cells.length && cells.some((cell) => FAULT.test(cell))))
    return true;
  if (isNumber(cells[0])) return true;
  return cells.length === widthOf(typical.cells) && cells.some(isNumber) && !/[:=]$/.test(cells[0]);
}

function headingsOf(row: Row, table: Table, typical: Row): Heading[] {
  let cells = row.cells.slice(0, widthOf(row.cells));
  // A comment need not use the table's separator.
  const loose = table.spaced || (cells.length === 1 && widthOf(typical.cells) > 1);
  if (loose && !cells.some((cell) => table.spaced && cell.includes(" "))) {
    const text = cells.join(" ").replace(/^(columns?|spalten|colonnes) ?[:=] ?/i, "");
    cells = /[,;]/.test(text) ? text.split(/ ?[,;] ?/) : joinUnits(text.split(/\s+/));
  }
  return cells.map(parseHeading);
}

/** Puts `deviation (um)` and `x in mm` together again, after spaces have parted them. */
function joinUnits(words: string[]): string[] {
  const cells: string[] = [];
  for (const word of words) {
    if (cells.length > 0 && (/^[([/]|^en$|^[^([]*[)\]]$/.test(word) || findUnit(word)))
      cells.push(`${cells.pop()} ${word}`);
    else cells.push(word);
  }
  return cells;
}

function headingScore(headings: Heading[], row: Row, typical: Row): number {
  if (headings.some((heading) => isNumber(heading.text))) return 0;
  const named = headings.filter((heading) => heading.name).length;
  const fits = headings.length === widthOf(typical.cells);
  // Names that do not fit the rows are still the headings, and the rows are refused.
  if (!fits && named === 1 && headings.length === 1 && !headings[0].vague && !row.comment) return 1;
  if (!fits && (named < 2 || (row.comment && named < headings.length))) return 0;
  if (headings.every((heading) => !heading.name || heading.vague) && unitsOf(row)) return 0;
  return named === 0 ? 0 : Math.min(named, 2) + (row.comment ? 0 : 2);
}

/** A row of units, as loggers write below the names. */
function unitsOf(row: Row): string[] | undefined {
  const cells = row.cells.slice(0, widthOf(row.cells)).map((cell) => cell.replace(/^[([](.*)[)\]]$/, "$1"));
  const bracketed = row.cells.every((cell) => /^([([].*[)\]])?$/.test(cell));
  const known = cells.some(findUnit) || (bracketed && cells.length > 0);
  return known && cells.every((cell) => cell.length < 14 && !/\d|.:/.test(cell)) && !row.comment ? cells : undefined;
}

function withUnitRow(headings: Heading[], units: string[], row: Row, table: Table): Heading[] {
  if (table.spaced && units.length !== headings.length)
    refuse(`line ${row.line}: it is unclear which unit belongs to which column`, "Give one unit for each column.");
  return headings.map((heading, index) =>
    RULE.test(units[index] ?? "") ? heading : parseHeading(`${heading.text} [${units[index]}]`.trim()),
  );
}
