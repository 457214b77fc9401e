// Finds the sheet of an .xlsx workbook that holds the data.
import { posix } from "node:path";
import { MAX_TITLE_ROWS, MAX_WORKBOOK_BYTES, MAX_WORKBOOK_PART_BYTES } from "../limits.js";
import { isNumber } from "../numbers.js";
import { listed, quote, refuse } from "../refusal.js";
import { type CellContext, sheetRows } from "./sheet.js";
import type { ReadOptions, Row, Table } from "../types.js";
import { type XmlElement, xmlParser } from "./xml.js";
import { zipEntries } from "./zip.js";

interface Sheet {
  name: string;
  path: string;
  hidden: boolean;
}

/** Unpacks a part, within the limits; undefined if the workbook has no such part. */
type Unpack = (path: string | undefined, limitBytes: number) => Buffer | undefined;

/** The least that a part counts towards the limit, which so bounds the number of sheets as well. */
const LEAST_PART_BYTES = 100_000;
const SAVE_AGAIN = "Save it as .xlsx or CSV.";

export function workbookTable(bytes: Uint8Array, options: ReadOptions): Table {
  const unpack = unpacker(bytes);
  const { sheets, context } = readStructure(unpack, options);
  const open = ({ name, path }: Sheet): { name: string; xml: Buffer } => ({
    name,
    xml: unpack(path, MAX_WORKBOOK_BYTES) ?? refuse(`the sheet ${quote(name)} is missing`, SAVE_AGAIN),
  });
  const names = (some: { name: string }[]): string => listed(some.map(({ name }) => quote(name)));

  const wanted = options.sheet?.trim().toLowerCase();
  const eligible = sheets.filter(({ name, hidden }) => (wanted ? name.trim().toLowerCase() === wanted : !hidden));
  if (wanted && eligible.length === 0)
    refuse(`there is no sheet ${quote(options.sheet!)}`, `Give --sheet with one of ${names(sheets)}.`);
  const filled = eligible.map(open).filter(({ xml }) => eligible.length === 1 || holdsData(sheetRows(xml, context)));
  if (filled.length === 0) refuse("there are no data points on any visible sheet", "Export the measurement again.");
  if (filled.length > 1) refuse(`the sheets ${names(filled)} each hold numbers`, "Choose one with --sheet.");
  return { format: `xlsx sheet ${quote(filled[0].name)}`, rows: sheetRows(filled[0].xml, context) };
}

function unpacker(bytes: Uint8Array): Unpack {
  const entries = zipEntries(bytes);
  let totalBytes = 0;
  return (path, limitBytes) => {
    const entry = entries.get(path?.toLowerCase() ?? "");
    if (!entry) return undefined;
    totalBytes += Math.max(entry.size, LEAST_PART_BYTES);
    const passed = entry.size > limitBytes ? limitBytes : totalBytes > MAX_WORKBOOK_BYTES && MAX_WORKBOOK_BYTES;
    if (passed) refuse(`the workbook unpacks to more than the limit of ${passed / 1e6} MB`, "Save the sheet as CSV.");
    return entry.unpack();
  };
}

function readStructure(unpack: Unpack, options: ReadOptions): { sheets: Sheet[]; context: CellContext } {
  const read = (path: string | undefined, onClose: (element: XmlElement) => void): void => {
    const xml = unpack(path, MAX_WORKBOOK_PART_BYTES);
    if (xml) xmlParser(onClose).write(xml.toString("utf8")).close();
  };

  const paths = new Map<string | undefined, string>();
  read("xl/_rels/workbook.xml.rels", ({ name, attributes: { Id, Type = "", Target = "" } }) => {
    const kind = posix.basename(Type);
    if (name === "Relationship") paths.set(kind === "worksheet" ? Id : kind, posix.resolve("/xl", Target).slice(1));
  });
  const sheets: Sheet[] = [];
  read("xl/workbook.xml", ({ name, attributes }) => {
    const path = name === "sheet" && paths.get(Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1]);
    if (path) sheets.push({ name: attributes.name ?? "", path, hidden: /hidden/i.test(attributes.state ?? "") });
  });
  if (sheets.length === 0) refuse("this is a ZIP archive, but not an .xlsx workbook", SAVE_AGAIN);

  const context: CellContext = { texts: [], dateStyles: [], decimalComma: options.decimal === "comma" };
  let text = "";
  read(paths.get("sharedStrings"), (element) => {
    if (element.name === "t" && element.parent?.name !== "rPh") text += element.text;
    if (element.name !== "si") return;
    context.texts.push(text);
    text = "";
  });
  const formats = new Map<string | undefined, string | undefined>();
  read(paths.get("styles"), ({ name, parent, attributes: { numFmtId, formatCode } }) => {
    if (name === "numFmt" && parent?.name === "numFmts") formats.set(numFmtId, formatCode?.slice(0, 255));
    if (parent?.name === "cellXfs") context.dateStyles.push(isDate(Number(numFmtId), formats.get(numFmtId)));
  });
  return { sheets, context };
}

function isDate(builtInId: number, code: string | undefined): boolean {
  if (code !== undefined) return /[dmyhs]/i.test(code.replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|general/gi, ""));
  return [
    [14, 22],
    [27, 36],
    [45, 47],
    [50, 58],
  ].some(([first, last]) => builtInId >= first && builtInId <= last);
}

/** A cover sheet with a number or two is no table. */
function holdsData(rows: Iterable<Row>): boolean {
  let seen = 0;
  let numeric = 0;
  for (const { cells } of rows) {
    if (cells.some(isNumber) && ++numeric === 3) return true;
    if (++seen > MAX_TITLE_ROWS + 3) break;
  }
  return false;
}
