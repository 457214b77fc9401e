import { describe, expect, it } from "vitest";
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
  grid,
  line,
  plane,
  range,
  seeded,
  sphere,
  steps,
  turn,
  useGauge,
} from "../../support/parts.js";

const bench = useGauge();
const { inspect, value, refusal } = bench;
const lobed = (a) => 0.01 * Math.cos(4 * a * DEGREE);

describe("straightness", () => {
  const bow = (h) => (h === 10 ? 0.02 : 0);
  it("of generatrices, and of the median line", async () => {
    const barrel = { f: cylinder([0, 0, 0], Z, 10, { form: (_, h) => bow(h) }) };
    await value("straightness | 0.1", barrel, 0.02);
    await value("straightness | ⌀0.1", barrel, 0);
    await value("straightness | 0.1 [intersection ⌯ A]", { ...barrel, A: barrel.f }, 0.02);
    await value("straightness | ⌀0.1", { f: cone([0, 0, 0], Z, 10, 40, { centre: (h) => [bow(h), 0] }) }, 0.02, {
      withinMm: 1e-4,
    });
  });
  it("of a median line between two planes", async () => {
    const features = { ...BLOCK, f: cylinder([30, 20, 0], Z, 10, { centre: (h) => [bow(h), 2 * bow(h)] }) };
    await value("straightness | 0.1 Ⓐ [orientation ∥ C]", features, 0.02);
    await value("straightness | 0.1 Ⓐ [orientation ∥ B]", features, 0.04);
    await refusal("straightness | 0.1 Ⓐ", features, /width about a median line/);
  });
  it("of a cone's generatrices is square to them", () =>
    value(
      "straightness | 0.1",
      { f: cone([0, 0, 0], Z, 10, 60, { form: (_, h) => bow(h) }) },
      0.02 * Math.cos(30 * DEGREE),
    ));
  it("of a plane's lines", async () => {
    const features = { ...BLOCK, f: plane([30, 20, 9], Z, (u, v) => (u === 0 ? 0.01 : 0) + (v === 0 ? 0.03 : 0)) };
    await value("straightness | 0.1 [intersection ∥ B]", features, 0.01);
    await value("straightness | 0.1 [intersection ∥ C]", features, 0.03);
    await value("straightness | 0.1 LE", features, 0.01);
    await refusal("flatness | 0.1 [intersection ∥ B]", features, /intersection plane cannot/);
    await refusal("surface-profile | 0.1 | A [intersection ∥ B]", features, /intersection plane cannot/);
  });
  it("of two edges in one zone", async () => {
    const edges = {
      f: line([0, 0, 0], X, Z, () => 0, [-30, -25, -20, 20, 25, 30]),
      g: line([0, 0, 0], X, Z, () => 0.02, [-5, 0, 5]),
    };
    await value("straightness | 0.1 CZ", edges, 0.02, { on: ["f", "g"] });
    const sideless = { f: { ...edges.f, outward: undefined }, g: { ...edges.g, outward: undefined } };
    await refusal("straightness | 0.1 CZ", sideless, /width whose direction/, { on: ["f", "g"] });
  });
});

describe("roundness", () => {
  it("on a cone is radial unless a direction feature turns it", async () => {
    const f = cone([0, 0, 0], Z, 20, 60, { form: lobed });
    const features = { ...BLOCK, f, D: f };
    await value("roundness | 0.1", features, 0.02);
    await value("roundness | 0.1 [direction ⊥ D]", features, 0.02);
    await value("roundness | 0.1 [direction ↗ D]", features, 0.02 * Math.cos(30 * DEGREE));
    await value("roundness | 0.1 [intersection ∥ A]", features, 0.02);
    await refusal("roundness | 0.1 [intersection ⊥ A]", features, /intersection plane cannot/);
    await refusal("roundness | 0.1 [direction ∥ B]", features, /direction feature whose datum/);
  });
  it("on a sphere follows the sections that were probed", async () => {
    const f = sphere([0, 0, 9], 20, { form: (a, h) => (h > 0 ? lobed(a) : 0) });
    await value("roundness | 0.1", { f }, 0.02);
    await value("roundness | 0.1 [intersection ∥ A]", { ...BLOCK, f }, 0.02);
  });
  it("gives the worst section of a bent cylinder", () =>
    value(
      "ACS roundness | 0.1",
      {
        f: cylinder([0, 0, 0], Z, 20, { form: (a, h) => (lobed(a) * h) / 20, centre: (h) => [h === 10 ? 0.1 : 0, 0] }),
      },
      0.02,
    ));
});

describe("restricted extents, against every window", () => {
  const random = seeded(7);
  const noise = () => 0.02 * random();
  /** A window can always slide until a point lies on each of its lower edges. */
  const worstRange = (items, holds) =>
    Math.max(...grid(items, items, (a, b) => range(items.filter((item) => holds(item, a, b)).map(({ mm }) => mm))));
  const within = (place, from, size) => place >= from && place <= from + size;
  const arcWithin = (place, from, size) => (place - from + 360) % 360 <= size;

  it("a length of a line", async () => {
    const places = steps(0, 200, 41);
    const heights = places.map((s) => noise() + (s * s) / 1e5);
    // The least width of points in a plane lies square to a line through two of them.
    const width = (ks) =>
      Math.min(
        ...ks.flatMap((i) =>
          ks
            .filter((k) => k > i)
            .map((k) =>
              range(ks.map((n) => heights[n] - (places[n] * (heights[k] - heights[i])) / (places[k] - places[i]))),
            ),
        ),
      );
    const expected = Math.max(...steps(0, 34, 35).map((first) => width(steps(first, first + 6, 7))));
    const f = line([0, 0, 0], X, Y, (s) => heights[s / 5], places);
    await value("straightness | 0.1/32", { f }, expected, { planar: true });
    const rod = cylinder([0, 0, 0], Z, 10, { heights: places, centre: (h) => [heights[h / 5], 0], angles: turn(8) });
    await value("straightness | ⌀0.1/32", { f: rod }, expected);
  });

  const cells = grid(steps(-20, 20, 9), steps(-10, 10, 5), (u, v) => ({ u, v, mm: noise() + u / 200 + v / 100 }));
  const top = {
    ...BLOCK,
    f: plane([30, 20, 9], Z, (u, v) => cells.find((cell) => cell.u === u && cell.v === v).mm, { counts: [9, 5] }),
  };
  it("a rectangle, turned by the datums or its orientation plane", async () => {
    const expected = (long, wide) =>
      worstRange(cells, ({ u, v }, a, b) => within(u, a.u, long) && within(v, b.v, wide));
    await value("parallelism | 0.1/22×7 | A | B", top, expected(22, 7));
    await value("parallelism | 0.1/22×7 | A [orientation ∥ C]", top, expected(7, 22));
    await value("parallelism | 0.1/22×7 | A", top, expected(22, 7));
  });
  it("a circle", () => {
    const pairs = grid(cells, cells, (a, b) => (Math.hypot(a.u - b.u, a.v - b.v) <= 12 ? a.mm - b.mm : 0));
    return value("parallelism | 0.1/⌀12 | A", top, Math.max(...pairs));
  });
  it("a square of a flatness", async () => {
    // Any 3 × 3 points of this trough leave the middle row 0.01 off the outer two.
    const f = plane([30, 20, 9], Z, (u) => (u * u) / 2500, { counts: [9, 5] });
    await value("flatness | 0.1/12×12 [orientation ∥ B]", { ...BLOCK, f }, 0.01);
    await value("flatness | 0.1/12×12", { ...BLOCK, f }, 0.01);
    await value("flatness | 0.1/⌀12", { f }, 0.01);
    await refusal("flatness | 0.1/30×3", { ...BLOCK, f }, /Probe more densely/);
    await refusal("flatness | 0.1/⌀2", { f }, /Probe more densely/);
  });

  const spots = grid(steps(0, 20, 5), turn(24), (h, a) => ({
    h,
    a,
    mm: noise() + 0.05 * Math.sin(a * DEGREE) + h / 300,
  }));
  const shaft = {
    A: cylinder([0, 0, -40], Z, 10),
    f: cylinder([0, 0, 0], Z, 20, { form: (a, h) => spots.find((spot) => spot.a === a && spot.h === h).mm }),
  };
  it("an angle, a length, and both on a shaft", async () => {
    const ranges = (long, wide) =>
      worstRange(spots, ({ h, a }, p, q) => within(h, p.h, long) && arcWithin(a, q.a, wide));
    await value("runout | 0.1/50° | A", shaft, ranges(0, 50));
    await value("total-runout | 0.1/7 | A", shaft, ranges(7, 360));
    await value("total-runout | 0.1/7×50° | A", shaft, ranges(7, 50));
  });
  it("a sector or an arc of a roundness", async () => {
    const f = circle([0, 0, 0], 20, { form: (a) => 0.01 * Math.cos(2 * a * DEGREE) });
    await value("roundness | 0.1/32°", { f }, 0.01);
    await value("roundness | 0.1/5.5", { f }, 0.01);
  });
  it("a length of a cylindricity", () =>
    value("cylindricity | 0.1/7", { f: cylinder([0, 0, 0], Z, 20, { form: (_, h) => h / 500 }) }, 0.01));
  it("two angles on a sphere", async () => {
    const bumps = (a, h) => (h !== 0 ? 0 : a === 0 ? 0.02 : a === 90 ? -0.02 : 0);
    const features = { ...BLOCK, f: sphere([30, 20, 9], 20, { form: bumps }) };
    await value("surface-profile | 0.1/50°×20° OZ | A | B | C", features, 0.02);
    await value("surface-profile | 0.1/100°×20° OZ | A | B | C", features, 0.04);
  });
});

describe("a plane's map", () => {
  it.each(["flatness | 0.1", "parallelism | 0.1 | A", "position | 0.1 | A | B | C"])(
    "of %s follows the drawing",
    async (spec) => {
      const f = plane([30, 20, 9], Z, (u, v) => (u * v) / 1e4);
      const { plot } = await inspect(spec, { ...BLOCK, f }, { plot: true });
      expect(range(plot.u)).toBeCloseTo(40, 3);
      expect(range(plot.v)).toBeCloseTo(20, 3);
    },
  );
  it("runs along y on a face that is square to x", async () => {
    const { plot } = await inspect(
      "position | 0.1 | A | B | C",
      { ...BLOCK, f: plane([60, 20, 12], X) },
      { plot: true },
    );
    expect(range(plot.u)).toBeCloseTo(40, 3);
  });
  it("follows the gauge where there is no drawing", async () => {
    const { points } = plane([30, 20, 9], Z, (u, v) => (u * v) / 1e4 + u / 1e3 + v / 2e3);
    const { plot } = await bench.gauge.evaluate("flatness | 0.1", columns(points), { plot: true });
    expect(range(plot.v)).toBeCloseTo(20, 3);
  });
});

describe("a restricted extent where the points are sparse", () => {
  const random = seeded(8);
  const face = (places, height) => ({
    f: { type: "plane", points: places.map(([x, y]) => [x, y, height(x, y) + 1e-4 * random()]) },
  });
  const lattice = (xs, ys) => grid(xs, ys, (x, y) => [x, y]);
  const SPEC = "flatness | 0.02/25";
  const mixed = [...lattice(steps(0, 20, 5), steps(0, 40, 9)), ...lattice([40, 60, 80], [0, 20, 40])];

  it("gives no pass to a bump that no window shows", () =>
    refusal(
      SPEC,
      face(mixed, (x, y) => (x === 60 && y === 20 ? 0.2 : 0)),
      /too sparse/,
    ));
  it("fails a bump on a lone scan line", () =>
    value(
      SPEC,
      face(lattice(steps(0, 60, 31), [0, 30, 60]), (x, y) => (x === 30 && y === 30 ? 0.2 : 0)),
      0.2,
      { withinMm: 2e-4 },
    ));
  it.each([
    ["a grid with a sparse half", mixed, 0],
    ["a grid", lattice(steps(0, 50, 6), steps(0, 50, 6)), 0.015],
    ["scatter", steps(1, 80, 80).map(() => [50 * random(), 50 * random()]), 0.015],
  ])("passes a good face, probed as %s", async (_, places, bowMm) => {
    const bowed = face(places, (x) => bowMm * (x / 12.5) ** 2);
    expect(await inspect(SPEC, bowed)).toMatchObject({ verdict: "pass", warnings: [] });
  });
});
