import { describe, expect, it } from "vitest";
import { BLOCK, DEGREE, X, Z, circle, cylinder, plane, shifted, sphere, turn, useGauge } from "../../support/parts.js";

const bench = useGauge();
const { inspect, value, refusal } = bench;
const wavy = circle([0, 0, 0], 20, { angles: turn(360), form: (a) => 0.01 * Math.cos(10 * a * DEGREE) });
const pitted = plane([30, 20, 9], Z, (u, v) => (u === 0 && v === 0 ? -0.05 : 0));

describe("a check", () => {
  it("with stacked indicators gives the one that uses most of its tolerance", async () => {
    const result = await value(["position | 0.5 | A", "flatness | 0.04"], { ...BLOCK, f: pitted }, 0.05);
    expect(result.verdict).toBe("fail");
    expect(result.parts.map((part) => part.value)).toEqual([expect.closeTo(0.1, 5), expect.closeTo(0.05, 5)]);
  });
  it("holds a size to both limits", async () => {
    for (const [diameter, verdict] of [
      [9.99, "fail"],
      [10.05, "pass"],
      [10.11, "fail"],
    ]) {
      const f = { ...sphere([0, 0, 0], diameter), size: [10, 10.1] };
      expect((await value({ kind: "size" }, { f }, diameter)).verdict).toBe(verdict);
    }
  });
  it("records Ⓕ", async () => {
    expect((await inspect("flatness | 0.1 Ⓕ", { f: pitted })).freeState).toBe(true);
    expect((await inspect("flatness | 0.1", { f: pitted })).freeState).toBeUndefined();
  });
  it("takes a thread's diameter only from points that lie on it", async () => {
    const f = { ...shifted(cylinder([30, 20, 0], Z, 10), [0.01, 0, 0]), threadDiameter: "MD" };
    await value("MD position | ⌀0.1 | A | B | C", { ...BLOCK, f }, 0.02);
    expect((await inspect("position | ⌀0.1 | A | B | C", { ...BLOCK, f })).warnings.join()).toMatch(/pitch diameter/);
    for (const other of ["LD", "PD"])
      await refusal(`${other} position | ⌀0.1 | A | B | C`, { ...BLOCK, f }, new RegExp(other));
  });
  // The value is 0.05, and 1.645 standard uncertainties are 0.01645.
  it.each([
    [0.067, "pass"],
    [0.066, "undecided"],
    [0.034, "undecided"],
    [0.033, "fail"],
  ])("with an uncertainty and a tolerance of %s is %s", async (tolerance, verdict) => {
    const result = await inspect(`flatness | ${tolerance}`, { f: pitted }, { defaults: { uncertainty: 0.01 } });
    expect(result.verdict).toBe(verdict);
  });
});

describe("drawing defaults", () => {
  const G = (index) => ({ longWavePass: { type: "G", index } });
  it("filter unless the indicator has its own", async () => {
    const options = { defaults: { filter: [G(10)] }, withinMm: 1e-4 };
    await value("roundness | 0.1", { f: wavy }, 0.01, options);
    await value("roundness | 0.1 G5-", { f: wavy }, 0.02 / 16, options);
    await value("roundness | 0.1", { f: wavy }, 0.01, { ...options, defaults: { filter: [G(2.5), G(10)] } });
  });
  it("filter by kind of tolerance", async () => {
    const options = { defaults: { formFilter: [G(5)], locationFilter: [G(10)] }, withinMm: 1e-4 };
    const features = { A: cylinder([0, 0, -30], Z, 10), f: wavy };
    await value("roundness | 0.1", features, 0.02 / 16, options);
    await value("runout | 0.1 | A", features, 0.01, options);
  });
  it("associate form, as far as the feature allows", async () => {
    await value("flatness | 0.1 V", { f: pitted }, 0.025);
    await value("flatness | 0.1 V", { f: pitted }, 0.048, { defaults: { association: "G" } });
    await value("flatness | 0.1 CV", { f: pitted }, 0.025, { defaults: { association: "G" } });
    await value("flatness | 0.1", { f: pitted }, 0.05, { defaults: { association: "N" } });
    const bent = cylinder([0, 0, 0], Z, 10, { centre: (h) => [h === 10 ? 0.05 : 0, 0] });
    await value("straightness | ⌀0.1", { f: bent }, 0.08, { defaults: { association: "GE" } });
  });
});

describe("an element that cannot take effect is refused by name", () => {
  const shaft = cylinder([30, 20, 0], Z, 10);
  it.each([
    ["flatness | 0.1 NC", pitted, /NC/],
    ["flatness | 0.1 Ⓐ", pitted, /Ⓐ/],
    ["position | 0.1 Ⓐ | A", pitted, /Ⓐ/],
    ["position | 0.1 Ⓟ10 | A", pitted, /Ⓟ/],
    ["position | 0.1 G | A | B | C", pitted, /no freedom/],
    ["position | ⌀0.1 | A", pitted, /cylindrical zone/],
    ["position | S⌀0.1 | A", shaft, /spherical zone/],
    ["position | ⌀0.1 | A", circle([30, 20, 0], 10), /free to follow/],
    ["position | ⌀0.1", shaft, /no datum/],
    ["position | ⌀0.1 Ⓜ | A", shaft, /size limits/],
    ["flatness | 0.1/10°", pitted, /extent of this form/],
    ["flatness | 0.1/15×15 G", pitted, /restricted extent/],
    ["flatness | 0.1 [direction ⊥ A]", pitted, /direction feature/],
    ["parallelism | 0.1 | A [orientation ∥ B]", pitted, /orientation plane/],
    ["all around flatness | 0.1", pitted, /All around/],
    ["cylindricity | 0.1", pitted, /needs a cylinder/],
    ["coaxiality | ⌀0.1 | A", shaft, /no axis/],
    ["roundness | 0.1 Ⓐ", shaft, /Ⓐ/],
    ["straightness | 0.1 [intersection ⌯ D]", shaft, /intersection plane/],
    ["runout | 0.1 G | D", shaft, /association/],
    ["runout | 0.1 Ⓖ | D", shaft, /associated/],
  ])("%s", (spec, f, words) => refusal(spec, { ...BLOCK, D: cylinder([0, 0, 0], X, 10), f }, words));
});
