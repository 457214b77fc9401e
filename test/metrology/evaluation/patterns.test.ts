import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { drawReport, loadPlan } from "../../../host/index.js";
import {
  BLOCK,
  DEGREE,
  X,
  Z,
  circle,
  cylinder,
  moved,
  plane,
  seeded,
  slab,
  sphere,
  steps,
  turn,
  useGauge,
} from "../../support/parts.js";

const bench = useGauge();
const { value, refusal, inspect } = bench;
const MIDDLE = [50, 30, 20];

const hole = (at, diameter = 6, options = {}) =>
  cylinder(at, Z, diameter, { heights: [-12, -2], angles: turn(6), ...options });

/** `changes` gives a member's offset and diameter by its index, or null to leave it out. */
function patternOf(places, pattern, changes = {}, make = hole) {
  const random = seeded(places.length);
  const members = places.map((at, i) => {
    const { offset = [0, 0, 0], diameter } = changes[i] ?? {};
    return changes[i] === null ? [] : moved(make(at, diameter).points, offset);
  });
  const points = members
    .flat()
    .map((point) => [random(), point])
    .sort(([a], [b]) => a - b)
    .map(([, point]) => point);
  return { ...make(places[0]), internal: true, size: [6, 6.1], pattern: { count: places.length, ...pattern }, points };
}

const around = (count, radius, from = 0) =>
  turn(count).map((a) => [
    50 + radius * Math.cos((a + from) * DEGREE),
    30 + radius * Math.sin((a + from) * DEGREE),
    20,
  ]);
const ring = (count, changes, radius = 20, make = hole) =>
  patternOf(around(count, radius), { about: MIDDLE }, changes, make);
const row = (count, changes, step = [15, 0, 0], make = hole) =>
  patternOf(
    steps(0, count - 1, count).map((i) => [20, 25, 20].map((mm, k) => mm + i * step[k])),
    { step },
    changes,
    make,
  );
const withExtra = (pattern, at) => ({ ...pattern, points: [...pattern.points, ...hole(at).points] });

describe("a pattern in one file", () => {
  const POSITION = "position | ⌀0.1 CZ | A | B | C";

  it("reports each member's offset, size and bonus under its own number", async () => {
    const f = ring(8, { 2: { offset: [0.03, -0.04, 0], diameter: 6.05 }, 5: { diameter: 6.02 } });
    const { members, verdict, warnings } = await value(`8× position | ⌀0.08 CZ Ⓜ | A | B | C`, { ...BLOCK, f }, 0.1, {
      withinMm: 1e-4,
    });
    expect([verdict, warnings]).toEqual(["pass", []]);
    expect(members.map(({ name }) => name)).toEqual(steps(1, 8, 8).map((i) => `f.${i}`));
    const near = (numbers) => numbers.map((mm) => expect.closeTo(mm, 4));
    const figures = ({ offset, size, bonus, tolerance }) => [...offset, size, bonus, tolerance];
    expect(figures(members[2])).toEqual(near([0.03, -0.04, 0, 6.05, 0.05, 0.13]));
    expect(figures(members[5])).toEqual(near([0, 0, 0, 6.02, 0.02, 0.1]));
  });

  it.each([
    ["two holes", ring(2, { 1: { offset: [0, 0.02, 0] } })],
    ["three holes", ring(3, { 1: { offset: [0, 0.02, 0] } })],
    ["36 holes with thin webs", ring(36, { 1: { offset: [0, 0.02, 0] } }, 40)],
    ["a row with thin webs", row(7, { 1: { offset: [0, 0.02, 0] } }, [7, 0, 0])],
    ["a row that climbs", row(4, { 1: { offset: [0, 0.02, 0] } }, [10, 5, 8])],
    ["bores on one axis", row(3, { 1: { offset: [0, 0.02, 0] } }, [0, 0, 30])],
    ["circles", ring(5, { 1: { offset: [0, 0.02, 0] } }, 20, (at) => circle(at, 6))],
    ["balls", ring(4, { 1: { offset: [0, 0.02, 0] } }, 20, (at) => sphere(at, 6))],
  ])("finds the second of %s", async (_, f) => {
    const { members } = await value("position | ⌀0.1 | A | B | C", { ...BLOCK, f }, 0.04);
    expect(members.map((member) => Number(member.value.toFixed(4)))).toEqual(
      members.map((_, i) => (i === 1 ? 0.04 : 0)),
    );
  });

  it("pairs the faces of slots that are wider than their webs", async () => {
    const f = row(4, { 3: { offset: [0.03, 0, 0] } }, [8, 0, 0], (at) => slab(at, X, 6));
    await value("4× position | 0.1 CZ | A | B | C", { ...BLOCK, f }, 0.06);
  });

  it("needs no datum, where the zones share an error between two holes", async () => {
    await value(
      "position | ⌀0.1 CZ",
      { f: ring(6, { 0: { offset: [0.06, 0, 0] }, 3: { offset: [-0.02, 0, 0] } }) },
      0.08,
    );
    await value("position | ⌀0.1 CZ", { f: row(5, { 4: { offset: [0.06, 0, 0] } }) }, 0.06, { withinMm: 1e-4 });
  });

  it("fails a hole that is far out of place", async () => {
    expect((await value(POSITION, { ...BLOCK, f: ring(6, { 4: { offset: [3, 4, 0] } }) }, 10)).verdict).toBe("fail");
  });

  it("does not take a watched file's members for one feature that is cut off", async () => {
    for (const pattern of [ring(4), row(3), ring(3, {}, 20, (at) => circle(at, 6))]) {
      const { warnings } = await value(POSITION, { ...BLOCK, f: { ...pattern, live: "folder" } }, 0);
      expect(warnings).toEqual([]);
    }
  });

  it("measures each face of a list from its offset zone", async () => {
    const faces = { f: plane([30, 20, 20], Z, () => 0.05), g: plane([30, 20, 30], Z, () => 0.06) };
    const { members } = await value("position | 0.1 CZ UZ+0.05 | A", { ...BLOCK, ...faces }, 0.02, { on: ["f", "g"] });
    expect(members.map((member) => member.value)).toEqual([0, 0.02].map((mm) => expect.closeTo(mm, 5)));
  });

  it("checks each member's size", async () => {
    const { verdict, parts } = await inspect(
      { kind: "size" },
      { f: ring(3, { 1: { diameter: 6.2 }, 0: { diameter: 6.05 }, 2: { diameter: 6.05 } }) },
    );
    expect([verdict, ...parts.map((part) => part.verdict).sort()]).toEqual(["fail", "fail", "pass", "pass"]);
  });

  it.each([
    [ring(6, { 3: null }), /f\.4 \(drawn at 30, 30, 20\) is missing/],
    [ring(3, { 0: null }), /f\.1 .* is missing/],
    [row(5, { 2: null }), /f\.3 .* is missing/],
    [row(5, { 0: null }), /f\.1 .* is missing/],
    [row(5, { 4: null }), /f\.5 .* is missing/],
    [withExtra(ring(6), around(6, 20, 20)[1]), /extra feature beside f\.2/],
    [withExtra(ring(6), MIDDLE), /extra/],
    [withExtra(row(5), [95, 25, 20]), /extra feature beside f\.5/],
    [withExtra(row(5), [35, 40, 20]), /extra feature beside f\.2/],
  ])("names a member that is missing or extra: %#", async (f, words) => {
    await refusal(POSITION, { ...BLOCK, f }, words);
    for (const seed of [1, 2, 3]) await refusal({ kind: "size" }, { f }, /missing|extra/, { seed });
  });
});

describe("a pattern as a datum", () => {
  const { A } = BLOCK;
  const f = { ...hole([90, 40, 20], 10), internal: true };
  const off = { ...f, points: moved(f.points, [0.03, 0.04, 0]) };

  it.each([3, 12])("locates and clocks with %i holes, however the part is turned", async (count) => {
    for (const seed of [1, 2, 3, 4]) {
      const { value: found } = await inspect("position | ⌀0.2 | A | P-P", { A, P: ring(count), f: off }, { seed });
      expect(found).toBeCloseTo(0.1, 5);
    }
  });

  it("agrees with a second bolt circle on which holes come first", async () => {
    const outer = patternOf(around(5, 35, 10), { about: MIDDLE }, { 2: { offset: [0.02, 0, 0] } });
    for (const seed of [1, 2, 3, 4]) {
      const { value: found } = await inspect("position | ⌀0.2 CZ | A | P-P", { A, P: ring(12), f: outer }, { seed });
      expect(found).toBeCloseTo(0.04, 5);
    }
  });

  it("shifts by its holes' clearance under Ⓜ", async () => {
    const P = ring(4, Object.fromEntries([0, 1, 2, 3].map((i) => [i, { diameter: 6.06 }])));
    const middle = { ...hole(MIDDLE, 10), internal: true };
    const features = { A, P, f: { ...middle, points: moved(middle.points, [0.05, 0, 0]) } };
    const { datumGain } = await value("position | ⌀0.05 | A | P-P Ⓜ", features, 0.04, { withinMm: 1e-4 });
    expect(datumGain).toBeCloseTo(0.06, 3);
  });

  it("is the only thing that may be named twice", async () => {
    await refusal("position | ⌀0.1 | A-A", { A, f }, /named twice/);
  });
});

describe("a pattern in a plan", () => {
  function planWith(keys, spec = "3× position | ⌀0.1 CZ") {
    const folder = mkdtempSync(join(tmpdir(), "pattern-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    for (const [i, x] of [20, 35, 50.04].entries())
      writeFileSync(join(folder, `${i}.csv`), ["x,y,z", ...hole([x, 25, 20]).points].join("\n"));
    const P = { type: "cylinder", file: ["0.csv", "1.csv", "2.csv"], nominal: { point: [20, 25, 20], direction: Z } };
    const plan = {
      part: "strip",
      features: { P: { ...P, pattern: { count: 3, step: [15, 0, 0] }, ...keys } },
      checks: [{ name: "<holes>", feature: "P", spec }],
    };
    writeFileSync(join(folder, "plan.yaml"), JSON.stringify(plan, null, 1));
    return loadPlan(join(folder, "plan.yaml"));
  }

  it("takes a file for each member, and shows them in the report", async () => {
    const result = await bench.gauge.inspect(await planWith({}));
    expect(result.results[0].value).toBeCloseTo(0.04, 5);
    expect(drawReport(result, { date: "today" })).toMatch(/<td>P\.3<\/td><td class="number">0\.0200<\/td>/);
  });

  it("refuses one member's file given twice", async () => {
    const plan = await planWith({ file: ["0.csv", "1.csv", "1.csv"] });
    await expect(bench.gauge.inspect(plan)).rejects.toThrow(/P\.2 and P\.3 are the same cylinder/);
  });

  it.each([
    [{ file: ["0.csv", "1.csv"] }, /lists 2 files/],
    [{ pattern: { count: 3 } }, /either about or step/],
    [{ pattern: { count: 3, about: [20, 25, 0] } }, /in one place/],
    [{ nominal: undefined }, /no first member/],
    [{ type: "line" }, /no such pattern/],
    [{ file: "0.csv", pattern: { count: 4, step: [15, 0, 0] } }, /says 3×, but the check lists 4/],
  ])("names the line of a slip: %j", async (keys, words) => {
    await expect(planWith(keys)).rejects.toThrow(new RegExp(`plan\\.yaml:\\d+: .*${words.source}`));
  });
});
