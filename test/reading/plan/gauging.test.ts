import { expect, it } from "vitest";
import { parsePlan } from "../../../host/reading/plan/load.js";

const THREE = (...angles) => `{ type: circle, probes: [${angles.map((at) => `{ file: p, at: ${at} }`).join(", ")}] }`;
const LIVE = (more) => `{ type: circle, size: 25 h7, source: { probe: head, master: { values: [0] } }, ${more} }`;
const OFFSET = (more) =>
  `offsets: [{ tool: T1, check: c, per: radius, positive: larger, skip: 0, maxTotal: 1${more} }]`;
const STEEL = "expansion: 11.5e-6";

/** The feature is on line 3, the check on line 6, and the station's further key on line 9. */
const read = ({ feature = "{ type: circle, file: a, size: 25 h7 }", check = "feature: a, size: true", station = "" }) =>
  parsePlan(
    [
      ...[
        "part: p",
        "features:",
        `  a: ${feature}`,
        "  B: { type: circle, file: b }",
        "checks:",
        `  - { name: c, ${check} }`,
      ],
      ...[
        "station:",
        '  probes: { head: { tcp: "localhost:1", format: pattern, pattern: "{angle};{1};{2}" } }',
        `  ${station}`,
      ],
    ].join("\n"),
    ".",
    { readData: false },
  );
const formula = (text, limits = "[0, 1]") => ({ check: `formula: "${text}", limits: ${limits}` });

it.each([
  [{ feature: "{ type: circle, file: a, size: 25 W7 }" }, /:3: W7 at 25 mm is not among/],
  [{ feature: "{ type: circle, file: a, size: 25 }" }, /:3: "25" has no limits/],
  [{ feature: "{ type: circle, file: a, size: 25 H7, internal: false }" }, /:3: .* is external, and 25 H7 is a hole/],
  [{ feature: "{ type: circle, file: a, size: 25 h7 (E) }", check: "feature: a, size: GG" }, /:6: no check holds "a"/],
  [{ check: "feature: a, size: GZ" }, /:6: .*size must be one of true, E, LP/],
  [{ check: "feature: a, size: { lower: LP, uper: GN }" }, /:6: .* has no key "uper".*upper/],
  [{ check: "feature: a, size: CV" }, /:6: "a" is a circle, which has no size CV/],
  [{ check: "feature: a, size: SR" }, /:6: check "c" needs limits/],
  [{ check: "feature: a, size: SQ, limits: [0.001, 0.002]" }, /:6: SQ has an upper limit only/],
  [
    { check: "feature: a, size: true, warn: [24.9, 24.99]" },
    /:6: the warning limits do not lie inside .* 24.979 to 25/,
  ],
  [{ check: "feature: a, size: true, warn: 120 %" }, /:6: "120 %" is no share/],
  [{ check: "feature: a, size: true, classes: { x: [24.979, 24.99], y: [24.991, 25] }" }, /:6: class "y" leaves a gap/],
  [{ check: 'feature: a, spec: "roundness 0.1", classes: 2' }, /:6: classes are for a formula/],
  [formula("range(a + b)"), /:6: the feature "b" is not among/],
  [formula("range(a + )"), /:6: the formula has an unexpected "\)" after "\+"/],
  [formula("rnage(a)"), /:6: the formula has no function "rnage".*range/],
  [formula("process.exit(1)"), /:6: the formula has an unexpected "\."/],
  [formula("max(a + 0,5)"), /:6: the formula has a comma between digits/],
  [formula("mean(a * B)"), /:6: the formula multiplies or divides by readings/],
  [formula("mean(a / 0)"), /:6: the formula divides by zero/],
  [formula("range(mean(a))"), /:6: the formula takes the range of one number/],
  [formula("1 + 2"), /:6: the formula names no feature/],
  [formula(`${"abs(".repeat(30)}a${")".repeat(30)}`), /:6: the formula nests too deeply/],
  [formula("mean(a)", "0.1"), /:6: only a range may do without a lower limit/],
  [{ ...formula("a + 1"), feature: LIVE("") }, /:6: the formula has a value for each reading/],
  [{ ...formula("range(a)"), feature: LIVE(""), station: "still: true" }, /:6: "a" has one reading/],
  [{ feature: LIVE(""), station: "still: true" }, /:6: a part that stands still gives check "c" no trace/],
  [{ feature: "{ type: circle, file: a, size: 25 h7, temperature: 25 }" }, /:3: .* has a temperature but no expansion/],
  [{ feature: `{ type: circle, file: a, size: 25 h7, ${STEEL} }` }, /:3: .* has expansion but no temperature/],
  [{ feature: `{ type: circle, file: a, size: 25 h7, temperature: 75, ${STEEL} }` }, /:3: .* 75 °C, outside 5 to 60/],
  [{ feature: LIVE("temperature: 25, expansion: 11.5") }, /:3: .*expansion is 11.5, which no material has/],
  [{ feature: LIVE(`temperature: 25, ${STEEL}`) }, /:3: .* a master of unknown temperature/],
  [
    { feature: LIVE(`temperature: { probe: head }, masterTemperature: 20, ${STEEL}`) },
    /:3: channel 1 of "head" reads a length/,
  ],
  [
    { feature: LIVE(`temperature: { probe: haed }, masterTemperature: 20, ${STEEL}`) },
    /:3: the probe "haed" is not among/,
  ],
  [{ feature: THREE(0, 120, 240), check: 'feature: a, spec: "roundness 0.1"' }, /:3: .* hide 99 of .*: 2, 4, 5, 7/],
  [{ feature: THREE(0, 30, 210), check: 'feature: a, spec: "roundness 0.1"' }, /:3: .* as good as in line/],
  [{ feature: THREE(0, 38, 67), check: 'feature: a, spec: "runout 0.1 | B"' }, /:6: "a" has three probes.*For run-out/],
  [{ feature: THREE(0, 38, 67), check: 'feature: B, spec: "runout 0.1 | B", warn: 0.2' }, /:6: the warning limits/],
  [
    { feature: THREE(0, 45, 105), check: 'feature: a, harmonics: { "10-30": 0.1 }' },
    /:6: the probes of "a" hide 23 UPR/,
  ],
  [{ station: OFFSET("").replace("per: radius, ", "") }, /:9: .*per is missing/],
  [{ station: OFFSET("").replace("check: c", "check: d") }, /:9: no check is named "d"/],
  [{ station: OFFSET(", target: 25.1") }, /:9: the dead band about the target does not lie inside/],
  [{ station: OFFSET(""), check: 'feature: a, spec: "roundness 0.1"' }, /:9: "c" cannot steer a tool/],
])("refuses %j at its line", (keys, words) => expect(read(keys)).rejects.toThrow(words));

it("takes a hole's class for a bore, a modifier in any case, and 25e7 for no number", async () => {
  const { features, checks } = await read({
    feature: "{ type: circle, file: a, size: 25 H7 }",
    check: "feature: a, size: gx",
  });
  expect([features.get("a"), checks[0]]).toMatchObject([{ internal: true, size: [25, 25.021] }, { rule: "GX" }]);
  expect((await read({ feature: "{ type: circle, file: a, size: 25e7 }" })).features.get("a").size).toEqual([
    24.939, 24.96,
  ]);
});
