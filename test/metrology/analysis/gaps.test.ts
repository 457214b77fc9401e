import { describe, expect, test } from "vitest";
import {
  NM,
  UM,
  evenAngles,
  filtered,
  gauge,
  gaussianGain,
  misfit,
  centring,
  offCentre,
  seeded,
  wave,
} from "../filtering/harness.js";

const angle = evenAngles(1440);
const within = (degrees, [from, to]) => (degrees - from + 360) % 360 <= (to - from + 360) % 360;
const KEYWAYS = [
  [350, 12],
  [100, 130],
  [200, 203],
];
const cut = (degrees, gaps = KEYWAYS) => (gaps.some((gap) => within(degrees, gap)) ? 1.5 : 0);
const lobes = (degrees) => 2 * UM * wave(degrees, 3);
const sorted = (spans) => spans.map(({ from, to }) => [from, to]).sort((a, b) => a[0] - b[0]);

describe("gaps", () => {
  test.each([
    ["stated", KEYWAYS],
    ["found", ["auto"]],
    ["both", [KEYWAYS[0], "auto"]],
  ])("%s, on a shaft, a bore and a face", async (_, exclude) => {
    for (const [side, onFace] of [
      [1, false],
      [-1, false],
      [1, true],
    ]) {
      const readings = angle.map((degrees) => 0.2 * wave(degrees, 1, 40) + lobes(degrees) - side * cut(degrees));
      const data = onFace ? { angle, radius: angle.map(() => 20), z: readings } : { angle, deviation: readings };
      const options = { exclude, internal: side < 0, feature: onFace ? "plane" : "circle" };
      const { value, conditioning } = await gauge.evaluate("runout | 1 | A", data, options);
      const kept = readings.filter((_, i) => cut(angle[i]) === 0);
      expect(value).toBeCloseTo(Math.max(...kept) - Math.min(...kept), 6);
      expect(sorted(conditioning.excluded)).toEqual(KEYWAYS.toSorted((a, b) => a[0] - b[0]));
    }
  });

  test.each([[[[350, 12]]], [["auto"]]])("%j among points", async (exclude) => {
    const [x, y] = [0, 90].map((phase) =>
      angle.map((degrees) => 7 + (10 - cut(degrees, [[350.2, 11.8]])) * wave(degrees, 1, phase)),
    );
    expect((await gauge.evaluate("roundness | 1", { x, y }, { exclude })).value).toBeLessThan(NM);
  });

  test("twelve grooves are found, which take over a third of the turn", async () => {
    const deviation = angle.map((degrees) => 0.05 * wave(degrees, 1) - (degrees % 30 < 19 ? 0 : 1));
    const { value, conditioning } = await gauge.evaluate("roundness | 1 G50-", { deviation }, { exclude: ["auto"] });
    expect(conditioning.excluded).toHaveLength(12);
    expect(value).toBeLessThan(2 * NM);
  });

  test("a dent, large lobes and a burr are judged, not left out", async () => {
    const faults = [
      (d) => (-0.04 * cut(d, [[40, 44]])) / 1.5,
      (d) => 0.1 * wave(d, 3),
      (d) => 0.1 * wave(d, 2),
      (d) => cut(d, [[40, 44]]),
    ];
    for (const fault of faults) {
      const { conditioning } = await gauge.evaluate(
        "roundness | 1",
        { deviation: angle.map(fault) },
        { exclude: ["auto"] },
      );
      expect(conditioning.excluded).toEqual([]);
    }
  });

  test("excluding everything is refused", async () => {
    for (const exclude of [
      [[0, 360]],
      [
        [0, 180],
        [180, 359.9],
      ],
    ])
      await expect(gauge.evaluate("roundness | 1", { deviation: angle.map(lobes) }, { exclude })).rejects.toThrow(
        /Exclude less/,
      );
  });
});

describe("a filter at a gap", () => {
  const LAYOUTS = { keyways: KEYWAYS, "one keyway": [[345, 11]], "a pinhole": [[90, 90.6]], "a short arc": [[30, 10]] };
  const FILTERS = ["G15-", "G50-", "G-15", "G150-15", "S15-", "RG15-", "RS50-", "SW50-", "CD1-", "OH2-", "AD1-", "H0"];

  test.each(FILTERS)("%s turns no eccentricity into form", async (filter) => {
    for (const [name, exclude] of Object.entries(LAYOUTS)) {
      for (const offset of [0.02, 0.5]) {
        const radius = angle.map((degrees) => offCentre(degrees, 10, offset) - cut(degrees, exclude));
        const { value } = await gauge.evaluate(`roundness | 1 ${filter}`, { angle, radius }, { exclude, tension: 0.5 });
        expect(value, `${name}, ${offset} mm off centre`).toBeLessThan(10 * NM);
      }
    }
  });

  test.each(["G50-", "S50-", "RG50-", "RS50-", "SW50-"])("%s does not ring, on a shaft or a face", async (filter) => {
    const readings = angle.map((degrees) => lobes(degrees) + 0.3 * wave(degrees, 1) - cut(degrees));
    const shaft = await filtered("roundness", filter, { angle, deviation: readings }, { exclude: KEYWAYS });
    const gain = filter === "G50-" ? gaussianGain(3 / 50) : 1;
    expect(
      misfit(
        shaft.deviation,
        shaft.angle.map((degrees) => gain * lobes(degrees)),
        centring(shaft.angle),
      ),
    ).toBeLessThan(20 * NM);
    const face = { angle, radius: angle.map(() => 20), z: readings.map((mm, i) => mm - lobes(angle[i])) };
    expect((await filtered("flatness", filter, face, { exclude: KEYWAYS })).value).toBeLessThan(2 * NM);
  });

  test.each(["G5-", "S15-", "G-5"])("%s keeps sections in line when only one has a keyway", async (filter) => {
    const [z, angles] = [[0, 5, 10].flatMap((mm) => angle.map(() => mm)), [...angle, ...angle, ...angle]];
    for (const offset of [0.01, 0.5]) {
      const radius = angles.map((degrees, i) => offCentre(degrees, 10, offset) - (z[i] === 5 ? cut(degrees) : 0));
      const { value } = await gauge.evaluate(
        `cylindricity | 1 ${filter}`,
        { angle: angles, z, radius },
        { exclude: ["auto"] },
      );
      expect(value).toBeLessThan(10 * NM);
    }
  });

  test("a Fourier filter is refused", () =>
    expect(filtered("roundness", "F15-", { deviation: angle.map(lobes) }, { exclude: KEYWAYS })).rejects.toThrow(
      /without gaps/,
    ));
});

describe("dirt", () => {
  const speck = (i) => (i >= 400 && i < 403 ? 8 * UM : i === 1439 || i === 0 ? 5 * UM : 0);
  const scratch = (i) => (i === 900 ? 6 * UM : 0);
  const traceOf = (fault, random = seeded(1)) => ({
    deviation: angle.map((degrees, i) => lobes(degrees) + 0.1 * wave(degrees, 1) + 0.1 * UM * random() + fault(i)),
  });

  test.each([1, -1])("specks go and are reported, and a scratch stays, outwards being %i", async (side) => {
    const options = { internal: side < 0 };
    const clean = await gauge.evaluate(
      "roundness | 1",
      traceOf((i) => -side * scratch(i)),
      options,
    );
    const { value, conditioning } = await gauge.evaluate(
      "roundness | 1",
      traceOf((i) => side * (speck(i) - scratch(i))),
      { ...options, removeDirt: 0.01 },
    );
    expect(value).toBeCloseTo(clean.value, 5);
    expect(conditioning.dirt).toEqual([
      { from: 100, to: 100.5, samples: 3, height: expect.closeTo(8 * UM, 3) },
      { from: 359.75, to: 0, samples: 2, height: expect.closeTo(5 * UM, 3) },
    ]);
  });

  test("more than the stated share is not hidden", async () => {
    const dirty = await gauge.evaluate("roundness | 1", traceOf(speck));
    const capped = await gauge.evaluate("roundness | 1", traceOf(speck), { removeDirt: 4 / 1440 });
    expect(capped).toMatchObject({
      value: dirty.value,
      conditioning: { dirt: [] },
      warnings: [expect.stringMatching(/none is removed/)],
    });
  });

  test("a clean part loses nothing, beside a keyway either", async () => {
    const { conditioning } = await gauge.evaluate(
      "roundness | 1 G50-",
      traceOf((i) => -cut(angle[i])),
      { removeDirt: 0.05, exclude: ["auto"] },
    );
    expect(conditioning.dirt).toEqual([]);
  });
});
