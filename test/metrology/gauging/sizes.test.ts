import { describe, expect, it, onTestFinished, vi } from "vitest";
import { ControllerJob } from "../../../host/device/controller/job.js";
import { Op } from "../../../protocol/wire.js";
import {
  DEGREE,
  Z,
  circle,
  columns,
  cylinder,
  poseOf,
  seeded,
  slab,
  sphere,
  steps,
  turn,
} from "../../support/parts.js";
import { eccentricTrace, usePlans, wave } from "./bench.js";

const inspect = usePlans();
const LIMITS = [19.99, 20.01];
const lobed = (upr, amplitudeMm, phaseDeg) => (degrees) => 10 + wave(upr, amplitudeMm, phaseDeg)(degrees);
const sizeOf = (size, data, keys = {}, more = {}) =>
  inspect({ f: { size: LIMITS, internal: false, ...keys } }, { feature: "f", size, ...more }, { f: data });
const posed = ({ points }) => columns(points, poseOf(3));
const near = (mm) => expect.closeTo(mm, 5);

/** Counts the controller's tallies. With `asOlder` it answers them as one that does not know the letter. */
function watchTallies(asOlder = false) {
  const { ask } = ControllerJob.prototype;
  const seen = { count: 0 };
  const spy = vi.spyOn(ControllerJob.prototype, "ask").mockImplementation(function (op, ...rest) {
    seen.count += Number(op === Op.Tally);
    return ask.call(this, asOlder && op === Op.Tally ? "q".charCodeAt(0) : op, ...rest);
  });
  onTestFinished(() => spy.mockRestore());
  return seen;
}

describe("an oval of 10 + 0.01 cos 2θ", () => {
  const data = eccentricTrace(lobed(2, 0.01), [0.03, -0.02]);

  it("fails by default, with its least-squares size as the value", async () => {
    expect(await sizeOf(true, data)).toMatchObject({
      verdict: "fail",
      value: near(20),
      least: near(19.98),
      greatest: near(20.02),
    });
  });

  it.each(
    Object.entries({ GG: 20, GX: 19.98, GN: 20.02, GC: 20, CC: 20.00002, CA: 20.000005, SX: 20.02, SN: 19.98, SD: 20 }),
  )("has %s %d", async (modifier, mm) => expect((await sizeOf(modifier, data)).value).toBeCloseTo(mm, 5));

  it("has the mean, median, range and standard deviation of a cosine", async () => {
    const centred = eccentricTrace(lobed(2, 0.01), [0, 0]);
    for (const modifier of ["SA", "SM"]) expect((await sizeOf(modifier, centred)).value).toBeCloseTo(20, 6);
    const [range, scatter] = await Promise.all(
      ["SR", "SQ"].map((each) => sizeOf(each, centred, {}, { limits: [0, 0.02] })),
    );
    expect(range).toMatchObject({ value: near(0.04), verdict: "fail" });
    expect(scatter).toMatchObject({ value: near(0.02 / Math.SQRT2), verdict: "pass" });
    expect(scatter.lowerLimit).toBeUndefined();
  });

  it("shows its worst size under LP, and holds each limit to its own modifier", async () => {
    expect((await sizeOf("LP", data, { size: [19.97, 20.025] })).value).toBeCloseTo(20.02, 5);
    const mixed = { lower: "GG", upper: "SX" };
    expect(await sizeOf(mixed, data, { size: [19.99, 20.03] })).toMatchObject({
      verdict: "pass",
      least: near(20),
      greatest: near(20.02),
    });
    expect((await sizeOf(true, data, { size: "20 +0.01 SX/-0.03 GG" })).verdict).toBe("fail");
  });
});

describe("three lobes", () => {
  const data = eccentricTrace(lobed(3, 0.008, 20), [0.06, 0.05]);

  it("have one width, however far off the spindle they lie", async () => {
    for (const each of [data, eccentricTrace(lobed(3, 0.008, 20), [0.8, -0.5])])
      expect(await sizeOf(true, each)).toMatchObject({
        verdict: "pass",
        least: expect.closeTo(20, 4),
        greatest: expect.closeTo(20, 4),
        warnings: [],
      });
  });

  it("break the envelope on the side of the material", async () => {
    const verdicts = [];
    for (const internal of [false, true])
      for (const size of ["20 +0.01/-0.03 Ⓔ", "20 +0.03/-0.01 Ⓔ"])
        verdicts.push((await sizeOf(true, data, { size, internal })).verdict);
    expect(verdicts).toEqual(["fail", "pass", "pass", "fail"]);
  });
});

describe("a trace", () => {
  const random = seeded(1);
  const form = (degrees) => lobed(2, 0.004, 33)(degrees) + wave(5, 0.003)(degrees);
  const ANGLES = {
    even: turn(3600),
    odd: turn(997),
    uneven: turn(1000).map((degrees) => degrees + 0.3 * random()),
    crowded: turn(4500).map((degrees) => degrees + 0.02 * random()),
  };

  it.each(Object.keys(ANGLES))(
    "at %s angles is paired by the controller, or by the host for an older one",
    async (name) => {
      const data = eccentricTrace(form, [-0.04, 0.07], ANGLES[name]);
      for (const asOlder of [false, true]) {
        const seen = watchTallies(asOlder);
        const { least, greatest } = await sizeOf(true, data);
        expect(Math.max(Math.abs(least - 19.992), Math.abs(greatest - 20.008))).toBeLessThan(1e-5);
        expect(seen.count).toBe(1);
        vi.restoreAllMocks();
      }
    },
  );

  it("shows a burr under one sample", async () => {
    for (const at of [0, 400, 996]) {
      const data = eccentricTrace(() => 10, [0.02, 0], ANGLES.odd);
      data.radius[at] += 0.011;
      expect(await sizeOf(true, data)).toMatchObject({ verdict: "fail", greatest: expect.closeTo(20.011, 4) });
    }
  });

  it("takes no size across a keyway that is excluded", async () => {
    const data = eccentricTrace((degrees) => (Math.cos(degrees * DEGREE) > 0.98 ? 8 : 10), [0, 0]);
    expect(await sizeOf(true, data, { exclude: "345:15" })).toMatchObject({
      verdict: "pass",
      least: near(20),
      warnings: [],
    });
  });

  it("takes the stylus off a shaft, and adds it to a bore", async () => {
    for (const [internal, radiusMm] of [
      [false, 11],
      [true, 9],
    ]) {
      const result = await sizeOf(
        true,
        eccentricTrace(() => radiusMm, [0.01, 0]),
        { internal, tipRadius: 1 },
      );
      expect(result).toMatchObject({ least: expect.closeTo(20, 4), greatest: expect.closeTo(20, 4) });
    }
  });

  it("over a stated arc is judged by its least-squares size, and is doubted if its form may break a limit", async () => {
    const arcOf = (radiusAt) => eccentricTrace(radiusAt, [0, 0], steps(0, 120, 241));
    expect(
      await sizeOf(
        true,
        arcOf(() => 10.002),
        { arc: 120 },
      ),
    ).toMatchObject({ verdict: "pass", warnings: [] });
    expect(
      (
        await sizeOf(
          true,
          arcOf(() => 10.006),
          { arc: 120 },
        )
      ).verdict,
    ).toBe("fail");
    expect((await sizeOf(true, arcOf(lobed(24, 0.007)), { arc: 120 })).doubts).toMatchObject([{ code: "no-opposite" }]);
    await expect(
      sizeOf(
        "SN",
        arcOf(() => 10),
        { arc: 120 },
      ),
    ).rejects.toThrow(/No two points/);
  });
});

describe("touch points", () => {
  it.each([4, 5, 7, 8, 9])("show an oval with %i in a circle", async (count) => {
    const result = await sizeOf(true, posed(circle([0, 0, 0], 20, { form: wave(2, 0.006), angles: turn(count) })));
    expect(result).toMatchObject({ verdict: "fail", greatest: near(20.012), warnings: [] });
    expect(result.conventions.some((text) => /interpolated/.test(text))).toBe(count % 2 === 1);
  });

  it("cannot with three, and say so", async () => {
    const result = await sizeOf(true, posed(circle([0, 0, 0], 20, { angles: turn(3) })));
    expect(result).toMatchObject({ verdict: "undecided", doubts: [{ code: "no-opposite" }] });
  });

  it("show a taper, and give the volume of its frustum", async () => {
    const data = posed(cylinder([0, 0, 0], Z, 20, { form: (_, height) => 0.01 * (height - 10) }));
    const keys = { type: "cylinder" };
    expect(await sizeOf(true, data, keys)).toMatchObject({ least: near(19.8), greatest: near(20.2) });
    expect(await sizeOf("CA", data, keys)).toMatchObject({ verdict: "fail", least: near(19.8), greatest: near(20.2) });
    expect((await sizeOf("CV", data, keys)).value).toBeCloseTo(Math.sqrt((19.8 ** 2 + 19.8 * 20.2 + 20.2 ** 2) / 3), 5);
  });

  it("let a bent shaft pass by its two-point sizes, and not by its envelope", async () => {
    const data = posed(cylinder([0, 0, 0], Z, 20, { centre: (height) => [0.0002 * (height - 10) ** 2, 0] }));
    expect(await sizeOf(true, data, { type: "cylinder" })).toMatchObject({ verdict: "pass", greatest: near(20) });
    expect(await sizeOf("E", data, { type: "cylinder" })).toMatchObject({
      verdict: "fail",
      greatest: expect.closeTo(20.02, 4),
    });
  });

  it("measure a sphere across its centre, and a slab from face to face", async () => {
    const ball = posed(
      sphere([0, 0, 0], 20, { form: (degrees, height) => (height === 0 ? wave(2, 0.006)(degrees) : 0) }),
    );
    expect(await sizeOf(true, ball, { type: "sphere" })).toMatchObject({ least: near(19.988), greatest: near(20.012) });
    const wedge = posed(
      slab(
        [0, 0, 0],
        Z,
        20,
        (u) => 0.0006 * u,
        () => 0,
      ),
    );
    const keys = { type: "slab" };
    expect(await sizeOf(true, wedge, keys)).toMatchObject({
      verdict: "fail",
      least: near(19.988),
      greatest: near(20.012),
    });
    const bowed = posed(slab([0, 0, 0], Z, 20, (u) => 5e-5 * u * u));
    expect(await sizeOf(true, bowed, keys)).toMatchObject({ verdict: "pass", greatest: near(20) });
    expect(await sizeOf("E", bowed, keys)).toMatchObject({ verdict: "fail", greatest: near(20.02) });
    expect(await sizeOf("E", bowed, { ...keys, internal: true })).toMatchObject({
      verdict: "fail",
      least: near(19.98),
    });
  });
});

describe("warning limits and classes", () => {
  const round = (diameterMm, ovalMm = 0) =>
    eccentricTrace(lobed(2, ovalMm / 2), [0, 0], turn(360)).radius.map((mm) => mm + diameterMm / 2 - 10);
  const graded = (diameterMm, ovalMm) =>
    sizeOf(true, { angle: turn(360), radius: round(diameterMm, ovalMm) }, {}, { warn: "80 %", classes: 4 });

  it.each([
    [20.001, 0, undefined, 3],
    [19.995, 0, undefined, 2],
    [20.009, 0, "upper", 4],
    [20.01, 0, "upper", 4],
    [19.996, 0.005, "lower", 2],
    [20.011, 0, undefined, undefined],
  ])("put %d with an ovality of %d beyond %s, in class %s", async (diameterMm, ovalMm, nearLimit, number) => {
    const result = await graded(diameterMm, ovalMm);
    expect([result.nearLimit, result.class?.number]).toEqual([nearLimit, number]);
    expect(result.warningLimits).toEqual({ lower: near(19.992), upper: near(20.008) });
  });

  it("give no class to a part that fails another check", async () => {
    const checks = [
      { feature: "f", size: true, classes: 2 },
      { feature: "f", spec: "roundness | 0.001" },
    ];
    const results = await inspect({ f: { size: LIMITS } }, checks, {
      f: { angle: turn(360), radius: round(20, 0.004) },
    });
    expect(results.map(({ verdict, class: sorted }) => [verdict, sorted])).toEqual([
      ["pass", undefined],
      ["fail", undefined],
    ]);
  });
});
