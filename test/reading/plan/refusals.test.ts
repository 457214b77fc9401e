import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { GaugeError } from "../../../host/common/errors.js";
import { parsePlan } from "../../../host/reading/plan/load.js";

const PLAN = `part: block
features:
  A: { type: plane, file: A.csv }
  hole:
    type: cylinder
    file: hole.csv
    size: [10, 10.1]
    nominal: { point: [40, 25, 30], direction: [0,0,1], diameter: 10 }
checks:
  - name: square
    feature: hole
    spec: "perpendicularity | ⌀0.05 | A"
`;
const SPEC = /spec: .*/;
const parse = (text) => parsePlan(text, ".", { readData: false });

describe("a refusal gives the line", () => {
  test("of a plan that is sound until changed", async () => expect((await parse(PLAN)).checks).toHaveLength(1));

  test.each([
    ["part: block", "version: 2\nnovelty: 1", 1, /version 2.*Update/],
    ["part: block", "part:", 1, /part has no value/],
    ["part: block", "part: a\npart: b", 2, /"part" is given twice/],
    ["part: block", "part: *b", 1, /no anchor/],
    ["part: block", "part: a\ndefaults: { filter: G-15 }", 2, /formFilter/],
    ["part: block", "part: a\ndefaults: { filter: G50 }", 2, /dash/],
    ["part: block", "part: GehÃ¤use", 1, /garbled/],
    ["  A:", "\tA:", 3, /Indent with spaces/],
    ["  A:", "  a:", 12, /rename the feature "a"/],
    ["  A:", "  __proto__:", 3, /cannot be a key/],
    ["plane, file: A.csv", "plane", 3, /no probe data/],
    ["plane, file: A.csv", "spindle, file: A.csv", 3, /takes no file/],
    ["plane, file: A.csv", "profile, file: A.csv", 3, /no nominal shape/],
    ["plane, file: A.csv", "plane, file: A.csv, size: [1, 2]", 3, /no size/],
    ["plane, file: A.csv", "plane, source: { folder: in }, unit: um", 3, /no file for unit/],
    ["type: cylinder", "tpye: cylinder", 5, /no key "tpye".*mean "type"/],
    ["type: cylinder", "type: cilinder", 5, /mean "cylinder"/],
    ["    type: cylinder\n", "", 4, /type is missing/],
    ["hole.csv", '"data\\hole.csv"', 6, /backslash/],
    ["size: [10, 10.1]", 'spindleError: "data\\table.json"', 7, /backslash/],
    ["size: [10, 10.1]", "radius: 1,250", 7, /decimals or thousands/],
    ["size: [10, 10.1]", "radius: 5 mm", 7, /must be a number/],
    ["size: [10, 10.1]", "radius: .inf", 7, /must be a number/],
    ["size: [10, 10.1]", "removeDirt: 5", 7, /at most 0.1/],
    ["size: [10, 10.1]", "exclude: [10, 20]", 7, /FROM:TO/],
    ["size: [10, 10.1]", "pitch: 2,5", 7, /one number or two/],
    ["[10, 10.1]", "[10.1, 10]", 7, /least size above/],
    ["[10, 10.1]", "[10,05]", 7, /decimal comma/],
    ["[40, 25, 30]", "[40,5, 25]", 8, /decimal comma/],
    ["[40, 25, 30]", "[40, 25]", 8, /exactly 3/],
    ["diameter: 10", "diameter: 10,5", 8, /decimal comma/],
    ["diameter: 10", "width: 10", 8, /no nominal width/],
    ["[0,0,1]", "[0,0,0]", 8, /length 0/],
    ["feature: hole", "feature: hloe", 11, /mean "hole"/],
    ["feature: hole", "feature: constructor", 11, /not among/],
    ["feature: hole", "feature: [hole, hole]", 11, /twice/],
    ["feature: hole", "feature: hole\n    size: true", 10, /exactly one/],
    [SPEC, "size: true\n  - { name: square, feature: hole, size: true }", 13, /two checks/],
    [SPEC, "size: true\n  - { name: b, feature: A, size: true }", 13, /size limits of "A"/],
    [SPEC, "size: true\n  - { name: b, feature: A, spec: flatness | 1,05 }", 13, /decimal comma/],
    [SPEC, "spec:\n      - cylindricity 0.1\n      - roundnes 0.1", 14, /mean "roundness"/],
    [SPEC, "spec: position ⌀0.1 | A-B", 12, /datum "B"/],
    [SPEC, "spec: position ⌀0.1 | A(M)", 12, /size limits of "A"/],
    [SPEC, "spec: straightness 0.1 [intersection ∥ D]", 12, /datum "D"/],
    [SPEC, "spec: 4x position ⌀0.1 | A", 12, /4×.*lists 1/],
    [SPEC, "spec: line-profile 0.1 J<->K", 12, /point "J"/],
    [SPEC, "harmonics: { 50-10: 0.001 }", 12, /rising range/],
    [SPEC, "harmonics: { 3: 0,001 }", 12, /decimal comma/],
  ])("%s as %j", async (from, to, line, message) => {
    const error = await parse(PLAN.replace(from, to)).catch((error) => error);
    expect(error.message).toMatch(new RegExp(`^plan:${line}: `));
    expect(error.message).toMatch(message);
  });
});

describe("limits", () => {
  const doubling = Array.from({ length: 15 }, (_, n) => `k${n + 1}: &k${n + 1} [*k${n}, *k${n}, *k${n}, *k${n}]`);
  test.each([
    ["nothing", "", /not a plan/],
    ["a data file", "x,y\n1,2\n", /not a plan/],
    ["a long text", PLAN + "#".repeat(1e6), /limit of 1 MB/],
    ["aliases of aliases", ["k0: &k0 x", ...doubling].join("\n"), /aliases written out/],
    ["an alias within itself", "part: &a [*a]", /nest deeper/],
    ["a merge of itself", "part: &a { <<: *a }", /nest deeper/],
    ["deep brackets", `part: ${"[".repeat(5000)}${"]".repeat(5000)}`, /nest deeper|not valid YAML/],
  ])("%s", (_, text, message) => expect(parse(text)).rejects.toThrow(message));
});

test("a damaged plan is either read or refused with a line", async () => {
  const example = readFileSync("examples/block/plan.yaml", "utf8");
  const scraps = [..."\n\t:,-[]{}\"'&*!|>#?%\\0", "", ": ", "null", "<<: ", "*bolt", "!!binary ", "1e999", "\n---\n"];
  const scrap = fc.oneof(fc.constantFrom(...scraps), fc.string({ unit: "binary", maxLength: 2 }));
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(8), scrap), { minLength: 1, maxLength: 2 });
  const property = fc.asyncProperty(fc.constantFrom(PLAN, example), edits, async (text, list) => {
    for (const [at, cut, put] of list)
      text = text.slice(0, at % text.length) + put + text.slice((at % text.length) + cut);
    const outcome = await parse(text).catch((error) => error);
    if (outcome instanceof GaugeError) expect(outcome.message).toMatch(/^plan:\d+: \P{Cc}+$/u);
    else expect(outcome).toHaveProperty("checks.0.name");
  });
  await fc.assert(property, { seed: 5459, numRuns: 800 });
});
