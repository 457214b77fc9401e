// Data as instruments give it, each kind against a construction.
import { describe, expect, test } from "vitest";
import { connect } from "../../../host/index.js";
import { seeded, series } from "../../device/link/parts.js";

const gauge = await connect();
const NM = 1e-6;
const radiansOf = (degrees) => (degrees * Math.PI) / 180;
const expectWithin = (actual, expected, limit) => expect(Math.abs(actual - expected)).toBeLessThan(limit);
const circleAt = (radians, radiusMm, offMm) =>
  offMm * Math.cos(radians - 1) + Math.sqrt(radiusMm ** 2 - (offMm * Math.sin(radians - 1)) ** 2);

describe("angles that are even but for their printed digits", () => {
  const truly = (count, arcDeg) => series(count, (i) => 0.123 + (arcDeg * i) / count);
  const perfect = (degrees) => degrees.map((angle) => circleAt(radiansOf(angle), 20, 0.5));

  // Half of 0.01° would be 44 nm of form on this set-up.
  test.each([
    ["to 0.01°", 4096, 360, (degrees) => Number(degrees.toFixed(2))],
    ["to 0.0001 rad", 2048, 360, (degrees) => (180 / Math.PI) * Number(radiansOf(degrees).toFixed(4))],
    ["along an arc", 3072, 270, (degrees) => Number(degrees.toFixed(2))],
  ])("are taken as even: %s", async (_, count, arcDeg, printed) => {
    const degrees = truly(count, arcDeg);
    const { value } = await gauge.evaluate("roundness | 0.01", {
      angle: degrees.map(printed),
      radius: perfect(degrees),
    });
    expect(value).toBeLessThan(2 * NM);
  });

  test.each([
    ["are few", series(7, (i) => Math.round((3600 * i) / 7) / 10)],
    ["stray by more than a digit", truly(4096, 360).map((degrees, i) => Number((degrees + 0.01 * (i % 2)).toFixed(2)))],
  ])("stand as printed if they %s", async (_, angle) => {
    expect((await gauge.evaluate("roundness | 0.01", { angle, radius: perfect(angle) })).value).toBeLessThan(2 * NM);
  });
});

test.each([0.3, 1, 1.1, 3])("a filter makes no form of %f mm of eccentricity", async (offMm) => {
  const angle = series(3600, (i) => i / 10);
  const radius = angle.map((degrees) => circleAt(radiansOf(degrees), 12.5, offMm));
  for (const filter of ["G15-", "G-15", "S15-", "RG50-"])
    expect((await gauge.evaluate(`roundness | 0.01 ${filter}`, { angle, radius })).value, filter).toBeLessThan(2 * NM);
});

test.each([0, 0.02, 1.2, 3])("harmonics are about the part's own centre, %f mm off the spindle's", async (offMm) => {
  const formAt = (own) => 0.002 * Math.cos(3 * own) + 0.0005 * Math.cos(40 * own - 2);
  const angle = series(3599, (i) => (360 * i) / 3599);
  const radius = angle.map(radiansOf).map((radians) => {
    let readMm = 12.5;
    for (let round = 0; round < 8; round++) {
      const own = Math.atan2(
        readMm * Math.sin(radians) - offMm * Math.sin(1),
        readMm * Math.cos(radians) - offMm * Math.cos(1),
      );
      readMm = circleAt(radians, 12.5 + formAt(own), offMm);
    }
    return readMm;
  });
  const { harmonics } = (await gauge.evaluate("roundness | 0.01", { angle, radius }, { analysis: true })).analysis;
  for (const { upr, amplitude } of harmonics.slice(1))
    expectWithin(amplitude, { 3: 0.002, 40: 0.0005 }[upr] ?? 0, 2 * NM);
  expectWithin(harmonics[39].phase, 360 / Math.PI, 0.05);
});

test("a filtered x,y scan keeps its points' order, and the gauge's coordinates", async () => {
  const radians = series(2000, (i) => 2 - (2 * Math.PI * i) / 2000);
  const formMm = radians.map((angle) => 0.004 * Math.cos(50 * angle));
  const along = (originMm, wave) => radians.map((angle, i) => originMm + (8 + formMm[i]) * wave(angle));
  const data = { x: along(-30, Math.cos), y: along(40, Math.sin), z: radians.map(() => 7) };
  const options = { plot: true, analysis: true, internal: true };
  const { value, reference, contacts, plot, analysis } = await gauge.evaluate("roundness | 0.01 G50-", data, options);
  expectWithin(value, 0.004, 0.004 * 0.004);
  reference.point.forEach((mm, axis) => expectWithin(mm, [-30, 40, 7][axis], 20 * NM));
  expectWithin(analysis.eccentricity, 50, 20 * NM);
  plot.deviation.forEach((mm, i) => expectWithin(mm, -formMm[i] / 2, 20 * NM));
  plot.contactIndices.forEach((index, i) => expectWithin(contacts[i].point[0], data.x[index], NM));
});

describe("the straightness of many lines", () => {
  /** Two ends at the bottom of the zone, one point at its top, the others between, and all of it tilted. */
  function lineOf(count, widthMm, random) {
    const [top, slope] = [1 + Math.floor((count - 2) * random()), 1e-4 * (random() - 0.5)];
    return series(count, (i) => 5 * i * slope + widthMm * (i === top ? 1 : i % (count - 1) === 0 ? 0 : random()));
  }

  function expectWidths({ value, sections }, widthsMm) {
    expect(sections).toHaveLength(widthsMm.length);
    const sorted = (values) => values.toSorted((a, b) => a - b);
    sorted(sections.map((section) => section.value)).forEach((mm, i) => expectWithin(mm, sorted(widthsMm)[i], NM));
    expectWithin(value, Math.max(...widthsMm), NM);
  }

  test.each([3, 9])("is each generatrix's own, across %i rings", async (rings) => {
    const random = seeded(rings);
    const widthsMm = series(180, () => 0.003 * random());
    const lines = widthsMm.map((widthMm) => lineOf(rings, widthMm, random));
    const column = (valueAt) => series(180 * rings, (i) => valueAt(i % 180, Math.floor(i / 180)));
    const data = {
      angle: column((line) => 2 * line),
      z: column((_, ring) => 5 * ring),
      radius: column((line, ring) => 10 + lines[line][ring]),
    };
    expectWidths(await gauge.evaluate("straightness | 0.01", data), widthsMm);
  });

  test("is each scanned line's own on a round face, where their lengths differ", async () => {
    const random = seeded(4);
    const widthsMm = series(12, () => 0.003 * random());
    const points = widthsMm.flatMap((widthMm, row) =>
      lineOf(8 + (row >> 1), widthMm, random).map((z, i) => [5 * i - row, 4 * row, z]),
    );
    const [x, y, z] = [0, 1, 2].map((axis) => points.map((point) => point[axis]));
    expectWidths(await gauge.evaluate("straightness | 0.01", { x, y, z }, { feature: "plane" }), widthsMm);
  });
});

test.each([1e-9, 1e-7, 1e-6, 1e-5, 1e-3])(
  "one sample %f mm proud of a perfect ring is found, or lies within the bounds",
  async (proudMm) => {
    const angle = series(3600, (i) => i / 10);
    for (const offMm of [0, 0.01, 1]) {
      const radius = angle.map((degrees, i) => circleAt(radiansOf(degrees), 12.5 + (i === 1234 ? proudMm : 0), offMm));
      const { value, bounds } = await gauge.evaluate("roundness | 0.01", { angle, radius });
      expectWithin(value, proudMm, NM);
      expect(bounds.upper).toBeGreaterThanOrEqual(proudMm);
    }
  },
);
