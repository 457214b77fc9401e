import { describe, expect, it } from "vitest";
import {
  BLOCK,
  DEGREE,
  X,
  Y,
  Z,
  cone,
  cylinder,
  grid,
  line,
  moved,
  plane,
  rotated,
  slab,
  sphere,
  steps,
  tilted,
  torus,
  turn,
  useGauge,
} from "../../support/parts.js";

const { value, refusal, inspect } = useGauge();
const { A, B, C } = BLOCK;
const AXIS = cylinder([0, 0, -30], Z, 20);
const FACE = plane([0, 0, -5], [0, 0, -1]);
const SHAFT = { A: AXIS, B: FACE };
const cos = (degrees) => Math.cos(degrees * DEGREE);

describe("line profile", () => {
  const tapered = (form, angle = 60) => cone([0, 0, 0], Z, 30, angle, { form, angles: turn(8) });
  const bow = (height) => 0.01 * (height / 10 - 1) ** 2;

  it("gives each generatrix of a cone its own zone, in the freedoms that the datums leave", async () => {
    const f = tapered((a, h) => bow(h) + 0.05 * cos(2 * a));
    await value("line-profile | 0.2 | A | B [intersection ⌯ A]", { ...SHAFT, f }, 2 * 0.06 * cos(30));
    await value("line-profile | 0.2 | A [intersection ⌯ A]", { ...SHAFT, f }, 0.01 * cos(30));
    const { conventions } = await value("line-profile | 0.2", { f }, 0.01 * cos(30));
    expect(conventions.join()).toMatch(/no intersection plane/);
  });

  it("frees each generatrix's angle under VA", async () => {
    const f = tapered((a, h) => 0.004 + 0.002 * h * cos(2 * a), 20);
    await value("line-profile | 0.2 VA | A | B [intersection ⌯ A]", { ...SHAFT, f }, 0.008 * cos(10), {
      withinMm: 2e-5,
    });
    await value("line-profile | 0.2 | A | B [intersection ⌯ A]", { ...SHAFT, f }, 0.088 * cos(10));
  });

  it("measures a cone's and a ball's sections in their own planes", async () => {
    const form = (a) => 0.01 * cos(2 * a);
    await value("line-profile | 0.1 | A | B [intersection ⊥ A]", { ...SHAFT, f: tapered(form) }, 0.02);
    await value("line-profile | 0.1 UZ+0.005 | A | B [intersection ⊥ A]", { ...SHAFT, f: tapered(form) }, 0.03);
    const ball = sphere([0, 0, 20], 20, { form: (a, h) => (h > 0 ? form(a) : 0) });
    await value("line-profile | 0.1 | A | B [intersection ∥ B]", { ...SHAFT, f: ball }, 0.02, { withinMm: 3e-5 });
  });

  it("cuts a torus and a cylinder through their axes", async () => {
    const f = torus([0, 0, 20], 40, 10, (a, b) => 0.004 * cos(2 * b) + 0.03 * cos(2 * a) * cos(b));
    await value("line-profile | 0.1 [intersection ⌯ A]", { ...SHAFT, f }, 0.008, { withinMm: 1e-4 });
    const barrel = cylinder([0, 0, 0], Z, 30, { form: (a, h) => bow(h) });
    await value("line-profile | 0.1 | A [intersection ⌯ A]", { ...SHAFT, f: barrel }, 0.02);
  });

  it("takes a dome's line right across its pole", async () => {
    // The two ends of a half circle are 0.01 too far out, in opposite directions.
    const arc = (a, b) => [cos(b) * cos(a), cos(b) * cos(a - 90), cos(b - 90)].map((share) => 10.01 * share);
    const f = { ...sphere([0, 0, 0], 20), points: [...grid(turn(8), steps(0, 75, 6), arc), arc(0, 90)] };
    const { sections } = await value("line-profile | 0.01 [intersection ⌯ A]", { A: AXIS, f }, 0.02, {
      withinMm: 3e-5,
    });
    expect(sections).toHaveLength(4);
  });

  it("refuses scattered points unless the datums hold every line", async () => {
    const places = steps(0, 59, 60).map((i) => [137.5 * i, i / 3]);
    const points = places.flatMap(
      ([a, h]) => cone([0, 0, 0], Z, 30, 60, { form: () => 0.01, angles: [a], heights: [h] }).points,
    );
    const f = { ...tapered(() => 0), points };
    await value("line-profile | 0.1 | A | B [intersection ⌯ A]", { ...SHAFT, f }, 0.02 * cos(30));
    await refusal("line-profile | 0.1 | A [intersection ⌯ A]", { ...SHAFT, f }, /form no lines/);
  });

  describe("of a mesh", () => {
    // A roof over 40 × 20: level up to x = 20, and then rising at 45° along y as well as x.
    const heightAt = (x, y) => 30 + (x > 20 ? x - 20 + y : y / 1e9);
    const quad = (x0, x1) =>
      [
        [x0, 0],
        [x1, 0],
        [x1, 20],
        [x0, 0],
        [x1, 20],
        [x0, 20],
      ].flatMap(([x, y]) => [x, y, heightAt(x0 < 20 ? 0 : x + 1e-12, y)]);
    const shape = { kind: "mesh", corners: Float64Array.from([...quad(0, 15), ...quad(25, 40)]) };
    const roof = (lift) => ({
      type: "surface",
      nominal: { shape },
      points: grid([5, 10, 15], [2, 6, 10, 13, 28, 32, 37], (y, x) => [x, y, heightAt(x, y) + lift(x, y)]),
    });

    it("measures square to the cut line, not to the surface", async () => {
      const f = roof((x, y) => (x === 32 && y === 10 ? 0.02 : 0));
      await value("surface-profile | 0.1 | A | B | C", { A, B, C, f }, 0.04 / Math.sqrt(3));
      await value("line-profile | 0.1 | A | B | C [intersection ∥ B]", { A, B, C, f }, 0.04 / Math.SQRT2);
    });

    it("takes a line that crosses the datum's axis as one", async () => {
      const corners = [-30, -30, 30, -30, 30, 30, -30, -30, 30, 30, -30, 30].flatMap((mm, i) =>
        i % 2 ? [mm, 10] : mm,
      );
      const points = grid([0, 60, 120], [-18, -10, -2, 2, 10, 18], (a, r) => [
        r * cos(a),
        r * cos(a - 90),
        r > 0 ? 10.02 : 10,
      ]);
      const f = { type: "surface", nominal: { shape: { kind: "mesh", corners: Float64Array.from(corners) } }, points };
      await value("line-profile | 0.1 | A [intersection ⌯ A]", { A: AXIS, f }, 0.02);
    });

    it("moves each section's zone by itself", async () => {
      const f = roof((x, y) => 0.002 * y + (x === 32 ? 0.02 : 0));
      const { sections } = await value(
        "line-profile | 0.1 >< | A | B | C [intersection ∥ B]",
        { A, B, C, f },
        0.02 / Math.SQRT2,
      );
      expect(sections).toHaveLength(3);
      await refusal("line-profile | 0.1 | A | B | C", { A, B, C, f }, /which lines are meant/);
    });
  });

  describe("all around a list of faces", () => {
    const wall = (point, direction, height) => {
      const along = direction[0] === 0 ? X : Y;
      const points = grid([5, 10, 15], [-8, 0, 8], (z, s) =>
        point.map((mm, i) => mm + s * along[i] + height(z) * direction[i] + (i === 2 ? z - 10 : 0)),
      );
      return { type: "plane", nominal: { point, direction }, points };
    };
    // The post leans along x, and is 0.02 too wide at the top.
    const walls = {
      e: wall([40, 20, 10], X, (z) => 0.01 * z + (z === 15 ? 0.02 : 0)),
      n: wall([30, 30, 10], Y, () => 0),
      w: wall([20, 20, 10], [-1, 0, 0], (z) => -0.01 * z),
      s: wall([30, 10, 10], [0, -1, 0], () => 0),
    };
    const on = Object.keys(walls);

    it("shares one zone in each collection plane", async () => {
      const { warnings } = await value("all around line-profile | 0.1 CZ | A [collection ∥ A]", { A, ...walls }, 0.02, {
        on,
      });
      expect(warnings).toEqual([]);
    });

    it("doubts a ring that is open, or that the plane does not cut", async () => {
      const codes = async (spec, names) =>
        (await inspect(spec, { A, B, ...walls }, { on: names })).doubts.map(({ code }) => code);
      expect(await codes("all around surface-profile | 1 CZ [collection ∥ A]", ["e", "n", "w"])).toEqual([
        "unprobed-arc",
      ]);
      expect(await codes("all around surface-profile | 1 CZ [collection ∥ B]", on)).toContain("wrong-direction");
    });

    it("takes an arc as one of the faces", async () => {
      const e = cylinder([40, 20, 5], Z, 20, { heights: [0, 5, 10], angles: steps(-90, 90, 7), form: () => 0.01 });
      const features = { ...BLOCK, e, n: walls.n, w: wall([20, 20, 10], [-1, 0, 0], () => 0), s: walls.s };
      const spec = "all around surface-profile | 0.1 CZ | A | B | C [collection ∥ A]";
      expect((await value(spec, features, 0.02, { on })).warnings).toEqual([]);
    });

    it("says what it assumes with no collection plane", async () => {
      const { conventions, warnings } = await inspect("all around surface-profile | 1 CZ", walls, { on });
      expect([conventions.join(), warnings]).toEqual([expect.stringMatching(/collection plane.*assumed/), []]);
    });
  });
});

describe("surface profile", () => {
  it("takes its width in the direction feature's direction", async () => {
    const f = cone([0, 0, 0], Z, 30, 60, { form: () => 0.01 });
    await value("surface-profile | 0.1 | A | B [direction ⊥ A]", { ...SHAFT, f }, 0.02);
    await value("surface-profile | 0.1 | A | B [direction ⊥ B]", { ...SHAFT, f }, 0.02 / Math.tan(30 * DEGREE));
    await refusal("surface-profile | 1 | A | B [direction ∥ A]", { ...SHAFT, f: cylinder([0, 0, 0], Z, 30) }, /grazes/);
  });

  it("plots the deviations in that direction", async () => {
    const f = cone([0, 0, 0], Z, 30, 60, { form: () => 0.01 });
    const { plot } = await inspect("surface-profile | 0.1 | A | B [direction ⊥ A]", { ...SHAFT, f }, { plot: true });
    expect(plot.deviation).toEqual(f.points.map(() => expect.closeTo(0.01, 4)));
  });

  it("offsets a varying zone in that direction too", async () => {
    const f = cone([0, 0, 0], Z, 30, 60, { form: (a, h) => 0.002 * h });
    const points = { J: [15, 0, 0], K: [15, 0, 20] };
    const spec = "surface-profile | 0.1 UZ+0.01:+0.05 J↔K | A | B [direction ⊥ A]";
    await value(spec, { ...SHAFT, f }, 0.02, { points, withinMm: 3e-5 });
  });

  it("refuses a direction feature where a datum may shift", async () => {
    const features = {
      A: { ...AXIS, size: [19.9, 20.001] },
      B: FACE,
      f: cone([0, 0, 0], Z, 30, 60, { form: () => 0.01 }),
    };
    await refusal("surface-profile | 0.03 | B | A Ⓜ [direction ⊥ B]", features, /direction feature/);
  });

  it("refuses VA where a torus would change with the cone", async () => {
    const features = { f: cone([0, 0, 0], Z, 30, 60), g: torus([0, 0, 40], 40, 10) };
    await refusal("surface-profile | 0.1 CZ VA", features, /VA beside a torus/, { on: ["f", "g"] });
  });

  it("holds an associated feature between its points too", async () => {
    const offset = [0.02 * cos(45), 0.02 * cos(45)];
    const f = cylinder([0, 0, 0], Z, 30.01, { angles: turn(4), centre: () => offset });
    const drawn = { ...f, nominal: { ...f.nominal, diameter: 30 } };
    await value("surface-profile | 0.1 Ⓖ | A", { ...SHAFT, f: drawn }, 0.05, { withinMm: 2e-5 });
    const wavy = torus([0, 0, 20], 40, 10, (a) => 0.01 + 0.02 * cos(4 * a));
    await value("surface-profile | 0.1 Ⓒ | A | B", { ...SHAFT, f: wavy }, 0.02, { withinMm: 1e-4 });
  });

  it("applies to a slab's median surface with Ⓐ", async () => {
    await value(
      "surface-profile | 0.1 Ⓐ | A",
      {
        A,
        f: slab(
          [30, 20, 30],
          Z,
          8,
          () => 0.05,
          () => -0.03,
        ),
      },
      0.02,
    );
  });
});

describe("VA on a wedge", () => {
  const face = (degrees, side, height) => {
    const flat = plane([25, 20, 0], [0, 0, side], height);
    const [direction] = rotated([flat.nominal.direction], Y, -degrees * DEGREE);
    return {
      type: "plane",
      nominal: { point: [0, 0, 30], direction },
      points: moved(rotated(flat.points, Y, -degrees * DEGREE), [0, 0, 30]),
    };
  };
  const bow = (u) => 0.004 * (u / 20) ** 2;
  const on = ["low", "high"];

  it("leaves only each face's form where there is no datum", async () => {
    const wedge = { low: face(-10, -1, bow), high: tilted(face(10, 1), Y, -2 * DEGREE) };
    await value("2× surface-profile | 0.02 CZ VA", wedge, 0.004, { on });
    expect((await inspect("2× surface-profile | 0.02 CZ", wedge, { on })).value).toBeGreaterThan(0.1);
  });

  it("keeps the wedge's middle where the datums put it", async () => {
    const wedge = { low: tilted(face(-10, -1), Y, 0.003), high: tilted(face(10, 1), Y, -0.001) };
    await value("2× surface-profile | 0.2 CZ VA | A | B | C", { ...BLOCK, ...wedge }, 2 * 45 * 0.001, { on });
  });

  it("frees the angle between two lines", async () => {
    const slope = [cos(20), Math.sin(20 * DEGREE), 0];
    const lines = {
      low: line([30, 0, 0], X, [0, -1, 0], bow),
      high: tilted(line([30, 15, 0], slope, [-slope[1], slope[0], 0]), Z, 0.01),
    };
    await value("2× line-profile | 0.02 CZ VA", lines, 0.004, { on, planar: true });
  });

  it("is refused on parallel faces", async () => {
    await refusal("2× surface-profile | 0.02 CZ VA", { low: face(0, -1), high: face(0, 1) }, /VA cannot/, { on });
  });
});

describe("the lines of a median surface", () => {
  const middle = (u, v) => 0.006 * (u / 20) ** 2 + 0.02 * (v / 10) ** 2;
  const f = slab(
    [30, 20, 30],
    Z,
    8,
    (u, v) => middle(u, v) + 0.01 * (u / 20) ** 4,
    (u, v) => middle(u, v) - 0.01 * (u / 20) ** 4,
  );

  it("run as the intersection plane says", async () => {
    await value("straightness | 0.1 Ⓐ [intersection ∥ B]", { B, f }, 0.006);
    await value("straightness | 0.1 Ⓐ [intersection ∥ C]", { C, f }, 0.02);
  });

  it("are each oriented by themselves", async () => {
    await value("parallelism | 0.1 Ⓐ | A [intersection ∥ B]", { A, B, f }, 0.006);
  });
});

describe("filters on a sphere and a torus", () => {
  const gain = (upr, cutOff) => 0.5 ** ((upr / cutOff) ** 2);

  it("act round the axis that a ball was probed about", async () => {
    const points = grid(steps(-60, 60, 5), turn(240), (b, a) => {
      const radius = 10 + 0.004 * cos(4 * a) + 0.01 * cos(40 * a);
      return [radius * cos(b) * cos(a), radius * cos(b) * cos(a - 90), radius * cos(b - 90)];
    });
    const f = { type: "sphere", nominal: { point: [0, 0, 0], diameter: 20 }, points: [...points, [0, 0, 10]] };
    await value("surface-profile | 0.1 G15-", { f }, 2 * (0.004 * gain(4, 15) + 0.01 * gain(40, 15)));
    await refusal("surface-profile | 0.1 CD1-", { f }, /linear filter/);
  });

  it("act round a torus's tube and then round its ring", async () => {
    const points = grid(turn(80), turn(48), (a, b) => {
      const tube = 5 + 0.004 * cos(4 * a) * cos(6 * b);
      return [(20 + tube * cos(b)) * cos(a), (20 + tube * cos(b)) * cos(a - 90), tube * cos(b - 90)];
    });
    await value(
      "surface-profile | 0.1 G6-×10-",
      { f: { ...torus([0, 0, 0], 40, 10), points } },
      0.008 * gain(6, 6) * gain(4, 10),
    );
  });
});

describe("what is missing or idle", () => {
  it("is said of a cone's roundness with no direction feature", async () => {
    const { conventions, warnings } = await inspect("roundness | 0.1", { f: cone([0, 0, 0], Z, 30, 60) });
    expect([conventions.join(), warnings]).toEqual([expect.stringMatching(/direction feature.*assumed/), []]);
  });

  it("is said of a tension that no check's filter has", async () => {
    const f = { ...cylinder([0, 0, 0], Z, 30, { angles: turn(120) }), tension: 0.5 };
    expect((await inspect("roundness | 0.1 G15-", { f })).warnings).toEqual([
      expect.stringMatching(/tension .* no effect/),
    ]);
    expect((await inspect("roundness | 0.1 G15-", { f }, { also: { f: "roundness | 0.1 S15-" } })).warnings).toEqual(
      [],
    );
  });
});
