import { describe, expect, it } from "vitest";
import { WORLD, turnedAbout } from "../../../host/common/geometry/frame.js";
import { GaugeError } from "../../../host/index.js";
import { BLOCK, X, Y, Z, circle, cone, cylinder, grid, plane, planOf, steps, useGauge } from "../../support/parts.js";

const bench = useGauge();
const { inspect, value } = bench;
const AT = [30, 20, 5];
const POSITION = "position | ⌀0.1 | A | B | C";
const hole = cylinder(AT, Z, 10);
const inInches = (feature) => ({ ...feature, points: feature.points.map((point) => point.map((mm) => mm / 25.4)) });

describe("a slip in a plan draws its doubt", () => {
  it.each([
    ["wrong-size", "cylindricity | 0.01", { f: inInches(hole) }],
    ["wrong-size", "parallelism | 0.01 | A", { A: inInches(BLOCK.A), f: inInches(plane([30, 20, 30], Z)) }],
    [
      "wrong-size",
      "runout | 0.1 | A",
      { A: inInches(hole), f: { ...inInches(cylinder([30, 20, 40], Z, 12)), nominal: undefined } },
    ],
    ["wrong-type", POSITION, { ...BLOCK, f: { ...cylinder(AT, Z, 40, { heights: [0, 5, 10] }), type: "circle" } }],
    ["wrong-type", "position | 0.1 | A", { A: BLOCK.A, f: { ...plane(AT, Z), type: "point", nominal: { point: AT } } }],
    [
      "wrong-direction",
      POSITION,
      { ...BLOCK, f: { ...circle(AT, 10), points: cylinder(AT, Y, 10, { heights: [0] }).points } },
    ],
    ["wrong-direction", POSITION, { ...BLOCK, C: { ...BLOCK.C, points: plane([0, 20, 12], Y).points }, f: hole }],
    ["own-datum", "parallelism | 0.01 | A", { A: BLOCK.A, f: BLOCK.A }],
    [
      "own-datum",
      "parallelism | 0.01 | A",
      { A: BLOCK.A, f: { ...BLOCK.A, points: BLOCK.A.points.slice(1).reverse() } },
    ],
    ["own-datum", "coaxiality | ⌀0.01 | A-B", { A: hole, B: hole, f: hole }],
    ["wrong-size", "roundness | 0.01", { f: inInches(cone(AT, Z, 30, 10)) }],
    ["wrong-type", "parallelism | 0.01 | A", { A: BLOCK.A, f: plane(AT, Z, () => 0, { half: [20, 0.01] }) }],
  ])("%s: %s", async (code, spec, features) => {
    const { doubts, warnings } = await inspect(spec, features);
    expect(doubts.map((doubt) => doubt.code)).toContain(code);
    expect(warnings).toEqual(expect.arrayContaining(doubts.map(({ text }) => text)));
  });
  it.each([
    [Z, 180],
    [Z, 120],
    [X, 180],
    [Y, -150],
  ])("a part turned about %j by %i° gives its value or the reason", async (axis, degrees) => {
    const pose = turnedAbout(WORLD, WORLD.origin, axis, (degrees * Math.PI) / 180);
    const { value: found, doubts } = await inspect(POSITION, { ...BLOCK, f: hole }, { pose });
    expect(found < 1e-5 ? "right" : doubts[0]?.code).toMatch(/right|part-turned/);
  });
  it("a feature that is one of its own common datum does not", async () => {
    const features = { A: hole, B: cylinder([30, 20, 60], Z, 10) };
    expect((await inspect("runout | 0.01 | A-B", features, { on: ["A"] })).warnings).toEqual([]);
  });
  it("a side that is not said under Ⓜ is only a remark", async () => {
    const said = (internal) =>
      inspect("position | ⌀0.1 Ⓜ | A | B | C", { ...BLOCK, f: { ...hole, size: [9.9, 10.1], internal } });
    expect(await said(undefined)).toMatchObject({ warnings: [expect.stringMatching(/external/)], doubts: [] });
    expect((await said(false)).warnings).toEqual([]);
  });
});

describe("the sense of a feature", () => {
  const angle = (2 * Math.atan(0.01) * 180) / Math.PI;
  const features = {
    A: cylinder([0, 0, -40], Z, 20),
    B: plane([0, 0, 0], Z),
    f: { ...cone([0, 0, 0], Z, 30, angle), points: cone([0, 0, 0], Z, 30, -angle).points },
  };
  it("a cone that tapers the wrong way shows both tapers", async () => {
    await value("total-runout | 0.02 | A", features, 0.4, { withinMm: 1e-4 });
    await value("surface-profile | 0.02 | A | B", features, 0.8, { withinMm: 1e-4 });
    expect((await inspect("surface-profile | 0.02 VA | A | B", features)).doubts).toMatchObject([
      { code: "wrong-direction" },
    ]);
  });
  it("a face that droops across a thin sheet is doubted, and two probed faces are not", async () => {
    const square = (z, order) => order.flatMap((k) => [(k & 1) * 100, (k >> 1) * 60, z]);
    const shape = {
      kind: "mesh",
      corners: Float64Array.from([...square(20, [0, 1, 3, 0, 3, 2]), ...square(19.2, [0, 3, 1, 0, 2, 3])]),
    };
    const face = (height) => grid(steps(5, 95, 10), steps(5, 55, 4), (x, y) => [x, y, height(x)]);
    const judged = (points) =>
      inspect("surface-profile | 1 | A | B | C", { ...BLOCK, f: { type: "surface", nominal: { shape }, points } });
    expect((await judged(face((x) => 20 - x / 100))).doubts).toMatchObject([{ code: "far-face" }]);
    expect((await judged([...face(() => 20.1), ...face(() => 19.3)])).doubts).toEqual([]);
  });
});

describe("a doubt", () => {
  const plan = () => planOf("cylindricity | 0.01", { f: inInches(hole) });
  it("leaves the verdict alone unless the caller is strict", async () => {
    expect((await bench.gauge.inspect(plan())).verdict).toBe("pass");
    expect((await bench.gauge.inspect(plan(), { strict: true })).verdict).toBe("undecided");
  });
  it("is accepted by its own code only, and the result says so", async () => {
    expect((await bench.gauge.inspect({ ...plan(), accept: ["no-height"] }, { strict: true })).verdict).toBe(
      "undecided",
    );
    const { results } = await bench.gauge.inspect({ ...plan(), accept: ["wrong-size"] }, { strict: true });
    expect(results).toMatchObject([{ verdict: "pass", doubts: [], warnings: [] }]);
    expect(results[0].conventions.at(-1)).toMatch(/Accepted \(wrong-size\)/);
  });
});

it("a check with no result throws, and the others' results are on the error", async () => {
  const features = { f: hole, g: { ...BLOCK.A, points: BLOCK.A.points.slice(0, 3) }, A: BLOCK.A };
  const error = await bench.gauge
    .inspect(planOf("cylindricity | 0.01", features, { also: { g: "flatness | 1", A: "flatness | 1" } }))
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(GaugeError);
  expect(error.code).toBe("degenerate");
  expect(error.results.map(({ verdict }) => verdict)).toEqual(["pass", "no-result", "pass"]);
  expect(error.results[1]).not.toHaveProperty("value");
});
