import { describe, expect, test } from "vitest";
import {
  NM,
  UM,
  evenAngles,
  gauge,
  most,
  offCentre,
  radians,
  range,
  seeded,
  times,
  wave,
} from "../filtering/harness.js";

const LOBES = [
  [3, 2 * UM, 50],
  [7, 0.8 * UM, 200],
  [48, 0.3 * UM, 310],
];
const formAt = (angle) => LOBES.reduce((mm, [upr, amplitude, phase]) => mm + amplitude * wave(angle, upr, phase), 0);
const analysed = async (data, options = {}, spec = "roundness | 1") =>
  (await gauge.evaluate(spec, data, { ...options, analysis: true })).analysis;

/** The lobed part, radius 10, with its centre `offset` from the spindle towards 40°. */
function reading(angle, offset) {
  const [x, y] = [0, 90].map(
    (phase) => offCentre(angle, 10, offset) * wave(angle, 1, phase) - offset * wave(40, 1, phase),
  );
  return offCentre(angle, 10, offset) + formAt((Math.atan2(y, x) * 180) / Math.PI);
}

function expectLobes({ harmonics, dominantLobes }, withinMm) {
  for (const { upr, amplitude, phase } of harmonics.slice(1)) {
    const [, wanted = 0, wantedPhase = 0] = LOBES.find(([own]) => own === upr) ?? [];
    const apart = [0, 90].map((axis) => amplitude * wave(phase, 1, axis) - wanted * wave(wantedPhase, 1, axis));
    expect(Math.hypot(...apart), `${upr} UPR`).toBeLessThan(withinMm);
  }
  expect(dominantLobes).toEqual([3, 7, 48]);
}

describe("a section", () => {
  const random = seeded(1);
  test.each([
    ["even", evenAngles(3600), 0.001],
    ["prime and starting late", evenAngles(997).map((angle) => angle + 123.4), 0],
    ["backwards", evenAngles(1800).reverse(), 0.001],
    ["jittered", evenAngles(1800).map((angle) => angle + 0.08 * random()), 0.001],
    ["far off centre", evenAngles(1800), 0.2],
    ["one sample short", evenAngles(1800).slice(1), 0],
  ])("%s gives its harmonics, centre and diameter", async (_, angle, offset) => {
    for (const internal of [false, true]) {
      const analysis = await analysed(
        { angle, radius: angle.map((degrees) => reading(degrees, offset)) },
        { internal },
      );
      expectLobes(analysis, 2 * NM);
      expect(analysis.eccentricity).toBeCloseTo(offset, 4);
      if (offset > 0) expect(analysis.eccentricityAngle).toBeCloseTo(40, 0);
      expect(analysis.diameter).toBeCloseTo(20, 4);
    }
  });

  test("points give the same", async () => {
    const [x, y] = [0, 90].map((phase) =>
      evenAngles(1800).map((angle) => (10 + formAt(angle)) * wave(angle, 1, phase) + 3),
    );
    const analysis = await analysed({ x, y });
    expectLobes(analysis, NM);
    expect(analysis.eccentricity).toBeCloseTo(3 * Math.SQRT2, 6);
  });

  test("a sparse trace that is off centre keeps its short waves", async () => {
    const angle = evenAngles(240);
    expectLobes(await analysed({ angle, radius: angle.map((degrees) => reading(degrees, 0.02)) }), 2 * NM);
  });

  test.each([false, true])("peak, valley, slope and sector, internal: %s", async (internal) => {
    const angle = evenAngles(720);
    const form = angle.map((degrees) => formAt(degrees) + 0.5 * UM * wave(degrees, 2));
    const analysis = await analysed(
      { angle, deviation: form.map((mm, i) => mm + 0.05 * wave(angle[i], 1)) },
      { internal },
    );
    const [highest, lowest] = [1, -1].map((sign) => angle[form.indexOf(sign * most(form.map((mm) => sign * mm)))]);
    expect([analysis.peakAngle, analysis.valleyAngle]).toEqual(internal ? [lowest, highest] : [highest, lowest]);
    const slopes = form.map((mm, i) => Math.abs(form[(i + 1) % 720] - mm) / 0.5);
    expect(analysis.largestSlope).toBeCloseTo(most(slopes), 6);
    expect(analysis.largestSlopeAngle).toBe(angle[slopes.indexOf(most(slopes))]);
    expect(analysis.sectorRoundness).toBeCloseTo(
      most(form.map((_, i) => range(times(61, (k) => form[(i + k) % 720])))),
      6,
    );
    expect(analysis.diameter).toBeUndefined();
  });

  test("an excluded keyway does not stretch the rest over the turn", async () => {
    const deviation = evenAngles(1440).map((degrees) => UM * wave(degrees, 36, 90));
    const result = await gauge.evaluate("roundness | 1", { deviation }, { analysis: true, exclude: [[340.1, 19.9]] });
    expect(result.analysis.dominantLobes[0]).toBe(36);
    expect(result.analysis.largestSlope / (UM * radians(36))).toBeCloseTo(1, 1);
    expect(result.warnings).toEqual([expect.stringMatching(/gap/)]);
  });

  test("a perfect circle has no lobes", async () => {
    const angle = evenAngles(360);
    expect(
      (await analysed({ angle, radius: angle.map((degrees) => offCentre(degrees, 10, 0.1)) })).dominantLobes,
    ).toEqual([]);
  });
});

describe("limits on harmonics in a plan", () => {
  const angle = evenAngles(1800);
  const data = { angle, radius: angle.map((degrees) => reading(degrees, 0.2)) };
  const check = async (...ranges) => {
    const limits = ranges.map(([fromUpr, toUpr, amplitudeMm]) => ({ fromUpr, toUpr, amplitudeMm }));
    const checks = [{ kind: "harmonics", name: "lobes", features: ["seat"], limits }];
    const features = new Map([["seat", { type: "circle", data }]]);
    return (await gauge.inspect({ part: "shaft", defaults: {}, points: new Map(), features, checks })).results[0];
  };

  test("the harmonic nearest its limit decides", async () => {
    expect(await check([3, 3, 3 * UM], [10, 60, 0.31 * UM])).toMatchObject({
      verdict: "pass",
      value: expect.closeTo(0.3 * UM, 5),
    });
    expect(await check([3, 3, 3 * UM], [10, 60, 0.29 * UM])).toMatchObject({ verdict: "fail", tolerance: 0.29 * UM });
  });

  test("a limit beyond what the samples resolve is refused", () =>
    expect(check([2, 900, UM])).rejects.toThrow(/resolve 899/));
});

describe("a cylinder", () => {
  const places = times(72 * 11, (i) => [5 * (i % 72), 4 * Math.floor(i / 72)]);
  const [angle, z] = [0, 1].map((axis) => places.map((place) => place[axis]));
  const bow = (mm) => 1 - ((mm - 20) / 20) ** 2;
  const setUp = (degrees, mm) => 0.002 * wave(degrees, 1) + 1e-4 * mm * wave(degrees, 1, 70);
  const SHAPES = [
    ["perfect", () => 0, [0, 0, 0]],
    ["tapered", (_, mm) => -1e-4 * mm, [-4 * UM, 0, 0]],
    ["bent", (degrees, mm) => 3 * UM * bow(mm) * wave(degrees, 1, 30), [0, 3 * UM, 3 * UM]],
    ["barrelled", (_, mm) => 2 * UM * bow(mm), [0, 0, 2 * UM]],
  ];

  test.each(SHAPES)("%s: as readings, with a radius, as a bore and as points", async (_, formOf, expected) => {
    const deviation = places.map((place) => formOf(...place) + setUp(...place));
    const [x, y] = [0, 90].map((phase) =>
      angle.map((degrees, i) => (12 + formOf(degrees, z[i])) * wave(degrees, 1, phase)),
    );
    const trace = { angle, z, deviation };
    for (const [data, options] of [
      [trace, {}],
      [trace, { radius: 12 }],
      [trace, { radius: 12, internal: true }],
      [{ x, y, z }, {}],
    ]) {
      for (const spec of ["cylindricity | 1", "cylindricity | 1 G10-"].slice(0, expected[1] ? 1 : 2)) {
        const { taper, axisStraightness, generatrixStraightness, diameter } = await analysed(data, options, spec);
        expect([taper, axisStraightness, generatrixStraightness]).toEqual(expected.map((mm) => expect.closeTo(mm, 5)));
        expect(diameter).toEqual(data.x || options.radius ? expect.closeTo(24, 2) : undefined);
      }
    }
  });

  test("two sections give a taper and a straight axis", async () => {
    const data = {
      angle: angle.slice(0, 144),
      z: z.slice(0, 144),
      radius: z.slice(0, 144).map((mm) => 12 + 1e-3 * mm),
    };
    expect(await analysed(data, {}, "cylindricity | 1")).toMatchObject({
      taper: expect.closeTo(4 * UM, 6),
      axisStraightness: expect.closeTo(0, 6),
    });
  });
});

describe("a face", () => {
  const angle = evenAngles(720);
  const z = angle.map((degrees) => 5 + formAt(degrees) + 0.02 * wave(degrees, 1, 110));
  const data = { angle, radius: angle.map(() => 30), z };

  test.each([1, -1])("gives its harmonics and its tilt, with its outside towards %i", async (side) => {
    const analysis = await analysed(data, { feature: "plane", outward: [0, 0, side] }, "runout | 1 | A");
    expectLobes(analysis, NM);
    expect(analysis.eccentricity).toBeCloseTo(0.02, 6);
    expect(analysis.eccentricityAngle).toBeCloseTo(110, 2);
    expect(analysis.diameter).toBeUndefined();
  });

  test("takes limits on harmonics", async () => {
    const limits = [{ fromUpr: 2, toUpr: 10, amplitudeMm: UM }];
    const checks = [{ kind: "harmonics", name: "waves", features: ["face"], limits }];
    const features = new Map([["face", { type: "plane", data }]]);
    const { results } = await gauge.inspect({ part: "disc", defaults: {}, points: new Map(), features, checks });
    expect(results[0]).toMatchObject({ verdict: "fail", value: expect.closeTo(2 * UM, 6) });
  });
});
