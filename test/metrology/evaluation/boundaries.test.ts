import { describe, expect, it } from "vitest";
import {
  BLOCK,
  DEGREE,
  Y,
  Z,
  circle,
  cylinder,
  shifted,
  slab,
  sphere,
  steps,
  turn,
  useGauge,
} from "../../support/parts.js";

const { inspect, value } = useGauge();
const AT = [30, 20, 0];
const MMR = "position | ⌀0.1 Ⓜ | A | B | C";
const hole = (diameter, by, probing, at = AT) => ({
  ...shifted(cylinder(at, Z, diameter, probing), by),
  size: [10, 10.1],
  internal: true,
});

describe("a boundary is held against the surface, not only its points", () => {
  it.each([3, 4, 8])("between %i points", async (count) => {
    const radians = Math.PI / count;
    const f = hole(10.001, [-0.09 * Math.cos(radians), -0.09 * Math.sin(radians), 0], {
      angles: turn(count),
      heights: [0, 20],
    });
    expect(await value(MMR, { ...BLOCK, f }, 0.18)).toMatchObject({ verdict: "fail", bonus: expect.closeTo(0.001, 4) });
  });
  it("through an unprobed arc, which is doubted beyond half a turn", async () => {
    const f = (toDeg) => hole(10.02, [0, 0.1, 0], { angles: steps(0, toDeg, 19) });
    expect(await value(MMR, { ...BLOCK, f: f(180) }, 0.2)).toMatchObject({ verdict: "fail", doubts: [] });
    expect((await inspect(MMR, { ...BLOCK, f: f(120) })).doubts).toMatchObject([{ code: "unprobed-arc" }]);
  });
  it("on a circle and on a ball", async () => {
    const ring = { ...shifted(circle(AT, 10.01, { angles: turn(3) }), [0.1, 0, 0]), size: [10, 10.1], internal: true };
    await value(MMR, { ...BLOCK, f: ring }, 0.2);
    const ball = { ...shifted(sphere([30, 20, 9], 10), [0, 0, 0.1]), size: [9.9, 10], internal: false };
    await value("position | S⌀0.1 Ⓜ | A | B | C", { ...BLOCK, f: ball }, 0.2);
  });
  it.each([4, 5.1, 10, 100])("when the hole is %d mm out of place", (offMm) =>
    value(MMR, { ...BLOCK, f: hole(10.05, [offMm, 0, 0]) }, 2 * offMm),
  );
  it("when a slot lies beside its boundary", () => {
    const f = { ...shifted(slab([30, 20, 12], Y, 4.05), [0, 7, 0]), size: [4, 4.1], internal: true };
    return value("position | 0.1 Ⓜ | A | B", { ...BLOCK, f }, 14);
  });
});

describe("a datum with Ⓜ", () => {
  const f = shifted(cylinder([60, 20, 0], Z, 10), [0.06, 0, 0]);
  it("shifts by its clearance, however few its points", () => {
    const D = hole(10.02, [0, 0, 0], { angles: [45, 135, 225, 315], heights: [0, 20] });
    return value("position | ⌀0.1 | A | D Ⓜ | B", { ...BLOCK, D, f }, 0.1);
  });
  it("keeps a later hole on its line while it shifts", () => {
    // D's 0.01 sideways is half of that at f, midway to E.
    const features = {
      A: BLOCK.A,
      D: hole(10.02, [0, 0, 0]),
      E: cylinder([90, 20, 0], Z, 6),
      f: shifted(f, [-0.06, 0.06, 0]),
    };
    return value("position | ⌀0.1 | A | D Ⓜ | E", features, 0.11, { withinMm: 1e-4 });
  });
  it.each([3, 4.5])("gives its clearance to a hole that is %d mm out of place", (offMm) => {
    const probing = { angles: turn(8), heights: [2, 18] };
    const features = {
      A: BLOCK.A,
      D: hole(10.02, [0, 0, 0], probing),
      E: cylinder([90, 20, 0], Z, 6),
      f: hole(10.04, [offMm, 0, 0], probing, [50, 20, 0]),
    };
    return value("position | ⌀0.1 Ⓜ | A | D Ⓜ | E", features, 2 * offMm - 0.02, { withinMm: 1e-3 });
  });
  it.each([85, 120, 260, 315])("keeps a later hole on its line when a hole is 3 mm off towards %i°", (degrees) => {
    const [cos, sin] = [Math.cos(degrees * DEGREE), Math.sin(degrees * DEGREE)];
    const probing = { angles: turn(4), heights: [2, 18] };
    const features = {
      A: BLOCK.A,
      D: hole(10.02, [0, 0, 0], probing),
      E: cylinder([90, 20, 0], Z, 6),
      f: hole(10.04, [3 * cos, 3 * sin, 0], probing, [50, 20, 0]),
    };
    // A third of the way to E, two thirds of D's sideways play are left.
    const gainMm = 0.02 * Math.hypot(cos, (2 / 3) * sin);
    return value("position | ⌀0.1 Ⓜ | A | D Ⓜ | E", features, 6 - gainMm, { withinMm: 1e-3 });
  });
  it("is not pulled through its wall by a distant feature", async () => {
    const { value: found } = await inspect("position | ⌀0.1 | A | D Ⓜ | B", {
      ...BLOCK,
      D: hole(10.02, [0, 0, 0]),
      f: shifted(f, [15, 0, 0]),
    });
    expect(found).toBeGreaterThan(30);
  });
});

it("a size beyond its limits fails the requirement, on the feature and on a datum", async () => {
  expect(await inspect(MMR, { ...BLOCK, f: hole(10.3, [0, 0, 0]) })).toMatchObject({
    verdict: "fail",
    value: expect.closeTo(0.4, 5),
  });
  const features = { ...BLOCK, D: hole(10.3, [0, 0, 0]), f: cylinder([60, 20, 0], Z, 10) };
  expect(await inspect("position | ⌀0.1 | A | D Ⓜ | B", features)).toMatchObject({
    verdict: "fail",
    value: expect.closeTo(0.3, 5),
  });
});
