import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { gainAt, hiddenHarmonics } from "../../../host/common/geometry/three-probes.js";
import { BLOCK, DEGREE, Z, columns, cylinder, poseOf, range, seeded, turn } from "../../support/parts.js";
import { readings, usePlans, wave } from "./bench.js";

const inspect = usePlans();
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const valueOf = async (formula, data, features = {}) => {
  const all = Object.fromEntries(Object.keys(data).map((name) => [name, features[name] ?? {}]));
  return inspect(all, { formula, limits: [-100, 100] }, data);
};

describe("a formula", () => {
  const random = seeded(2);
  const [a, b, c] = [0.3, -7, 0.002].map((zeroMm) => readings(() => zeroMm + 0.02 * random(), turn(5000)));
  const meanMm = mean(a.deviation);
  const each = (of) => a.deviation.map((mm, i) => of(mm, b.deviation[i], c.deviation[i]));

  it.each([
    ["range(a + b)", range(each((a, b) => a + b))],
    ["22 + mean(a - 2 * b) / 4", 22 + mean(each((a, b) => a - 2 * b)) / 4],
    ["max((a − b) / 2) - min(c)", Math.max(...each((a, b) => (a - b) / 2)) - Math.min(...c.deviation)],
    ["max(abs(a - mean(a)))", Math.max(...each((mm) => Math.abs(mm - meanMm)))],
    ["mean(c - 3 * max(a - 0.3, b + 7, c))", mean(each((a, b, c) => c - 3 * Math.max(a - 0.3, b + 7, c)))],
    [
      "min(-min(a, b + 7.3) + abs(c - 0.01))",
      Math.min(...each((a, b, c) => Math.abs(c - 0.01) - Math.min(a, b + 7.3))),
    ],
    ["sqrt(mean(a) * mean(a) + max(c) * max(c))", Math.hypot(mean(a.deviation), Math.max(...c.deviation))],
  ])("%s is what plain arithmetic gives", async (formula, expectedMm) => {
    expect(Math.abs((await valueOf(formula, { a, b, c })).value - expectedMm)).toBeLessThan(1e-7);
  });

  it("of any shape is what plain arithmetic gives", async () => {
    const data = { a: readings(() => random(), turn(40)), b: readings(() => 5 + 0.01 * random(), turn(40)) };
    const term = fc.letrec((tie) => ({
      term: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom("a", "b").map((name) => [name, (i) => data[name].deviation[i]]),
        fc
          .tuple(fc.integer({ min: -9, max: 9 }), tie("term"))
          .map(([k, [text, at]]) => [`(${k} * ${text} + ${k})`, (i) => k * at(i) + k]),
        fc
          .tuple(tie("term"), tie("term"))
          .map(([one, two]) => [`(${one[0]} - ${two[0]})`, (i) => one[1](i) - two[1](i)]),
        fc
          .tuple(fc.constantFrom("min", "max"), tie("term"), tie("term"))
          .map(([pick, one, two]) => [`${pick}(${one[0]}, ${two[0]})`, (i) => Math[pick](one[1](i), two[1](i))]),
      ),
    })).term;
    await fc.assert(
      fc.asyncProperty(term, async ([text, at]) => {
        const expectedMm = Math.max(...turn(40).map((_, i) => at(i)));
        expect(Math.abs((await valueOf(`max(${text})`, data)).value - expectedMm), text).toBeLessThan(
          1e-6 * (100 + Math.abs(expectedMm)),
        );
      }),
      { numRuns: process.env.FORMGAUGE_LONG ? 5000 : 60, seed: 16 },
    );
  });

  it("cancels a wobble, also between probes that are read in turn", async () => {
    const outer = readings((degrees) => wave(1, 0.05)(degrees) + wave(2, 0.002)(degrees), turn(360));
    for (const lagDeg of [0, 0.5]) {
      const inner = readings(
        wave(1, -0.05),
        turn(360).map((degrees) => degrees + lagDeg),
      );
      expect((await valueOf("range(outer + inner)", { outer, inner })).value).toBeCloseTo(0.004, 6);
    }
  });

  it("leaves out what a feature excludes, doubts half a turn, and refuses probes that cover different angles", async () => {
    const slotted = readings((degrees) => (degrees > 10 && degrees < 20 ? -1 : 0.001));
    expect((await valueOf("min(a)", { a: slotted }, { a: { exclude: "9:21" } })).value).toBeCloseTo(0.001, 8);
    const half = readings(wave(1, 0.01), turn(720).slice(0, 360));
    expect(await valueOf("range(a)", { a: half })).toMatchObject({
      verdict: "undecided",
      doubts: [{ code: "unprobed-arc" }],
    });
    await expect(valueOf("range(a + b)", { a: slotted, b: half })).rejects.toThrow(
      /"b" has no readings over a stretch/,
    );
  });

  it("doubts one file that is named twice", async () => {
    expect(await valueOf("range(a - b)", { a, b: a })).toMatchObject({ doubts: [{ code: "same-readings" }] });
  });

  it("takes one reading of a still part, which has no range", async () => {
    const still = { a: { deviation: [0.004] }, b: { deviation: [-0.001] } };
    expect((await valueOf("25 + a + b", still)).value).toBeCloseTo(25.003, 9);
    expect((await valueOf("max(a, b) - min(a, b)", still)).value).toBeCloseTo(0.005, 9);
    await expect(valueOf("range(a + b)", still)).rejects.toThrow(/no range/);
    await expect(valueOf("a + b", { a, b })).rejects.toThrow(/a value for each reading/);
    await expect(valueOf("mean(a + b)", { ...still, b })).rejects.toThrow(/too few readings/);
    await expect(valueOf("1 / (mean(a) - mean(a))", { a })).rejects.toThrow(/divides by zero/);
  });
});

describe("temperature", () => {
  const STEEL = { temperature: 30, expansion: 11.5e-6 };
  const GROWTH = 1 + 11.5e-5;
  const size = (keys, data) =>
    inspect({ f: { size: "50 ±0.002", ...keys } }, { feature: "f", size: true }, { f: data });

  it("takes 5.75 µm off 50 mm of steel at 30 °C, and says so", async () => {
    const result = await size(
      { ...STEEL, radius: 25 },
      readings(() => 0.002875),
    );
    expect(result).toMatchObject({ verdict: "pass", value: expect.closeTo(50, 7), temperature: 30, warnings: [] });
    expect(result.conventions.join()).toContain("At 20 °C, from a part at 30 °C");
  });

  it("gives a warm master's growth back", async () => {
    const keys = { temperature: 35, expansion: 23e-6, masterTemperature: 26, masterExpansion: 11.5e-6, radius: 25 };
    const expectedMm = (50 * (1 + 6 * 11.5e-6) + 0.014) / (1 + 15 * 23e-6);
    const data = { a: readings(() => 0.007), b: readings(() => 0.007) };
    expect((await size(keys, data.a)).value).toBeCloseTo(expectedMm, 7);
    for (const own of [keys, { ...keys, radius: undefined }])
      expect((await valueOf("50 + mean(a + b)", data, { a: own, b: own })).value).toBeCloseTo(expectedMm, 7);
    expect((await valueOf("mean(a + b)", data, { a: keys, b: keys })).value).toBeCloseTo(expectedMm - 50, 7);
  });

  it("refuses a deviation whose length is unknown, and a formula over warm and cold features", async () => {
    const data = { a: readings(() => 0.007), b: readings(() => 0.007) };
    await expect(valueOf("mean(a + b)", data, { a: STEEL, b: STEEL })).rejects.toThrow(/what length has grown/);
    await expect(valueOf("50 + mean(a + b)", data, { a: STEEL })).rejects.toThrow(/"b" has no temperature/);
  });

  it("corrects a hole's position from its datums, far from the gauge's origin", async () => {
    const features = { ...BLOCK, f: cylinder([300, 200, 0], Z, 10) };
    const entries = (of) => Object.fromEntries(Object.entries(features).map(([name, feature]) => [name, of(feature)]));
    const data = entries(({ points }) =>
      columns(
        points.map((point) => point.map((mm) => mm * GROWTH)),
        poseOf(1),
      ),
    );
    const check = { feature: "f", spec: "position | ⌀0.01 | A | B | C" };
    const described = entries(({ type, nominal }) => ({ type, nominal }));
    expect((await inspect(described, check, data)).value).toBeCloseTo(2 * Math.hypot(300, 200) * (GROWTH - 1), 4);
    expect((await inspect(described, check, data, { defaults: STEEL })).value).toBeLessThan(1e-5);
    const { doubts } = await inspect({ ...described, f: { ...described.f, ...STEEL } }, check, data);
    expect(doubts).toMatchObject([{ code: "mixed-temperature" }]);
  });
});

describe("three probes", () => {
  const form = (degrees) => wave(2, 0.001, 40)(degrees) + wave(5, 0.002)(degrees) + wave(47, 0.0003, 10)(degrees);
  function probed(anglesDeg, angle, of = form) {
    const random = seeded(angle.length);
    const motion = angle.map((degrees) => [0.003 * random() + wave(3, 0.004)(degrees), 0.003 * random()]);
    const traces = anglesDeg.map((at, probe) =>
      readings((degrees, i) => {
        const moved = motion[i][0] * Math.cos(at * DEGREE) + motion[i][1] * Math.sin(at * DEGREE);
        return 0.1 * probe + wave(1, 0.05)(degrees + at) + of(degrees + at) + moved;
      }, angle),
    );
    return [
      { f: { radius: 200, probes: anglesDeg.map((at) => ({ at, file: "unread" })) } },
      Object.fromEntries(traces.map((trace, i) => [`f/${i + 1}`, trace])),
    ];
  }

  it("have the gains that are published for 0°, 38° and 67°", () => {
    expect([2, 3, 4].map((upr) => gainAt([0, 38, 67], upr).toFixed(4))).toEqual(["0.9896", "2.2669", "3.4053"]);
    expect(hiddenHarmonics([0, 45, 105], 50)).toEqual([23, 25, 47, 49]);
  });

  it.each([
    [[0, 38, 67], turn(3600)],
    [[0, 38, 67], turn(1024)],
    [[200, 238, 267], turn(997)],
    [[67, 0, 38], turn(1470).toReversed()],
    [[0, 99, -158], turn(720)],
  ])("at %j give each harmonic, whatever the spindle does", async (anglesDeg, angle) => {
    const [features, data] = probed(anglesDeg, angle);
    const checks = [2, 3, 5, 47].map((upr) => ({ feature: "f", harmonics: { [upr]: 0.01 } }));
    const results = await inspect(features, checks, data);
    expect(results.map(({ value }) => value)).toEqual([0.001, 0, 0.002, 0.0003].map((mm) => expect.closeTo(mm, 5.4)));
  });

  it("name what they hide, and keep it in the form", async () => {
    const [features, data] = probed([0, 45, 105], turn(3600), wave(23, 0.01));
    const result = await inspect(features, { feature: "f", spec: "roundness | 0.005 F30-" }, data);
    expect(result).toMatchObject({ verdict: "fail", value: expect.closeTo(0.02, 3) });
    expect(result.conventions.join()).toContain("hide 23, 25, 47, 49,");
  });

  it("refuse readings of different instants, or of half a turn", async () => {
    const check = { feature: "f", spec: "roundness | 0.01" };
    const [features, data] = probed([0, 38, 67], turn(720));
    const late = { ...data["f/2"], angle: turn(720).map((degrees) => degrees + 0.2) };
    await expect(inspect(features, check, { ...data, "f/2": late })).rejects.toThrow(/different angles/);
    await expect(inspect(features, check, probed([0, 38, 67], turn(720).slice(0, 360))[1])).rejects.toThrow(/a gap/);
  });
});
