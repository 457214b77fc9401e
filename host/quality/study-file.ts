// A gauge study's readings, from a table in one of the layouts that docs/station-interfaces.md shows.
import { readBytes } from "../input/bytes.js";
import { CellReader, MEND_THE_ROW } from "../input/cell-reader.js";
import { checkAgreement, givenUnit, titleUnit } from "../input/column-units.js";
import { delimitedTable } from "../input/delimited.js";
import { parseHeading } from "../input/headings.js";
import { isNumber } from "../input/numbers.js";
import { counted, quote, readingFile, refuse } from "../input/refusal.js";
import { widthOf } from "../input/table-head.js";
import type { ReadOptions, Row } from "../input/types.js";
import { fold, MILLIMETRE } from "../input/units.js";
import type { Reading } from "./studies.js";

const MAX_STUDY_BYTES = 2e6;
const NUMBERED = "( ?(id|no|nr|num|number|nummer|name|#))?";
const LABELS = {
  // A station's export calls the drawing "part", and the piece "serial".
  serial: new RegExp(`^(serial|serien)${NUMBERED}$`),
  part: new RegExp(`^(part|sample|teile?|werkstuck|piece)${NUMBERED}$`),
  operator: new RegExp(`^(operator|appraiser|inspector|pruefer|prufer|bediener|operateur)${NUMBERED}$`),
  other: new RegExp(
    `^(trial|run|repeat|versuch|durchgang|essai|n|no|nr|#|id|index|time|date|zeit|datum|notes?|comments?|)${NUMBERED}$`,
  ),
};
const TRIAL = /^(trial|run|reading|versuch|messung|essai|mesure) ?\d+\b/;

export interface StudyOptions extends Pick<ReadOptions, "unit" | "decimal"> {
  /** The heading of the readings, where the table has other columns. */
  column?: string;
}

export interface StudyFile {
  readings: Reading[];
  /** What was read, in words. */
  summary: string;
}

function plain(heading: string): string {
  return fold(heading)
    .replace(/[\s_.-]+/g, " ")
    .trim();
}

function labelOf(heading: string): string | undefined {
  return Object.entries(LABELS).find(([, pattern]) => pattern.test(plain(heading)))?.[0];
}

function namesReadings(heading: string, column?: string): boolean {
  if (column !== undefined) return [heading, heading.replace(/\s*[([][^([]*$/, "")].map(plain).includes(plain(column));
  return TRIAL.test(plain(heading)) || parseHeading(heading).name === "deviation";
}

/** `byPart`: each reading must belong to a part, as in an R&R study. */
export function readStudyFile(path: string, byPart: boolean, options: StudyOptions): Promise<StudyFile> {
  return readingFile(path, async () => {
    const table = await delimitedTable(await readBytes(path, MAX_STUDY_BYTES), options);
    const rows = [...table.rows].filter((row) => !row.comment);
    if (rows.length === 0) refuse("the file is empty", "Save the readings again.");
    const at = findHeadings(rows, options);
    const headings = rows[at]?.cells.slice(0, widthOf(rows[at].cells)) ?? ["value"];
    const find = (label: keyof typeof LABELS): number => headings.findIndex((heading) => labelOf(heading) === label);
    const [part, operator] = [find("serial") >= 0 ? find("serial") : find("part"), find("operator")];
    const partsAcross = byPart && part < 0;
    const columns = readingColumns(headings, partsAcross, options);
    if (partsAcross && (operator < 0 || columns.length < 2)) {
      refuse("no column names the parts", "Head the columns part, operator and value.");
    }

    const stated = columns.map(
      (index) => parseHeading(headings[index]).unit ?? titleUnit(rows.slice(0, Math.max(0, at)), "length", options),
    );
    checkAgreement(stated, givenUnit("length", options));
    const units = stated.map((unit) => unit ?? givenUnit("length", options) ?? MILLIMETRE);
    if (units.some((unit) => unit !== units[0] || unit.quantity !== "length")) {
      refuse("the readings are not all in one unit of length", "Put the same unit in each heading.");
    }
    const unclear = columns.find((index) => parseHeading(headings[index]).unknownUnit && !options.unit);
    if (unclear !== undefined) refuse(`the heading ${quote(headings[unclear])} gives no known unit`, "Give --unit.");

    const reader = new CellReader(options.decimal);
    const readings = rows.slice(at + 1).flatMap((row) => {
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
        value: reader.read(row, index, quote(headings[index]), units[0]),
      }));
    });
    reader.finish();
    const from = at < 0 ? "" : ` from ${columns.map((index) => quote(headings[index])).join(", ")}`;
    return { readings, summary: `${counted(readings.length, "reading")}${from}, in ${units[0].symbol}` };
  });
}

/** The last row above the data that names a column, or -1 for a bare list of numbers. */
function findHeadings(rows: Row[], { column }: StudyOptions): number {
  const width = widthOf(rows[rows.length - 1].cells);
  const isKnown = (cell: string): boolean =>
    cell !== "" && (!!labelOf(cell) || namesReadings(cell, column) || (!isNumber(cell) && !!parseHeading(cell).unit));
  const firstNumber = rows.findIndex(
    ({ cells }) => widthOf(cells) >= width && cells.some(isNumber) && !cells.some(isKnown),
  );
  const above = rows.slice(0, Math.max(0, firstNumber));
  const known = above.findLastIndex(({ cells }) => widthOf(cells) >= width && cells.some(isKnown));
  if (known >= 0 || width === 1) return known;
  refuse("no row of headings stands above the readings", "Head the columns part, operator and value.");
}

function readingColumns(headings: string[], partsAcross: boolean, { column }: StudyOptions): number[] {
  const indices = (test: (heading: string) => boolean): number[] =>
    headings.flatMap((heading, index) => (test(heading) ? [index] : []));
  const named = indices((heading) => namesReadings(heading, column));
  if (named.length === 1 || (named.length > 1 && named.every((index) => TRIAL.test(plain(headings[index])))))
    return named;
  const rest = partsAcross ? indices((heading) => /\d/.test(heading)) : indices((heading) => !labelOf(heading));
  if (column === undefined && named.length === 0 && (rest.length === 1 || (partsAcross && rest.length > 1)))
    return rest;
  refuse(
    column === undefined ? "it is unclear which column holds the readings" : `no one column is headed ${quote(column)}`,
    `Give --column one of ${headings.slice(0, 20).map(quote).join(", ")}.`,
  );
}
