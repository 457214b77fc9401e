import { strToU8, zipSync } from "fflate";
import { expect } from "vitest";
import { readProbeBytes } from "../../../host/reading/input/probe-file.js";
import { GaugeError } from "../../../host/common/errors.js";

export const bytesOf = (content) => (typeof content === "string" ? Buffer.from(content) : content);
export const read = (content, options?) => readProbeBytes(bytesOf(content), "part", options);

export async function columnsOf(content, options?) {
  const { data } = await read(content, options);
  return Object.fromEntries(Object.entries(data).map(([name, values]) => [name, [...values]]));
}

/** The message of the GaugeError that a promise must reject with. */
export async function refusal(promise) {
  const outcome = await promise.catch((error) => error);
  expect(outcome).toBeInstanceOf(GaugeError);
  return outcome.message;
}

/** A trace of 24 readings in hundredths of a micrometre, and the numbers that it stands for. */
const hundredths = Array.from({ length: 24 }, (_, index) => ((index * 371) % 1900) - 905);
export const TRACE_ROWS = hundredths.map((value, index) => [String(15 * index), (value / 100).toFixed(2)]);
export const TRACE = { angle: TRACE_ROWS.map((_, index) => 15 * index), deviation: hundredths.map((h) => h / 1e5) };
export const table = (rows, separator = ",", end = "\n") => rows.map((row) => row.join(separator) + end).join("");

/** Cells are numbers, shared texts, null for none, or { xml } for the rest of a <c> element after its reference. */
export function workbook(sheets, extraParts = {}) {
  const texts = [];
  const cell = (value, column, row) => {
    const rest = () =>
      typeof value === "number" ? `><v>${value}</v>` : (value.xml ?? ` t="s"><v>${texts.push(value) - 1}</v>`);
    return value === null ? "" : `<c r="${"ABCDEFGH"[column]}${row + 1}"${rest()}</c>`;
  };
  const names = Object.keys(sheets);
  const link = (id, kind) => `<Relationship Id="${id}" Type="urn:x/${kind}" Target="${id}.xml"/>`;
  const parts = {
    ...Object.fromEntries(
      names.map((name, index) => {
        const rows = sheets[name].map(
          (cells, row) => `<row r="${row + 1}">${cells.map((value, at) => cell(value, at, row)).join("")}</row>`,
        );
        return [`xl/s${index}.xml`, `<worksheet><sheetData>${rows.join("")}</sheetData></worksheet>`];
      }),
    ),
    "xl/workbook.xml": `<workbook><sheets>${names.map((name, index) => `<sheet name="${name}" r:id="s${index}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names.map((_, index) => link(`s${index}`, "worksheet")).join("")}${link("texts", "sharedStrings")}${link("styles", "styles")}</Relationships>`,
    "xl/texts.xml": `<sst>${texts.map((text) => `<si><t>${text}</t></si>`).join("")}</sst>`,
    "xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.00 &quot;mm&quot;"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="16"/><xf numFmtId="164"/></cellXfs></styleSheet>`,
    ...extraParts,
  };
  const files = Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)]));
  return Buffer.from(zipSync(files, { mtime: "2020-01-01" }));
}

export function smd({
  x = "I\0 4 mm\0 1.0e0 D\0 2.5e-1",
  z = "A\0 4 um\0 1.0e0 D\0",
  values = [1.5, -2, 0.25, 3],
  modulus = 65535,
} = {}) {
  const records = [
    `ISO 5436-2:2012\0rail\0\r\nPRF\0 1 ISO5436\0\r\nCX\0 ${x}\r\nCZ\0 ${z}\r\n`,
    "DATE 1-May-2020\0\r\n",
    values.map((value) => `${value}\r\n`).join(""),
  ].map((record) => `${record}\x03\r\n`);
  const sum = Buffer.from(records.join("")).reduce((total, byte) => total + byte, 0);
  return `${records.join("")}${sum % modulus}\r\n\x03\r\n\x1a`;
}

export const qifUnit = (name, metres) =>
  `<LinearUnit><UnitName>${name}</UnitName><UnitConversion><Factor>${metres}</Factor></UnitConversion></LinearUnit>`;
export const qif = (body, unit = qifUnit("mm", 0.001)) =>
  `<?xml version="1.0"?>\n<QIFDocument><FileUnits><PrimaryUnits>${unit}</PrimaryUnits></FileUnits>\n<Results>${body}</Results></QIFDocument>`;
export const pointSet = (id, extra = "", points = "<Points>1 2 3\n<!-- second -->4 5 6.5</Points>") =>
  `<MeasuredPointSet id="${id}" count="2">${points}${extra}</MeasuredPointSet>`;

/** Entities are written as "LINE 10 0 20 0 …": a type, then codes and values. */
const blocksSection = (blocks) =>
  blocks.length > 0 ? `0 SECTION 2 BLOCKS ${blocks.map((each) => `0 BLOCK ${each} 0 ENDBLK`).join(" ")} 0 ENDSEC` : "";

export const dxf = (entities, header = "9 $INSUNITS 70 4", blocks = []) =>
  `0 SECTION 2 HEADER ${header} 0 ENDSEC ${blocksSection(blocks)} 0 SECTION 2 ENTITIES ${entities.map((entity) => `0 ${entity}`).join(" ")} 0 ENDSEC 0 EOF `.replace(
    / +/g,
    "\n",
  );

/** Each is a normal and three corners. */
export const FACETS = [
  [0, 0, 1, 0, 0, 0, 4, 0, 0, 0, 2.5, 0],
  [0, 0, 1, 4, 0, 0, 4, 2.5, 0, 0, 2.5, 0],
];

export function asciiStl(facets = FACETS) {
  const line = (word, facet, start) => `${word} ${facet.slice(start, start + 3).join(" ")}\n`;
  const body = facets.map(
    (facet) =>
      `${line("facet normal", facet, 0)}outer loop\n${[3, 6, 9].map((start) => line("vertex", facet, start)).join("")}endloop\nendfacet\n`,
  );
  return `solid top face\n${body.join("")}endsolid top face\n`;
}

export function binaryStl(facets = FACETS) {
  const bytes = Buffer.alloc(84 + 50 * facets.length);
  bytes.write("solid, as some writers begin");
  bytes.writeUInt32LE(facets.length, 80);
  facets.forEach((facet, at) => facet.forEach((value, index) => bytes.writeFloatLE(value, 84 + 50 * at + 4 * index)));
  return bytes;
}

const WRITERS = {
  char: ["Int8", 1],
  uchar: ["Uint8", 1],
  short: ["Int16", 2],
  ushort: ["Uint16", 2],
  int: ["Int32", 4],
  uint: ["Uint32", 4],
  float: ["Float32", 4],
  double: ["Float64", 8],
};

function packed(type, value, littleEndian = true) {
  const [name, size] = WRITERS[type];
  const view = new DataView(new ArrayBuffer(size));
  view[`set${name}`](0, value, littleEndian);
  return Buffer.from(view.buffer);
}

export const VERTICES = { x: [10, -20, 30], y: [1.5, 2.25, -3], z: [0.001, 0.028, -0.007] };
/** Vertices between other elements, with their coordinates out of order among other properties. */
const MESH = [
  ["camera", ["float focus", "list uchar short marks"], [[2.5, [1, 2]]]],
  [
    "vertex",
    ["uchar red", "double z", "list ushort float weights", "short x", "float y"],
    VERTICES.x.map((x, at) => [200, VERTICES.z[at], Array(at).fill(0.5), x, VERTICES.y[at]]),
  ],
  ["face", ["list uchar int vertex_indices"], [[[0, 1, 2]]]],
];

/** An element is a name, its properties and its rows. */
export function ply(encoding, { elements = MESH, comment = "made by hand", end = "\n" } = {}) {
  const header = elements.flatMap(([name, properties, rows]) => [
    `element ${name} ${rows.length}`,
    ...properties.map((property) => `property ${property}`),
  ]);
  const stored = (property, value) => {
    const [first, lengthType, itemType] = property.split(" ");
    return first === "list" ? [[lengthType, value.length], ...value.map((item) => [itemType, item])] : [[first, value]];
  };
  const body = elements.flatMap(([, properties, rows]) =>
    rows.map((row) => {
      const values = row.flatMap((value, at) => stored(properties[at], value));
      if (encoding === "ascii") return Buffer.from(values.map(([, value]) => value).join(" ") + end);
      return Buffer.concat(values.map(([type, value]) => packed(type, value, encoding.includes("little"))));
    }),
  );
  const lines = ["ply", `format ${encoding} 1.0`, `comment ${comment}`, ...header, "end_header", ""];
  return Buffer.concat([Buffer.from(lines.join(end)), ...body]);
}

/** Two profiles of three heights in micrometres, 20 mm apart along x and 30 mm along y. */
export function sdf(signature, changes = {}, values = [28, 7, 0, 1, 2, 100]) {
  const scales = { Xscale: 0.02, Yscale: 0.03, Zscale: 1e-6, Zresolution: -1 };
  const fields = { NumPoints: 3, NumProfiles: 2, ...scales, Compression: 0, DataType: 7, CheckType: 0, ...changes };
  const trailer = "Operator = me\r\n";
  if (signature[0] === "a") {
    const header = Object.entries(fields).map(([name, value]) => `${name} = ${value}\r\n`);
    return Buffer.from(
      `${signature}\r\nManufacID = a*b\r\n${header.join("")}*\r\n${values.join(" ")}\r\n*\r\n${trailer}*\r\n`,
    );
  }
  const count = signature.endsWith("2.0") ? "uint" : "ushort";
  const types = [count, count, "double", "double", "double", "double", "uchar", "uchar", "uchar"];
  const type = ["uchar", "ushort", "uint", "float", "char", "short", "int"][fields.DataType] ?? "double";
  return Buffer.concat([
    Buffer.from(`${signature}maker     010120201200010120201200`),
    ...Object.values(fields).map((value, at) => packed(types[at], value)),
    ...values.map((value) => packed(type, value)),
    Buffer.from(trailer),
  ]);
}
