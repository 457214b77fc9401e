import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { writeSpindleError } from "../../../host/reading/input/spindle-error.js";
import { loadPlan, loadPlanDocument, parsePlan } from "../../../host/reading/plan/load.js";
import { planJsonSchema } from "../../../host/reading/plan/schema.js";

const folder = mkdtempSync(join(tmpdir(), "formgauge-plan-"));
afterAll(() => rmSync(folder, { recursive: true }));

function save(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

mkdirSync(join(folder, "data"));
save("data/trace.csv", "0,1\n90,2\n180,3\n270,4\n");

const SHAFT = `part: Welle Ø20
features:
  seat:
    type: circle
    file: data/trace.csv
    columns: [angle, deviation]
    unit: um
    radius: 12.5
    internal: false
checks:
  - name: round
    feature: seat
    spec: roundness | 0.01
`;

test("the example is read with its data, its merged keys and its stacked check", async () => {
  const { plan, inputs } = await loadPlanDocument("examples/block/plan.yaml");
  const rows = readFileSync("examples/block/bolt3.csv", "utf8").trim().split("\n").length - 1;
  expect(plan.features.get("bolt3")).toMatchObject({ type: "cylinder", internal: true, nominal: { diameter: 6 } });
  expect(plan.features.get("bolt3").data.x).toHaveLength(rows);
  expect(inputs.get("bolt3").points).toBe(rows);
  expect(plan.checks[1]).toMatchObject({
    features: ["top"],
    specifications: [{ toleranceMm: 0.1 }, { toleranceMm: 0.02 }],
  });
  expect(plan.checks[2]).toStrictEqual({ name: "hole size", kind: "size", features: ["hole"] });
});

test("every key reaches the plan", async () => {
  await writeSpindleError(join(folder, "spindle.json"), { errorMm: [0.001, 0, -0.001] }, "reversal");
  save("outline.csv", "x,y\n0,0\n10,0\n10,5\n");
  const text = `part: 0012
defaults: { filter: G50-, formFilter: G150-15, association: G, datumAssociation: least-squares, uncertainty: 0.001 }
points: { J: [0, 0, 0], K: [10, 5, 0] }
features:
  A: { type: spindle }
  edge: { type: profile, file: absent.csv, outward: [0, 3, 4], nominal: { file: outline.csv } }
  seat:
    { type: cylinder, file: absent.csv, radius: 10, tipRadius: 1, exclude: [345:11, auto], removeDirt: 0.02,
      tension: 0.5, spindleError: spindle.json, threadDiameter: PD, size: [19.9, 20],
      targets: [{ point: [1, 2, 3], diameter: 4 }], nominal: { direction: [0, 0, -2] } }
checks:
  - { name: 1.10, feature: seat, harmonics: { "10-50": 0.0002, 3: 0.001 }, uncertainty: 0.0001 }
  - { name: edge, feature: edge, spec: "line-profile | 0,1 J<->K" }`;
  const plan = await parsePlan(text, folder, { readData: false });
  expect(plan.part).toBe("0012");
  expect(plan.defaults).toStrictEqual({
    filter: [{ longWavePass: { type: "G", index: 50 } }],
    formFilter: [{ longWavePass: { type: "G", index: 150 }, shortWavePass: { type: "G", index: 15 } }],
    ...{ association: "G", datumAssociation: "least-squares", uncertainty: 0.001 },
  });
  expect(plan.points.get("K")).toEqual([10, 5, 0]);
  expect(plan.features.get("edge")).toMatchObject({ outward: [0, 0.6, 0.8], nominal: { shape: { kind: "outline" } } });
  expect(plan.features.get("seat")).toStrictEqual({
    ...{ type: "cylinder", radius: 10, tipRadius: 1, exclude: [[345, 11], "auto"], removeDirt: 0.02, tension: 0.5 },
    ...{ spindleError: { errorMm: Float64Array.of(0.001, 0, -0.001) }, threadDiameter: "PD", size: [19.9, 20] },
    ...{ targets: [{ point: [1, 2, 3], diameter: 4 }], nominal: { direction: [0, 0, -1] } },
  });
  expect(plan.checks[0]).toStrictEqual({
    ...{ name: "1.10", kind: "harmonics", features: ["seat"], uncertainty: 0.0001 },
    limits: [
      { fromUpr: 3, toUpr: 3, amplitudeMm: 0.001 },
      { fromUpr: 10, toUpr: 50, amplitudeMm: 0.0002 },
    ],
  });
});

test("a station's keys are in the document, and a live feature has no data", async () => {
  const live = "part: p\nstation: { name: 7 }\nfeatures: { seat: { type: circle, source: { folder: in } } }\n";
  const text = live + SHAFT.slice(SHAFT.indexOf("checks"));
  const loaded = await loadPlanDocument(save("live.yaml", text));
  expect(loaded).toMatchObject({
    text,
    document: { station: { name: "7" }, features: { seat: { source: { folder: "in" } } } },
  });
  expect(loaded.plan.features.get("seat")).toStrictEqual({ type: "circle", live: "folder" });
});

describe("a plan is the same", () => {
  test.each([
    ["as it is", SHAFT],
    ["with a byte-order mark", `\ufeff${SHAFT}`],
    ["in UTF-16", Buffer.from(`\ufeff${SHAFT}`, "utf16le")],
    ["in Windows-1252", Buffer.from(SHAFT, "latin1")],
    ["with CRLF", SHAFT.replaceAll("\n", "\r\n")],
    ["with CR", SHAFT.replaceAll("\n", "\r")],
    ["with no-break spaces", SHAFT.replaceAll(" ", "\u00a0")],
    ["with decimal commas", SHAFT.replace(/(\d)\.(\d)/g, "$1,$2")],
    ["with backslashes", SHAFT.replace("data/", ".\\data\\")],
    ["with other spellings", SHAFT.replace("circle", "Circle").replace("false", "No").replace("12.5", '"12.5"')],
    ["with columns as on the command line", SHAFT.replace("[angle, deviation]", "angle,deviation")],
  ])("%s", async (_, content) => {
    const plan = await loadPlan(save("variant.yaml", content));
    expect(plan).toMatchObject({ part: "Welle Ø20", checks: [{ specifications: [{ toleranceMm: 0.01 }] }] });
    const data = { angle: Float64Array.of(0, 90, 180, 270), deviation: Float64Array.of(0.001, 0.002, 0.003, 0.004) };
    expect(plan.features.get("seat")).toEqual({ type: "circle", radius: 12.5, internal: false, data });
  });
});

test("a refusal names the plan and its line, then the data file and its line", async () => {
  save("data/bad.csv", "0,1\n90,2\n180,oops\n270,4\n");
  const path = save("bad.yaml", SHAFT.replace("trace", "bad"));
  await expect(loadPlan(path)).rejects.toThrow(/bad\.yaml:5: .*bad\.csv.*line 3/);
  await expect(loadPlan(join(folder, "none.yaml"))).rejects.toThrow(/none\.yaml: there is no such file/);
});

test("docs/plan.schema.json is current (node scripts/plan-schema.mjs writes it)", () => {
  expect(JSON.parse(readFileSync("docs/plan.schema.json", "utf8"))).toEqual(
    JSON.parse(JSON.stringify(planJsonSchema())),
  );
});
