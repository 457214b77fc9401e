import { CellReader } from "./cell-reader.js";
import { checkSpacedHeadings, chooseColumns, isUnnamed } from "./columns.js";
import { readGrid } from "./grid.js";
import { checkAssumedDegrees, checkUnnamedColumns } from "./look-alikes.js";
import { NumberList, checkPointCount } from "./number-list.js";
import { beginsWithCount, checkPreamble } from "./preamble.js";
import { listed, quote } from "./refusal.js";
import { forEachDataRow } from "./table-body.js";
import { type TableHead, readHead } from "./table-head.js";
import type { ProbeFile, ReadOptions, Table } from "./types.js";
import { type Column, checkLoneUnit } from "./unit-choice.js";
import { type WrittenNumbers, asWritten } from "./written-numbers.js";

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
  checkLoneUnit(columns, options);
  let values = lists.map((list) => list.toArray());
  if (beginsWithCount(writtenNumbers(columns, values), head, used)) {
    values = [values[0].subarray(1)];
    notes.push("the first number is the count of the readings");
  } else checkLookAlikes(columns, values, head, table, options);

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

function checkLookAlikes(
  columns: Column[],
  values: Float64Array[],
  head: TableHead,
  table: Table,
  options: ReadOptions,
): void {
  const written = writtenNumbers(columns, values);
  const ifData = head.headings ? "write its numbers with decimals" : "put headings above it";
  const used = columns.map(({ index }) => index);
  checkPreamble(written, head, used, ifData);
  if (!options.columns && isUnnamed(head)) checkUnnamedColumns(written, values, head.typical, table.format === "CSV");
  const angle = columns.findIndex(({ name, assumed }) => name === "angle" && assumed);
  if (angle >= 0) checkAssumedDegrees(values[angle]);
}

function writtenNumbers(columns: Column[], values: Float64Array[]): WrittenNumbers {
  return {
    rows: values[0].length,
    width: columns.length,
    at: (row, column) => asWritten(values[column][row], columns[column].unit),
  };
}
