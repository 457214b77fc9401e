import { describe, expect, it } from "vitest";
import { directionToWorld, toLocal } from "../../../host/common/geometry/frame.js";
import { cross, length, minus } from "../../../host/common/geometry/vector.js";
import {
  BLOCK,
  DEGREE,
  X,
  Y,
  Z,
  circle,
  columns,
  cone,
  cylinder,
  line,
  plane,
  point,
  poseOf,
  shifted,
  slab,
  sphere,
  steps,
  tilted,
  torus,
  turn,
  undrawn,
  useGauge,
} from "../../support/parts.js";

const bench = useGauge();
const { value, refusal } = bench;
const located = (f) => ({ ...BLOCK, f });
/** The middle point of a grid of 25, or of a row of 9. */
const pit =
  (depth) =>
  (u, v = 0) =>
    u === 0 && v === 0 ? -depth : 0;

describe("associated toleranced features", () => {
  it("of a plane", async () => {
    const features = located(plane([30, 20, 9], Z, (u, v) => 0.005 + pit(0.1)(u, v)));
    for (const [symbol, mm] of [
      ["Ⓒ", 0.09],
      ["Ⓖ", 0.002],
      ["Ⓣ", 0.01],
    ])
      await value(`position | 0.2 ${symbol} | A`, features, mm);
    await refusal("position | 0.2 Ⓝ | A", features, /Table 5/);
  });
  it("of a line", async () => {
    const features = located(line([30, 20, 9], X, Z, (s) => 0.005 + pit(0.09)(s)));
    for (const [symbol, mm] of [
      ["Ⓒ", 0.08],
      ["Ⓖ", 0.01],
      ["Ⓣ", 0.01],
    ])
      await value(`position | 0.2 ${symbol} | A`, features, mm);
  });
  // Twelve of 24 points lie on a circle about x = 0.01, and the others on a smaller one about x = −0.03.
  const twoCircles = (build) => {
    const [outer, inner] = [
      [0.01, 0],
      [-0.03, -0.1],
    ].map(([x, dr], k) => build({ centre: () => [x, 0], form: () => dr, angles: turn(12).map((a) => a + 30 * k) }));
    return located({ ...outer, points: [...outer.points, ...inner.points] });
  };
  it.each([
    ["circle", (options) => circle([30, 20, 5], 20, options)],
    ["cylinder", (options) => cylinder([30, 20, 0], Z, 20, options)],
  ])("of a %s", async (_, build) => {
    const features = twoCircles(build);
    await value("position | ⌀0.2 Ⓝ | A | B | C", features, 0.02);
    await value("position | ⌀0.2 Ⓧ | A | B | C", features, 0.06);
    await value("position | ⌀0.2 Ⓖ | A | B | C", features, 0.02, { withinMm: 3e-4 });
    await refusal("position | ⌀0.2 Ⓣ | A | B | C", features, /Table 5/);
  });
  // Three equal lobes decide the minimax shape. One more point, between its limits, moves only least squares.
  const lobes = (a) => 0.05 * Math.cos(3 * a * DEGREE) + (a === 90 ? 0.024 : 0);
  it.each([
    ["circle", circle([30, 20, 5], 20, { form: lobes })],
    ["cylinder", cylinder([30, 20, 0], Z, 20, { form: lobes })],
    ["cone", cone([30, 20, 0], Z, 20, 30, { form: lobes })],
  ])("minimax and least squares differ on a %s", async (_, f) => {
    await value("position | ⌀0.2 Ⓒ | A | B | C", located(f), 0);
    await value("position | ⌀0.2 Ⓖ | A | B | C", located(f), 0.004, { withinMm: 1e-4 });
  });
  it("of a torus", async () => {
    const features = located(
      shifted(
        torus([30, 20, 9], 40, 8, (a, b) => 0.05 * Math.cos(4 * a * DEGREE) + (a === 22.5 && b === 90 ? 0.048 : 0)),
        [0, 0, 0.01],
      ),
    );
    await value("position | S⌀0.2 Ⓒ | A | B | C", features, 0.02);
    await value("position | S⌀0.2 Ⓖ | A | B | C", features, 0.021);
    await refusal("position | S⌀0.2 Ⓧ | A | B | C", features, /Table 5/);
  });
  it("of two parallel planes", async () => {
    const features = located(
      slab(
        [30, 20, 9],
        Z,
        8,
        (u, v) => 0.02 + pit(0.1)(u, v),
        () => 0,
      ),
    );
    const expected = { "Ⓖ": 0.016, "Ⓝ": 0.02, "Ⓣ": 0.02 };
    for (const [symbol, mm] of Object.entries(expected)) await value(`position | 0.2 ${symbol} | A`, features, mm);
    const pitted = located(
      slab(
        [30, 20, 9],
        Z,
        8,
        (u, v) => (Math.abs(u) + Math.abs(v) === 30 ? -0.1 : 0.02),
        (u, v) => (Math.abs(u) + Math.abs(v) === 30 ? 0.04 : -0.08),
      ),
    );
    await value("position | 0.2 Ⓒ | A", pitted, 0.06);
    const rimmed = located(
      slab(
        [30, 20, 9],
        Z,
        8,
        (u, v) => (Math.abs(u) + Math.abs(v) === 30 ? -0.1 : 0),
        () => 0,
      ),
    );
    await value("position | 0.2 Ⓧ | A", rimmed, 0.1);
  });
});

describe("fit", () => {
  const at = [30, 20, 9];
  const shapes = [
    point(at),
    { ...line(at, X, Z), outward: undefined },
    plane(at, Z),
    circle(at, 10),
    cylinder(at, Z, 10),
    cone(at, Z, 10, 40, { heights: steps(-8, 8, 5) }),
    sphere(at, 10),
    torus(at, 40, 8),
    slab(at, Z, 8),
  ];
  it.each(shapes)("recovers a $type", async ({ type, nominal, points }) => {
    const pose = poseOf(4);
    for (const method of ["circle", "cylinder", "sphere", "slab"].includes(type) ? "GCNX" : "GC") {
      const fit = await bench.gauge.fit(type, columns(points, pose), { method });
      const gap = minus(toLocal(pose, fit.point), at);
      const direction = nominal.direction;
      const offMm = ["plane", "slab"].includes(type)
        ? Math.abs(gap[2])
        : ["line", "cylinder", "cone"].includes(type)
          ? length(cross(gap, direction))
          : length(gap);
      expect(offMm).toBeLessThan(1e-5);
      if (direction) expect(length(cross(fit.direction, directionToWorld(pose, direction)))).toBeLessThan(1e-6);
      const sizes = { ...nominal, ...(type === "cone" && { diameter: 10 + 2 * gap[2] * Math.tan(20 * DEGREE) }) };
      for (const key of ["diameter", "tubeDiameter", "angle", "width"])
        if (key in sizes) expect(fit[key]).toBeCloseTo(sizes[key], 4);
      expect(fit.form).toBeLessThan(1e-5);
    }
  });
});

describe("projected zones", () => {
  const leaning = tilted(cylinder([30, 20, 0], Z, 10, { heights: steps(-20, 0, 5) }), Y, 0.001);
  it("run on from the nominal point", async () => {
    await value("position | ⌀0.2 Ⓟ32 | A | B | C", located(leaning), 0.064);
    await value("perpendicularity | ⌀0.2 Ⓟ32-7 | A", located(leaning), 0.025);
    await value("parallelism | ⌀0.2 Ⓟ30 | D", undrawn({ D: cylinder([0, 0, 0], Z, 10), f: leaning }), 0.03);
  });

  it("projects a cross hole along itself, however the shaft is turned about its datum", async () => {
    const datums = { A: cylinder([0, 0, 0], Z, 30), B: plane([0, 0, 0], [0, 0, -1]) };
    const features = { ...datums, f: tilted(cylinder([15, 0, 10], X, 4, { heights: [-10, -5, 0] }), Y, 0.001) };
    const pose = poseOf(1, true);
    await value("position | ⌀0.2 Ⓟ20 | A | B", features, 0.04, { pose });
    await value("perpendicularity | ⌀0.2 Ⓟ20 | A", features, 0.02, { pose });
  });
  it("need to know where that is", async () => {
    const D = cylinder([30, 20, -50], Z, 10);
    await refusal("coaxiality | ⌀0.2 Ⓟ30 | D", { D, f: leaning }, /says where it starts/);
    await refusal(
      "coaxiality | ⌀0.2 Ⓟ30 | A | D",
      { ...undrawn({ A: BLOCK.A, D }), f: leaning },
      /drawing's direction/,
    );
    await refusal("position | ⌀0.2 Ⓟ | A | B | C", located(leaning), /without a length/);
  });
});

describe("tip compensation", () => {
  const probed = (feature, real) => ({ ...feature, points: real.points, tipRadius: 1 });
  it("takes the tip off datums, surfaces and sizes", async () => {
    const A = probed(BLOCK.A, shifted(BLOCK.A, [0, 0, -1]));
    await value("position | 0.1 | A", { A, f: { ...plane([30, 20, 9], Z, () => 1.01), tipRadius: 1 } }, 0.02);
    await value("position | 0.1 Ⓣ | A", { A, f: { ...plane([30, 20, 9], Z, () => 1.01), tipRadius: 1 } }, 0.02);
    const bore = {
      ...probed(cylinder([0, 0, 0], Z, 10), cylinder([0, 0, 0], Z, 8.04)),
      internal: true,
      size: [10, 10.1],
    };
    await value("surface-profile | 0.1", { f: bore }, 0.04);
    await value({ kind: "size" }, { f: bore }, 10.04);
    expect((await value("perpendicularity | ⌀0.1 Ⓜ | A", { A, f: bore }, 0)).bonus).toBeCloseTo(0.04, 5);
    await value({ kind: "size" }, { f: { ...slab([0, 0, 0], Z, 10), tipRadius: 1, size: [7, 9] } }, 8);
    const taper = { ...cone([30, 20, 0], Z, 10, 60, { form: () => 1.01 / Math.cos(30 * DEGREE) }), tipRadius: 1 };
    await value("surface-profile | 0.1 | A | B | C", located(taper), 0.02);
  });
  it("refuses where there is no normal", () =>
    refusal("position | S⌀0.1 | A", located({ ...point([0, 0, 9]), tipRadius: 1 }), /no normal/));
});
