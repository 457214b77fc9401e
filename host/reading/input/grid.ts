// Heights in rows and columns: x runs along a row from 0, and y down the rows from 0, or as labels have them.
import { series } from "../../common/geometry/series.js";
import { type CellReader, MEND_THE_ROW } from "./cell-reader.js";
import { pointColumns } from "./columns.js";
import { numbersInComment } from "./comments.js";
import {
  type GridLabels,
  type LabelSteps,
  SKIP_FIRST_COLUMN,
  beginsWithCoordinates,
  findLabels,
  fitsPitch,
  takeLabelRow,
} from "./grid-labels.js";
import { NumberList, checkPointCount } from "./number-list.js";
import { isNumber, requireInRange } from "./numbers.js";
import { beginsWithCount, checkPreamble } from "./preamble.js";
import { listed, quote, refuse } from "./refusal.js";
import { checkNoSlopeUnit } from "./slopes.js";
import { forEachDataRow } from "./table-body.js";
import { type TableHead, dataAhead, widthOf } from "./table-head.js";
import type { ProbeFile, ReadOptions, Row, Table } from "./types.js";
import { withUnits } from "./unit-choice.js";
import { type Unit, millimetresIn } from "./units.js";
import { type WrittenNumbers, asWritten, columnOf, withoutFirst } from "./written-numbers.js";

export function readGrid(table: Table, head: TableHead, reader: CellReader, options: ReadOptions): ProbeFile {
  const [pitchX, pitchY] = options.pitch!;
  const { cells } = head.typical;
  const margin = cells.findIndex((cell) => cell !== "");
  const skipped = (options.columns?.length ?? 1) - 1;
  const allHeights = options.columns?.length === 1;
  const labelRow = allHeights ? undefined : takeLabelRow(head, widthOf(cells) - margin);
  const used = loneHeightColumn(head) ?? [...cells.keys()].slice(margin + skipped, widthOf(cells));
  checkLayout(table, head, used, options);

  const unit = heightUnit(head, used, options);
  const { heightsMm, notes } = readHeights(table, head, reader, { used, margin, unit, allHeights });
  const width = used.length;
  const grid: WrittenNumbers = {
    rows: heightsMm.length / width,
    width,
    at: (row, column) => asWritten(heightsMm[row * width + column], unit),
  };
  const [x, y] = [pitchX, pitchY].map((pitchMm) => [pitchMm, pitchMm / millimetresIn(unit)]);
  const rows = dataAhead(head);
  const hasCount = beginsWithCount(grid, head, used);
  let labels: GridLabels = {};
  if (labelRow) labels = skipped > 0 ? {} : labelsBeside(labelRow, grid, { x, y });
  else if (!allHeights && !hasCount) {
    if (beginsWithCoordinates(grid))
      refuse(
        `line ${head.typical.line}, ${quote(cells.join(" "))}, looks like a point rather than a row of heights`,
        `Give --columns ${pointColumns(widthOf(cells))} in place of --pitch. If all are heights, add --columns z.`,
      );
    labels = findLabels(grid, rows, { x, y }, skipped > 0);
    if (!labels.top) checkPreamble(grid, head, used, "give --columns z");
  }

  const [firstRow, firstColumn] = [labels.top || hasCount ? 1 : 0, labels.left ? 1 : 0];
  const size = withoutFirst(grid, firstRow, firstColumn);
  requireInRange(Math.max(pitchX * (size.width - 1), pitchY * (size.rows - 1)), "the grid's size");
  const top = labels.top ?? labelRow?.labels;
  const each = (value: (row: number, column: number) => number): Float64Array =>
    series(size.rows * size.width, (index) => value(Math.floor(index / size.width), index % size.width));
  return {
    data: {
      x: each((_, column) => placeOf(column, top) * pitchX),
      y: each((row) => placeOf(row, labels.left) * pitchY),
      z: each((row, column) => heightsMm[(row + firstRow) * width + column + firstColumn]),
    },
    summary: {
      points: size.rows * size.width,
      columns: [
        { name: "x", unit: "mm" },
        { name: "y", unit: "mm" },
        { name: "z", unit: unit.symbol },
      ],
      format: table.format,
      notes: [
        `a grid of ${size.width} × ${size.rows} heights, ${pitchX} × ${pitchY} mm apart`,
        ...(hasCount ? [`line ${rows[0].line} is their count`] : []),
        ...(top ? ["the first row holds labels"] : []),
        ...(labels.left || skipped > 0 ? ["the first column holds labels"] : []),
        ...notes,
      ],
    },
  };
}

/** The one column of numbers, if it is headed as heights. Any others hold remarks. */
function loneHeightColumn({ typical, headings }: TableHead): number[] | undefined {
  const numeric = [...typical.cells.keys()].filter((index) => isNumber(typical.cells[index]));
  const name = headings?.[numeric[0]]?.name;
  return numeric.length === 1 && (name === "z" || name === "deviation") ? numeric : undefined;
}

/** Labels that fall turn their axis round. */
function placeOf(index: number, labels: Float64Array | undefined): number {
  return labels && labels[1] < labels[0] ? labels.length - 1 - index : index;
}

/** A row of labels with an empty corner shows that the first column holds labels too. */
function labelsBeside(above: { row: Row; labels: Float64Array }, grid: WrittenNumbers, steps: LabelSteps): GridLabels {
  const left = columnOf(grid, 0);
  if (!fitsPitch(above.labels, steps.x) || !fitsPitch(left, steps.y))
    refuse(
      `line ${above.row.line}, ${quote(above.row.cells.join(" "))}, lacks a value, or else it and the first column are labels that do not fit --pitch`,
      "Correct the row or the pitch. To skip the labels whatever they say, give --columns _,z.",
    );
  return { left };
}

function checkLayout(table: Table, head: TableHead, used: number[], options: ReadOptions): void {
  const { headings, typical } = head;
  const place = `line ${typical.line}, ${quote(typical.cells.join(table.format === "CSV" ? "," : " "))},`;
  if (used.length === 0)
    refuse(`${place} has no heights after the columns that are skipped`, "Give --columns fewer _.");
  if (used.length > 1 && !isNumber(typical.cells[used[0]]))
    refuse(`${place} begins with a label rather than a height`, "Give --columns _,z to skip the first column.");
  const { name, unit } = headings?.[used[0]] ?? {};
  const isLoneHeight = used.length === 1 && (name ? name !== "x" : unit !== undefined);
  if (used.length === 1) checkNoSlopeUnit(headings?.[used[0]]);
  if (headings && !options.columns && !isLoneHeight)
    refuse(
      `a grid of heights has no headings, but this file has ${listed(headings.map(({ text }) => quote(text)))}`,
      `Leave out --pitch, or say what the first column is. ${SKIP_FIRST_COLUMN}`,
    );
  // 5,250 and 0,028,0,007 are whole numbers, or half as many with decimal commas.
  const rows = dataAhead(head).map((row) => row.cells.join());
  const arePairs = table.format === "CSV" && rows.every((row) => /^([+-]?\d+,\d+(,(?=.)|$))+$/.test(row));
  const hasLeadingZero = rows.some((row) => /^([^,]*,[^,]*,)*[^,]*,0\d/.test(row));
  if (arePairs && !options.decimal && !options.columns?.[1] && (used.length === 2 || hasLeadingZero))
    refuse(
      `${place} may hold whole numbers, or decimal commas`,
      "Give --decimal point for whole numbers, or --decimal comma for one column. Wider rows need semicolons.",
    );
}

function heightUnit(head: TableHead, used: number[], options: ReadOptions): Unit {
  const indices = head.headings ? used : used.slice(0, 1);
  const columns = indices.map((index) => ({ name: "z" as const, index }));
  const [{ unit }, ...others] = withUnits(columns, head, options);
  if (others.some((other) => other.unit !== unit))
    refuse("the grid's columns are not all in one unit", "Put the same unit in each heading.");
  return unit;
}

function readHeights(
  table: Table,
  head: TableHead,
  reader: CellReader,
  { used, margin, unit, allHeights }: { used: number[]; margin: number; unit: Unit; allHeights: boolean },
): { heightsMm: Float64Array; notes: string[] } {
  const heights = new NumberList();
  let leftOut: Row | undefined;
  const takeRow = (row: Row): void => {
    if (leftOut && !allHeights)
      refuse(
        `line ${leftOut.line} is a row of heights in a comment, so the places of the rows below it are in doubt`,
        "Restore the row. If it takes up no place, give --columns z.",
      );
    if (margin > 0 && row.cells.slice(0, margin).some((cell) => cell !== ""))
      refuse(`line ${head.typical.line} has no value for column 1, as line ${row.line} has`, MEND_THE_ROW);
    checkPointCount(heights.length + used.length);
    for (const index of used) heights.push(reader.read(row, index, `column ${index + 1}`, unit));
  };
  const takeComment = (row: Row): void => {
    if (heights.length > 0 && numbersInComment(row) >= used.length) leftOut ??= row;
  };
  // Numbers that are wrapped over lines look like a grid, so a count of them all needs the user's word.
  const layout = {
    width: Math.max(used.at(-1)! + 1, used.length === 1 ? (head.headings?.length ?? 0) : 0),
    used,
    grid: { mayCountAll: allHeights },
  };
  const notes = forEachDataRow(table, head, layout, takeRow, takeComment);
  return { heightsMm: heights.toArray(), notes };
}
