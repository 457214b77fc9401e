// Data that is easily mistaken for something else, and would then read as a far better part than it is.
import { afterAll, describe, expect, it } from "vitest";
import { connect } from "../../../host/index.js";

const gauge = await connect();
afterAll(() => gauge.close());

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const cos = (degrees) => Math.cos((degrees * Math.PI) / 180);
const sin = (degrees) => cos(degrees - 90);
const table = (names, rows) => Object.fromEntries(names.map((name, k) => [name, rows.map((row) => row[k])]));
const trace = (rows) => table(["angle", "z", "radius"], rows);
const cloud = (rows) =>
  table(
    ["x", "y", "z"],
    rows.map(([angle, z, radius]) => [radius * cos(angle), radius * sin(angle), z]),
  );
const valueOf = async (indicator, data, options) => (await gauge.evaluate(indicator, data, options)).value;
const oval = (angle) => 10 + 0.004 * cos(2 * angle);

describe("one ring stays one section", () => {
  it.each([
    ["its height's last digit changes half way", (angle) => (angle < 180 ? 5 : 5.001)],
    ["the probe's height wobbles", (angle) => 0.2 * cos(angle)],
  ])("when %s", async (_, heightAt) => {
    const ring = trace(times(360, (angle) => [angle, heightAt(angle), oval(angle)]));
    expect(await valueOf("roundness | 1", ring)).toBeCloseTo(0.008, 6);
    await expect(gauge.evaluate("cylindricity | 1", ring)).rejects.toThrow(/one section/);
  });
});

describe("sections stay apart", () => {
  it("on a fine helix", async () => {
    const helix = trace(times(1441, (angle) => [angle, (1.9 * angle) / 1440, 100 + (0.02 * angle) / 1440]));
    expect(await valueOf("total-runout | 1 | A", helix)).toBeCloseTo(0.02, 6);
  });

  it("when rings of points lie close together on a taper", async () => {
    const rings = [0, 0.6].flatMap((z) => times(72, (i) => [5 * i, z, 100 + 0.02 * z]));
    expect(await valueOf("roundness | 1", cloud(rings))).toBeCloseTo(0, 6);
  });

  it("when generatrices start at different heights, so that a taper is not read as roundness", async () => {
    const rows = times(8, (k) => times(51, (i) => [45 * k, i + k / 8, 10 + 0.0004 * (i + k / 8)])).flat();
    expect(await valueOf("roundness | 1", trace(rows))).toBeLessThan(0.0004);
  });

  it("in a bird-cage, whose generatrices alone would turn three lobes into a bent axis", async () => {
    const at = (angle, z) => [angle, z, 10 + 0.01 * cos(3 * angle)];
    const rings = [0, 25, 50].flatMap((z) => times(360, (angle) => at(angle, z)));
    const lines = times(4, (k) => times(51, (z) => at(90 * k, z))).flat();
    expect(await valueOf("straightness | ⌀1", trace([...rings, ...lines]))).toBeLessThan(0.0002);
  });
});

describe("no value is given for", () => {
  const bow = (i) => 0.1 * (i / 20 - 1) ** 2;
  it.each([
    [
      "a spindle that stood still",
      "roundness | 1",
      trace(times(50, (i) => [12, 0, 10 + 1e-4 * (i % 7)])),
      /same angle/,
    ],
    ["three points, each read twice", "roundness | 1", cloud(times(6, (i) => [120 * (i % 3), 0, 10])), /3 distinct/],
    [
      "the flatness of one bent line",
      "flatness | 1",
      table(
        ["x", "y", "z"],
        times(41, (i) => [i / 2, 5, bow(i)]),
      ),
      /one line/,
    ],
    [
      "the flatness of one diameter",
      "flatness | 1",
      trace(times(41, (i) => [i < 20 ? 180 : 0, bow(i), Math.abs(i - 19.5)])),
      /one line/,
    ],
    [
      "a face taken for a shaft",
      "runout | 1 | A",
      trace(times(360, (angle) => [angle, 0.03 * cos(angle), 20])),
      /--feature plane/,
    ],
    [
      "a line that wanders sideways",
      "straightness | 1",
      table(
        ["x", "y", "z"],
        times(41, (i) => [2.5 * i, 0.2 * Math.sin(i / 6), 0.001 * Math.cos(i / 2)]),
      ),
      /--outward/,
    ],
  ])("%s", (_, indicator, data, reason) => expect(gauge.evaluate(indicator, data)).rejects.toThrow(reason));
});

it("a narrow grid is a surface", async () => {
  const rows = times(900, (i) => [10 * (i % 30), 0.1 * Math.floor(i / 30), i === 465 ? 0.002 : 0]);
  expect(await valueOf("flatness | 1", table(["x", "y", "z"], rows))).toBeCloseTo(0.002, 6);
});

it("a part of the turn with no points is named", async () => {
  const { warnings } = await gauge.evaluate("runout | 1 | A", trace(times(181, (angle) => [angle, 0, oval(angle)])));
  expect(warnings.join()).toMatch(/180° of the turn/);
});

it("the corners of a box fit cylinders about three axes, so the axis must be given", async () => {
  const noiseMm = [-0.0019, 0.0016, -0.0011, -0.0013, 0.0004, 0.0012, -0.0007, 0.0018];
  const box = cloud(times(8, (i) => [90 * i, i < 4 ? 0 : 20, 10 + noiseMm[i]]));
  await expect(gauge.fit("cylinder", box)).rejects.toThrow(/--axis/);
  const { diameter } = await gauge.fit("cylinder", box, { axis: [0, 0, 1] });
  expect(diameter).toBeCloseTo(20, 2);
});
