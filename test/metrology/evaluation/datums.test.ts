import { describe, expect, it } from "vitest";
import {
  BLOCK,
  DEGREE,
  X,
  Y,
  Z,
  circle,
  cone,
  cylinder,
  line,
  plane,
  point,
  rotated,
  shifted,
  slab,
  sphere,
  steps,
  tilted,
  torus,
  undrawn,
  useGauge,
} from "../../support/parts.js";

const bench = useGauge();
const { value, refusal } = bench;
const { A, B, C } = BLOCK;
/** 0.05 from its drawn place. */
const hole = { ...shifted(cylinder([30, 20, 0], Z, 10), [0.03, 0.04, 0]), internal: true };
const lobed = (a) => 0.01 * Math.cos(3 * a * DEGREE);

describe("each type of datum", () => {
  const ball = point([0, 0, 50], [0.03, 0, 50.04]);
  it("a plane lies outside the material", () =>
    value(
      "position | 0.1 | A",
      {
        A: plane([0, 0, 0], [0, 0, -1], (u, v) => (u === 0 && v === 0 ? -0.02 : 0)),
        f: plane([0, 0, 9], Z, () => 0.01),
      },
      0.02,
    ));
  it("a shaft is circumscribed and a bore inscribed", async () => {
    // A dent in the material moves the least-squares axis, and leaves the envelope.
    const f = cylinder([0, 0, 0], Z, 10);
    await value(
      "coaxiality | ⌀0.1 | A",
      { A: cylinder([0, 0, -30], Z, 20, { form: (a) => (a === 0 ? -0.02 : 0) }), f },
      0,
    );
    await value(
      "coaxiality | ⌀0.1 | A",
      { A: { ...cylinder([0, 0, -30], Z, 20, { form: (a) => (a === 0 ? 0.02 : 0) }), internal: true }, f },
      0,
    );
  });
  it("a cone gives an axis, and with its diameter a point on it", async () => {
    const A = cone([0, 0, 0], Z, 20, 30, { form: lobed });
    await value("coaxiality | ⌀0.1 | A", undrawn({ A, f: shifted(cylinder([0, 0, 30], Z, 8), [0.02, 0, 0]) }), 0.04);
    await value("position | 0.1 | A", { A, f: plane([0, 0, 30], Z) }, 0.02 / Math.tan(15 * DEGREE));
  });
  it("a sphere and a point give a centre", async () => {
    const apartMm = Math.hypot(0.03, 50.04) - 50;
    await value("position | S⌀0.2 | A", { A: sphere([0, 0, 0], 20), f: ball }, 2 * apartMm);
    await value("position | S⌀0.2 | A", { A: point([0, 0, 0]), f: ball }, 2 * apartMm);
  });
  it("a torus gives an axis and a point", () =>
    value("position | S⌀0.2 | A", { A: torus([0, 0, 0], 40, 8), f: ball }, 0.1));
  it("a slab gives its median plane", () =>
    value(
      "position | S⌀0.2 | A",
      {
        A: slab(
          [0, 0, 0],
          Z,
          8,
          (u, v) => (u === 0 && v === 0 ? -0.03 : 0),
          () => 0,
        ),
        f: ball,
      },
      0.08,
    ));
  it("a line gives an axis", () =>
    value("position | S⌀0.2 | A", { A: { ...line([0, 0, 0], Z, X), outward: undefined }, f: ball }, 0.06));
  it("a circle locates after a plane", () =>
    value("position | S⌀0.2 | A | B", { A, B: circle([0, 0, 5], 12, { form: lobed }), f: ball }, 0.1));
});

describe("common datums", () => {
  it("two journals share one axis", async () => {
    // Opposite offsets of equal journals tilt the common axis about the middle, where it stays put.
    const ends = {
      A: shifted(cylinder([0, 0, -60], Z, 20), [0.01, 0, 0]),
      B: shifted(cylinder([0, 0, 40], Z, 20), [-0.01, 0, 0]),
    };
    const f = shifted(circle([0, 0, 0], 30), [0.02, 0, 0]);
    await value("concentricity | ⌀0.1 | A-B", { ...ends, f }, 0.04);
    await value("concentricity | ⌀0.1 | A-B", undrawn({ ...ends, f }), 0.04);
    await value("concentricity | ⌀0.1 | A", { ...ends, f }, 0.02);
  });
  it("two planes keep their drawn step", () =>
    value(
      "position | 0.1 | A-B",
      { A: plane([0, 0, 0], [0, 0, -1]), B: plane([0, 0, 5], [0, 0, -1], () => 0.01), f: plane([0, 0, 20], Z) },
      0.02,
    ));
  it("two holes share their error", () => {
    const holes = { B: shifted(cylinder([0, 20, 0], Z, 8), [0.02, 0, 0]), C: cylinder([60, 20, 0], Z, 8) };
    return value("position | ⌀0.2 | A | B-C", { A, ...holes, f: hole }, 2 * Math.hypot(0.02, 0.04), { withinMm: 1e-4 });
  });
  it("a pattern's middle is what symmetry is about", () => {
    const holes = { B: cylinder([0, 20, 0], Z, 8), C: cylinder([60, 20, 0], Z, 8) };
    return value("symmetry | 0.1 | A | B-C", { A, ...holes, f: shifted(slab([30, 20, 12], X, 8), [0.02, 0, 0]) }, 0.04);
  });
  it("two points share their error", () =>
    value(
      "position | S⌀0.2 | A-B",
      { A: point([0, 0, 0]), B: point([0, 0, 100], [0, 0, 100.04]), f: point([0, 0, 50]) },
      0.04,
    ));
  it("two centres give an axis with no nominals", async () => {
    const f = shifted(cylinder([0, 0, 40], Z, 10), [0.02, 0, 0]);
    await value("total-runout | 0.1 | A-B", undrawn({ A: sphere([0, 0, 0], 10), B: sphere([0, 0, 100], 10), f }), 0.04);
    await value("coaxiality | ⌀0.1 | A-B", undrawn({ A: circle([0, 0, 0], 10), B: circle([0, 0, 100], 14), f }), 0.04);
    await value("coaxiality | ⌀0.1 | A-B", undrawn({ A: sphere([0, 0, 0], 10), B: sphere([0, 0, 100], 10), f }), 0.04);
    await value(
      "coaxiality | ⌀0.1 | A-B",
      undrawn({ A: point([0, 0, 0]), B: point([0, 0, 100]), f: tilted(f, Y, 0.001) }),
      0.08,
    );
    await value("coaxiality | ⌀0.1 | A-B", { A: sphere([0, 0, 0], 10), B: sphere([0, 0, 100], 10), f }, 0.04);
  });
  it("two opposed cones give an axis", () => {
    const ends = {
      A: { ...cone([0, 0, 0], [0, 0, -1], 2, 60, { heights: [0, 2, 4] }), internal: true },
      B: { ...cone([0, 0, 100], Z, 2, 60, { heights: [0, 2, 4] }), internal: true },
    };
    return value(
      "runout | 0.1 | A-B",
      undrawn({ ...ends, f: shifted(cylinder([0, 0, 40], Z, 10), [0.02, 0, 0]) }),
      0.04,
    );
  });
});

describe("systems", () => {
  it("follows the order of precedence", async () => {
    const features = {
      A: plane([0, 0, 0], [0, 0, -1]),
      B: tilted(cylinder([0, 0, 0], Z, 20), Y, 0.001),
      f: point([0, 0, 50]),
    };
    // Square to A, the envelope of B is centred on its middle, 10 up. Along B, the point is off by its whole height.
    await value("position | ⌀0.2 | A | B", features, 0.02);
    await value("position | ⌀0.2 | B | A", features, 0.1);
  });
  it("is clocked by a second hole, a slot or a flat", async () => {
    const centred = { A, B: cylinder([0, 0, 0], Z, 10), f: cylinder([0, 40, 0], Z, 6) };
    const clocks = [cylinder([50, 0, 0], Z, 6), slab([50, 0, 10], Y, 6), plane([0, -30, 10], [0, -1, 0])];
    for (const clock of clocks) {
      const C = { ...clock, points: rotated(clock.points, Z, 0.001) };
      await value("position | ⌀0.2 | A | B | C", { ...centred, C }, 0.08);
    }
    await value("position | ⌀0.2 | A | B", centred, 0);
  });
  it("takes three, two and one points", async () => {
    const few = {
      A: {
        ...A,
        points: [
          [0, 0, 0],
          [60, 0, 0],
          [30, 40, 0],
        ],
      },
      B: {
        ...B,
        points: [
          [5, 0, 5],
          [55, 0, 5],
        ],
      },
      C: { ...C, points: [[0, 20, 5]] },
    };
    await value("position | ⌀0.2 | A | B | C", { ...few, f: hole }, 0.1);
    const named = {
      A: few.A,
      B: line([30, 0, 5], X, [0, -1, 0], () => 0, [-25, 25]),
      C: point([0, 20, 5], [0, 23, 7]),
    };
    await value("position | ⌀0.2 | A | B | C", { ...named, f: hole }, 0.1);
    await value("position | ⌀0.2 | A | B | C", { ...named, B: { ...named.B, outward: undefined }, f: hole }, 0.1);
  });
  it("takes a side that was scanned at one height", () => {
    const points = steps(5, 55, 11).map((x, i) => [x, i % 2 ? 0.01 : 0, 5]);
    return value("position | ⌀0.2 | A | B | C", { A, B: { ...B, points }, C, f: hole }, 0.1);
  });
  it("uses only the points in the targets", async () => {
    const bumped = plane([30, 20, 0], [0, 0, -1], (u, v) => (u === 0 && v === 0 ? 0.05 : 0));
    const targets = [
      [10, 10, 0],
      [50, 10, 0],
      [30, 30, 0],
    ].map((point) => ({ point, diameter: 4 }));
    const f = plane([30, 20, 25], Z, () => 0.01);
    await value("position | 0.2 | A", { A: bumped, B, C, f }, 0.12);
    await value("position | 0.2 | A", { A: { ...bumped, targets }, B, C, f }, 0.02);
    await refusal("position | 0.2 | A", { A: { ...bumped, targets }, f }, /where the datum targets/);
    const stepped = targets.with(0, { point: [10, 10, 3], diameter: 4 });
    await refusal("position | 0.2 | A", { A: { ...bumped, targets: stepped }, B, C, f }, /not in one plane/);
  });
  it("offers minimax and least squares, and says which", async () => {
    // A ridge at u = 10: minimax lies along the two ends, and least squares on the longer flank.
    const ridge = plane([0, 0, 0], Z, (u) => (u <= 10 ? (u - 10) / 1500 : (10 - u) / 500));
    const features = { A: ridge, f: plane([0, 0, -9], [0, 0, -1]) };
    const minimax = await value("parallelism | 0.1 | A", features, 0);
    const squares = await value("parallelism | 0.1 | A", features, 40 * ((14 / 1500 - 1 / 500) / 15), {
      defaults: { datumAssociation: "least-squares" },
    });
    expect(minimax.conventions).toContain("Datum A: minimax, outside the material.");
    expect(squares.conventions).toContain("Datum A: least squares, outside the material.");
  });
  it("needs no nominals for right angles", async () => {
    const wall = tilted(plane([0, 20, 12], [-1, 0, 0]), Z, 0.001);
    await value("perpendicularity | 0.1 | A", undrawn({ A, f: wall }), 0);
    await value("perpendicularity | 0.1 | A | B", undrawn({ A, B, f: wall }), 0.04);
    await value("perpendicularity | ⌀0.1 | A", undrawn({ A, f: tilted(hole, X, 0.002) }), 0.04);
    await refusal("position | ⌀0.1 | A | B | C", undrawn({ A, B, C, f: hole }), /drawing's direction/);
  });
});

describe("plans in the xy plane", () => {
  const planar = true;
  const edges = {
    A: line([30, 0, 0], X, [0, -1, 0], (s) => (s === 0 ? -0.01 : 0)),
    B: line([0, 20, 0], Y, [-1, 0, 0]),
  };
  const f = shifted(circle([30, 20, 0], 10), [0.03, 0.04, 0]);
  it("locates from two edges", async () => {
    await value("position | ⌀0.2 | A | B", { ...edges, f }, 0.1, { planar });
    await value("position | 0.2 | A", { ...edges, f }, 0.08, { planar });
    await value("perpendicularity | 0.2 | A", { ...edges, f: tilted(edges.B, Z, 0.001) }, 0.04, { planar });
  });
  it("locates from two circles", async () => {
    const holes = { A: circle([0, 0, 0], 8), B: circle([60, 0, 0], 8) };
    await value("position | ⌀0.2 | A | B", { ...holes, f }, 0.1, { planar });
    await value("position | ⌀0.2 | A-B", { ...holes, f }, 0.1, { planar });
    await value("ACS concentricity | ⌀0.2 | A", undrawn({ A: circle([30, 20, 0], 30), f }), 0.1, { planar });
  });
  it("does not guess an upright edge's side", () =>
    refusal(
      "position | ⌀0.2 | A | B",
      { ...edges, B: { ...edges.B, outward: undefined }, f },
      /Datum B depends on the material's side/,
      { planar },
    ));
});
