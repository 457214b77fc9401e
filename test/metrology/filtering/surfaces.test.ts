import { describe, expect, test } from "vitest";
import {
  NM,
  UM,
  filtered,
  gauge,
  gaussianGain,
  misfit,
  offCentre,
  radians,
  seeded,
  tilting,
  times,
  wave,
} from "./harness.js";

const GAINS = { G: gaussianGain, S: (ratio) => 1 / (1 + ratio ** 4) };
const grid = (columns, rows, place) => times(columns * rows, (i) => place(i % columns, Math.floor(i / columns)));
const scattered = (count, width, height, random = seeded(1)) =>
  times(count, () => [width * random(), height * random()]);
const column = (places, axis) => places.map((place) => place[axis]);

function misfitWithin(inside, actual, expected, columns) {
  const at = (values) => values.filter((_, i) => inside(i));
  return misfit(at(actual), at(expected), columns.map(at));
}

describe("a plane of 40 by 30 mm, with waves of 10 mm along x and 6 mm along y", () => {
  const LAYOUTS = {
    grid: grid(81, 61, (i, k) => [i / 2, k / 2]),
    "free-running raster": grid(81, 61, (i, k) => [i / 2 + ((0.618 * k) % 0.5), k / 2]),
    "round face": grid(81, 81, (i, k) => [i / 2, k / 2 - 5]).filter(([x, y]) => Math.hypot(x - 20, y - 15) < 19.9),
    "turned grid": grid(81, 61, (i, k) => [i / 2 - k / 8 + 4, k / 2 + i / 8 - 5]),
    scattered: scattered(20000, 40, 30),
  };

  async function error(layout, filter, gain) {
    const [x, y] = [0, 1].map((axis) => column(LAYOUTS[layout], axis));
    const form = x.map((mm, i) => UM * wave(36 * mm, 1) * wave(60 * y[i], 1));
    const { deviation } = await filtered("flatness", filter, {
      x,
      y,
      z: form.map((mm, i) => mm + 1e-4 * (x[i] - y[i])),
    });
    const inside = (i) => Math.abs(x[i] - 20) < 6 && Math.abs(y[i] - 15) < 5;
    return (
      misfitWithin(
        inside,
        deviation,
        form.map((mm) => mm * gain),
        [x, y],
      ) / UM
    );
  }

  test.each([
    ["grid", "G", 0.002],
    ["grid", "S", 0.01],
    ["turned grid", "G", 0.005],
    ["round face", "G", 0.002],
    ["free-running raster", "G", 0.003],
    ["free-running raster", "S", 0.01],
    ["scattered", "G", 0.15],
  ])("%s, %s in both directions", async (layout, type, limit) => {
    const gain = GAINS[type];
    expect(await error(layout, `${type}8-x4-`, gain(0.8) * gain(4 / 6))).toBeLessThan(limit);
    expect(await error(layout, `${type}-5`, 1 - gain(0.5) * gain(5 / 6))).toBeLessThan(limit);
  });

  test("each direction may have its own type", async () => {
    expect(await error("grid", "G8-xS4-", GAINS.G(0.8) * GAINS.S(4 / 6))).toBeLessThan(0.01);
  });

  test("scattered points refuse a filter that needs lines", () =>
    expect(error("scattered", "S8-", 1)).rejects.toThrow(/form no lines/));
});

describe("a cylinder 40 mm long, off centre and tilted", () => {
  const LAYOUTS = {
    grid: grid(120, 41, (i, k) => [3 * i, k]),
    "staggered rings": grid(120, 41, (i, k) => [3 * i + ((1.854 * k) % 3), k]),
    helix: times(4920, (i) => [(3.007 * i) % 360, i / 123]),
    "backward helix": times(4920, (i) => [-3 * i, i / 123]),
    scattered: scattered(20000, 360, 40),
  };
  const formAt = ([angle, z]) => UM * wave(angle, 12) * wave(30 * z, 1);
  const setUp = ([angle, z]) => 0.05 * wave(angle, 1, 30) + 1e-3 * z * wave(angle, 1, 100);

  async function error(layout, filter, gain, asPoints = false) {
    const places = LAYOUTS[layout];
    const [angle, z] = [column(places, 0), column(places, 1)];
    const data = { angle, z, deviation: places.map((place) => formAt(place) + setUp(place)) };
    const along = (phase) => places.map((place) => (10 + formAt(place)) * wave(place[0], 1, phase) + 3);
    const { deviation } = await filtered("cylindricity", filter, asPoints ? { x: along(0), y: along(90), z } : data);
    return (
      misfitWithin(
        (i) => Math.abs(z[i] - 20) < 7,
        deviation,
        places.map((place) => gain * formAt(place)),
        tilting(angle, z),
      ) / UM
    );
  }

  test.each([
    ...["grid", "staggered rings", "helix", "backward helix"].flatMap((layout) => [
      [layout, "G", 0.006],
      [layout, "S", 0.015],
    ]),
    ["scattered", "G", 0.2],
  ])("%s, %s in both directions", async (layout, type, limit) => {
    const gain = GAINS[type](8 / 12) * GAINS[type](12 / 15);
    expect(await error(layout, `${type}8-x15-`, gain)).toBeLessThan(limit);
    expect(await error(layout, `${type}8-x15-`, gain, true)).toBeLessThan(limit);
    expect(await error(layout, `${type}-8x-15`, 1 - gain)).toBeLessThan(limit);
  });

  test.each(["grid", "helix"])("%s, one index acts around", async (layout) => {
    expect(await error(layout, "G15-", gaussianGain(12 / 15))).toBeLessThan(0.01);
  });

  test.each(["G8-x15-", "RG8-x15-", "CB2-"])("%s makes no form of the set-up, on scattered points", async (filter) => {
    const places = LAYOUTS.scattered.slice(0, 3000);
    const data = {
      angle: column(places, 0),
      z: column(places, 1),
      radius: places.map(([angle, z]) => offCentre(angle, 10, 0.1 + 2e-4 * z)),
    };
    expect((await filtered("cylindricity", filter, data)).value).toBeLessThan(2 * NM);
  });

  test("the turns of a tapered helix are not mixed for roundness", async () => {
    const [angle, z] = [0, 1].map((axis) => column(LAYOUTS.helix, axis));
    const deviation = angle.map((degrees, i) => (z[i] > 20 ? 2 * UM * wave(degrees, 3) : 0));
    const { sections } = await gauge.evaluate("roundness | 1 G15-", { angle, z, deviation }, { radius: 10 });
    expect(sections[5].value).toBeLessThan(2 * NM);
    expect(sections[30].value / UM).toBeCloseTo(4 * gaussianGain(3 / 15), 1);
  });

  test.each(["F4-", "S4-", "OH4-", "CD50-"])("%s makes no form of a generatrix's tilt", async (filter) => {
    const [angle, z] = [0, 1].map((axis) => column(LAYOUTS.grid, axis));
    const data = { angle, z, deviation: LAYOUTS.grid.map((place) => setUp(place) + 1e-3 * place[1]) };
    expect((await gauge.evaluate(`straightness | 1 ${filter}`, data, { tension: 1 })).value).toBeLessThan(NM);
  });

  test.each(["", "G4-"])("generatrices that wander in angle take no form from the set-up %s", async (filter) => {
    const random = seeded(2);
    const places = grid(8, 41, (i, k) => [45 * i + 0.2 * random(), k]);
    const data = { angle: column(places, 0), z: column(places, 1), deviation: places.map(setUp) };
    expect((await gauge.evaluate(`straightness | 1 ${filter}`, data)).value).toBeLessThan(NM);
  });

  test("straightness filters each generatrix, even a lone one", async () => {
    const z = times(401, (i) => i / 10);
    const data = {
      angle: z.map(() => 90),
      z,
      deviation: z.map((mm) => UM * Math.sin(radians(90 * mm)) * Math.sin(radians(4.5 * mm)) ** 2),
    };
    const { value } = await gauge.evaluate("straightness | 1 G4-", data, { radius: 10 });
    expect(value / UM).toBeCloseTo(1, 1);
  });
});
