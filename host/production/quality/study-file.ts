// A gauge study's readings, from a table in one of the layouts that docs/studies.md shows.
import { readBytes } from "../../reading/input/bytes.js";
import { CellReader, MEND_THE_ROW } from "../../reading/input/cell-reader.js";
import { checkAgreement, givenUnit, titleUnit } from "../../reading/input/column-units.js";
import { delimitedTable } from "../../reading/input/delimited.js";
import { parseHeading } from "../../reading/input/headings.js";
import { MAX_TITLE_ROWS } from "../../reading/input/limits.js";
import { counted, quote, readingFile, refuse } from "../../reading/input/refusal.js";
import { widthOf } from "../../reading/input/table-head.js";
import type { ReadOptions, Row } from "../../reading/input/types.js";
import { findUnit, MILLIMETRE, type Unit } from "../../reading/input/units.js";
import type { Reading } from "./studies.js";
import { chooseColumns, type ColumnChoices, isKnownHeading } from "./study-columns.js";

const MAX_STUDY_BYTES = 2e6;

export type StudyOptions = Pick<ReadOptions, "unit" | "decimal"> & ColumnChoices;

export interface StudyFile {
  readings: Reading[];
  /** What was read, in words. */
  summary: string;
  warnings: string[];
}

/** `byPart`: each reading must belong to a part, as in an R&R study. */
export function readStudyFile(path: string, byPart: boolean, options: StudyOptions): Promise<StudyFile> {
  return readingFile(path, async () => {
    const table = await delimitedTable(await readBytes(path, MAX_STUDY_BYTES), options);
    const rows = [...table.rows].filter((row) => !row.comment);
    if (rows.length === 0) refuse("the file is empty", "Save the readings again.");
    const { titles, headings, body } = divide(rows, options);
    if (body.length === 0) refuse("there are no readings under the headings", "Save the readings again.");
    const {
      readings: columns,
      part,
      operator,
      unit: unitColumn,
      unused,
      warnings,
    } = chooseColumns(headings, body, byPart, options);
    const partsAcross = byPart && part < 0;

    const unit = unitOf(
      columns.map((index) => headings[index]),
      titles,
      options,
    );
    const reader = new CellReader(options.decimal);
    const readings = body.flatMap((row) => {
      if (unitColumn >= 0 && findUnit(row.cells[unitColumn] ?? "") !== unit) {
        refuse(`line ${row.line}: the unit is not ${unit.symbol}`, "Use one unit throughout, and give it with --unit.");
      }
      if (widthOf(row.cells) > headings.length) {
        refuse(`line ${row.line} has more values than there are headings`, `${MEND_THE_ROW} Or give --decimal comma.`);
      }
      const label = (index: number): string => {
        if (index < 0 || !byPart) return "";
        return row.cells[index]?.toUpperCase() || refuse(`line ${row.line} has no ${headings[index]}`, MEND_THE_ROW);
      };
      return columns.map((index) => ({
        part: partsAcross ? headings[index] : label(part),
        operator: label(operator),
        value: reader.read(row, index, quote(headings[index]), unit),
      }));
    });
    reader.finish();
    const list = (indices: number[]): string => indices.map((index) => quote(headings[index])).join(", ");
    const summary = [
      `${counted(readings.length, "reading")}${body === rows ? "" : ` from ${list(columns)}`}, in ${unit.symbol}`,
      byPart && (partsAcross ? "each of these columns is a part" : `parts from ${list([part])}`),
      byPart && (operator < 0 ? "one operator, since no column names any" : `operators from ${list([operator])}`),
      unused.length > 0 && `not used: ${list(unused)}`,
    ];
    return { readings, summary: summary.filter(Boolean).join("; "), warnings };
  });
}

/** The first of the rows that name the most columns. A bare list of numbers needs none. */
function divide(rows: Row[], options: StudyOptions): { titles: Row[]; headings: string[]; body: Row[] } {
  const width = widthOf(rows[rows.length - 1].cells);
  const isKnown = (cell: string): boolean => isKnownHeading(cell, options);
  const scores = rows
    .slice(0, MAX_TITLE_ROWS)
    .map(({ cells }) => (widthOf(cells) >= width ? cells.filter(isKnown).length : 0));
  const at = scores.indexOf(Math.max(1, ...scores));
  if (at < 0 && width === 1) return { titles: [], headings: ["value"], body: rows };
  if (at < 0) refuse("no row of headings stands above the readings", "Head the columns part, operator and value.");
  const below = rows[at + 1]?.cells.map((cell) => cell.replace(/^[([](.*)[)\]]$/, "$1")) ?? [];
  const isUnits = below.length > 0 && below.every((cell) => /^-?$/.test(cell) || findUnit(cell));
  const headings = rows[at].cells
    .slice(0, widthOf(rows[at].cells))
    .map((heading, index) => (isUnits && findUnit(below[index] ?? "") ? `${heading} [${below[index]}]` : heading));
  return { titles: rows.slice(0, at), headings, body: rows.slice(at + (isUnits ? 2 : 1)) };
}

function unitOf(headings: string[], titles: Row[], options: StudyOptions): Unit {
  const given = givenUnit("length", options);
  const stated = headings.map(parseHeading).map(({ text, unit, unknownUnit }) => {
    if (unknownUnit && !given) refuse(`the heading ${quote(text)} gives no known unit`, "Give --unit.");
    return unit ?? titleUnit(titles, "length", options);
  });
  checkAgreement(stated, given);
  const [unit, ...others] = stated.map((one) => one ?? given ?? MILLIMETRE);
  if (unit.quantity === "length" && others.every((other) => other === unit)) return unit;
  refuse("the readings are not all in one unit of length", "Put the same unit in each heading.");
}
