import { describe, expect, it } from "vitest";
import { toLocal } from "../../../host/common/geometry/frame.js";
import {
  BLOCK,
  DEGREE,
  Y,
  Z,
  circle,
  cone,
  cylinder,
  grid,
  plane,
  poseOf,
  revolved,
  rotated,
  seeded,
  shifted,
  sphere,
  steps,
  tilted,
  turn,
  undrawn,
  useGauge,
} from "../../support/parts.js";

const bench = useGauge();
const { inspect, value, refusal } = bench;
const A = cylinder([0, 0, -40], Z, 10);
const off = (feature) => ({ A, f: shifted(feature, [0.01, 0, 0]) });

describe("run-out from points", () => {
  it("radial: a taper counts only in the total", async () => {
    const features = undrawn(off(cylinder([0, 0, 0], Z, 20, { form: (_, h) => h / 1000 })));
    await value("runout | 0.1 | A", features, 0.02);
    await value("total-runout | 0.1 | A", features, 0.04);
  });
  it("axial: a dish counts only in the total", async () => {
    const points = grid([10, 15, 20], turn(24), (r, a) => [
      r * Math.cos(a * DEGREE),
      r * Math.sin(a * DEGREE),
      r / 500,
    ]);
    const features = undrawn({ A, f: { type: "plane", points: rotated(points, Y, 0.0005) } });
    await value("runout | 0.1 | A", features, 0.02);
    await value("total-runout | 0.1 | A", features, 0.035);
    await value("runout | 0.1 | A [direction ∠ A 60°]", features, 0.04);
  });
  it("on a cone: normal, or in a stated direction", async () => {
    const features = off(cone([0, 0, 0], Z, 20, 60));
    const normalMm = 0.02 * Math.cos(30 * DEGREE);
    await value("runout | 0.1 | A", features, normalMm);
    await value("runout | 0.1 | A", undrawn(features), normalMm);
    await value("total-runout | 0.1 | A", features, normalMm);
    await value("runout | 0.1 | A [direction ⊥ A]", features, 0.02);
    await value("runout | 0.1 | A [direction ∥ A]", features, 0.02 / Math.tan(30 * DEGREE), { withinMm: 3e-5 });
    await value("runout | 0.1 | A [direction ∠ A 45°]", features, normalMm / Math.cos(15 * DEGREE));
    await refusal("runout | 0.1 | A [direction ∥ A]", off(cylinder([0, 0, 0], Z, 20)), /runs along the surface/);
  });
  it("on a sphere or a curved surface: along each section's normal", async () => {
    await value("runout | 0.1 | A", off(sphere([0, 0, 0], 20, { heights: [6, 7, 8] })), 0.016);
    await value(
      "runout | 0.1 | A",
      off({ ...cone([0, 0, 0], Z, 20, 60), type: "surface" }),
      0.02 * Math.cos(30 * DEGREE),
    );
  });
  it("about a face and a short journal, in that order", async () => {
    const features = {
      A: plane([0, 0, 0], Z),
      B: tilted(cylinder([0, 0, -10], Z, 10), Y, 0.001),
      f: cylinder([0, 0, 30], Z, 20),
    };
    await value("runout | 0.1 | A | B", features, 0.02);
    await value("runout | 0.1 | B", features, 0.12);
    await refusal("runout | 0.1 | A", features, /must give an axis/);
  });
  it("finds sections in jittered and in helical points", async () => {
    const random = seeded(3);
    const flank = (h) => 10 + h * Math.tan(30 * DEGREE);
    const at = (h, a) => revolved([0.01, 0, 0], Z, [h], () => flank(h), { angles: [a] })[0];
    const jittered = grid([0, 5, 10], turn(24), (h, a) => at(h + 0.2 * random(), a));
    const helix = steps(0, 1425, 96).map((a) => at(a / 120, a));
    for (const points of [jittered, helix]) {
      const { sections } = await value(
        "runout | 0.1 | A",
        { A, f: { type: "cone", points } },
        0.02 * Math.cos(30 * DEGREE),
        { withinMm: 1e-4 },
      );
      expect(sections).toHaveLength(points === helix ? 4 : 3);
    }
    const ball = steps(0, 1425, 96).map(
      (a) => revolved([0, 0, 0], Z, [a / 200], (_, h) => Math.sqrt(100 - h * h), { angles: [a] })[0],
    );
    await value("runout | 0.1 | A", { A, f: { type: "sphere", points: ball } }, 0);
    await refusal("runout | 0.1 | A", { A, f: { type: "surface", points: ball } }, /helix on a curved/);
    const scattered = steps(0, 1, 90).map(() => at(10 * random(), 360 * random()));
    await refusal("runout | 0.1 | A", { A, f: { type: "cone", points: scattered } }, /neither sections nor a helix/);
  });
  it("between two heights", async () => {
    const features = { A, B: BLOCK.A, f: cylinder([0, 0, 0], Z, 20, { centre: (h) => [h / 1000, 0] }) };
    const points = { J: [10, 0, 0], K: [10, 0, 10] };
    await value("runout | 0.1 | A J↔K", features, 0.02, { points });
    await value("total-runout | 0.1 | A J↔K", features, 0.02, { points });
    await refusal("runout | 0.1-0.2 | A J↔K", features, /Between/, { points });
  });
  it("names the highest and the lowest point", async () => {
    const { contacts } = await inspect("runout | 0.1 | A", off(circle([0, 0, 0], 20)));
    expect(contacts.map(({ side }) => side)).toEqual(["peak", "valley"]);
    expect(contacts.map(({ point }) => toLocal(poseOf(1), point)[0])).toEqual([
      expect.closeTo(10.01, 6),
      expect.closeTo(-9.99, 6),
    ]);
  });
});

describe("run-out from traces", () => {
  /** A section whose centre lies `offset(z)` along x from the spindle. */
  function trace(radius, heights, offset, heightAt = (z) => z) {
    const rows = grid(heights, turn(72), (level, angle) => {
      const z = heightAt(level, angle);
      const [e, radians] = [offset(z), angle * DEGREE];
      return [angle, z, e * Math.cos(radians) + Math.sqrt(radius ** 2 - (e * Math.sin(radians)) ** 2)];
    });
    const [angle, z, r] = [0, 1, 2].map((i) => rows.map((row) => row[i]));
    return { angle, z, radius: r };
  }
  const mounted = (z) => 0.2 - z / 1000;
  const journals = {
    A: { type: "circle", data: trace(10, [0], mounted) },
    B: { type: "circle", data: trace(10, [100], mounted) },
    S: { type: "spindle" },
  };
  const random = seeded(5);
  const paths = { level: undefined, jittered: (z) => z + 0.04 * random(), helical: (z, angle) => z + angle / 36 };

  it.each(Object.keys(paths))("a badly mounted shaft reads true: %s", async (path) => {
    const f = { type: "cylinder", data: trace(15, [40, 50, 60], (z) => mounted(z) + 0.005, paths[path]) };
    await value("runout | 0.1 | A-B", { ...journals, f }, 0.01);
    await value("total-runout | 0.1 | A-B", { ...journals, f }, 0.01);
    await value("runout | 0.1 | S", { ...journals, f }, 0.33, { withinMm: path === "level" ? 1e-5 : 6e-3 });
  });
  it("a face that is square to the journals reads true", () => {
    const rows = grid([20, 30], turn(72), (r, angle) => [angle, r, 50 + (r * Math.cos(angle * DEGREE)) / 1000]);
    const [angle, radius, z] = [0, 1, 2].map((i) => rows.map((row) => row[i]));
    const features = { ...journals, f: { type: "plane", data: { angle, radius, z } } };
    return Promise.all([value("runout | 0.1 | A-B", features, 0), value("runout | 0.1 | S", features, 0.06)]);
  });
  it("a plot marks the extremes", async () => {
    const { contacts, plot } = await bench.gauge.evaluate(
      "runout | 0.1 | A",
      trace(10, [0], () => 0.01),
      { plot: true },
    );
    expect(plot.contactIndices.map((index) => plot.angle[index])).toEqual([0, 180]);
    expect(contacts.map(({ point }) => point[0])).toEqual([expect.closeTo(10.01, 6), expect.closeTo(-9.99, 6)]);
  });
});
