import { describe, expect, it } from "vitest";
import { WORLD, turnedAbout } from "../../../host/common/geometry/frame.js";
import { BLOCK, DEGREE, X, Z, cone, cylinder, shifted, useGauge } from "../../support/parts.js";

const { inspect, value } = useGauge();

describe("a plane and two holes", () => {
  const SPEC = "position | ⌀0.1 | A | D | E";
  const partOf = (drawnMm, heights, internal) => {
    const axis = (x, y) => ({
      ...cylinder([x, y, 0], Z, 10, { heights }),
      nominal: { point: [x, y, drawnMm], direction: Z },
      internal,
    });
    return { A: BLOCK.A, D: axis(0, 20), E: axis(60, 20), f: axis(30, 30) };
  };
  it.each([
    [150, 10, [2, 18], true],
    [180, 0, [2, 18], true],
    [180, -10, [-18, -2], false],
  ])("doubt a part that is turned over by %i°, with axes drawn at %i", async (degrees, ...axes) => {
    const part = partOf(...axes);
    const pose = turnedAbout(WORLD, WORLD.origin, X, degrees * DEGREE);
    for (const f of [part.f, shifted(part.f, [0, -20, 0])])
      expect((await inspect(SPEC, { ...part, f }, { pose })).doubts).toMatchObject([{ code: "part-turned" }]);
  });
  it.each([-10, 0, 10])("do not doubt an upright part, with axes drawn at %i", async (drawnMm) => {
    for (const part of [partOf(drawnMm, [2, 18], true), partOf(drawnMm, [-18, -2], false)])
      expect((await value(SPEC, part, 0)).warnings).toEqual([]);
  });
});

describe("a datum cone that opens against its nominal", () => {
  const A = { ...cone([0, 0, 0], Z, 30, 10), points: cone([0, 0, 0], Z, 30, -10).points };
  it.each(["runout | 0.02 | A", "total-runout | 0.02 | A", "coaxiality | ⌀0.02 | A"])("serves for %s", async (spec) => {
    const f = shifted(cylinder([0, 0, 30], Z, 18), [0.005, 0, 0]);
    expect((await value(spec, { A, f }, 0.01)).warnings).toEqual([]);
  });
  it("is doubted where another cone's sense rests on it", async () => {
    const { doubts } = await inspect("total-runout | 0.02 | A", { A, f: cone([0, 0, 30], Z, 18, 10) });
    expect(doubts).toMatchObject([{ code: "wrong-direction" }]);
  });
});
