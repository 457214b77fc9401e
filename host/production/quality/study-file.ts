// A gauge study's readings, from a table in one of the layouts that docs/station-interfaces.md shows.
import { readBytes } from "../../reading/input/bytes.js";
import { CellReader, MEND_THE_ROW } from "../../reading/input/cell-reader.js";
import { checkAgreement, givenUnit, titleUnit } from "../../reading/input/column-units.js";
import { delimitedTable } from "../../reading/input/delimited.js";
import { parseHeading } from "../../reading/input/headings.js";
import { MAX_TITLE_ROWS } from "../../reading/input/limits.js";
import { isNumber } from "../../reading/input/numbers.js";
import { counted, quote, readingFile, refuse } from "../../reading/input/refusal.js";
import { widthOf } from "../../reading/input/table-head.js";
import type { ReadOptions, Row } from "../../reading/input/types.js";
import { findUnit, fold, MILLIMETRE, type Unit } from "../../reading/input/units.js";
import type { Reading } from "./studies.js";

const MAX_STUDY_BYTES = 2e6;
const NUMBERED = "( ?(id|no|nr|num|number|nummer|name|#))?";
const LABELS = {
  // A station's export calls the drawing "part", and the piece "serial".
  serial: new RegExp(`^(serial|serien)${NUMBERED}$`),
  part: new RegExp(`^(part|sample|teile?|werkstuck|piece)${NUMBERED}$`),
  operator: new RegExp(`^(operator|appraiser|inspector|pruefer|prufer|bediener|operateur)${NUMBERED}$`),
  unit: /^(units?|einheit|unite)$/,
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
    const { titles, headings, body } = divide(rows, options);
    const find = (label: keyof typeof LABELS): number => headings.findIndex((heading) => labelOf(heading) === label);
    const [part, operator] = [find("serial") >= 0 ? find("serial") : find("part"), find("operator")];
    const partsAcross = byPart && part < 0;
    const columns = readingColumns(headings, partsAcross, options);
    if (partsAcross && (operator < 0 || columns.length < 2)) {
      refuse("no column names the parts", "Head the columns part, operator and value.");
    }

    const unit = unitOf(
      columns.map((index) => headings[index]),
      titles,
      options,
    );
    const unitColumn = find("unit");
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
    const from = body === rows ? "" : ` from ${columns.map((index) => quote(headings[index])).join(", ")}`;
    return { readings, summary: `${counted(readings.length, "reading")}${from}, in ${unit.symbol}` };
  });
}

/** The first of the rows that name the most columns. A bare list of numbers needs none. */
function divide(rows: Row[], { column }: StudyOptions): { titles: Row[]; headings: string[]; body: Row[] } {
  const width = widthOf(rows[rows.length - 1].cells);
  const isKnown = (cell: string): boolean =>
    cell !== "" && !isNumber(cell) && !!(labelOf(cell) || namesReadings(cell, column) || parseHeading(cell).unit);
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
