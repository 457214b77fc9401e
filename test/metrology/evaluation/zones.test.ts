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
  plane,
  point,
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
const { inspect, value, refusal } = bench;
const { A, B } = BLOCK;
const drawnHole = cylinder([30, 20, 0], Z, 10);

describe("orientation", () => {
  const leaning = tilted(tilted(drawnHole, Y, 0.003), X, 0.004);
  it("turns a width by its orientation plane", async () => {
    const features = { ...BLOCK, f: leaning };
    await value("perpendicularity | ⌀0.2 | A", features, 0.1);
    await value("perpendicularity | 0.2 | A [orientation ∥ B]", features, 0.08);
    await value("perpendicularity | 0.2 | A [orientation ⊥ B]", features, 0.06);
    await value("perpendicularity | 0.2 | A | C", features, 0.06);
    await value(
      "perpendicularity | 0.2 | A [orientation ∠ B 30°]",
      features,
      0.06 * Math.sin(30 * DEGREE) + 0.08 * Math.cos(30 * DEGREE),
    );
    await refusal("perpendicularity | 0.2 | A", features, /width whose direction/);
  });
  it("holds an axis to an axis and to a plane", async () => {
    const axis = cylinder([0, 0, 0], Z, 20);
    await value("parallelism | ⌀0.2 | D", { D: axis, f: leaning }, 0.1);
    await value("parallelism | 0.2 | D [orientation ∥ B]", { D: axis, B, f: leaning }, 0.08);
    await value("parallelism | 0.2 | B", { B, f: leaning }, 0.08);
    await value("perpendicularity | 0.2 | D", { D: cylinder([0, 0, 0], X, 20), f: leaning }, 0.06);
    await value("perpendicularity | 0.2 | D", { D: axis, f: tilted(plane([0, 0, 30], Z), Y, 0.001) }, 0.04);
    await value("parallelism | 0.2 | D", { D: axis, f: tilted(plane([0, 30, 0], Y), X, 0.001) }, 0.02);
  });
  it("holds an axis at an angle", async () => {
    const f = tilted(cylinder([30, 20, 0], [0.6, 0, 0.8], 10), Y, 0.002);
    await value("angularity | 0.2 | A", { A, f }, 0.04);
    await value("angularity | ⌀0.2 | A | B", { A, B, f }, 0.04);
  });
  it("judges a plane's lines in the intersection plane", async () => {
    const f = plane([30, 20, 25], Z, (u, v) => u / 1000 + v / 100);
    await value("parallelism | 0.1 | A [intersection ∥ B]", { ...BLOCK, f }, 0.04);
    await value("parallelism | 0.1 | A [intersection ⊥ B]", { ...BLOCK, f }, 0.2);
    await value("parallelism | 0.1 | A LE", { A, f }, 0.04);
    await value("parallelism | 0.1 | A", { A, f }, 0.24);
  });
  it("refuses a contradiction", async () => {
    await refusal("parallelism | 0.1 | A", { A, f: B }, /nominally parallel/);
    await refusal("perpendicularity | ⌀0.1 | A", { A, f: torus([0, 0, 9], 40, 8) }, /cannot apply to the torus/);
  });
});

describe("location", () => {
  it("of points", async () => {
    for (const drawn of [point([30, 20, 9]), sphere([30, 20, 9], 10)]) {
      const features = { ...BLOCK, f: shifted(drawn, [0.01, 0.02, 0.02]) };
      await value("position | S⌀0.1 | A | B | C", features, 0.06);
      await value("position | ⌀0.1 | A | B | C", features, 2 * Math.hypot(0.01, 0.02));
      await value("position | 0.1 | A | B | C [orientation ∥ C]", features, 0.02);
    }
  });
  it("of a ball in a ball needs a spherical zone", async () => {
    const features = undrawn({ A: sphere([0, 0, 0], 30), f: shifted(sphere([0, 0, 0], 10), [0.03, 0, 0.04]) });
    await value("concentricity | S⌀0.2 | A", features, 0.1);
    await refusal("concentricity | ⌀0.2 | A", features, /Write S⌀/);
  });
  it("of a median line, not of its fitted axis", async () => {
    const f = cylinder([30, 20, 0], Z, 10, { centre: (h) => [h === 10 ? 0.05 : 0, 0] });
    await value("position | ⌀0.2 | A | B | C", { ...BLOCK, f }, 0.1);
    await value("position | ⌀0.2 Ⓐ | A | B | C", { ...BLOCK, f }, 0.1);
    await value("position | ⌀0.2 Ⓖ | A | B | C", { ...BLOCK, f }, 0.02);
    await value("position | ⌀0.2 >< | A | B | C", { ...BLOCK, f }, 0.05);
    await value(
      "position | ⌀0.2 | A | B | C",
      { ...BLOCK, f: cone([30, 20, 0], Z, 10, 20, { centre: () => [0.02, 0] }) },
      0.04,
    );
  });
  it("of a median plane", async () => {
    const f = slab(
      [30, 20, 12],
      Y,
      8,
      (u, v) => (u === 0 && v === 0 ? 0.06 : 0),
      () => 0,
    );
    await value("position | 0.2 | A | B", { A, B, f }, 0.06);
    await value("flatness | 0.2 Ⓐ", { f }, 0.03);
  });
  it("symmetry is about the datum of size", async () => {
    const D = slab([30, 20, 12], Y, 40);
    const crossHole = shifted(cylinder([20, 20, 12], X, 6), [0, 0.02, 0.3]);
    await value("symmetry | 0.1 | D", { D, f: crossHole }, 0.04);
    await value("symmetry | 0.1 | A | D", { A, D, f: crossHole }, 0.04);
    await value("symmetry | 0.1 | D", undrawn({ D: cylinder([30, 20, 0], Z, 30), f: crossHole }), 0.04);
    await value("symmetry | 0.1 | D", undrawn({ D, f: shifted(slab([30, 20, 12], Y, 8), [0, 0.03, 0]) }), 0.06);
  });
  it("a keyway's zone turns about the shaft", () =>
    // Its walls run from 10 to 30 off the axis, so turning shares the offset out as (30 − 10) / (30 + 10).
    value(
      "symmetry | 0.1 | D",
      { D: cylinder([0, 0, 0], X, 60), f: shifted(slab([10, 0, 20], Y, 8), [0, 0.04, 0]) },
      0.04,
    ));
  it("ACS compares centres in the same section", async () => {
    const bent = (offset) => ({ centre: (h) => [offset + (h === 10 ? 0.05 : 0), 0] });
    const features = { A: cylinder([0, 0, 0], Z, 30, bent(0)), f: cylinder([0, 0, 0], Z, 10, bent(0.01)) };
    await value("ACS concentricity | ⌀0.1 | A", features, 0.02);
    await refusal("ACS concentricity | ⌀0.1 | A", { ...features, f: shifted(features.f, [0, 0, 2]) }, /same sections/);
  });
});

describe("several features", () => {
  const holes = (build) => ({
    f: shifted(build([10, 20, 0]), [-0.03, 0, 0]),
    g: shifted(build([50, 20, 0]), [0.01, 0, 0]),
  });
  const on = ["f", "g"];
  it("a pattern moves as one", async () => {
    const features = { ...BLOCK, ...holes((at) => cylinder(at, Z, 6)) };
    await value("2× position | ⌀0.1 | A | B | C", features, 0.06, { on });
    await value("2× position | ⌀0.1 CZ | A", features, 0.04, { on });
    await value("2× position | ⌀0.1 CZ", features, 0.04, { on });
    await value("2× position | ⌀0.1 SZ | A", features, 0, { on });
    expect((await inspect("2× position | ⌀0.1 | A", features, { on })).warnings.join()).toMatch(/write CZ/);
    await refusal("3× position | ⌀0.1 | A", features, /3×/, { on });
  });
  it("thin round zones settle in any pose", async () => {
    const features = { A, ...holes((at) => cylinder(at, Z, 6, { angles: turn(8) })) };
    for (const seed of steps(1, 16, 16))
      expect((await inspect("position | ⌀0.1 SZ | A", features, { on, seed })).value).toBeLessThan(1e-5);
  });
  it("a pattern of circles does not tilt to fit", () => {
    const close = {
      f: shifted(circle([10, 20, 0], 6), [0.02, 0, 0]),
      g: shifted(circle([50, 20, 0], 6), [-0.02, 0, 0]),
    };
    return value("position | ⌀0.1 CZ", close, 0.04, { on });
  });
  it("CZ lets coaxial cylinders differ in size, and UF does not", async () => {
    const features = { f: cylinder([0, 0, 0], Z, 10), g: cylinder([0, 0, 30], Z, 10, { form: () => 0.01 }) };
    await value("cylindricity | 0.1 CZ", features, 0, { on });
    await value("UF cylindricity | 0.1", features, 0.01, { on });
    await refusal("UF cylindricity | 0.1", { ...features, g: cylinder([0, 0, 30], Z, 14) }, /UF on unlike/, { on });
  });
  it("CZ puts median lines in one zone", async () => {
    const [f, g, h] = [0, 30, 60].map((z, i) => shifted(cylinder([0, 0, z], Z, 10), [i === 1 ? 0.02 : 0, 0, 0]));
    await value("straightness | ⌀0.1 CZ", undrawn({ f, g, h }), 0.02, { on: ["f", "g", "h"] });
    await value("straightness | ⌀0.1", undrawn({ f, g, h }), 0, { on: ["f", "g", "h"] });
  });
  it("UF gives arcs one median line", () => {
    const arcs = [0, 120, 240].map((from) =>
      shifted(cylinder([30, 20, 0], Z, 10, { angles: steps(from, from + 30, 4) }), [0.02, 0, 0]),
    );
    return value("UF position | ⌀0.1 | A | B | C", { ...BLOCK, f: arcs[0], g: arcs[1], h: arcs[2] }, 0.04, {
      on: ["f", "g", "h"],
    });
  });
  it("UF and all around keep each face of a profile on its own plane", async () => {
    const features = { ...BLOCK, f: plane([30, 20, 25], Z, () => 0.01), g: plane([60, 20, 12], X, () => 0.03) };
    await value("UF surface-profile | 0.1 | A | B | C", features, 0.06, { on });
    await value("UF surface-profile | 0.1 OZ | A | B | C", features, 0.02, { on });
    await value("all around surface-profile | 0.1 CZ | A | B | C [collection ∥ B]", features, 0.06, { on });
  });
});

describe("offset and varying zones", () => {
  const points = { J: [10, 20, 25], K: [50, 20, 25], M: [30, 20, 25] };
  const top = (height) => ({ ...BLOCK, f: plane([30, 20, 25], Z, height) });
  it("UZ is out of the material", async () => {
    const wide = cylinder([30, 20, 0], Z, 10, { form: () => 0.03 });
    await value("surface-profile | 0.1 UZ+0.02 | A | B | C", { ...BLOCK, f: wide }, 0.02);
    await value("surface-profile | 0.1 UZ+0.02 | A | B | C", { ...BLOCK, f: { ...wide, internal: true } }, 0.1);
    await value(
      "position | 0.1 UZ-0.02 | A",
      top(() => 0.01),
      0.06,
    );
    await refusal("position | 0.1 UZ+0.02 | B", { B, f: slab([30, 20, 12], Y, 8) }, /side of the material/);
  });
  it("UZ varies from the first point to the second", async () => {
    const features = top((u) => 0.02 + u / 1000);
    await value("surface-profile | 0.1 UZ+0:+0.04 | A | B | C J↔K", features, 0, { points });
    await value("surface-profile | 0.1 UZ+0:+0.04 | A | B | C K↔J", features, 0.08, { points });
  });
  it("a width varies too", async () => {
    const features = top((u) => (u === 20 ? 0.06 : 0));
    await value("surface-profile | 0.1-0.3 | A | B | C J↔K", features, 0.04, { points });
    await value("surface-profile | 0.1-0.3 | A | B | C K↔J", features, 0.12, { points });
    await refusal("surface-profile | 0.1-0.3 | A | B | C", features, /two points/);
  });
  it("between leaves the rest out, wherever the datums leave the zone free", async () => {
    const features = top((u) => (u === 20 ? 0.5 : u === -10 ? 0.02 : 0));
    await value("position | 0.1 | A J↔M", features, 0.04, { points });
    await value("parallelism | 0.1 | A J↔M", features, 0.02, { points });
    const unplaced = { ...features, A: { ...A, nominal: { direction: [0, 0, -1] } } };
    await refusal("parallelism | 0.1 | A J↔M", unplaced, /drawing's point/, { points });
    await value("flatness | 0.1 J↔M", features, 0.02, { points });
    await refusal("flatness | 0.1 J↔M", { f: features.f }, /where its points lie/, { points });
  });
  it("between works along an axis", async () => {
    const f = cylinder([30, 20, 0], Z, 10, { form: (_, h) => (h === 20 ? 0.5 : h / 1000) });
    const ends = { points: { J: [30, 20, 0], K: [30, 20, 15] } };
    await value("cylindricity | 0.1 J↔K", { A, f }, 0.015, ends);
    await refusal("position | ⌀0.1 Ⓖ | A | B | C J↔K", { ...BLOCK, f }, /Between/, ends);
  });
  it("OZ frees the size, >< the place, and VA the angle", async () => {
    const features = { ...BLOCK, f: shifted(cylinder([30, 20, 0], Z, 10, { form: () => 0.03 }), [0.01, 0, 0]) };
    await value("surface-profile | 0.1 | A | B | C", features, 0.08);
    await value("surface-profile | 0.1 OZ | A | B | C", features, 0.02);
    await value("surface-profile | 0.1 >< | A | B | C", features, 0.06);
    const steep = { ...BLOCK, f: cone([30, 20, 0], Z, 10, 30, { form: (_, h) => h / 500 }) };
    await value("surface-profile | 0.1", steep, 0.04 * Math.cos(15 * DEGREE));
    await value("surface-profile | 0.1 VA", steep, 0);
    await value("surface-profile | 0.1 | A | B | C", steep, 0.08 * Math.cos(15 * DEGREE));
    await value("surface-profile | 0.1 VA | A | B | C", steep, 0);
    await refusal("surface-profile | 0.1 VA", features, /VA cannot/);
  });
});
