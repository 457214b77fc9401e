import Papa from "papaparse";
import { expect, test } from "vitest";
import { exportParts } from "../../../host/production/quality/exports.js";
import { partMessage, readMessage } from "../../../host/production/station/mqtt/messages.js";
import { savePart } from "../../../host/production/store/parts.js";
import { parsePeriod } from "../../../host/production/store/period.js";
import { check, part, scratchStore, START_MS } from "../store/fixtures.js";

async function exported(parts, format, period = parsePeriod()) {
  const store = scratchStore();
  for (const one of parts) savePart(store, one);
  const pieces = [];
  for await (const piece of exportParts(store, format, period)) pieces.push(piece);
  return Buffer.concat(pieces);
}

const csvRows = (bytes) => Papa.parse(bytes.toString(), { header: true, skipEmptyLines: true }).data;
const valuesOf = (bytes, key) =>
  [...bytes.toString("latin1").matchAll(new RegExp(`^${key} (.*)\r$`, "gm"))].map((match) => match[1]);

test("CSV has a row for each part, unrounded, whatever its checks", async () => {
  const parts = [
    part(1, { results: [check(1 / 300)] }),
    part(2, { verdict: "no-result", results: [], simulated: true }),
    part(3, { verdict: "fail", results: [check(0.02, { name: "other" })] }),
  ];
  const rows = csvRows(await exported(parts, "csv"));
  expect(rows.map(({ id }) => id)).toEqual(parts.map(({ id }) => id));
  expect(rows[0]).toMatchObject({ time: "2026-03-31T06:00:01.000Z", "round (mm)": `${1 / 300}`, "other (mm)": "" });
  expect(rows[1]).toMatchObject({ verdict: "no-result", simulated: "yes", "round verdict": "" });
  expect(rows[2]).toMatchObject({ "round (mm)": "", "other limit (mm)": "0.01", "other verdict": "fail" });
});

test("a part with no result keeps its other checks' values in CSV, and stays out of DFQ", async () => {
  const parts = [part(1), part(2, { verdict: "no-result", results: [check(0.005)] })];
  expect(csvRows(await exported(parts, "csv"))[1]).toMatchObject({ verdict: "no-result", "round (mm)": "0.005" });
  expect(valuesOf(await exported(parts, "dfq"), "K0014/1")).toEqual(["P1"]);
});

test("CSV keeps names as text in a spreadsheet", async () => {
  const serials = ["=1+1", "+1", "-1", "@A1", " =2\n3", 'a,"b"\r\nc'];
  const parts = serials.map((serial, n) => part(n, { serial, results: [check(0, { name: "=x" })] }));
  const rows = csvRows(await exported(parts, "csv"));
  expect(rows.map(({ serial }) => serial)).toEqual([...serials.slice(0, 5).map((serial) => `'${serial}`), serials[5]]);
  expect(rows[0]["'=x (mm)"]).toBe("0");
});

test("a period is exported once through, across batches of parts that share a time", async () => {
  const parts = Array.from({ length: 1400 }, (_, n) => part(Math.floor(n / 350), { serial: `S${n}` }));
  const bytes = await exported(parts, "csv", { fromMs: START_MS + 1000, toMs: START_MS + 3000 });
  expect(csvRows(bytes).map(({ serial }) => serial)).toEqual(parts.slice(350, 1050).map(({ serial }) => serial));
});

test("DFQ describes form with a natural zero and size with two limits, then gives the values", async () => {
  const size = check(10.02, { name: "Größe", characteristic: "size", lowerLimit: 10, tolerance: 10.1 });
  const one = part(0, { measuredAt: new Date(2026, 2, 5, 7, 8, 9).toISOString(), results: [check(2e-7), size] });
  const lines = (index, text) => text.split("|").map((line) => line.replace(" ", `/${index} `));
  const value = `K0002 0|K0004 05.03.2026/07:08:09|K0009 ${one.id}|K0014 P0`;
  expect((await exported([one], "dfq")).toString("latin1").split("\r\n")).toEqual([
    "K0100 2",
    ...lines(1, "K1001 Pin|K1002 Pin|K1082 Line 1"),
    ...lines(1, "K2001 1|K2002 round|K2004 0|K2009 102|K2022 5|K2101 0|K2110 0|K2111 0.01|K2120 2|K2121 1|K2142 mm"),
    ...lines(2, "K2001 2|K2002 Größe|K2004 0|K2009 0|K2022 5|K2101 10.05|K2110 10|K2111 10.1|K2120 1|K2121 1|K2142 mm"),
    ...lines(1, `K0001 0.0000002|${value}`),
    ...lines(2, `K0001 10.02|${value}`),
    "",
  ]);
});

test("DFQ marks simulated parts, and no name can begin a line or a field", async () => {
  const bytes = await exported(
    [part(1, { serial: "x\r\nK0001/1 9\x0f\x14\x85y" }), part(2, { simulated: true })],
    "dfq",
  );
  expect(valuesOf(bytes, "K0001/\\d")).toEqual(["0.004", "0.004"]);
  expect(valuesOf(bytes, "K0014/1")).toEqual(["x  K0001/1 9   y"]);
  expect(valuesOf(bytes, "K1001/\\d")).toEqual(["Pin", "SIMULATED Pin"]);
});

test("DFQ turns to UTF-8 for a name that needs it, and to percent for a limit that varies", async () => {
  const bytes = await exported(
    [part(1, { serial: "轴7" }), part(2, { results: [check(0.004, { tolerance: 0.02 })] })],
    "dfq",
  );
  expect(bytes.toString()).toMatch(/^\ufeffK0100 1\r\n[^]*K0014\/1 轴7\r\n/);
  expect(["K0001/1", "K2111/1", "K2142/1"].map((key) => valuesOf(bytes, key))).toEqual([["40", "20"], ["100"], ["%"]]);
});

test("CSV has lower limits and trace fields after the columns of the first release", async () => {
  const size = check(10.02, { name: "size", characteristic: "size", lowerLimit: 10, tolerance: 10.1 });
  const parts = [part(1, { results: [size, check(0)], batch: "=B", operator: 'a,"b"' }), part(2)];
  const rows = csvRows(await exported(parts, "csv"));
  expect(Object.keys(rows[0]).join()).toBe(
    "id,time,station,part,serial,simulated,verdict,size (mm),size limit (mm),size verdict," +
      "round (mm),round limit (mm),round verdict,size lower limit (mm),batch,machine,spindle,operator,tool",
  );
  expect(rows.map((row) => Object.values(row).slice(-6))).toEqual([
    ["10", "'=B", "", "", 'a,"b"', ""],
    ["", "", "", "", "", ""],
  ]);
});

test("DFQ has trace fields as text, and under the catalogues' keys where they are numbers", async () => {
  const fields = { batch: "#2026-03-31-night", machine: "153", spindle: "2", operator: "Zoë\r\nK0001/1 9", tool: "T3" };
  const bytes = await exported([part(1, fields), part(2)], "dfq");
  const keys = ["K0006", "K0007", "K0008", "K0010", "K0054", "K0055", "K0056", "K0057", "K0058", "K0001"];
  expect(keys.map((key) => valuesOf(bytes, `${key}/1`).join("|"))).toEqual([
    ...["##2026-03-31-ni|-", "2|0", "0|0", "153|0"],
    ...["153|-", "2|-", "Zoë  K0001/1 9|-", "T3|-", "#2026-03-31-night|-", "0.004|0.004"],
  ]);
  expect((await exported([part(1, { tool: "轴" })], "dfq")).toString()).toMatch(/^\ufeff[^]*K0057\/1 轴/);
});

test("DFQ calls a diameter one, also at a monitor and where its first parts did not say, but not a width or a range", async () => {
  const size = (name, reference, lowerLimit = 10) =>
    check(0, { name, characteristic: "size", lowerLimit, tolerance: 10.1, reference });
  const results = [size("bore", { diameter: 10 }), size("slot", { width: 10 }), size("range", { diameter: 10 }, 0)];
  const sent = Buffer.from(JSON.stringify({ database: "0".repeat(32), number: 2, part: part(2, { results }) }));
  const parts = [part(1, { results: [size("bore")] }), readMessage(partMessage, sent).part];
  expect(valuesOf(await exported(parts, "dfq"), "K2009/\\d")).toEqual(["202", "0", "0"]);
});

test("a range of numbers is exported whatever the parts' times", async () => {
  const parts = [9000, 1, 5, 2, 3].map((second, n) => part(second, { station: n === 2 ? "Line 2" : "Line 1" }));
  const bytes = await exported(parts, "csv", { station: "Line 1", afterNumber: 1, throughNumber: 4 });
  expect(csvRows(bytes).map(({ serial }) => serial)).toEqual(["P1", "P2"]);
});
