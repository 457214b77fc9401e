import { describe, expect, it } from "vitest";
import { BLOCK, Y, Z, circle, cylinder, shifted, slab, sphere, tilted, useGauge } from "../../support/parts.js";

const bench = useGauge();
const { inspect, value } = bench;
const { A } = BLOCK;
const sized = (feature, size, internal = false) => ({ ...feature, size, internal });
const bore = (at, diameter, by = [0, 0, 0]) => sized(shifted(cylinder(at, Z, diameter), by), [10, 10.1], true);
const pin = (at, diameter, by = [0, 0, 0]) => sized(shifted(cylinder(at, Z, diameter), by), [9.9, 10]);
const outcome = (tolerance, verdict) => ({ tolerance: expect.closeTo(tolerance, 5), verdict });

describe("material requirements on features", () => {
  const at = [30, 20, 0];
  const by = [0.05, 0, 0];
  it.each([
    ["Ⓜ", bore(at, 10.07, by), 0.12, "pass"],
    ["Ⓛ", bore(at, 10.07, by), 0.08, "fail"],
    ["Ⓜ", pin(at, 9.97, by), 0.08, "fail"],
    ["Ⓛ", pin(at, 9.97, by), 0.12, "pass"],
  ])("%s gains the distance from its limit", async (symbol, f, tolerance, verdict) => {
    expect(await value(`position | ⌀0.05 ${symbol} | A | B | C`, { ...BLOCK, f }, 0.1)).toMatchObject(
      outcome(tolerance, verdict),
    );
  });
  it("on a slot, a ball and a circle", async () => {
    const slot = sized(shifted(slab([30, 20, 12], Y, 10.06), [0, 0.04, 0]), [10, 10.1], true);
    expect(await value("position | 0.05 Ⓜ | A | B", { ...BLOCK, f: slot }, 0.08)).toMatchObject(outcome(0.11, "pass"));
    const ball = sized(shifted(sphere([30, 20, 9], 9.98), [0.05, 0, 0]), [9.9, 10]);
    expect(await value("position | S⌀0.05 Ⓜ | A | B | C", { ...BLOCK, f: ball }, 0.1)).toMatchObject(
      outcome(0.07, "fail"),
    );
    const ring = sized(shifted(circle(at, 10.06), [0.05, 0, 0]), [10, 10.1], true);
    expect(await value("position | ⌀0 Ⓜ | A | B | C", { ...BLOCK, f: ring }, 0.1)).toMatchObject(outcome(0.06, "fail"));
  });
  it("on a form, reporting the bend and the gain apart", async () => {
    const f = sized(cylinder(at, Z, 9.95, { centre: (h) => [h === 10 ? 0.04 : 0, 0] }), [9.9, 10]);
    const result = await value("straightness | ⌀0.02 Ⓜ", { f }, 0.04, { withinMm: 1e-4 });
    expect(result.bonus).toBeCloseTo(0.05, 3);
    const plate = sized(
      slab(at, Z, 9.98, (u) => (u === 0 ? 0.05 : 0)),
      [9.9, 10],
    );
    expect(await value("flatness | 0.02 Ⓜ", { f: plate }, 0.05)).toMatchObject(outcome(0.04, "fail"));
  });
  it("on a pattern, as one gauge", async () => {
    const features = { A, f: bore([10, 20, 0], 10.02, [-0.04, 0, 0]), g: bore([50, 20, 0], 10.02, [0.04, 0, 0]) };
    expect(await value("position | ⌀0.05 CZ Ⓜ | A", features, 0.08, { on: ["f", "g"] })).toMatchObject(
      outcome(0.07, "fail"),
    );
  });
  it("on a pattern of circles, which does not tilt to fit", () => {
    const disc = (x, by) => sized(shifted(circle([x, 0, 0], 10), [by, 0, 0]), [9.9, 10]);
    return value("position | ⌀0.05 CZ Ⓜ", { f: disc(0, 0.04), g: disc(40, -0.04) }, 0.08, { on: ["f", "g"] });
  });
  it("with a projected zone", async () => {
    const f = tilted(bore(at, 10.04), Y, 0.001);
    expect(await value("position | ⌀0.03 Ⓟ30 Ⓜ | A | B | C", { ...BLOCK, f }, 0.06)).toMatchObject(
      outcome(0.07, "pass"),
    );
  });
  it("with a projected pattern, where each zone has its own gain", async () => {
    const features = { A, f: bore([10, 20, 0], 10.02, [-0.04, 0, 0]), g: bore([50, 20, 0], 10.06, [0.04, 0, 0]) };
    // The radii of the two zones must add up to 0.08, and the second is 0.02 larger.
    expect(await value("position | ⌀0.05 CZ Ⓟ10 Ⓜ | A", features, 0.06, { on: ["f", "g"] })).toMatchObject(
      outcome(0.07, "pass"),
    );
  });
  it("Ⓡ lends the tolerance to the size", async () => {
    const features = { ...BLOCK, f: bore(at, 9.98) };
    const size = (spec) => inspect({ kind: "size" }, features, { also: { f: spec } });
    expect(await size("position | ⌀0.05 Ⓜ | A | B | C")).toMatchObject({ verdict: "fail", lowerLimit: 10 });
    expect(await size("position | ⌀0.05 Ⓜ Ⓡ | A | B | C")).toMatchObject({ verdict: "pass", lowerLimit: 9.95 });
    expect((await inspect("position | ⌀0.05 Ⓜ Ⓡ | A | B | C", features)).verdict).toBe("pass");
    expect(
      (await inspect("position | ⌀0.05 Ⓜ Ⓡ | A | B | C", { ...BLOCK, f: bore(at, 9.98, [0.02, 0, 0]) })).verdict,
    ).toBe("fail");
  });
});

describe("material requirements on datums", () => {
  const f = pin([0, 0, 30], 10, [0.05, 0, 0]);
  it("a secondary datum shifts within its boundary", async () => {
    const features = { A, B: bore([0, 0, 0], 10.04), f };
    await value("position | ⌀0.1 | A | B", features, 0.1);
    expect((await value("position | ⌀0.1 | A | B Ⓜ", features, 0.06)).datumGain).toBeCloseTo(0.04, 5);
    await value("position | ⌀0.1 | A | B Ⓛ", features, 0.04);
    await value("position | ⌀0.1 Ⓜ | A | B Ⓜ", features, 0.06);
    await value("position | ⌀0.1 | A | B Ⓜ", features, 0.04, { also: { B: "perpendicularity | ⌀0.02 Ⓜ | A" } });
  });
  it("a primary datum tilts too", () =>
    // B's ends at 0 and 20 go 0.01 each way, so the axis is 0.02 over at height 30, where the pin begins.
    value("coaxiality | ⌀0.2 | B Ⓜ", { B: bore([0, 0, 0], 10.02), f }, 0.06, { withinMm: 1e-4 }));
  it("a tertiary datum turns", () => {
    const features = { A, B: bore([0, 0, 0], 10), C: bore([50, 0, 0], 10.04), f: pin([0, 50, 0], 10, [0.05, 0, 0]) };
    return value("position | ⌀0.1 | A | B | C Ⓜ", features, 0.06, { withinMm: 1e-4 });
  });
  it("a slot shifts across itself", () => {
    const features = {
      D: sized(slab([0, 0, 0], Y, 30.04), [30, 30.1], true),
      f: shifted(slab([0, 0, 0], Y, 8), [0, 0.05, 0]),
    };
    return value("symmetry | 0.1 | D Ⓜ", features, 0.06);
  });
  it("a slot before a plain datum does not turn, and says so", async () => {
    const features = {
      A,
      B: sized(slab([0, 0, 10], Y, 30.04), [30, 30.1], true),
      C: BLOCK.C,
      f: pin([100, 0, 0], 10, [0, 0.05, 0]),
    };
    expect((await value("position | ⌀0.1 | A | B Ⓜ | C", features, 0.06)).warnings.join()).toMatch(/not let turn/);
  });
  it("a datum beyond its own boundary fails the part, by as much as it is too small", async () => {
    const result = await value("position | ⌀0.1 | A | B Ⓜ", { A, B: bore([0, 0, 0], 9.95), f }, 0.15);
    expect(result).toMatchObject({ verdict: "fail", warnings: [expect.stringMatching(/Datum B.*boundary/)] });
  });
});
