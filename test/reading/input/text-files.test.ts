import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { describeInput } from "../../../host/reading/input/probe-file.js";
import { decodeText } from "../../../host/reading/input/text.js";
import { TRACE, TRACE_ROWS, columnsOf, read, refusal, table } from "./samples.js";

const HEAD = "angle,deviation (um)\n";
const BODY = table(TRACE_ROWS);
const commas = (separator) => table(TRACE_ROWS, separator).replaceAll(".", ",");
const rowsAs = (write) => TRACE_ROWS.map((row, index) => `${write(row[0], row[1], index)}\n`).join("");
const NAMED = { columns: ["angle", "deviation"], unit: "um" };

describe("a trace gives the same bits as its clean twin", () => {
  const utf16 = (text) => Buffer.from(text, "utf16le");
  test.each([
    ["with a byte-order mark", `\ufeff${HEAD}${BODY}`],
    ["in UTF-16", utf16(`\ufeffAngle (°)\tDeviation (μm)\r\n${table(TRACE_ROWS, "\t", "\r\n")}`)],
    ["in big-endian UTF-16 without a mark", utf16(HEAD + BODY).swap16()],
    ["in German and Windows-1252", Buffer.from(`Winkel [°];Abweichung [µm]\n${commas(";")}`, "latin1")],
    ["in a DOS code page", Buffer.from(`Winkel [\xf8];Messwert [\xe6m]\n${commas(";")}\x1a`, "latin1")],
    ["in French", `Angle en degrés;Écart en µm\n${commas(";")}`],
    ["with CR alone", (HEAD + BODY).replaceAll("\n", "\r")],
    ["with CR CR LF", (HEAD + BODY).replaceAll("\n", "\r\r\n")],
    ["with no last line break", (HEAD + BODY).trimEnd()],
    ["with spaces", `  Angle [deg]   Deviation in um\n  -----  -----\n${table(TRACE_ROWS, "    ")}`],
    ["with spaces and decimal commas", `theta dev/µm\n${commas(" ")}`],
    ["with spaces and quotes", `"angle (deg)" "deviation (um)" "note"\n${rowsAs((a, d) => `${a} ${d} "a b"`)}`],
    ["with spaces and notes", `angle deviation_um note\n${rowsAs((a, d) => `${a} ${d} pass 1 of 2`)}`],
    ["with a space after each comma", `"angle", "deviation (um)"\n${table(TRACE_ROWS, ", ")}`],
    ["with quoted decimal commas", HEAD + rowsAs((a, d) => `${a},"${d.replace(".", ",")}"`)],
    ["as a Markdown table", `| angle | deviation (um) |\n|---|---:|\n${rowsAs((a, d) => `| ${a} | ${d} |`)}`],
    ["with titles", `sep=,\n"Shaft" 12, 5" long\nRadius,12.5\nStylus 5 µm\ngemessen um 14:30\n,\n${HEAD}\n${BODY},\n`],
    ["with many titles", `${"Setting 1 of 9,on\n".repeat(300)}${HEAD}${BODY}`],
    ["with comments and an end mark", `# a,"b\n${HEAD}// first\n${BODY}% last\nEND\n`],
    ["with headings in a comment", `# logged\n# angle, deviation (um)\n${table(TRACE_ROWS, " ")}`],
    ["with a row of units", `angle,deviation\ndeg,µm\n${BODY}`],
    ["with the unit in a title", `Units: micrometres\nangle,deviation\n${BODY}`],
    ["with the unit in each cell", `angle,deviation\n${rowsAs((a, d) => `${a}°,${d} µm`)}`],
    ["with the unit in a column", `angle,value,unit\n${rowsAs((a, d) => `${a},${d},um`)}`],
    [
      "with extra columns",
      `#,Time,Deviation_um,Angle,Note\n${rowsAs((a, d, i) => `${i},10:00:${i},${d},${a},"a, ""b""\nc"`)}`,
    ],
    ["with a date first", `Zeit;Winkel;Abw. µm\n${rowsAs((a, d) => `18.12.2026 10:00;${a};${d}`)}`],
    ["in nanometres with exponents", `angle,deviation_nm\n${rowsAs((a, d) => `+${a},${d.replace("-", "−")}D+03`)}`],
    ["in metres", `angle,deviation (m)\n${rowsAs((a, d) => `${a},${d}e-6`)}`],
    ["named by options", BODY, NAMED],
    [
      "with headings overruled",
      `a,b (um),c\n${rowsAs((a, d) => `${a},${d},7`)}`,
      { columns: ["angle", "deviation", "_"] },
    ],
    ["with a count line", `24\n${BODY}`, NAMED],
    ["with a title and no headings", `Shaft report\nPart:,1187\n${BODY}`, NAMED],
  ])("%s", async (_, content, options?) => expect(await columnsOf(content, options)).toEqual(TRACE));

  test.each([
    ["Abweichung [µm]\n", {}],
    ["", { columns: ["deviation"], unit: "um" }],
  ])("as one column with decimal commas, under %j", async (heading, options) => {
    const text = heading + rowsAs((_, deviation) => deviation.replace(".", ","));
    expect(await columnsOf(text, options)).toEqual({ deviation: TRACE.deviation });
  });
});

describe("numbers", () => {
  test("are the nearest f64 to their decimal value in millimetres", async () => {
    const unit = fc.constantFrom(["mm", 1n, 0], ["um", 1n, -3], ["nm", 1n, -6], ["in", 254n, -1], ["uin", 254n, -7]);
    const digits = fc.bigInt(10n ** 8n, 10n ** 12n);
    const property = fc.asyncProperty(digits, unit, async (integer, [name, factor, power]) => {
      const text = String(integer).replace(/\d{7}$/, ".$&");
      const { x } = await columnsOf(`x,y\n${text},0\n`, { unit: name });
      expect(x).toEqual([Number(`${integer * factor}e${power - 7}`)]);
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test("survive being printed in full", async () => {
    const x = fc.sample(fc.double({ min: 1e-30, max: 1e7, noNaN: true }), { seed: 2, numRuns: 2000 });
    expect(await columnsOf(`x,y\n${table(x.map((value) => [value, -value]))}`)).toEqual({ x, y: x.map((v) => -v) });
  });

  test("may group thousands", async () => {
    expect((await columnsOf("x\ty\n1,234.5\t0\n15,000\t0")).x).toEqual([1234.5, 15000]);
    expect((await columnsOf("x;y\n1.234,5;0\n1 234,5;0\n-2,5;0")).x).toEqual([1234.5, 1234.5, -2.5]);
    expect((await columnsOf("x;y\n987;0\n1,002;0", { decimal: "point" })).x).toEqual([987, 1002]);
    expect((await columnsOf("x;y\n987;0\n1,002;0", { decimal: "comma" })).x).toEqual([987, 1.002]);
  });

  test("in radians become degrees, and stay in the file's order", async () => {
    const { angle } = await columnsOf(`angle [rad],radius\n${Math.PI},5\n${-Math.PI / 2},5\n${4 * Math.PI},5`);
    [180, -90, 720].forEach((degrees, index) => expect(angle[index]).toBeCloseTo(degrees, 11));
  });
});

test("unnamed columns are x, y and z", async () => {
  expect(await columnsOf("2\n1.5\t2\t3\n4\t5\t6\n")).toEqual({ x: [1.5, 4], y: [2, 5], z: [3, 6] });
  // As wide as a turn in degrees, or in radians.
  for (const radius of [180, Math.PI]) {
    const ring = TRACE.angle.map((a) => [Math.cos, Math.sin].map((f) => radius * f((a * Math.PI) / 180)));
    expect(Object.keys(await columnsOf(table(ring)))).toEqual(["x", "y"]);
  }
});

test("a gap in a lone column of readings is pointed out", async () => {
  expect((await read("deviation\n\n1\n2\n\n3\n")).summary.notes).toEqual([expect.stringMatching(/blank.*line 5/)]);
});

test("a status is not a unit", async () => {
  expect(await columnsOf("x,y,status\n1,2,in\n3,4,out\n")).toEqual({ x: [1, 3], y: [2, 4] });
});

test.each(["\n", "\r\n", "\r", "\r\r\n"])("lines that end in %j are counted right across a long file", async (end) => {
  // Rows of two lengths put line breaks and long characters across the edges of the chunks.
  const text = `x,y,note${end}${`1.5,2.5,µ${end}`.repeat(40_000)}${`1.5,2.5,€µ${end}`.repeat(20_000)}1,?${end}`;
  expect(await refusal(read(text))).toMatch(/line 60002: "\?"/);
});

test("a grid of heights runs along x, then y", async () => {
  expect(await columnsOf("Plate\n5;6,5;7\n8;9;10\n", { pitch: [2, 10], unit: "um" })).toEqual({
    x: [0, 2, 4, 0, 2, 4],
    y: [0, 0, 0, 10, 10, 10],
    z: [0.005, 0.0065, 0.007, 0.008, 0.009, 0.01],
  });
});

test("the summary says what was read and what was passed over", async () => {
  const { summary } = await read(`Welle 7\n# warm\nNr;Winkel;Abweichung [µm]\n1;0;1,5\n2;90;2\n`);
  expect(describeInput(summary)).toBe(
    '2 points from semicolon-separated text: angle (deg, from "Winkel"), deviation (µm, from "Abweichung [µm]"); ' +
      'decimal commas; 1 title row skipped; 1 comment skipped; not used: "Nr"',
  );
});

describe("a bad row is refused by its line", () => {
  const BAD = [
    "NaN,NaN",
    "ERR",
    "OVER,1.5",
    "1.5,",
    ",1.5",
    "1.5",
    "1.O,2.O",
    "#N/A,#N/A",
    "#DIV/0!,1",
    "####,####",
    "---,---",
    "***,***",
    "1.5,2.5,3.5",
    "1.5,0x10",
    "1.5,1.2.3",
    "1.5,1e999",
    "1.5,--2",
    "1.5,2 furlongs",
    '1.5,"2',
  ];
  const points = TRACE_ROWS.map(([, deviation], index) => `${deviation},${index % 5}.25`);
  test.each(BAD)("%s: first, in the middle or last, with or without headings", async (bad) => {
    for (const heading of [[], ["x,y"]])
      for (const at of [0, 1, 5, 20, points.length]) {
        const lines = [...heading, ...points.toSpliced(at, 0, bad)];
        expect(await refusal(read(`${lines.join("\n")}\n`))).toMatch(new RegExp(`line ${heading.length + at + 1}\\b`));
      }
  });
});

test.each([
  ["nothing", " \n", /empty/],
  ["only headings", "x,y\n", /no data/],
  ["a footer", `${HEAD}${BODY}Mean,1.5\n`, /line 26/],
  ["totals in place of a row number", "No,x,y\n1,2,3\n2,4,5\n,6,8\n", /line 4.*summary/],
  ["a mean among labelled points", "name,x,y\nP1,2,3\nP2,4,5\nMean:,3,4\n", /line 4.*summary/],
  ["a second table", HEAD + BODY + HEAD + BODY, /line 26/],
  ["rows after the end mark", `${HEAD}${BODY}END\n1,2\n`, /line 26 marks the end/],
  ["a last number cut short", (HEAD + BODY).slice(0, -2), /line 25 seems cut short/],
  ["a wrong count", `25\n${BODY}`, /announces 25/, NAMED],
  ["a missing cell among spaces", "x y t\n1 2 3\n1 2 3\n1 3\n", /line 4/],
  ["a stray quote", 'x,y,note\n1,2,"5 long\n3,4,\n5,6,short"\n', /line 2: a quote/],
  ["bare decimal commas in CSV", "x,y\n1,5,2,5\n3,5,4,5\n", /line 2.*Decimal commas/],
  ["mixed decimal marks", "x;y\n1,5;2\n1.5;2\n", /line 3.*--decimal/],
  ["what may be thousands", "x;y\n987;0\n1,002;0\n", /line 3.*--decimal/],
  ["what may be one column", rowsAs((_, d) => d.replace(".", ",")), /--columns deviation/],
  ["an unknown unit", "x (mil),y (mil)\n1,2\n", /--unit/],
  ["an unknown unit in a row of units", "x,y\n[ft],[ft]\n1,2\n", /--unit/],
  ["an unknown unit in a title", "Unit: feet\nx,y\n1,2\n", /line 1.*--unit/],
  ["a scaled unit in a title", "Units: 0.001 mm\nx,y\n1,2\n", /line 1.*--unit/],
  ["an unknown word after a name", "angle,dev_counts\n1,2\n", /--unit/, { columns: ["angle", "deviation"] }],
  ["a unit that a title only mentions", `Roundness [µm]\nangle,deviation\n${BODY}`, /line 1.*--unit/],
  ["a unit at odds with the option", HEAD + BODY, /states µm.*--unit says mm/, { unit: "mm" }],
  ["a unit that changes", "x,y\n1 mm,2\n1 in,2\n", /line 3/],
  ["a column of units that changes", "x,y,unit\n1,2,mm\n1,2,in\n", /line 3/],
  ["an unknown unit in a column", "x,y,unit\n1,2,ft\n", /--unit/],
  ["a column of units at odds with a heading", "x (mm),y (mm),unit\n1,2,in\n", /at odds/],
  ["a heading split by spaces", "Point No x y speed\n1 2 3 4\n", /quotes/],
  ["unknown headings with an empty column", "u,v,remark\n1.5,2,\n", /--columns/],
  ["an English grad", "angle (grad),radius\n1,2\n", /--angle-unit/],
  ["what may be radians", `angle,radius\n${rowsAs((a) => `${(a * Math.PI) / 180},5`)}`, /--angle-unit rad/],
  ["an unnamed trace", BODY, /--columns/],
  ["an unnamed, shuffled trace", rowsAs((_, d, i) => `${d},${(i * 105) % 360}`), /--columns/],
  ["unnamed traces at two heights", rowsAs((a, d) => `${a},0,${d}`) + rowsAs((a, d) => `${a},5,${d}`), /--columns/],
  ["unnamed row numbers", rowsAs((_, d, i) => `${i + 1},${d},0.5`), /--columns _,x,y/],
  ["unknown headings", "u,v\n1.5,2\n", /"u", "v".*--columns/],
  ["a name twice", "x,y,x\n1,2,3\n", /--columns/],
  ["two sets of columns", "x,y,z,deviation\n1,2,3,4\n", /--columns/],
  ["a z that is not understood", "x,y,z corrected\n1,2,3\n", /"z corrected"/],
  ["an angle that is not understood", "ángulo,deviation\n1,2\n", /"ángulo"/],
  ["one heading over two columns", "deviation\n1.5 2\n1.5 3\n", /line 2/],
  ["too few names", "1.5,2,3\n", /names 2 columns/, { columns: ["x", "y"] }],
  ["a wrong name", BODY, /"wobble"/, { columns: ["angle", "wobble"] }],
  ["names that do not go together", BODY, /do not go together/, { columns: ["x", "angle"] }],
  ["a wrong --unit", HEAD + BODY, /"deg" is not a known unit of length/, { unit: "deg" }],
  ["an option for another format", HEAD + BODY, /--point-set does not apply/, { pointSet: "1" }],
  ["a hole in a grid", "5,6,7\n5,,7\n5,6,7\n", /line 2/, { pitch: [1, 1] }],
  ["a grid with labels", "0,1,2,3\n5,5,5,5\n", /labels/, { pitch: [1, 1] }],
  ["a grid with headings", "x,y,z\n5,5,5\n", /--pitch/, { pitch: [1, 1] }],
  ["zero bytes", `${HEAD}${BODY}\0\0\0\0`, /zero bytes/],
  ["an old workbook", Buffer.from("d0cf11e0a1b11ae1", "hex"), /\.xls/],
])("refuses %s", async (_, content, message, options?) =>
  expect(await refusal(read(content, options))).toMatch(message),
);

test("a message carries no control codes from the file", async () => {
  expect(await refusal(read("x,y\n1,2\n1,\x1b[2J\n"))).not.toContain("\x1b");
});

test("Windows-1252 has its own signs", () => {
  expect(decodeText(Uint8Array.of(0x80, 0x96, 0xb5, 0xd8))).toBe("€–µØ");
});
