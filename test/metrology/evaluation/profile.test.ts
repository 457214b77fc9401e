import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { toWorld } from "../../../host/common/geometry/frame.js";
import { loadPlan } from "../../../host/index.js";
import { parseNominalShape } from "../../../host/reading/input/nominal-shape.js";
import { bytesOf, dxf } from "../../reading/input/samples.js";
import {
  BLOCK,
  DEGREE,
  X,
  Y,
  Z,
  circle,
  cylinder,
  grid,
  line,
  moved,
  plane,
  poseOf,
  shifted,
  slab,
  sphere,
  steps,
  torus,
  useGauge,
} from "../../support/parts.js";

const bench = useGauge();
const { value, refusal } = bench;

/** A 40 × 20 key with one half-round end, anticlockwise. */
const KEY = { kind: "outline", x: [0, 30, 30, 0], y: [0, 0, 20, 20], bulge: [0, 1, 0, 0], closed: true };

/** `height(place, piece)` is out of the material. */
function key(height, heights = [5]) {
  const along = steps(1, 29, 15);
  const pieces = [
    along.map((x) => [
      [x, 0],
      [0, -1],
    ]),
    steps(-80, 80, 17)
      .map((a) => [Math.cos(a * DEGREE), Math.sin(a * DEGREE)])
      .map(([c, s]) => [
        [30 + 10 * c, 10 + 10 * s],
        [c, s],
      ]),
    along.map((x) => [
      [30 - x, 20],
      [0, 1],
    ]),
    steps(19, 1, 10).map((y) => [
      [0, y],
      [-1, 0],
    ]),
  ];
  const points = heights.flatMap((z) =>
    pieces.flatMap((piece, k) =>
      piece.map(([[x, y], [nx, ny]], i) => [x + height(i, k) * nx, y + height(i, k) * ny, z]),
    ),
  );
  return { type: "profile", nominal: { shape: KEY }, points };
}

/** A 40 × 20 × 10 box, with each face's points `height(face)` out of it. */
function box(height, probed = [0, 1, 2, 3, 4, 5]) {
  const half = [20, 10, 5];
  const at = (face, a, b, out) => {
    const [axis, sign] = [face >> 1, face % 2 ? -1 : 1];
    const [i, k] = [(axis + 1) % 3, (axis + 2) % 3];
    return half
      .with(axis, half[axis] + sign * (half[axis] + out))
      .with(i, half[i] * (1 + a * sign))
      .with(k, half[k] * (1 + b));
  };
  const square = [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, -1],
    [1, 1],
    [-1, 1],
  ];
  const corners = Float64Array.from(
    [0, 1, 2, 3, 4, 5].flatMap((face) => square.flatMap(([a, b]) => at(face, a, b, 0))),
  );
  const places = steps(-0.7, 0.7, 3);
  const points = probed.flatMap((face) => grid(places, places, (a, b) => at(face, a, b, height(face))));
  return { type: "surface", nominal: { shape: { kind: "mesh", corners } }, points };
}

describe("against primitives", () => {
  const grown = { form: () => 0.02 };
  const shapes = {
    cylinder: cylinder([30, 20, 0], Z, 10, grown),
    sphere: { ...sphere([30, 20, 9], 10.04), nominal: { point: [30, 20, 9], diameter: 10 } },
    torus: torus([30, 20, 9], 40, 8, () => 0.02),
    slab: slab(
      [30, 20, 9],
      Z,
      8,
      () => 0.02,
      () => -0.02,
    ),
  };
  it.each(Object.keys(shapes))("a %s has its drawn size", async (type) => {
    const features = { ...BLOCK, f: shapes[type] };
    await value("surface-profile | 0.1", features, 0.04);
    await value("surface-profile | 0.1 OZ", features, 0);
    await value("surface-profile | 0.1 | A | B | C", features, 0.04);
    await value("surface-profile | 0.1 G", features, 0.04);
  });
  it("a circle and a line", async () => {
    const f = shifted(circle([30, 20, 5], 10, grown), [0.01, 0, 0]);
    await value("line-profile | 0.1", { f }, 0.04);
    await value("line-profile | 0.1 | A | B | C", { ...BLOCK, f }, 0.06);
    const edge = line([30, 40, 5], X, Y, (s) => 0.01 + s / 1000);
    await value("line-profile | 0.1", { f: edge }, 0);
    await value("line-profile | 0.1 | A | B | C", { ...BLOCK, f: edge }, 0.06);
  });
  it("a cylinder's sections each get a zone", async () => {
    const f = cylinder([30, 20, 0], Z, 10, { ...grown, centre: (h) => [h === 10 ? 0.05 : 0, 0] });
    await value("line-profile | 0.1 [intersection ∥ A]", { ...BLOCK, f }, 0.04);
    await refusal("line-profile | 0.1 [intersection ∥ B]", { ...BLOCK, f }, /intersection plane cannot/);
    await refusal("line-profile | 0.1", { f }, /which lines/);
  });
  it("a plane's tangent feature", () =>
    value(
      "surface-profile | 0.1 Ⓣ | A",
      { ...BLOCK, f: plane([30, 20, 9], Z, (u, v) => (u === 0 && v === 0 ? -0.2 : 0.01)) },
      0.02,
    ));
});

describe("against an outline with an arc", () => {
  const grown = key(() => 0.02);
  it("best fit, in the plane and in space", async () => {
    for (const planar of [true, false]) {
      await value("line-profile | 0.1", { f: grown }, 0.04, { planar });
      await value("line-profile | 0.1 OZ", { f: grown }, 0, { planar });
      await value("line-profile | 0.1 UZ+0.03", { f: grown }, 0.02, { planar });
      await value("line-profile | 0.1 UZ+0.03", { f: { ...grown, internal: true } }, 0.1, { planar });
    }
  });
  it("with datums that fix it, or leave it a shift", async () => {
    const features = { ...BLOCK, f: shifted(grown, [0.03, 0, 0]) };
    await value("line-profile | 0.1 | A | B | C", features, 0.1);
    await value("line-profile | 0.1 | A | B", features, 0.04);
    await value("line-profile | 0.1 >< | A | B | C", features, 0.04);
  });
  it("with a datum that may shift", () => {
    const D = { ...cylinder([10, 10, 0], Z, 6.04), internal: true, size: [6, 6.1] };
    return value("line-profile | 0.1 | A | D Ⓜ | B", { ...BLOCK, D, f: shifted(grown, [0.03, 0, 0]) }, 0.06);
  });
  it("line by line, or as a surface", async () => {
    const points = [0, 0.06, 0].flatMap((mm, i) => moved(key(() => 0, [5 * i]).points, [mm, 0, 0]));
    const features = { ...BLOCK, f: { ...grown, points } };
    await value("line-profile | 0.1 | A [intersection ∥ A]", features, 0);
    await value("surface-profile | 0.1 | A", features, 0.06);
    await value("line-profile | 0.1", features, 0, { withinMm: 1e-4 });
  });
  it("between runs anticlockwise, also past the start", async () => {
    const features = { ...BLOCK, f: key((_, piece) => [0.01, 0.05, 0.03, 0.02][piece]) };
    const points = { J: [30, 0, 5], K: [0, 20, 5] };
    await value("line-profile | 0.1 | A | B | C J↔K", features, 0.1, { points });
    await value("line-profile | 0.1 | A | B | C K↔J", features, 0.04, { points });
    // The last point of the lower edge is 49 along the 50 from K to J.
    await value("line-profile | 0.1 UZ+0:+0.1 | A | B | C K↔J", features, 2 * (0.098 - 0.01), { points });
  });
  it("a window runs on past the start", () => {
    const f = key((i, piece) => (piece === 0 && i === 0 ? 0.02 : piece === 3 && i === 9 ? -0.02 : 0));
    return value("line-profile | 0.1/3 OZ | A | B | C", { ...BLOCK, f }, 0.04);
  });
  it("all around needs points all around", async () => {
    await value("all around line-profile | 0.1 | A [collection ∥ A]", { ...BLOCK, f: grown }, 0.04);
    await refusal(
      "all around line-profile | 0.1 | A [collection ∥ B]",
      { ...BLOCK, f: grown },
      /collection plane cannot/,
    );
    const part = { ...grown, points: grown.points.slice(0, 32) };
    await refusal("all around line-profile | 0.1 | A | B | C", { ...BLOCK, f: part }, /much of/);
  });
});

it("reads a DXF outline and an STL from a plan's folder", async () => {
  const folder = mkdtempSync(join(tmpdir(), "formgauge-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [edge, skin] = [key(() => 0.02), box(() => 0.03)];
  const csv = ({ points }) => ["x,y,z", ...points.map((each) => toWorld(poseOf(3), each).join())].join("\n");
  const vertices = KEY.x.flatMap((x, i) => [10, x, 20, KEY.y[i], 42, KEY.bulge[i]]);
  const { corners } = skin.nominal.shape;
  const facet = (first) =>
    [0, 3, 6].map((k) => `vertex ${corners.slice(first + k, first + k + 3).join(" ")}`).join("\n");
  const facets = steps(0, 99, 12).map((first) => `facet normal 0 0 0\nouter loop\n${facet(first)}\nendloop\nendfacet`);
  const files = {
    "edge.csv": csv(edge),
    "skin.csv": csv(skin),
    "key.dxf": [0, "SECTION", 2, "ENTITIES", 0, "LWPOLYLINE", 90, 4, 70, 1, ...vertices, 0, "ENDSEC", 0, "EOF"].join(
      "\n",
    ),
    "box.stl": ["solid box", ...facets, "endsolid box"].join("\n"),
    "plan.yaml": `part: key
features:
  edge: { type: profile, file: edge.csv, nominal: { file: key.dxf } }
  skin: { type: surface, file: skin.csv, nominal: { file: box.stl } }
checks:
  - { name: edge, feature: edge, spec: "line-profile | 0.1" }
  - { name: skin, feature: skin, spec: "surface-profile | 0.1" }`,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const { results } = await bench.gauge.inspect(await loadPlan(join(folder, "plan.yaml")));
  expect(results.map((result) => result.value)).toEqual([expect.closeTo(0.04, 5), expect.closeTo(0.06, 5)]);
});

it("finds a cam that has grown evenly about a DXF ellipse", async () => {
  const shape = await parseNominalShape(bytesOf(dxf(["ELLIPSE 10 30 20 20 11 50 21 0 40 0.6"])), "cam.dxf");
  const points = steps(0, 357, 120).map((degrees) => {
    const [cosine, sine] = [Math.cos(degrees * DEGREE), Math.sin(degrees * DEGREE)];
    const share = 0.02 / Math.hypot(30 * cosine, 50 * sine);
    return [30 + (50 + 30 * share) * cosine, 20 + (30 + 50 * share) * sine, 5];
  });
  const features = { ...BLOCK, f: { type: "profile", nominal: { shape }, points } };
  await value("line-profile | 0.1 | A | B | C", features, 0.04, { withinMm: 2e-5 });
});

describe("against a mesh", () => {
  const grown = box(() => 0.02);
  it("with and without datums", async () => {
    const features = { ...BLOCK, f: shifted(grown, [0, 0, 0.01]) };
    await value("surface-profile | 0.1", features, 0.04);
    await value("surface-profile | 0.1 OZ", features, 0);
    await value("surface-profile | 0.1 UZ-0.01", features, 0.06);
    await value("surface-profile | 0.1 | A | B | C", features, 0.06);
    await value("surface-profile | 0.1 | B", features, 0.04);
  });
  it("all over needs points all over", async () => {
    await value("all over surface-profile | 0.1", { f: grown }, 0.04);
    await refusal("all over surface-profile | 0.1 | A | B | C", { ...BLOCK, f: box(() => 0, [4]) }, /much of/);
    await refusal("all over surface-profile | 0.1 | A | B | C", { ...BLOCK, f: box(() => 0, [0, 2, 4]) }, /much of/);
  });
});

describe("a thin sheet", () => {
  const square = (z, order) => order.flatMap((k) => [(k & 1) * 100, (k >> 1) * 60, z]);
  const sheet = {
    kind: "mesh",
    corners: Float64Array.from([...square(20, [0, 1, 3, 0, 3, 2]), ...square(18.5, [0, 3, 1, 0, 2, 3])]),
  };
  const rib = { kind: "outline", x: [0, 100, 100, 0], y: [5, 5, 6.5, 6.5], bulge: [0, 0, 0, 0], closed: true };
  const face = (height, xs = steps(5, 95, 10), ys = steps(5, 55, 4)) => grid(xs, ys, (x, y) => [x, y, height(x)]);
  const surface = (points, outward) => ({
    ...BLOCK,
    f: { type: "surface", nominal: { shape: sheet }, points, outward },
  });
  const SPEC = "surface-profile | 0.4 | A | B | C";

  it.each([
    ["a bent tip", (x) => (x > 90 ? 18.5 : 20)],
    ["a sunken middle", (x) => (x > 30 && x < 70 ? 18.5 : 20)],
    ["waves", (x) => (x % 30 === 5 ? 20 : 18.5)],
  ])("is doubted where %s lands on the far face", async (_, height) => {
    expect((await bench.inspect(SPEC, surface(face(height)))).doubts).toMatchObject([{ code: "far-face" }]);
  });
  it.each([
    ["at its corners", [5, 95], [5, 55]],
    ["at four places between the others", [12, 83], [14, 48]],
    ["on a grid of its own", steps(8, 92, 7), steps(9, 51, 3)],
  ])("passes quietly with its underside probed %s", async (_, xs, ys) => {
    const points = [...face(() => 20.1), ...face(() => 18.6, xs, ys)];
    expect(await bench.inspect(SPEC, surface(points))).toMatchObject({ verdict: "pass", warnings: [] });
  });
  it("is compared only with the face that its outward direction names", async () => {
    await value(
      SPEC,
      surface(
        face(() => 18.6),
        Z,
      ),
      2.8,
    );
    await value(
      SPEC,
      surface(
        face(() => 18.6),
        [0, 0, -1],
      ),
      0.2,
    );
    const f = { type: "profile", nominal: { shape: rib }, points: steps(5, 95, 9).map((x) => [x, 5.1, 3]), outward: Y };
    await value("line-profile | 0.4 | A | B | C", { ...BLOCK, f }, 2.8);
  });
});
