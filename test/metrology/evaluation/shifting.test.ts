import { describe, expect, it } from "vitest";
import { BLOCK, X, Y, Z, cylinder, shifted, slab, sphere, tilted, useGauge } from "../../support/parts.js";

const { value, refusal } = useGauge();
const hole = (at, diameter, size, options) => ({ ...cylinder(at, Z, diameter, options), internal: true, size });
const leaning = (feature, [x, y]) => ({
  ...feature,
  points: feature.points.map(([px, py, z]) => [px + (x * (z - 20)) / 20, py + (y * (z - 20)) / 20, z]),
});

describe("a width with Ⓜ on a hole", () => {
  const WIDTH = "position | 0.1 Ⓜ | A | B [orientation ∥ B]";

  it("grows by the bonus, and ignores the other direction", async () => {
    const f = shifted(hole([40, 25, 20], 10.04, [10, 10.1]), [0.5, 0.06, 0]);
    expect(await value(WIDTH, { ...BLOCK, f }, 0.12)).toMatchObject({
      verdict: "pass",
      bonus: expect.closeTo(0.04, 5),
    });
    expect((await value(WIDTH, { ...BLOCK, f: shifted(f, [0, -0.135, 0]) }, 0.15)).verdict).toBe("fail");
  });

  it("gives each hole of a list its own bonus, on both sides", async () => {
    const tight = shifted(hole([20, 25, 20], 10, [10, 10.1]), [0, 0.04, 0]);
    for (const [offset, verdict] of [
      [0.085, "pass"],
      [-0.085, "pass"],
      [0.095, "fail"],
      [-0.095, "fail"],
    ]) {
      const features = { ...BLOCK, tight, loose: shifted(hole([50, 25, 20], 10.08, [10, 10.1]), [0, offset, 0]) };
      const result = await value(WIDTH.replace("Ⓜ", "CZ Ⓜ"), features, 2 * Math.abs(offset) - 0.08, {
        on: ["tight", "loose"],
      });
      expect(result.verdict).toBe(verdict);
      expect(result.members[1]).toMatchObject({
        value: expect.closeTo(2 * Math.abs(offset), 5),
        tolerance: expect.closeTo(0.18, 5),
      });
    }
  });
});

describe("an axis oriented to a datum with Ⓜ", () => {
  // Over its 20 mm the datum's boundary can lean by its clearance of 0.04.
  const D = hole([20, 25, 20], 20.04, [20, 20.1]);
  const bore = (at) => hole(at, 10.03, [10, 10.1]);

  it("gains the datum's tilt, wherever the axis lies", async () => {
    for (const at of [
      [120, 25, 20],
      [20, 25, 300],
    ]) {
      const f = shifted(leaning(bore(at), [0.06, 0.08]), [0.3, 0, 0]);
      const { datumGain } = await value("parallelism | ⌀0.1 | D Ⓜ", { D, f }, 0.06, { withinMm: 1e-4 });
      expect(datumGain).toBeCloseTo(0.04, 3);
    }
  });

  it("comes to nothing within that tilt", async () => {
    await value("parallelism | ⌀0.1 | D Ⓜ", { D, f: leaning(bore([120, 25, 20]), [0.03, 0]) }, 0, { withinMm: 1e-4 });
  });

  it("adds to the feature's own bonus", async () => {
    const f = leaning(bore([120, 25, 20]), [0.06, 0.08]);
    for (const [tolerance, verdict] of [
      [0.032, "pass"],
      [0.028, "fail"],
    ])
      expect((await value(`parallelism | ⌀${tolerance} Ⓜ | D Ⓜ`, { D, f }, 0.06, { withinMm: 2e-4 })).verdict).toBe(
        verdict,
      );
  });

  it("gains nothing where an earlier plane holds the direction", async () => {
    const f = leaning(bore([120, 25, 20]), [0.06, 0.08]);
    await value("perpendicularity | ⌀0.2 | A | D Ⓜ", { A: BLOCK.A, D, f }, 0.1);
  });
});

describe("Ⓟ on a slab", () => {
  // Probed from 20 to 40 high. Its mouth is the nominal point.
  const upright = slab([30, 20, 30], Y, 8);
  const slot = (mouthZ, more) =>
    tilted({ ...upright, internal: true, nominal: { point: [30, 20, mouthZ], direction: Y, ...more } }, X, 0.001);

  it("carries the median plane out of the slot", async () => {
    await value("position | 0.1 Ⓟ25 | A | B", { ...BLOCK, f: slot(40) }, 0.05);
    await value("position | 0.1 Ⓟ25 | A | B", { ...BLOCK, f: shifted(slot(40), [0, 0.01, 0]) }, 0.03);
    await value("position | 0.1 Ⓟ25 | A | B", { ...BLOCK, f: shifted(slot(20), [0, 0.01, 0]) }, 0.07);
    await value("perpendicularity | 0.1 Ⓟ25 | A", { ...BLOCK, f: slot(40) }, 0.025);
  });

  it("asks for the way where the plan does not show it", async () => {
    await refusal("position | 0.1 Ⓟ25 | A | B", { ...BLOCK, f: slot(30) }, /amid the probed/);
    await value("position | 0.1 Ⓟ25 | A | B", { ...BLOCK, f: slot(30, { projection: Z }) }, 0.05);
  });
});

describe("an orientation plane for a centre's cylinder", () => {
  const f = shifted(sphere([30, 20, 30], 10), [0.03, 0.12, 0.04]);

  it("turns the cylinder", async () => {
    await value("position | ⌀0.2 | A | B | C [orientation ∥ B]", { ...BLOCK, f }, 0.1);
    await value("position | ⌀0.2 | A | B | C [orientation ⊥ C]", { ...BLOCK, f }, 2 * Math.hypot(0.12, 0.04));
    await refusal("position | ⌀0.2 | A | B | C [orientation ∠ B 30°]", { ...BLOCK, f }, /nominal direction/);
  });
});
