import { describe, expect, test } from "vitest";
import { parseNominalShape } from "../../../host/reading/input/nominal-shape.js";
import { DEGREE, steps } from "../../support/parts.js";
import { bytesOf, dxf, refusal } from "./samples.js";

const STATED_ERROR_MM = 1e-5;
const MIRRORED = "210 0 220 0 230 -1";
const read = (entities, blocks = [], header = undefined) =>
  parseNominalShape(bytesOf(dxf(entities, header, blocks)), "cam.dxf");
const groups = (code, values) => values.map((value) => `${code} ${value}`).join(" ");
const spline = (degree, knots, points, more = "") =>
  `SPLINE 71 ${degree} ${groups(40, knots)} ${points.map(([x, y]) => `10 ${x} 20 ${y} 30 0`).join(" ")} ${more}`;
const pairs = (...values) => values.flatMap((x, i) => (i % 2 ? [] : [[x, values[i + 1]]]));
const endsOf = ({ x, y }) => [x[0], y[0], x.at(-1), y.at(-1)];
const near = (values) => values.map((value) => expect.closeTo(value, 9));

/** Points all along an outline's arcs. The chord to each is the whole one, turned and shortened. */
function pointsOn({ x, y, bulge, closed }) {
  return x.slice(0, closed ? undefined : -1).flatMap((_, i) => {
    const next = (i + 1) % x.length;
    const [dx, dy, half] = [x[next] - x[i], y[next] - y[i], 2 * Math.atan(bulge[i])];
    return steps(0, 1, 6).map((share) => {
      const scale = half === 0 ? share : Math.sin(share * half) / Math.sin(half);
      const [cosine, sine] = [Math.cos((share - 1) * half), Math.sin((share - 1) * half)];
      return [x[i] + scale * (dx * cosine - dy * sine), y[i] + scale * (dx * sine + dy * cosine)];
    });
  });
}

function expectOn(outline, distanceMm) {
  const worstMm = pointsOn(outline).reduce((worst, [x, y]) => Math.max(worst, Math.abs(distanceMm(x, y))), 0);
  expect(worstMm).toBeLessThan(STATED_ERROR_MM);
}

/** To first order, which is exact enough at nanometres. */
const fromEllipse =
  (a, b, [centreX, centreY] = [0, 0], radians = 0) =>
  (x, y) => {
    const u = (x - centreX) * Math.cos(radians) + (y - centreY) * Math.sin(radians);
    const v = (y - centreY) * Math.cos(radians) - (x - centreX) * Math.sin(radians);
    return ((u / a) ** 2 + (v / b) ** 2 - 1) / (2 * Math.hypot(u / a ** 2, v / b ** 2));
  };

describe("an ellipse", () => {
  test.each([0.6, 0.01, 1])("of ratio %f is followed within the stated error", async (ratio) => {
    const outline = await read([`ELLIPSE 10 7 20 -3 11 40 21 30 40 ${ratio} 41 0 42 6.28319`]);
    expect(outline.closed).toBe(true);
    expect(outline.x.length).toBeLessThan(1000);
    expectOn(outline, fromEllipse(50, 50 * ratio, [7, -3], Math.atan2(30, 40)));
  });

  test.each([
    ["", 1],
    [MIRRORED, -1],
  ])("runs through its start the way of its extrusion %s", async (extrusion, side) => {
    const outline = await read([`ELLIPSE 10 5 20 0 11 4 21 0 40 0.5 41 ${1.5 * Math.PI} 42 ${Math.PI} ${extrusion}`]);
    expect(endsOf(outline)).toEqual(near([5, -2 * side, 1, 0]));
    expect(Math.max(...outline.x)).toBeCloseTo(9, 3);
  });

  test("keeps its error in millimetres when drawn in inches and enlarged", async () => {
    const blocks = ["2 E 0 ELLIPSE 10 0 20 0 11 2 21 0 40 0.5"];
    expectOn(await read(["INSERT 2 E 10 0 20 0 41 10 42 10"], blocks, "9 $INSUNITS 70 1"), fromEllipse(508, 254));
  });
});

describe("a spline", () => {
  test("with weights and double knots is a circle", async () => {
    const square = pairs(9, 0, 9, 9, 0, 9, -9, 9, -9, 0, -9, -9, 0, -9, 9, -9, 9, 0);
    const weights = square.map((_, i) => (i % 2 ? Math.SQRT1_2 : 1));
    const outline = await read([
      spline(2, [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4], square, `70 5 ${groups(41, weights)}`),
    ]);
    expect(outline).toMatchObject({ closed: true, bulge: near(new Array(4).fill(Math.tan(Math.PI / 8))) });
    expectOn(outline, fromEllipse(9, 9));
  });

  // Marsden's identity: these control points give (t, t³ / 100), whatever the knots.
  test.each([
    ["clamped", [-20, -20, -20, -20, -7, 1, 1, 2.5, 30, 30, 30, 30]],
    ["unclamped", [-41, -33, -21, -20, -7, 1, 2.5, 30, 31, 50, 52]],
  ])("with uneven %s knots is a cubic", async (_, knots) => {
    const points = knots.slice(4).map((_, i) => {
      const [a, b, c] = knots.slice(i + 1);
      return [(a + b + c) / 3, (a * b * c) / 100];
    });
    const outline = await read([spline(3, knots, points)]);
    expect(endsOf(outline)).toEqual(near([-20, -80, 30, 270]));
    expectOn(outline, (x, y) => (y - x ** 3 / 100) / Math.hypot(1, 0.03 * x * x));
  });

  test("that is periodic closes, here in four parabolas", async () => {
    const square = pairs(8, 8, -8, 8, -8, -8, 8, -8, 8, 8, -8, 8);
    const outline = await read([spline(2, steps(0, 8, 9), square, "70 3")]);
    expect(outline.closed).toBe(true);
    expectOn(outline, (x, y) => {
      const [u, v] = [Math.abs(x) + Math.abs(y), Math.abs(x) - Math.abs(y)];
      return (u - 12 + (v * v) / 16) / Math.SQRT2 / Math.hypot(1, v / 8);
    });
  });

  test("keeps a corner that a heavy weight pulls it into, between any samples", async () => {
    const { y } = await read([spline(2, [0, 0, 0, 1, 1, 1], pairs(0, 0, 5, 1, 10, 0), "41 1 41 1e4 41 1")]);
    expect(Math.max(...y)).toBeCloseTo(1e4 / (1e4 + 1), 5);
  });

  test("makes no piece of repeated control points", async () => {
    const points = pairs(0, 0, 0, 0, 0, 0, 0, 0, 3, 4, 3, 4, 3, 4, 3, 4);
    const { x } = await read([spline(3, [0, 0, 0, 0, 1, 2, 3, 4, 5, 5, 5, 5], points)]);
    expect([x[0], x.at(-1)]).toEqual(near([0, 3]));
    expect(x.every((mm, i) => i === 0 || mm > x[i - 1] + 1e-4)).toBe(true);
  });
});

describe("an inserted block", () => {
  const HOOK = "2 Hook 10 1 20 2 0 LWPOLYLINE 10 1 20 2 42 0.5 10 4 20 2 0 LINE 10 0 20 0 11 9 21 9 60 1";

  test.each([
    ["turned", "50 90", [10, 20, 10, 23], 0.5],
    ["enlarged", "41 2 42 2", [10, 20, 16, 20], 0.5],
    ["mirrored by a scale", "41 -1 50 90", [10, 20, 10, 17], -0.5],
    ["mirrored by its extrusion", MIRRORED, [-10, 20, -13, 20], -0.5],
    ["mirrored by both", `42 -1 ${MIRRORED}`, [-10, 20, -13, 20], 0.5],
  ])("keeps its arcs when %s", async (_, more, ends, bulge) => {
    const outline = await read([`INSERT 2 HOOK 10 10 20 20 ${more}`], [HOOK]);
    expect([...endsOf(outline), ...outline.bulge]).toEqual(near([...ends, bulge, 0]));
  });

  test("makes an ellipse of a circle, through a block that is turned within it", async () => {
    const blocks = ["2 OUTER 10 1 20 0 0 INSERT 2 ROUND 10 1 20 0 50 90", "2 ROUND 0 CIRCLE 10 2 20 0 40 5"];
    const outline = await read(["INSERT 2 OUTER 10 7 20 8 41 -3 42 2 50 30"], blocks);
    expect(outline.closed).toBe(true);
    expectOn(outline, fromEllipse(15, 10, [7 - 2, 8 + 4 * Math.cos(30 * DEGREE)], 30 * DEGREE));
  });

  test.each([
    ["columns", "10 0 20 0 10 1 20 1 10 2 20 0", "70 3 44 4", [0, 0, 0, 12]],
    ["rows", "10 0 20 0 10 1 20 1 10 0 20 2", "71 3 45 4", [0, 0, -12, 0]],
  ])("repeats in %s that turn with it, and are not scaled", async (_, tooth, array, ends) => {
    const rack = await read([`INSERT 2 T 10 0 20 0 41 2 42 2 50 90 ${array}`], [`2 T 0 LWPOLYLINE ${tooth}`]);
    expect(rack.x).toHaveLength(7);
    expect(endsOf(rack)).toEqual(near(ends));
  });
});

const BOW = pairs(0, 0, 5, 5, 10, 0);
const bow = (more, knots = [0, 0, 0, 1, 1, 1]) => [spline(2, knots, BOW, more)];
const insert = (more = "") => [`INSERT 2 B 10 0 20 0 ${more}`];
/** 400 copies have just the points that an outline may. */
const LONG = `2 B 0 LWPOLYLINE ${"10 0 20 0 ".repeat(501)}`;
const SIDE = "0 LINE 10 0 20 0 11 1 21 0";

test.each([
  ["fit points alone", ["SPLINE 71 3 11 0 21 0 11 1 21 1 11 2 21 0"], [], /line 16: the SPLINE has only fit points/],
  ["a missing knot", bow("", [0, 0, 0, 1, 1]), [], /5 knots/],
  ["falling knots", bow("", [0, 0, 1, 0.5, 1, 1]), [], /do not rise/],
  ["a missing control point", bow("73 4"), [], /control points that it announces/],
  ["a missing weight", bow("41 1 41 2"), [], /one weight for each/],
  ["a negative weight", bow("41 1 41 -2 41 1"), [], /negative/],
  ["an open spline marked as closed", bow("70 1"), [], /ends do not meet/],
  ["a torn spline", [spline(1, [0, 0, 1, 1, 2, 2], [...BOW, [12, 0]])], [], /gap at a repeated knot/],
  ["a spline in space", [bow()[0].replace("30 0", "30 1")], [], /SPLINE leaves/],
  ["a tilted ellipse", ["ELLIPSE 10 0 20 0 11 4 21 0 40 0.5 220 1 230 1"], [], /ELLIPSE leaves/],
  ["an ellipse in degrees", ["ELLIPSE 10 0 20 0 11 4 21 0 40 0.5 41 0 42 180"], [], /more than a turn/],
  ["a missing block", insert(), [], /"B" is not defined/],
  ["two blocks of one name", insert(), [`2 B ${SIDE}`, `2 b ${SIDE}`], /defined twice/],
  ["an external reference", insert(), ["2 B 70 4"], /another file/],
  ["a clipped block", insert("360 2F"), [`2 B ${SIDE}`, "2 C 0 SPATIAL_FILTER"], /clipped/],
  ["a flattened block", insert("42 0"), [`2 B ${SIDE}`], /scale of 0/],
  ["a tilted block", insert("210 1 230 1"), [`2 B ${SIDE}`], /INSERT leaves/],
  ["a block at another height", [SIDE.slice(2), ...insert("30 1")], [`2 B ${SIDE}`], /LINE leaves/],
  ["a hatch in a block", insert(), ["2 B 0 HATCH"], /"HATCH" is not read/],
  ["a block that holds itself", insert(), [`2 B 0 ${insert()}`], /holds itself/],
  ["a million copies", insert("70 1000 71 1000 44 1 45 1"), ["2 B"], /200,000 blocks/],
  ["curves of too many arcs", [...insert("70 400 44 1"), ...bow()], [LONG], /within 10 nm/],
])("refuses %s", async (_, entities, blocks, message) => {
  expect(await refusal(read(entities, blocks))).toMatch(message);
});
