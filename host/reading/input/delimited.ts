// Text to rows of cells. The separator is the one that finds the most whole numbers in a sample of the lines.
import { bufferOf } from "./bytes.js";
import { parseHeading } from "./headings.js";
import { MAX_TITLE_ROWS } from "./limits.js";
import { isNumber } from "./numbers.js";
import { refuse } from "./refusal.js";
import { linesOf } from "./text.js";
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
const MOST_LINES_IN_CELL = 20;
const OPEN_QUOTE = /(^|[\s,;|])"([^"]|"")*$/;
/** A spreadsheet's #N/A or #DIV/0! is a bad reading, not a comment. */
const COMMENT = /^(?:#(?!n\/?[av]\b|[a-zü/0]{3,12}[!?]|#*[,;\t]\s*[+-]?[\d#])#*|\/\/|%+|!|```)/i;

/** The sign that makes this text a comment, or "". */
export function commentSign(text: string): string {
  return COMMENT.exec(text)?.[0] ?? "";
}

/** Splits a line that has quotes; undefined while a quote is still open. */
type QuotedSplitter = (line: string, separator: string) => string[] | undefined;

export async function delimitedTable(bytes: Uint8Array, options: ReadOptions): Promise<Table> {
  const hasQuotes = bufferOf(bytes).includes('"');
  const splitQuoted = hasQuotes ? await loadQuotedSplitter() : undefined;
  const separator = findSeparator(linesOf(bytes), options, splitQuoted);
  const rows = rowsOf(linesOf(bytes), separator, splitQuoted);
  return { format: SEPARATORS.get(separator)!, rows, spaced: separator === " " };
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

/** Lines with digits from past the titles, and the last line of words among them. */
function sampleOf(source: Iterable<string>): { lines: string[]; above: string } {
  const lines: string[] = [];
  let above = "";
  let seen = 0;
  let withoutWords = 0;
  for (const whole of source) {
    const line = whole.slice(0, SAMPLE_CHARACTERS).trim();
    if (!/[^\s,;|"]/.test(line)) continue;
    if (/\d/.test(line) && !COMMENT.test(line)) lines.push(line);
    if (/[a-z]{2}|µm/i.test(line)) [above, withoutWords] = [line, 0];
    if (++withoutWords > SAMPLE_LINES || ++seen > MAX_TITLE_ROWS + SAMPLE_LINES) break;
  }
  return { lines: lines.slice(-SAMPLE_LINES), above };
}

function findSeparator(source: Iterable<string>, options: ReadOptions, splitQuoted?: QuotedSplitter): string {
  const { lines, above } = sampleOf(source);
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
  if (options.columns && !options.pitch) return options.columns.length === 1 ? "\n" : best;
  const heading = above.replace(COMMENT, "");
  const single = !heading.includes(",") && (parseHeading(heading).name ?? findUnit(heading.replace(/[[\]()]/g, "")));
  return single || options.decimal === "comma" ? "\n" : best;
}

function* rowsOf(lines: Iterator<string, undefined>, separator: string, splitQuoted?: QuotedSplitter): Generator<Row> {
  let next = lines.next().value;
  let line = 0;
  const take = (): string => {
    const taken = next!;
    next = lines.next().value;
    line++;
    return taken;
  };

  while (next !== undefined) {
    let content = take();
    const first = line;
    const sign = commentSign(content.trimStart());
    if (sign) {
      content = content.trimStart().slice(sign.length);
      yield { line, cells: split(content, separator, splitQuoted) ?? [content], comment: true };
      continue;
    }
    let cells = split(content, separator, splitQuoted);
    // A title may merely begin with a quoted word.
    if (!cells && !OPEN_QUOTE.test(content)) cells = split(content, separator);
    while (!cells) {
      // A quoted cell may run over a few lines, but a stray quote must not swallow rows of numbers.
      const swallows = next === undefined || split(next.split('"')[0], separator)!.some(isNumber);
      if (swallows || line - first >= MOST_LINES_IN_CELL)
        refuse(`line ${first}: a quote is not closed`, "Close it or remove it.");
      cells = split((content += ` ${take()}`), separator, splitQuoted);
    }
    if (cells.some((cell) => cell !== "")) yield { line: first, cells, unfinished: next === undefined };
  }
}
