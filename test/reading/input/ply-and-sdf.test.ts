import { describe, expect, test } from "vitest";
import { parseNominalShape } from "../../../host/reading/input/nominal-shape.js";
import { VERTICES, columnsOf, ply, read, refusal, sdf } from "./samples.js";

const ENCODINGS = ["ascii", "binary_little_endian", "binary_big_endian"];
const edited = (bytes, from, to) => Buffer.from(bytes.toString("latin1").replace(from, to), "latin1");
const cloud = (rows, type = "double") => ({
  elements: [["vertex", ["x", "y", "z"].map((axis) => `${type} ${axis}`), rows]],
});

describe.each(ENCODINGS)("PLY in %s", (encoding) => {
  test.each(["\n", "\r\n", "\r"])("gives its vertices, with lines that end in %j", async (end) => {
    expect(await columnsOf(ply(encoding, { end }))).toEqual(VERTICES);
  });

  test.each(["char", "uchar", "short", "ushort", "int", "uint", "float", "double"])("stores a %s", async (type) => {
    expect(await columnsOf(ply(encoding, cloud([[10, 13, 127]], type)))).toEqual({ x: [10], y: [13], z: [127] });
  });

  test("takes its unit from a comment or from the option", async () => {
    const metres = [10_000, -20_000, 30_000];
    expect((await columnsOf(ply(encoding, { comment: "unit m" }))).x).toEqual(metres);
    expect((await columnsOf(ply(encoding), { unit: "m" })).x).toEqual(metres);
    expect(await refusal(read(ply(encoding, { comment: "scaled to inches" })))).toMatch(/line 3.*--unit/);
    expect(await refusal(read(ply(encoding, { comment: "Units: cm" }), { unit: "mm" }))).toMatch(/states cm/);
  });

  test("is refused wherever it is cut", async () => {
    const bytes = ply(encoding);
    for (let length = 0; length < bytes.length - 1; length++) await refusal(read(bytes.subarray(0, length)));
  });

  test.each([
    ["vertex 3", "vertex 2", /PLY/],
    ["vertex 3", "vertex 4", /PLY|range/],
    ["vertex 3", "vertex 2000001", /limit of 2,000,000 points/],
    ["vertex 3", "vertex 0", /no data points/],
    ["vertex 3", "vertex -3", /line 7/],
    ["face 1", "face 999999999999999", /cut short/],
    ["face 1", "face 0", /more than/],
    ["double z", "double height", /"red height weights x y"/],
    ["double z", "quad z", /line 9/],
    ["uchar red", "uchar x", /one each/],
    ["element face", "element vertex", /twice/],
    [" 1.0", " 2.0", /line 2/],
  ])("is refused with %s made %s", async (from, to, message) => {
    expect(await refusal(read(edited(ply(encoding), from, to)))).toMatch(message);
  });

  test("spends no time on elements without properties", async () => {
    const bytes = edited(ply(encoding), "element face", "element void 999999999999999\nelement face");
    expect(await columnsOf(bytes)).toEqual(VERTICES);
  });

  test("drops no vertex", async () => {
    expect(await refusal(read(ply(encoding, cloud([[1, 2, NaN]]))))).toMatch(/(line 9|vertex 1).*not a number/);
    expect(await refusal(read(ply(encoding, cloud([[1, 2, 1e30]]))))).toMatch(/out of range/);
  });
});

describe.each(["aISO-1.0", "aISO-2.0", "aBCR-1.0", "bISO-1.0", "bISO-2.0", "bBCR-1.0"])("SDF as %s", (signature) => {
  const micrometres = ({ z }) => z.map((mm) => Number((1000 * mm).toFixed(9)));

  test.each([0, 1, 2, 3, 4, 5, 6, 7])("scales heights of DataType %i", async (DataType) => {
    const data = await columnsOf(sdf(signature, { DataType }));
    expect([data.x, data.y]).toEqual([
      [0, 20, 40, 0, 20, 40],
      [0, 0, 0, 30, 30, 30],
    ]);
    expect(micrometres(data)).toEqual([28, 7, 0, 1, 2, 100]);
  });

  const marks = signature.includes("BCR")
    ? { 1: 65_535, 3: 3.402e38, 4: 127, 5: 32_767, 6: 2 ** 31 - 1, 7: 1.7e308 }
    : { 3: -3.4028234e38, 4: -128, 5: -32_768, 6: -(2 ** 31), 7: -Number.MAX_VALUE };
  test.each([...Object.entries(marks), ["7", signature[0] === "a" ? "BAD" : NaN]])(
    "leaves out the mark of DataType %s, %s, and says so",
    async (DataType, mark) => {
      const bytes = sdf(signature, { DataType }, [28, mark, 0, mark, 2, 100]);
      const data = await columnsOf(bytes);
      expect([data.x, data.y, micrometres(data)]).toEqual([
        [0, 40, 20, 40],
        [0, 0, 30, 30],
        [28, 0, 2, 100],
      ]);
      expect((await read(bytes)).summary.notes.join()).toMatch(/2 points marked as not measured/);
    },
  );

  test("may be one profile", async () => {
    const { x, y } = await columnsOf(sdf(signature, { NumPoints: 6, NumProfiles: 1, Yscale: 0 }));
    expect([x.at(-1), y.at(-1)]).toEqual([100, 0]);
  });

  test("is refused wherever it is cut before its trailer", async () => {
    const bytes = sdf(signature);
    const end = signature[0] === "a" ? bytes.indexOf("100\r") + 4 : bytes.indexOf("Operator");
    for (let length = 0; length < end; length++) await refusal(read(bytes.subarray(0, length)));
  });

  test.each([
    [{ NumProfiles: 1 }, /3 × 1 heights, but.* more/],
    [{ NumProfiles: 3 }, /3 × 3 heights/],
    [{ NumPoints: 65_535, NumProfiles: 65_535 }, /limit of 2,000,000 points/],
    [{ NumPoints: 0 }, /NumPoints/],
    [{ Xscale: 1e9 }, /out of range/],
    [{ Yscale: 0 }, /Yscale/],
    [{ Zscale: 0 }, /Zscale/],
    [{ Zscale: NaN }, /Zscale/],
    [{ Compression: 1 }, /Compression/],
    [{ CheckType: 1 }, /CheckType/],
    [{ DataType: 8 }, /DataType/],
  ])("is refused with %j", async (changes, message) => {
    expect(await refusal(read(sdf(signature, changes)))).toMatch(message);
  });
});

test("an SDF file's bad height is refused by its line", async () => {
  expect(await refusal(read(sdf("aISO-1.0", {}, [1, 2, "3,5", 4, 5, 6])))).toMatch(/line 13: "3,5"/);
  expect(await refusal(read(sdf("aISO-1.0", {}, Array(6).fill("BAD"))))).toMatch(/no data points/);
});

test("PLY and SDF take no grid's options, and are no nominal shapes", async () => {
  for (const bytes of [ply("ascii"), sdf("bISO-1.0")]) {
    expect(await refusal(read(bytes, { pitch: [1, 1] }))).toMatch(/--pitch does not apply/);
    expect(await refusal(parseNominalShape(bytes, "nominal"))).toMatch(/STL/);
  }
});
