import { StringDecoder } from "node:string_decoder";
import { commentSign } from "../delimited.js";
import { MAX_LINE_CHARACTERS } from "../limits.js";
import { refuse } from "../refusal.js";
import type { Row } from "../types.js";
import { type XmlElement, xmlParser } from "./xml.js";

/** What a workbook's cells refer to. */
export interface CellContext {
  texts: string[];
  /** For each style, whether it shows a number as a date or a time. */
  dateStyles: boolean[];
  /** Numbers kept as text have decimal commas, so true numbers are given them too. */
  decimalComma: boolean;
}

const CHUNK_BYTES = 65_536;
const SAVE_AGAIN = "Save the workbook again, or save the sheet as CSV.";

/** A worksheet's rows, parsed as they are asked for. */
export function* sheetRows(xml: Buffer, context: CellContext): Generator<Row> {
  const ready: Row[] = [];
  let cells: string[] = [];
  let column = 0;
  let value = "";
  let formula = false;
  let line = 0;
  let bytesInElement = 0;
  const parser = xmlParser((element) => {
    const { name, attributes } = element;
    bytesInElement = 0;
    if (name === "v" || (name === "t" && element.parent?.name !== "rPh")) value += element.text;
    else if (name === "f") formula ||= element.parent?.name === "c";
    else if (name === "c") {
      column = attributes.r === undefined ? column + 1 : columnNumber(attributes.r);
      const text =
        formula && value === "" && attributes.t !== "str" ? "#UNCOMPUTED!" : cellText(element, value, context);
      if (text !== "" && (column <= cells.length || column > 16_384))
        refuse(`the cells after line ${line} are out of order`, SAVE_AGAIN);
      while (text !== "" && cells.length < column) cells.push(cells.length === column - 1 ? text : "");
      [value, formula] = ["", false];
    } else if (name === "row") {
      line = Number(attributes.r) || line + 1;
      const sign = /^#\d*$/.test(cells[0]) ? "" : commentSign(cells[0] ?? "");
      if (sign) cells[0] = cells[0].slice(sign.length).trim();
      if (cells.length > 0) ready.push({ line, cells, comment: sign !== "" });
      [cells, column] = [[], 0];
    }
  });

  const decoder = new StringDecoder();
  for (let start = 0; start < xml.length; start += CHUNK_BYTES) {
    parser.write(decoder.write(xml.subarray(start, start + CHUNK_BYTES)));
    if ((bytesInElement += CHUNK_BYTES) > 10 * MAX_LINE_CHARACTERS || value.length > MAX_LINE_CHARACTERS)
      refuse(`a cell after line ${line} is longer than the limit`, SAVE_AGAIN);
    yield* ready.splice(0);
  }
  parser.close();
}

/** 1 for A7, 27 for AA7. */
function columnNumber(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) column = 26 * column + (reference.charCodeAt(at) & 31);
  return column;
}

function cellText(
  { attributes: { t: type = "n", s: style } }: XmlElement,
  value: string,
  context: CellContext,
): string {
  if (value === "") return "";
  if (type === "s") return context.texts[Number(value)]?.trim() ?? refuse("a cell's text is missing", SAVE_AGAIN);
  if (type === "b") return value === "0" ? "FALSE" : "TRUE";
  if (type !== "n") return value.trim();
  // A spreadsheet that expects decimal commas turns a typed 1.5 into the first of May, and stores some 46,000.
  if (context.dateStyles[Number(style)]) return "a date";
  // With a fourth decimal, 1.234 cannot be mistaken for grouped thousands.
  const number = value.at(-4) === "." && !/e/i.test(value) ? `${value}0` : value;
  return context.decimalComma ? number.replace(".", ",") : number;
}
