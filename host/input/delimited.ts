// Text to rows of cells. The separator is the one that finds the most whole numbers in a sample of the lines.
import { parseHeading } from "./headings.js";
import { MAX_LINE_CHARACTERS, MAX_TITLE_ROWS } from "./limits.js";
import { isNumber } from "./numbers.js";
import { counted, refuse } from "./refusal.js";
import type { ReadOptions, Row, Table } from "./types.js";
import { findUnit } from "./units.js";

/** In order of preference. A line break stands for a file of one column. */
const SEPARATORS = new Map([
  ["\t", "tab-separated text"],
  [";", "semicolon-separated text"],
  ["|", "bar-separated text"],
  [",", "CSV"],
  [" ", "space-separated text"],
  ["\n", "text"],
]);
const SAMPLE_LINES = 30;
const SAMPLE_CHARACTERS = 400;
/** A spreadsheet's #N/A or #DIV/0! is a bad reading, not a comment. */
const COMMENT = /^(?:#(?!n\/?[av]\b|[a-zü/0]{3,12}[!?]|#*[,;\t]\s*[+-]?[\d#])#*|\/\/|%+|!|```)/i;

/** The sign that makes this text a comment, or "". */
export function commentSign(text: string): string {
  return COMMENT.exec(text)?.[0] ?? "";
}

/** Splits a line that has quotes; undefined while a quote is still open. */
type QuotedSplitter = (line: string, separator: string) => string[] | undefined;

export async function delimitedTable(text: string, options: ReadOptions): Promise<Table> {
  const lines = text.includes("\r") && /\r(?![\r\n])./.test(text) ? text.replace(/\r\n?/g, "\n") : text;
  const splitQuoted = lines.includes('"') ? await loadQuotedSplitter() : undefined;
  const separator = findSeparator(lines, options, splitQuoted);
  return { format: SEPARATORS.get(separator)!, rows: rowsOf(lines, separator, splitQuoted), spaced: separator === " " };
}

async function loadQuotedSplitter(): Promise<QuotedSplitter> {
  const { default: Papa } = await import("papaparse");
  return (line, delimiter) => {
    if (delimiter === "\n") return [line.trim().replace(/^"(.*)"$/, "$1")];
    // Papa Parse sees a quote only at the very start of a cell.
    const tight =
      delimiter === " " ? line.trim().replace(/\s+/g, " ") : line.trimEnd().replace(/(^|[,;|\t]) +"/g, '$1"');
    const { data, errors } = new Papa.Parser({ delimiter, newline: "\n" }).parse(tight, 0, false);
    return errors.length > 0 || data.length !== 1 ? undefined : data[0];
  };
}

function split(line: string, separator: string, splitQuoted?: QuotedSplitter): string[] | undefined {
  if (splitQuoted && line.includes('"')) return splitQuoted(line, separator)?.map((cell) => cell.trim());
  if (separator === " ") return line.trim().split(/[ \t]+/);
  // Twice as fast as String.split and map.
  const cells: string[] = [];
  for (let start = 0, end = 0; end >= 0; start = end + 1) {
    end = line.indexOf(separator, start);
    cells.push(line.slice(start, end < 0 ? line.length : end).trim());
  }
  return cells;
}

function findSeparator(text: string, options: ReadOptions, splitQuoted?: QuotedSplitter): string {
  const sample: string[] = [];
  let above = "";
  let seen = 0;
  for (const [whole] of text.matchAll(/[^\n]+/g)) {
    const line = whole.slice(0, SAMPLE_CHARACTERS).trim();
    if (!/[^\s,;|"]/.test(line)) continue;
    if (/\d/.test(line) && !COMMENT.test(line)) sample.push(line);
    if (/\p{L}{2}/u.test(line)) above = line;
    if (++seen > MAX_TITLE_ROWS + SAMPLE_LINES) break;
  }
  // The end of the sample is past the titles.
  const lines = sample.slice(-SAMPLE_LINES);
  const score = (separator: string): number => {
    const cells = lines.map((line) => split(line, separator, splitQuoted) ?? []);
    const isWhole = (cell: string): boolean => isNumber(cell) && !/\d\t/.test(cell);
    const numbers = cells.map((row) => (row.length > 1 || separator === "\n" ? row.filter(isWhole).length : 0));
    const broken = cells.flat().filter((cell) => /^[+-]?[\d.]+[\s;|,][\s;|,\d.e+-]*\d$/i.test(cell) && !isWhole(cell));
    // A number on each line matters more than a title full of them, and more than numbers inside a note.
    const weight = separator === " " ? 0.9 : 1;
    return weight * numbers.reduce((sum, count) => sum + Math.min(count, 2), 0) - broken.length;
  };
  const scores = [...SEPARATORS.keys()].map(score);
  const best = Math.max(...scores) > 0 ? [...SEPARATORS.keys()][scores.indexOf(Math.max(...scores))] : ",";

  // "-3,01" is two numbers or one.
  const pairs = lines.filter((line) => /^[+−-]?\d+,\d+(e[+-]?\d+)?$/i.test(line)).length;
  if (best !== "," || pairs === 0 || lines.some((line) => /^[+-]?[\d.]+,.*[-.,]\d/.test(line) && !isNumber(line)))
    return best;
  if (options.columns) return options.columns.length === 1 ? "\n" : best;
  const heading = above.replace(COMMENT, "");
  const single = !heading.includes(",") && (parseHeading(heading).name ?? findUnit(heading.replace(/[[\]()]/g, "")));
  return single || options.decimal === "comma" ? "\n" : best;
}

function* rowsOf(text: string, separator: string, splitQuoted?: QuotedSplitter): Generator<Row> {
  let start = 0;
  let line = 0;
  const nextLine = (): string => {
    const found = text.indexOf("\n", start);
    const end = found < 0 ? text.length : found;
    line++;
    if (end - start > MAX_LINE_CHARACTERS)
      refuse(
        `line ${line} is longer than the limit of ${counted(MAX_LINE_CHARACTERS, "character")}`,
        "Put each point on a line of its own.",
      );
    return text.slice(start, (start = end + 1) - 1);
  };

  while (start < text.length) {
    let content = nextLine();
    const first = line;
    const sign = commentSign(content.trimStart());
    if (sign) {
      content = content.trimStart().slice(sign.length);
      yield { line, cells: split(content, separator, splitQuoted) ?? [content], comment: true };
      continue;
    }
    let cells = split(content, separator, splitQuoted);
    // A title may merely begin with a quoted word.
    if (!cells && content.split('"').length % 2 === 1) cells = split(content, separator);
    while (!cells) {
      // A quoted cell may run over a few lines, but a stray quote must not swallow rows of numbers.
      const more = start < text.length && line - first < 20 ? nextLine() : undefined;
      if (more === undefined || (split(more.replaceAll('"', ""), separator) ?? []).some(isNumber))
        refuse(`line ${first}: a quote is not closed`, "Close it or remove it.");
      cells = split((content += ` ${more}`), separator, splitQuoted);
    }
    if (cells.some((cell) => cell !== "")) yield { line: first, cells, unfinished: start > text.length };
  }
}
