// Decides which of a table's columns are read, and under which names.
import { GaugeError } from "../../common/errors.js";
import { type Heading, parseHeading } from "./headings.js";
import { isNumber } from "./numbers.js";
import { counted, listed, quote, refuse } from "./refusal.js";
import { checkNotSlopes, namesSlope } from "./slopes.js";
import { type TableHead, widthOf } from "./table-head.js";
import type { ColumnName, ReadOptions } from "./types.js";
import { type Column, withUnits } from "./unit-choice.js";
import { fold } from "./units.js";
import { isNumbering } from "./written-numbers.js";

type Names = (ColumnName | undefined)[];

/** Each in alphabetical order. */
const SETS = [
  "x,y",
  "x,z",
  "y,z",
  "x,y,z",
  "angle,radius",
  "angle,deviation",
  "deviation",
  "angle,radius,z",
  "angle,deviation,z",
];
const SETS_IN_WORDS = "two or all of x, y and z; angle with radius or deviation, and perhaps z; or deviation alone";
const NAME_THEM = "Name each column with --columns, such as angle,deviation or _,x,y,z, where _ skips one.";
const FOR_ONE_COLUMN =
  "For heights along a line, give their spacing with --pitch. For readings evenly spaced over one turn, give --columns deviation.";
const MOST_NAMES_SHOWN = 30;
/** Columns that cannot be a trace's angle, or a third coordinate, under another name. */
const BYSTANDER =
  /^(#|n[or°]?\b|id\b|i$|index|num|point|punkt|sample|time|date|zeit|datum|temp|heure|note|comm|bem|rem|stat)/;

export function chooseColumns(head: TableHead, options: ReadOptions): Column[] {
  const given = options.columns && parseColumnOption(options.columns);
  const width = widthOf(head.typical.cells);
  if (given && (given.length < width || given.length > Math.max(head.typical.cells.length, head.headings?.length ?? 0)))
    refuse(
      `--columns names ${counted(given.length, "column")}, but line ${head.typical.line} has ${width}`,
      `Name every column, with _ for each one to skip${given.length < width ? `: ${padded(options.columns!, width)}` : ""}.`,
    );
  const names = given?.map((heading) => heading?.name) ?? namesFromFile(head);
  const used = names.flatMap((name, index) => (name ? { name, index } : []));
  return withUnits(used, head, options, given);
}

function padded(names: string[], width: number): string {
  const all = Array.from({ length: Math.min(width, MOST_NAMES_SHOWN) }, (_, index) => names[index] ?? "_");
  return all.join() + (width > MOST_NAMES_SHOWN ? ",…" : "");
}

/** What --columns would be for points in the first three of so many columns. */
export function pointColumns(width: number): string {
  return padded(["x", "y", "z"], width);
}

function isComplete(names: Names): boolean {
  const used = names.filter((name) => name !== undefined);
  return SETS.includes(used.sort().join());
}

function parseColumnOption(words: string[]): (Heading | undefined)[] {
  const headings = words.map((word) => (word.trim() === "_" ? undefined : parseHeading(word)));
  const bad = headings.find(
    (heading) =>
      heading &&
      (!heading.name ||
        heading.unknownUnit ||
        (heading.unit && (heading.unit.quantity === "angle") !== (heading.name === "angle"))),
  );
  if (!bad && isComplete(headings.map((heading) => heading?.name))) return headings;
  const fault = bad ? `${quote(bad.text)} is not a column's name` : `${quote(words.join())} do not go together`;
  throw new GaugeError("usage", `In --columns, ${fault}.`, `Use ${SETS_IN_WORDS}. _ skips a column.`);
}

/** Whether the file has no names for its columns. A row of units alone names none. */
export function isUnnamed({ headings }: TableHead): boolean {
  return !headings || headings.every((heading) => heading.text.startsWith("[") && !heading.name);
}

/** Spaces may have split a heading in two, which would shift the names and units after it. */
export function checkSpacedHeadings({ headings = [], typical }: TableHead, options: ReadOptions): void {
  const firstOther = headings.findIndex(({ name }) => !name);
  if (headings.length <= typical.cells.length || firstOther < 0) return;
  if (
    headings
      .slice(firstOther)
      .some(({ name, unit, unknownUnit }) => (unit ?? unknownUnit) || (name && !options.columns))
  )
    refuse(
      `there are ${counted(headings.length, "heading")}, but line ${typical.line} has ${counted(typical.cells.length, "value")}`,
      "Put quotes around each heading that has spaces in it.",
    );
}

function namesFromFile(head: TableHead): Names {
  if (!isUnnamed(head)) return namesFromHeadings(head.headings!, head);
  const cells = head.typical.cells.slice(0, widthOf(head.typical.cells));
  const filled = cells.filter((cell) => cell !== "");
  const leading = cells.length - filled.length;
  if ((filled.length === 2 || filled.length === 3) && cells.slice(leading).every(isNumber))
    return cells.map((_, index) => (["x", "y", "z"] as const)[index - leading]);
  refuse(
    `the file has ${counted(cells.length, "column")} and no headings, as in line ${head.typical.line}, ${quote(cells.join(" "))}`,
    filled.length === 1
      ? FOR_ONE_COLUMN
      : `Name each column, with _ to skip one, as in --columns ${likelyColumns(head)}. For a grid of heights, give --pitch.`,
  );
}

/** Points most often come first, after any label or row number. */
function likelyColumns({ typical: { cells }, ahead }: TableHead): string {
  const firsts = ahead
    .filter((row) => !row.comment && row.cells.length === cells.length)
    .map((row) => Number(row.cells[0]));
  const isNumbered = widthOf(cells) > 3 && firsts.length > 1 && isNumbering(firsts);
  const skipped = Array<string>(isNumbered ? 1 : cells.findIndex(isNumber)).fill("_");
  const names = cells.filter(isNumber).length > 1 ? ["x", "y", "z"] : ["deviation"];
  return padded([...skipped, ...names], widthOf(cells));
}

function namesFromHeadings(headings: Heading[], head: TableHead): Names {
  const firm = headings.map((heading) => (heading.vague ? undefined : heading.name));
  const needsVague = !isComplete(firm) || firm.filter(Boolean).join() === "deviation";
  const names = headings.map(
    ({ name }, index) => firm[index] ?? (needsVague && !firm.includes(name) ? name : undefined),
  );
  const texts = listed(headings.map((heading) => quote(heading.text)));
  if (!isComplete(names)) {
    if (headings.length <= 2)
      checkNotSlopes(headings.find(namesSlope), [], "name each column with its unit in --columns");
    refuse(
      `the headings ${texts} do not name one set of columns (${SETS_IN_WORDS})`,
      headings.length === 1 ? FOR_ONE_COLUMN : NAME_THEM,
    );
  }

  // To pass over a column that is really a coordinate or the angle would change the result without a word.
  const alone = names.filter(Boolean).length === 1;
  const isSection = names.includes("z") && names.includes("x") !== names.includes("y");
  const doubtful = headings.find((heading, index) => {
    if (names[index] || !isNumber(head.typical.cells[index] ?? "")) return false;
    if (heading.resembles === "z") return !names.includes("z");
    if (isSection && (heading.text === "" ? index > 0 : heading.resembles)) return true;
    return (alone || isSection) && heading.text !== "" && !BYSTANDER.test(fold(heading.text));
  });
  if (doubtful) refuse(`it is unclear whether the column ${quote(doubtful.text)} is part of the data`, NAME_THEM);
  return names;
}
