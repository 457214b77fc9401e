import { describe, expect, test } from "vitest";
import { columnsOf, pointSet, qif, qifUnit, read, refusal, smd, workbook } from "./samples.js";

describe("a workbook", () => {
  const ROWS = [
    ["x", "y (um)"],
    [1.234, 5],
    [987, -2.5],
    [3, 1e-7],
  ];
  const POINTS = { x: [1.234, 987, 3], y: [0.005, -0.0025, 1e-10] };
  const withCell = (cell) => workbook({ Data: ROWS.with(2, [987, cell]) });

  test.each([
    ["plain", workbook({ Data: ROWS })],
    [
      "below a title, away from the corner",
      workbook({ Data: [["Plate 7"], [], ...ROWS.map((row) => [null, ...row])] }),
    ],
    ["behind a cover sheet", workbook({ Cover: [["Order", 1187]], Data: ROWS, Spare: [] })],
    ["chosen by name", workbook({ Old: ROWS.with(1, [0, 0]), New: ROWS }), { sheet: "new" }],
    ["with a formula", withCell({ xml: "><f>-5/2</f><v>-2.5</v>" })],
    ["with a unit in its number format", withCell({ xml: ' s="2"><v>-2.5</v>' })],
    ["with a number as text", withCell({ xml: ' t="inlineStr"><is><t>-2.5</t></is>' })],
    ["with a decimal comma as text", withCell("-2,5"), { decimal: "comma" }],
  ])("is read %s", async (_, bytes, options?) => expect(await columnsOf(bytes, options)).toEqual(POINTS));

  const wrongChecksum = workbook({ Data: ROWS });
  wrongChecksum[wrongChecksum.indexOf("PK\x01\x02") + 16] ^= 1;
  test.each([
    ["two sheets of data", workbook({ A: ROWS, B: ROWS }), /"A", "B".*--sheet/],
    ["a sheet that it lacks", workbook({ A: ROWS }), /no sheet "C".*"A"/, { sheet: "C" }],
    ["an empty cell", withCell(null), /line 3/],
    ["an error", withCell({ xml: ' t="e"><v>#DIV/0!</v>' }), /line 3.*#DIV/],
    ["a number that became a date", withCell({ xml: ' s="1"><v>46143</v>' }), /line 3.*a date/],
    ["a truth value", withCell({ xml: ' t="b"><v>1</v>' }), /line 3.*TRUE/],
    ["a row of formulas without values", workbook({ A: ROWS.with(2, Array(2).fill({ xml: "><f>1</f>" })) }), /line 3/],
    ["a wrong checksum", wrongChecksum, /damaged/],
    ["its end missing", workbook({ A: ROWS }).subarray(0, -40), /cut short/],
  ])("is refused with %s", async (_, bytes, message, options?) =>
    expect(await refusal(read(bytes, options))).toMatch(message),
  );
});

describe("an .smd profile", () => {
  const PROFILE = { x: [0, 0.25, 0.5, 0.75], y: [0.0015, -0.002, 0.00025, 0.003] };
  const x = "A\0 4 mm\0 1 D\0";
  const padded = ["1.5", "-2", "0.25", "3"].map((value) => value.padStart(700));

  test.each([
    ["with a step", smd()],
    ["with either modulus", smd({ values: padded, modulus: 65536 })],
    ["with its line breaks converted", smd({ values: padded }).replaceAll("\r", "")],
    ["with a scale factor", smd({ z: "A\0 4 nm\0 10 L\0", values: [150, -200, 25, 300] })],
    ["with x stored first", smd({ x, values: [...PROFILE.x, 1.5, -2, 0.25, 3] })],
    ["with x on each line", smd({ x, values: ["0 1.5", "0.25 -2", "0.5 0.25", "0.75 3"] })],
  ])("is read %s", async (_, text) => expect(await columnsOf(text)).toEqual(PROFILE));

  test.each([
    ["a changed digit", smd().replace("1.5\r", "1.6\r"), /checksum/],
    ["a missing value", smd({ values: [1, 2, 3] }), /announces 4 points.*fewer/],
    ["a bad value", smd({ values: [1, "x", 3, 4] }), /line 9: "x"/],
    ["an unknown unit", smd({ z: "A\0 4 V\0 1 D\0" }), /unknown unit "V"/],
    ["x and z in turn", smd({ x, values: [0, 1.5, 0.25, -2, 0.5, 0.25, 0.75, 3] }), /order/],
    ["a surface", smd().replace("PRF", "SUR"), /"SUR"/],
    ["its end missing", smd().slice(0, -20), /cut short/],
  ])("is refused with %s", async (_, text, message) => expect(await refusal(read(text))).toMatch(message));
});

describe("a QIF file", () => {
  const POINTS = { x: [1, 4], y: [2, 5], z: [3, 6.5] };
  const binary = Buffer.from(Float64Array.of(1, 2, 3, 4, 5, 6.5).buffer).toString("base64");
  const version2 = ["1 2 3", "4 5 6.5"].map((point) => `<MeasurePoint><Point>${point}</Point></MeasurePoint>`).join("");

  test.each([
    ["with one set", qif(pointSet(7))],
    ["with a chosen set", qif(pointSet(6, "", "<Points>0 0 0 0 0 0</Points>") + pointSet(7)), { pointSet: "7" }],
    ["with binary points", qif(pointSet(7, "", `<BinaryPoints>${binary}</BinaryPoints>`))],
    ["of version 2", qif(`<PlaneFeatureActual id="3"><PointList>${version2}</PointList></PlaneFeatureActual>`)],
    ["with the set's own unit", qif(pointSet(7, `<Units>${qifUnit("mm", 0.001)}</Units>`), qifUnit("inch", 0.0254))],
    ["in UTF-16", Buffer.from(`\ufeff${qif(pointSet(7))}`, "utf16le")],
  ])("is read %s", async (_, text, options?) => expect(await columnsOf(text, options)).toEqual(POINTS));

  test("is converted by its unit's factor", async () => {
    expect((await columnsOf(qif(pointSet(7), qifUnit("inch", 0.0254)))).x).toEqual([25.4, 101.6]);
    expect((await columnsOf(qif(pointSet(7), qifUnit("dm", 0.1)))).x).toEqual([100, 400]);
  });

  test("says when its points are the tip's centres", async () => {
    const { summary } = await read(qif(pointSet(7, "<Compensated>false</Compensated><ProbeRadius>1.5</ProbeRadius>")));
    expect(summary.notes).toEqual([expect.stringMatching(/centres of the tip.*1.5 mm/)]);
  });

  test.each([
    ["two sets", qif(pointSet(6) + pointSet(7)), /--point-set: "6" \(2 points\), "7"/],
    ["no points", qif(""), /no measured points/],
    ["no unit", qif(pointSet(7), ""), /--unit/],
    ["a unit at odds with itself", qif(pointSet(7), qifUnit("mm", 0.0254)), /at odds/],
    ["a missing point", qif(pointSet(7, "", "<Points>1 2 3</Points>")), /announces/],
    [
      "sets in different frames",
      qif(pointSet(6) + pointSet(7, "<TranformId>2</TranformId>")),
      /coordinate system/,
      { pointSet: "7" },
    ],
    ["its end missing", qif(pointSet(7)).slice(0, -9), /damaged/],
    ["an entity", qif(pointSet(7, "&a;")).replace("?>", '?><!DOCTYPE q [<!ENTITY a "b">]>'), /entity/],
  ])("is refused with %s", async (_, text, message, options?) =>
    expect(await refusal(read(text, options))).toMatch(message),
  );
});
