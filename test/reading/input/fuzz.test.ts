import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { unzipSync } from "fflate";
import { afterAll, expect, test } from "vitest";
import { parseExclusion } from "../../../host/reading/input/exclusion.js";
import { MAX_COORDINATE_MM } from "../../../host/reading/input/limits.js";
import { parseNominalShape } from "../../../host/reading/input/nominal-shape.js";
import { readSpindleError } from "../../../host/reading/input/spindle-error.js";
import { GaugeError } from "../../../host/common/errors.js";
import {
  TRACE_ROWS,
  asciiStl,
  binaryStl,
  bytesOf,
  dxf,
  ply,
  pointSet,
  qif,
  read,
  sdf,
  smd,
  table,
  workbook,
} from "./samples.js";

const RUNS = Number(process.env.FUZZ_RUNS ?? 400);
const PIECES = [
  ...'\n\r\t ,;|"#-.e09<>/&()[]\0\x03\xff',
  "\n\n",
  "1e999",
  "NaN",
  "mm",
  "x",
  "deviation",
  "__proto__",
  "END",
];
const folder = mkdtempSync(join(tmpdir(), "formgauge-fuzz-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** A sample with a few stretches cut out, replaced or repeated. */
function damaged(sample) {
  const original = Buffer.from(bytesOf(sample)).toString("latin1");
  const place = fc.noBias(fc.nat(original.length));
  const copied = fc.tuple(place, fc.nat(60)).map(([start, length]) => original.slice(start, start + length));
  const cut = fc.oneof({ arbitrary: fc.nat(3), weight: 6 }, fc.nat(original.length));
  const edit = fc.tuple(place, cut, fc.oneof(fc.constantFrom("", ...PIECES), copied));
  const apply = (text, [at, length, insert]) => text.slice(0, at) + insert + text.slice(at + length);
  return fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) => Buffer.from(edits.reduce(apply, original), "latin1"));
}

function expectColumns(columns) {
  expect(columns[0].length).toBeGreaterThan(0);
  for (const column of columns) {
    expect(column.length).toBe(columns[0].length);
    expect(column.every((value) => Math.abs(value) <= MAX_COORDINATE_MM)).toBe(true);
  }
}

const probe = (options?) => async (bytes) => Object.values((await read(bytes, options)).data);
async function nominal(bytes) {
  const shape = await parseNominalShape(bytes, "nominal");
  return shape.kind === "mesh" ? [shape.corners] : [shape.x, shape.y, shape.bulge.map(Math.atan)];
}
async function spindle(bytes) {
  writeFileSync(join(folder, "error.json"), bytes);
  return [(await readSpindleError(join(folder, "error.json"))).errorMm];
}

const SHEETS = {
  Data: [
    ["x", "y"],
    [1.5, 2],
    [3, "4"],
    [5, { xml: ' s="2"><f>1</f><v>6</v>' }],
  ],
  Spare: [],
};
const damagedPart = fc.oneof(
  ...Object.entries(unzipSync(workbook(SHEETS))).map(([name, xml]) =>
    damaged(xml).map((bytes) => workbook(SHEETS, { [name]: bytes.toString() })),
  ),
);
const soup = fc.array(fc.constantFrom(...PIECES, "1", "2.5", "y", "angle"), { maxLength: 30, size: "max" });
const DRAWING = dxf([
  "LINE 10 0 20 0 11 4 21 0",
  "ARC 10 4 20 1 40 1 50 270 51 90",
  "LWPOLYLINE 90 2 10 4 20 2 42 0.5 10 0 20 2",
  "POLYLINE",
  "VERTEX 10 0 20 2",
  "VERTEX 10 0 20 0",
  "SEQEND",
]);

test.each([
  [
    "CSV",
    damaged(`Title\n"No",angle,deviation\n,deg,um\n${table(TRACE_ROWS.slice(0, 6).map((row) => ['"a"', ...row]))}`),
    probe(),
  ],
  ["spaced text", damaged(`# units: mm\n3\n1 2,5 3\n4 5 6\n7 8 9\n`), probe()],
  ["one column", damaged("value\n1,5\n2,5\n"), probe({ columns: ["deviation"] })],
  ["a grid", damaged("5;6;7\n8;9;1\n"), probe({ pitch: [1, 2] })],
  ["UTF-16", damaged(Buffer.from("\ufeffx\ty\n1\t2\n", "utf16le")), probe()],
  ["random text", soup.map((pieces) => Buffer.from(pieces.join("").replaceAll("\0", ""))), probe()],
  ["a workbook's archive", damaged(workbook(SHEETS)), probe()],
  ["a workbook's parts", damagedPart, probe()],
  [".smd", damaged(smd({ modulus: 1 })), probe()],
  ["QIF", damaged(qif(pointSet(7, "<Compensated>false</Compensated>"))), probe()],
  ["a labelled grid", damaged("Plate\n 0 1 2\n0 .1 .2 .3\n1 .2 .1 .3\n2 .3 .2 .1\n"), probe({ pitch: [1, 2] })],
  ["a counted column", damaged("5\n0.10\n0.25\n0.30\n0.15\n0.20\n"), probe({ pitch: [1, 1] })],
  ["a section", damaged("X unit: mm\ny,z (um)\n0,1.5\n1,2\n2,0\n3,1\n4,2\n"), probe()],
  ["ASCII PLY", damaged(ply("ascii")), probe()],
  ["little-endian PLY", damaged(ply("binary_little_endian")), probe()],
  ["big-endian PLY", damaged(ply("binary_big_endian")), probe()],
  ["ASCII SDF", damaged(sdf("aISO-1.0")), probe()],
  ["binary SDF", damaged(sdf("bISO-2.0", { DataType: 5 })), probe()],
  ["a table's outline", damaged("x,y\n0,0\n4,0\n4,3\n0,0\n"), nominal],
  ["DXF", damaged(DRAWING), nominal],
  ["ASCII STL", damaged(asciiStl()), nominal],
  ["binary STL", damaged(binaryStl()), nominal],
  ["a spindle's error", damaged('{"format":"formgauge-spindle-error","version":1,"errorMm":[1,2,3,4,5.5]}'), spindle],
  ["an exclusion", damaged("345.5:11"), async (bytes) => [[...parseExclusion(bytes.toString())]]],
])("damaged %s gives sound numbers or a GaugeError", async (_, inputs, parse) => {
  const property = fc.asyncProperty(inputs, (bytes) =>
    parse(bytes).then(expectColumns, (error) => {
      if (!(error instanceof GaugeError)) throw error;
      expect(error.message.length).toBeLessThan(1000);
    }),
  );
  await fc.assert(property, { seed: 8, numRuns: RUNS });
});
