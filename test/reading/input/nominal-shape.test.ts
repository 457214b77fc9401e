import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseNominalShape } from "../../../host/reading/input/nominal-shape.js";
import { FACETS, asciiStl, binaryStl, bytesOf, dxf, refusal } from "./samples.js";

const shape = (content, name = "nominal") => parseNominalShape(bytesOf(content), name);
const line = (x1, y1, x2, y2) => `LINE 10 ${x1} 20 ${y1} 11 ${x2} 21 ${y2}`;

/** Positive when anticlockwise: the polygon's area, plus a circular segment for each bulge. */
function area({ x, y, bulge }) {
  return x.reduce((sum, _, at) => {
    const next = (at + 1) % x.length;
    const sweep = 4 * Math.atan(bulge[at]);
    const radius = Math.hypot(x[next] - x[at], y[next] - y[at]) / 2 / Math.sin(sweep / 2);
    return sum + (x[at] * y[next] - x[next] * y[at]) / 2 + (sweep && (radius ** 2 * (sweep - Math.sin(sweep))) / 2);
  }, 0);
}

test("a table's outline is closed when its last point repeats its first", async () => {
  const corners = { kind: "outline", x: [0, 4, 4], y: [0, 0, 3], bulge: [0, 0, 0] };
  expect(await shape("x,y\n0,0\n4,0\n4,0\n4,3\n")).toEqual({ ...corners, closed: false });
  expect(await shape("x,y\n0,0\n4,0\n4,3\n0,0\n")).toEqual({ ...corners, closed: true });
});

describe("DXF", () => {
  // A slot: 20 between the centres of its ends, which have radius 5.
  const SLOT_AREA = 200 + 25 * Math.PI;
  const MIRRORED = "210 0 220 0 230 -1";

  test("joins lines and arcs in any order and direction, mirrored or not", async () => {
    const ways = [
      [line(0, -5, 20, -5), line(20, -5, 0, -5)],
      ["ARC 10 20 20 0 40 5 50 270 51 90", `ARC 10 -20 20 0 40 5 50 90 51 270 ${MIRRORED}`],
      [line(0, 5, 20, 5), `${line(20, 5, 0, 5)} ${MIRRORED}`],
      ["LWPOLYLINE 90 2 10 0 20 5 42 1 10 0 20 -5", `LWPOLYLINE 90 2 10 0 20 5 42 -1 10 0 20 -5 ${MIRRORED}`],
    ];
    const pieces = fc.tuple(...ways.map((way) => fc.constantFrom(...way)));
    const shuffled = pieces.chain((all) => fc.shuffledSubarray(all, { minLength: 4 }));
    const property = fc.asyncProperty(shuffled, async (entities) => {
      const outline = await shape(dxf(entities));
      expect(outline.closed).toBe(true);
      expect(outline.x).toHaveLength(4);
      expect(Math.abs(area(outline))).toBeCloseTo(SLOT_AREA, 9);
    });
    await fc.assert(property, { seed: 3 });
  });

  const corners = ["10 0 20 -5", "10 20 20 -5 42 1", "10 20 20 5", "10 0 20 5 42 1"];
  test.each([
    ["an LWPOLYLINE", [`LWPOLYLINE 90 4 70 1 ${corners.join(" ")}`], SLOT_AREA],
    ["a POLYLINE", ["POLYLINE 70 1", ...corners.map((corner) => `VERTEX ${corner}`), "SEQEND"], SLOT_AREA],
    [
      "a circle among annotation",
      ["TEXT 1 cam", "CIRCLE 10 3 20 4 40 2", "DIMENSION", `${line(0, 0, 9, 9)} 67 1`],
      4 * Math.PI,
    ],
    ["a long arc", ["ARC 10 0 20 0 40 2 50 90 51 0", line(0, 2, 2, 0)], 3 * Math.PI + 2],
  ])("reads %s", async (_, entities, expected) => expect(area(await shape(dxf(entities)))).toBeCloseTo(expected, 9));

  test("places a mirrored circle, in inches", async () => {
    const { x } = await shape(dxf([`CIRCLE 10 3 20 0 40 1 ${MIRRORED}`], "9 $INSUNITS 70 1"));
    expect(x.map((value) => value.toFixed(9))).toEqual(["-101.600000000", "-50.800000000"]);
  });

  test("runs an open outline the way of its first entity", async () => {
    const outline = await shape(dxf([line(1, 0, 2, 0), line(3, 1, 2, 0), line(1, 0, 0, 1)]));
    expect(outline).toMatchObject({ x: [0, 1, 2, 3], y: [1, 0, 0, 1], closed: false });
  });

  const side = line(0, 0, 1, 0);
  test.each([
    ...["HATCH", "HELIX"].map((type) => [type, dxf([side, type]), new RegExp(type)]),
    ["a spline-fitted polyline", dxf(["POLYLINE 70 4", "SEQEND"]), /spline-fitted/],
    ["a gap", dxf([side, line(1.01, 0, 2, 0)]), /gap.*\(1, 0\)/],
    ["a branch", dxf([side, line(1, 0, 2, 0), line(1, 0, 1, 1)]), /branches.*\(1, 0\)/],
    ["a line drawn twice", dxf([side, side]), /drawn twice/],
    ["two outlines", dxf(["CIRCLE 10 0 20 0 40 2", "CIRCLE 10 0 20 0 40 3"]), /second outline, at \(3, 0\)/],
    ["a tilted arc", dxf(["CIRCLE 10 0 20 0 40 2 210 1 230 1"]), /plane/],
    ["a rising line", dxf([`${side} 31 1`]), /plane/],
    ["a missing coordinate", dxf(["LINE 10 0 20 0 11 1"]), /group 21/],
    ["an unknown unit", dxf([side], "9 $INSUNITS 70 3"), /unit/],
    ["an imperial drawing without a unit", dxf([side], "9 $MEASUREMENT 70 0"), /imperial/],
    ["a file cut short", dxf([side]).slice(0, -6), /cut short/],
  ])("refuses %s", async (_, text, message) => expect(await refusal(shape(text))).toMatch(message));
});

describe("STL", () => {
  const mesh = { kind: "mesh", corners: Float64Array.from(FACETS.flatMap((facet) => facet.slice(3))) };
  const withoutArea = [NaN, NaN, NaN, 0, 0, 0, 1, 1, 1, 2, 2, 2];

  test.each([asciiStl, binaryStl])("gives the corners of each triangle with an area", async (write) => {
    expect(await shape(write([...FACETS, withoutArea]))).toEqual(mesh);
    expect(await refusal(shape(write([FACETS[0].with(2, -1)])))).toMatch(/normal opposes/);
    expect(await refusal(shape(write([FACETS[0].with(4, NaN)])))).toMatch(/NaN/);
    expect(await refusal(shape(write([])))).toMatch(/no triangles/);
  });

  test("is refused when cut short", async () => {
    expect(await refusal(shape(asciiStl().replace(/endsolid.*/, "")))).toMatch(/cut short/);
    expect(await refusal(shape(binaryStl().subarray(0, -50), "top.stl"))).toMatch(/length/);
  });
});
