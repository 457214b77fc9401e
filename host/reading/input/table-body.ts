import { MEND_THE_ROW } from "./cell-reader.js";
import { isNumber } from "./numbers.js";
import { counted, quote, refuse } from "./refusal.js";
import { type TableHead, unitColumns, widthOf } from "./table-head.js";
import type { Row, Table } from "./types.js";
import { isDigits } from "./written-numbers.js";

const END_MARK = /^\W*(end|eof|eod|ende|fin)( of (data|file|report))?\W*$/i;
const SUMMARY =
  /^((grand |sub)?totale?s?|sum(me)?|somme|gesamt|mean|average|avg|median|mittel(wert)?|durchschnitt|moyenne|min(imum)?|max(imum)?|range|spannweite|[eé]tendue|sigma|st(d|dev|d\.? ?dev)|count|anzahl|nominal|soll(wert)?|tolerance|toleranz)\W*$/i;
/** So many rows with a fixed number of decimals show that a shorter last number was cut. */
export const ROWS_OF_HABIT = 5;

interface Layout {
  /** A row may have so many cells, of which those in `used` are read. */
  width: number;
  used: number[];
  /** Each cell is a point. `mayCountAll`: a count line may give the number of cells rather than rows. */
  grid?: { mayCountAll: boolean };
}

/** Hands each row of data to `take`, once its form is checked, and returns notes on what was passed over. */
export function forEachDataRow(
  table: Table,
  head: TableHead,
  { width, used, grid }: Layout,
  take: (row: Row) => void,
  takeComment?: (row: Row) => void,
): string[] {
  const typical = head.typical.cells;
  // A cell that is missing before this may have shifted the others.
  const least = typical.findLastIndex(isNumber) + 1;
  const unitCells = unitColumns(head);
  const lastUsed = used.at(-1)!;
  const read = new Set(used);
  const unused = Array.from({ length: width }, (_, index) => index).filter((index) => !read.has(index));
  const numbered = !read.has(0) && isDigits(typical[0]);
  const recent: Row[] = [];
  let rows = 0;
  let comments = 0;
  let end: Row | undefined;
  let previousLine = 0;
  let gapLine: number | undefined;

  const visit = (row: Row): void => {
    // In a lone column, an empty cell and a blank row look the same.
    if (width === 1 && rows > 0 && row.line > previousLine + 1) gapLine ??= previousLine + 1;
    previousLine = row.line;
    if (row.comment) {
      comments++;
      return takeComment?.(row);
    }
    if (end) refuse(`line ${end.line} marks the end, but line ${row.line} follows`, "Keep one table in a file.");
    const { cells } = row;
    if (rows > 0 && cells[0].charCodeAt(0) > 57 && END_MARK.test(cells.join(" "))) return void (end = row);
    if (cells.length < least) refuseWidth(row, least);
    if (cells.length > width) dropRemark(row, width, table.spaced === true && lastUsed < width - 1);
    // A row of totals has numbers where the data does, and shows itself only in the columns that are not read.
    if (unused.some((index) => SUMMARY.test(cells[index] ?? "")) || (numbered && !/^\d/.test(cells[0])))
      refuse(`line ${row.line}, ${quote(cells.join(" "))}, looks like a summary rather than a point`, MEND_THE_ROW);
    for (const index of unitCells)
      if (cells[index] !== typical[index])
        refuse(
          `line ${row.line}: the unit is not ${quote(typical[index])}, as in other rows`,
          "Use one unit in a column.",
        );
    if (row.unfinished && rows >= ROWS_OF_HABIT && cells.length === lastUsed + 1) checkNotCut(row, recent, lastUsed);
    take(row);
    recent[rows++ % (4 * ROWS_OF_HABIT)] = row;
  };
  head.ahead.forEach(visit);
  for (const row of table.rows) visit(row);

  if (head.count) checkCount(head.count, rows, { width, used, grid });
  const titles = head.titles.filter((row) => !row.comment).length;
  comments += head.titles.length - titles;
  return [
    ...(gapLine
      ? [`blank rows between the readings, first at line ${gapLine}, take up no ${grid ? "place" : "angle"}`]
      : []),
    ...(titles > 0 ? [`${counted(titles, "title row")} skipped`] : []),
    ...(comments > 0 ? [`${counted(comments, "comment")} skipped`] : []),
  ];
}

function checkCount({ line, cells }: Row, rows: number, { width, used, grid }: Layout): void {
  const counts = cells.slice(0, widthOf(cells)).map(Number);
  const product = counts.reduce((one, other) => one * other);
  const across = grid ? used.length : width;
  const isSize = counts.length === 2 && counts.includes(rows) && product === rows * across;
  if (isSize || (product === rows && (!grid || counts.length === 1))) return;
  const countsAll = grid && counts.length === 1 && product === rows * across;
  if (countsAll && grid.mayCountAll) return;
  refuse(
    `line ${line} announces ${quote(counts.join(" × ")).slice(1, -1)} points, but the file has ${grid ? `${counted(rows, "row")} of ${across}` : rows}`,
    countsAll
      ? "If that count is of a grid with these rows, give --columns z."
      : "Check that the file is whole. If that line is not a count, correct it or begin it with #.",
  );
}

function refuseWidth(row: Row, expected: number): never {
  const width = widthOf(row.cells);
  const hint = width > expected ? " Decimal commas need quotes, or semicolons between the columns." : "";
  refuse(
    `line ${row.line}, ${quote(row.cells.join(" "))}, has ${counted(width, "value")} where ${expected} belong`,
    MEND_THE_ROW + hint,
  );
}

/** Cells beyond the last column may be empty, a comment, or more words of a note. */
function dropRemark(row: Row, width: number, endsInNote: boolean): void {
  if (widthOf(row.cells) <= width || /^(#( |$)|\/\/)/.test(row.cells[width])) return;
  if (!endsInNote || isNumber(row.cells[width - 1])) refuseWidth(row, width);
}

export function checkNotCut(row: Row, before: Row[], index: number): void {
  const ending = ({ cells }: Row): number => /[.,].*/.exec(cells[index] ?? "")?.[0].length ?? 0;
  const usual = ending(before[0]);
  const padded = before.some(({ cells }) => /[.,]\d*0($|e)/i.test(cells[index]));
  if (padded && ending(row) < usual && before.every((other) => ending(other) === usual))
    refuse(
      `line ${row.line} seems cut short: ${quote(row.cells[index])} has fewer digits than the rows above, and no line break`,
      "Copy the file again. If the number is whole, end its line.",
    );
}
