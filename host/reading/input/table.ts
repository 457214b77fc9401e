import { CellReader } from "./cell-reader.js";
import { type Column, checkSpacedHeadings, chooseColumns, isUnnamed, withUnits } from "./columns.js";
import { checkAssumedDegrees, checkUnnamedColumns, isNumbering } from "./look-alikes.js";
import { NumberList, checkPointCount } from "./number-list.js";
import { requireInRange } from "./numbers.js";
import { listed, quote, refuse } from "./refusal.js";
import { forEachDataRow } from "./table-body.js";
import { type TableHead, readHead, widthOf } from "./table-head.js";
import type { ProbeFile, ReadOptions, Table } from "./types.js";
import { MILLIMETRE } from "./units.js";

/** Probe data from the rows of a text file or a sheet. */
export function readTable(table: Table, options: ReadOptions): ProbeFile {
  const head = readHead(table);
  const reader = new CellReader(options.decimal);
  const file = options.pitch ? readGrid(table, head, reader, options) : readColumns(table, head, reader, options);
  reader.finish();
  if (reader.mark === ",") file.summary.notes.unshift("decimal commas");
  return file;
}

function readColumns(table: Table, head: TableHead, reader: CellReader, options: ReadOptions): ProbeFile {
  if (table.spaced) checkSpacedHeadings(head, options);
  const columns = chooseColumns(head, options);
  const lists = columns.map(() => new NumberList());
  const used = columns.map(({ index }) => index);
  const width = options.columns?.length ?? head.headings?.length ?? used.at(-1)! + 1;
  const notes = forEachDataRow(table, head, { width, used }, (row) => {
    checkPointCount(lists[0].length + 1);
    for (let at = 0; at < columns.length; at++) {
      const { index, name, unit } = columns[at];
      lists[at].push(reader.read(row, index, name, unit));
    }
  });
  const values = lists.map((list) => list.toArray());
  checkLookAlikes(columns, values, !options.columns && isUnnamed(head), table);

  const ignored = (head.headings ?? []).filter(({ text }, at) => text && !columns.some(({ index }) => index === at));
  if (ignored.length > 0) notes.push(`not used: ${listed(ignored.map(({ text }) => quote(text)))}`);
  return {
    data: Object.fromEntries(columns.map(({ name }, at) => [name, values[at]])),
    summary: {
      points: values[0].length,
      columns: columns.map(({ name, heading, unit }) => ({ name, ...(heading && { heading }), unit: unit.symbol })),
      format: table.format,
      notes,
    },
  };
}

function checkLookAlikes(columns: Column[], values: Float64Array[], unnamed: boolean, table: Table): void {
  const asWritten = (at: number): Float64Array => {
    const { unit } = columns[at];
    return unit === MILLIMETRE
      ? values[at]
      : values[at].map((value) => Number((value / unit.factor / 10 ** unit.power).toFixed(9)));
  };
  if (unnamed)
    checkUnnamedColumns(
      columns.map((_, at) => asWritten(at)),
      table.format === "CSV",
    );
  const angle = columns.findIndex(({ name, assumed }) => name === "angle" && assumed);
  if (angle >= 0) checkAssumedDegrees(values[angle]);
  if (columns.length === 1 && !columns[0].heading && values[0].length > 16 && asWritten(0)[0] === values[0].length - 1)
    refuse(
      "the first number may be the count of the readings that follow",
      "Remove it, or put the heading deviation above it.",
    );
}

/** Heights in rows and columns: x runs along a row from 0, and y down the rows from 0. */
function readGrid(table: Table, head: TableHead, reader: CellReader, options: ReadOptions): ProbeFile {
  const [pitchX, pitchY] = options.pitch!;
  const width = widthOf(head.typical.cells);
  const onlyHeights = "Leave only the heights in the file, or leave out --pitch.";
  if (head.headings) refuse("a grid of heights has no headings, but this file does", onlyHeights);
  const [{ unit }] = withUnits([{ name: "z", index: 0 }], head, options);
  const heights = new NumberList();
  const notes = forEachDataRow(table, head, { width, used: [...Array(width).keys()] }, (row) => {
    checkPointCount(heights.length + width);
    for (let index = 0; index < width; index++) heights.push(reader.read(row, index, `column ${index + 1}`, unit));
  });
  const z = heights.toArray();
  const rows = z.length / width;
  const scale = unit.factor * 10 ** unit.power;
  const isLabel = (values: Float64Array, pitch: number): boolean =>
    values.length > 3 &&
    [scale, scale * pitch].some((step) => isNumbering(values.map((value) => Math.round((1e6 * value) / step) / 1e6)));
  if (
    isLabel(z.subarray(0, width), pitchX) ||
    isLabel(
      z.filter((_, index) => index % width === 0),
      pitchY,
    )
  )
    refuse("the grid's first row or column looks like labels rather than heights", onlyHeights);
  requireInRange(Math.max(pitchX * (width - 1), pitchY * (rows - 1)), "the grid's size");
  return {
    data: {
      x: z.map((_, index) => (index % width) * pitchX),
      y: z.map((_, index) => Math.floor(index / width) * pitchY),
      z,
    },
    summary: {
      points: z.length,
      columns: [
        { name: "x", unit: "mm" },
        { name: "y", unit: "mm" },
        { name: "z", unit: unit.symbol },
      ],
      format: table.format,
      notes: [`a grid of ${width} × ${rows} heights, ${pitchX} × ${pitchY} mm apart`, ...notes],
    },
  };
}
