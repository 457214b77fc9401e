// What each column of a study's table is for. One that could change the result is never guessed or dropped.
import { parseHeading } from "../../reading/input/headings.js";
import { isNumber } from "../../reading/input/numbers.js";
import { quote, refuse } from "../../reading/input/refusal.js";
import type { Row } from "../../reading/input/types.js";
import { fold } from "../../reading/input/units.js";

const NUMBERED = "s?( ?(id|no|nr|num|number|nummer|name|#))?";
const LABELS = {
  // A station's export calls the drawing "part", and the piece "serial".
  serial: new RegExp(`^(serial|serien)${NUMBERED}$`),
  part: new RegExp(`^(part|sample|specimen|teile?|bauteile?|werkstucke?|prufling|piece|echantillon)${NUMBERED}$`),
  operator: new RegExp(
    `^(operator|appraiser|inspector|technician|tester|pruefer|prufer|bediener|werker|operateur|controleur)${NUMBERED}$`,
  ),
  unit: /^(units?|einheit|unite)$/,
  trial: new RegExp(`^(trial|run|repeat|repetition|replicate|versuch|durchgang|wiederholung|essai)${NUMBERED}$`),
  other: new RegExp(`^(n|no|nr|#|id|index|time|date|zeit|datum|note|comment|)${NUMBERED}$`),
};
const TRIAL = /^(trial|run|reading|measurement|repeat|rep|value|versuch|messung|durchgang|essai|mesure) ?\d+\b/;

/** Headings, as the user gives them. */
export interface ColumnChoices {
  column?: string;
  partColumn?: string;
  operatorColumn?: string;
  ignore?: string[];
}

/** Indices, with −1 for none. Without a `part`, each column of an R&R study's readings is one. */
export interface StudyColumns {
  readings: number[];
  part: number;
  operator: number;
  unit: number;
  unused: number[];
  warnings: string[];
}

function plain(heading: string): string {
  return fold(heading)
    .replace(/[\s_.-]+/g, " ")
    .trim();
}

function labelOf(heading: string): string | undefined {
  return Object.entries(LABELS).find(([, pattern]) => pattern.test(plain(heading)))?.[0];
}

/** With or without its unit. */
function isHeaded(heading: string, name: string): boolean {
  return [heading, heading.replace(/\s*[([][^([]*$/, "")].map(plain).includes(plain(name));
}

function namesReadings(heading: string, column?: string): boolean {
  if (column !== undefined) return isHeaded(heading, column);
  return TRIAL.test(plain(heading)) || parseHeading(heading).name === "deviation";
}

export function isKnownHeading(cell: string, { column, partColumn, operatorColumn }: ColumnChoices): boolean {
  if (cell === "" || isNumber(cell)) return false;
  const isChosen = [partColumn, operatorColumn].some((name) => name !== undefined && isHeaded(cell, name));
  return isChosen || !!(labelOf(cell) || namesReadings(cell, column) || parseHeading(cell).unit);
}

/** 1, 2, 3… each equally often, in rising order from the first row on. */
function isCounter(cells: string[]): boolean {
  const distinct = [...new Set(cells)];
  const first = Number(distinct[0]);
  const rises = first <= 1 && distinct.every((cell, at) => /^\d+$/.test(cell) && Number(cell) === first + at);
  const often = (name: string): number => cells.filter((cell) => cell === name).length;
  return (
    rises && distinct.length > 1 && (distinct.length === cells.length || often(distinct[0]) === often(distinct.at(-1)!))
  );
}

/** Like operators, it has several names, and each part occurs with more than one of them. */
function crossesParts(cells: string[], parts: string[]): boolean {
  const pairs = new Set(cells.map((cell, row) => JSON.stringify([cell, parts[row]]))).size;
  const names = new Set(cells).size;
  return names > 1 && pairs > 0.75 * names * new Set(parts).size;
}

/** `byPart`: each reading must belong to a part, as in an R&R study. */
export function chooseColumns(headings: string[], body: Row[], byPart: boolean, choices: ColumnChoices): StudyColumns {
  const all = [...headings.keys()];
  const cellsOf = (index: number): string[] => body.map(({ cells }) => cells[index]?.toUpperCase() ?? "");
  const named = (index: number): string => quote(headings[index]);
  const oneOf = `one of ${headings.slice(0, 20).map(quote).join(", ")}`;
  const headed = (flag: string, name: string): number => {
    const found = all.filter((index) => isHeaded(headings[index], name));
    return found.length === 1 ? found[0] : refuse(`no one column is headed ${quote(name)}`, `Give ${flag} ${oneOf}.`);
  };
  const ignored = (choices.ignore ?? []).map((name) => headed("--ignore", name));
  const open = all.filter((index) => !ignored.includes(index));
  const isFilled = (index: number): boolean => cellsOf(index).some((cell) => cell !== "");
  const labelled = (label: keyof typeof LABELS): number =>
    open.find((index) => labelOf(headings[index]) === label && isFilled(index)) ?? -1;
  const { column, partColumn, operatorColumn } = choices;
  const part =
    partColumn !== undefined
      ? headed("--part-column", partColumn)
      : labelled(labelled("serial") < 0 ? "part" : "serial");
  const operator = operatorColumn !== undefined ? headed("--operator-column", operatorColumn) : labelled("operator");
  const unit = labelled("unit");
  const partsAcross = byPart && part < 0;

  const free = open.filter((index) => ![part, operator, unit].includes(index));
  const areTrials = (indices: number[]): boolean => indices.every((index) => TRIAL.test(plain(headings[index])));
  let readings = column !== undefined ? [headed("--column", column)] : free.filter((at) => namesReadings(headings[at]));
  const isGuess = readings.length === 0;
  if (isGuess) readings = free.filter((at) => (partsAcross ? /\d/.test(headings[at]) : !labelOf(headings[at])));
  if (partsAcross && (operator < 0 || readings.length < 2 || !isGuess)) {
    refuse("no column names the parts", `Give --part-column ${oneOf}, or head the columns part, operator and value.`);
  }
  if (readings.length === 0 || (readings.length > 1 && !partsAcross && !areTrials(readings))) {
    refuse("it is unclear which column holds the readings", `Give --column ${oneOf}.`);
  }
  if (column === undefined && readings.length === 1 && isCounter(cellsOf(readings[0]))) {
    refuse(`the column ${named(readings[0])} counts up, as trials do and readings do not`, `Give --column ${oneOf}.`);
  }

  const used = [...readings, unit, ...(byPart ? [part, operator] : [])];
  const unused = all.filter((index) => !used.includes(index) && isFilled(index));
  const varies = (index: number): boolean => new Set(cellsOf(index)).size > 1;
  const doubtful = unused.filter((at) => open.includes(at) && varies(at) && labelOf(headings[at]) !== "trial");
  const hidden = byPart && operator < 0 ? doubtful.find((at) => crossesParts(cellsOf(at), cellsOf(part))) : undefined;
  if (hidden !== undefined) {
    refuse(
      `the column ${named(hidden)} may name the operators`,
      `Give --operator-column ${named(hidden)} if it does, and --ignore ${named(hidden)} if not.`,
    );
  }
  // Whoever names the column of readings knows that the table has others.
  const unknown = doubtful.filter((at) =>
    [part, operator].includes(at)
      ? column === undefined || at === operator
      : column === undefined && labelOf(headings[at]) !== "other",
  );
  const warnings = unknown.map(
    (index) => `The column ${named(index)} was not used. If that is right, give it with --ignore.`,
  );
  return { readings, part, operator, unit, unused, warnings };
}
