// A PLY header lists elements, such as vertices and faces, each with its count and its properties in stored order.
import { NUMBER_TYPES, type NumberType } from "../binary-numbers.js";
import { MAX_TITLE_ROWS } from "../limits.js";
import { checkPointCount } from "../number-list.js";
import { counted, quote, refuse } from "../refusal.js";
import type { Row } from "../types.js";
import { findUnit } from "../units.js";

export interface PlyProperty {
  name: string;
  type: NumberType;
  /** Of a list, whose length is stored before its items. */
  lengthType?: NumberType;
}

export interface PlyElement {
  name: string;
  count: number;
  properties: PlyProperty[];
}

export interface PlyHeader {
  encoding: string;
  elements: PlyElement[];
  vertex: PlyElement;
  /** Where x, y and z stand among a vertex's properties. Points in a plane have no z. */
  coordinates: number[];
  comments: Row[];
  lines: number;
}

export const EXPORT_PLY_AGAIN = "Copy or export the PLY file again.";
const { int8, uint8, int16, uint16, int32, uint32, float32, float64 } = NUMBER_TYPES;
const TYPES = new Map<string, NumberType>([
  ...Object.entries(NUMBER_TYPES),
  ...Object.entries({ char: int8, uchar: uint8, short: int16, ushort: uint16, int: int32, uint: uint32 }),
  ...Object.entries({ float: float32, double: float64 }),
]);

/** Takes lines up to end_header, and no more. */
export function readPlyHeader(source: Iterator<string>): PlyHeader {
  const elements: PlyElement[] = [];
  const comments: Row[] = [];
  let encoding: string | undefined;
  for (let line = 1; line <= MAX_TITLE_ROWS; line++) {
    const next = source.next();
    if (next.done) refuse("the PLY file is cut short: its header has no end_header", EXPORT_PLY_AGAIN);
    const text = next.value.trim();
    const [keyword, ...words] = text.toLowerCase().split(/\s+/);
    const property = keyword === "property" && propertyOf(words);
    if (keyword === "end_header" && encoding)
      return { encoding, elements, ...findVertices(elements), comments, lines: line };
    if (keyword === "comment" || keyword === "obj_info") comments.push(commentRow(text.slice(keyword.length), line));
    else if (keyword === "format" && !encoding && /^(ascii|binary_(little|big)_endian) 1(\.0)?$/.test(words.join(" ")))
      encoding = words[0];
    else if (keyword === "element" && words.length === 2 && /^\d{1,15}$/.test(words[1]))
      elements.push({ name: words[0], count: Number(words[1]), properties: [] });
    else if (property && elements.length > 0) elements.at(-1)!.properties.push(property);
    else if (keyword !== "" && keyword !== "ply")
      refuse(`line ${line}: ${quote(text)} does not belong in a PLY header`, EXPORT_PLY_AGAIN);
  }
  refuse(`the PLY header is longer than the limit of ${counted(MAX_TITLE_ROWS, "line")}`, "Remove its comments.");
}

function propertyOf(words: string[]): PlyProperty | undefined {
  const type = TYPES.get(words.at(-2) ?? "");
  if (type && words.length === 2) return { name: words[1], type };
  const lengthType = TYPES.get(words[1]);
  const isList = type && lengthType?.limits && words.length === 4 && words[0] === "list";
  return isList ? { name: words[3], type, lengthType } : undefined;
}

/** Comments state a unit without a colon, as in "units m". */
function commentRow(text: string, line: number): Row {
  const declared = text.replace(/\bunits? +(\S+)/i, (all, word: string) => (findUnit(word) ? `units: ${word}` : all));
  return { line, cells: [declared.trim()], comment: true };
}

function findVertices(elements: PlyElement[]): Pick<PlyHeader, "vertex" | "coordinates"> {
  const [vertex, second] = elements.filter(({ name }) => name === "vertex");
  if (second) refuse("the PLY header lists vertices twice", EXPORT_PLY_AGAIN);
  if (!vertex?.count) refuse("there are no data points: the PLY header lists no vertices", EXPORT_PLY_AGAIN);
  checkPointCount(vertex.count);
  const found = vertex.properties.filter(({ name }) => /^[xyz]$/.test(name));
  found.sort((one, other) => one.name.localeCompare(other.name));
  const names = found.map(({ name, lengthType }) => (lengthType ? "list" : name)).join();
  // Beside x and y alone, another property may be the height under another name.
  if (names !== "x,y,z" && !(names === "x,y" && vertex.properties.length === 2))
    refuse(
      `the vertices have ${quote(vertex.properties.map(({ name }) => name).join(" "))}, not one each of x, y and z`,
      "Export the points with these three properties.",
    );
  return { vertex, coordinates: found.map((property) => vertex.properties.indexOf(property)) };
}
