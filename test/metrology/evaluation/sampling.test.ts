import { describe, expect, it } from "vitest";
import { WORLD, turnedAbout } from "../../../host/common/geometry/frame.js";
import {
  BLOCK,
  DEGREE,
  Y,
  Z,
  columns,
  cylinder,
  grid,
  plane,
  revolved,
  seeded,
  slab,
  steps,
  turn,
  useGauge,
} from "../../support/parts.js";

const bench = useGauge();
const { inspect, value, refusal } = bench;
const codesOf = ({ doubts }) => doubts.map(({ code }) => code);

describe("a median line runs over the whole probed length", () => {
  const random = seeded(3);
  const bore = (places, centre) => ({
    ...cylinder([0, 0, 0], Z, 10),
    points: places.flatMap(([degrees, h]) => revolved([0, 0, 0], Z, [h], () => 5, { centre, angles: [degrees] })),
  });
  const PLACES = {
    "a helix of two turns": steps(0, 1, 73).map((share) => [720 * share, 20 * share]),
    "a sparse last section": [...grid([0, 10], turn(36), (h, a) => [a, h]), ...turn(4).map((a) => [a, 20])],
    "scattered points": steps(0, 20, 60).map((h) => [360 * random(), h]),
    "nine scattered points": steps(0, 20, 9).map((h, i) => [137 * i, h]),
    "three points a section": grid([0, 20], turn(3), (h, a) => [a, h]),
  };
  it.each(Object.keys(PLACES))("%s", (name) =>
    value("perpendicularity | ⌀0.05 | A", { A: BLOCK.A, f: bore(PLACES[name], (h) => [h / 250, 0]) }, 0.08, {
      withinMm: 2e-4,
    }),
  );
  it("and shows a bend that only a bird-cage's generatrices touch", () => {
    const cage = [...grid([0, 20], turn(36), (h, a) => [a, h]), ...grid([5, 10, 15], turn(4), (h, a) => [a, h])];
    return value("straightness | ⌀0.01", { f: bore(cage, (h) => [h === 10 ? 0.02 : 0, 0]) }, 0.02);
  });
  it("but two turns say nothing of its straightness", () =>
    refusal("straightness | ⌀0.01", { f: bore(PLACES["a helix of two turns"]) }, /three centres/));
});

it("a median surface reaches points that have none opposite", () => {
  const rise = (u) => u / 1000;
  const upper = plane([0, 5, 0], Y, rise).points;
  const lower = plane([0, -5, 0], Y, rise, { half: [10, 5], counts: [2, 2] }).points;
  return value(
    "parallelism | 0.1 | B",
    { B: BLOCK.B, f: { ...slab([0, 0, 0], Y, 10), points: [...upper, ...lower] } },
    0.04,
  );
});

describe("traces about the spindle", () => {
  const trace = (offMm, z) => {
    const angle = turn(360);
    const radius = angle.map(
      (a) => offMm * Math.cos(a * DEGREE) + Math.sqrt(100 - (offMm * Math.sin(a * DEGREE)) ** 2),
    );
    return { type: "circle", data: { angle, radius, ...(z !== undefined && { z: angle.map(() => z) }) } };
  };
  const leaning = { A: trace(0.25, 10), B: trace(0.35, 110) };
  it("a filter makes no run-out of the set-up, and passes the part's own eccentricity as it does any wave", async () => {
    await value("runout | 0.01 G15- | A-B", { ...leaning, f: trace(0.3, 60) }, 0, { withinMm: 2e-5 });
    await value("runout | 0.01 G15- | A-B", { ...leaning, f: trace(0.31, 60) }, 0.02 * 2 ** -(1 / 225), {
      withinMm: 2e-5,
    });
    await value("concentricity | ⌀0.01 G15- | A-B", { ...leaning, f: trace(0.31, 60) }, 0.02);
  });
  it("one with no height is doubted about a leaning axis, unless a station's probe gave it", async () => {
    const f = trace(0.24);
    expect(codesOf(await inspect("runout | 0.01 | A-B", { ...leaning, f }))).toEqual(["no-height"]);
    expect(codesOf(await inspect("runout | 0.01 | A-B", { ...leaning, f: { ...f, live: "probe" } }))).toEqual([]);
    expect(codesOf(await inspect("runout | 0.01 | A", { A: trace(0.1), f }))).toEqual([]);
    const upright = { A: trace(0.1, 10), B: trace(0.10001, 110) };
    expect(codesOf(await inspect("runout | 0.01 | A-B", { ...upright, f }))).toEqual([]);
  });
  it("turns that do not repeat give the worst, even the partial last one", async () => {
    const log = (count, amplitudes) => {
      const angle = steps(0, 10 * (count - 1), count);
      return { angle, deviation: angle.map((a) => amplitudes[Math.floor(a / 360)] * Math.cos(2 * a * DEGREE)) };
    };
    const opposed = await bench.gauge.evaluate("runout | 0.015 | A", log(108, [0.01, -0.012, 0.01]));
    expect(opposed).toMatchObject({
      value: expect.closeTo(0.024, 6),
      verdict: "fail",
      conditioning: { turns: { worst: 2 } },
    });
    const late = await bench.gauge.evaluate("runout | 0.015 | A", log(90, [0.001, 0.001, 0.01]));
    expect(late.value).toBeCloseTo(0.02, 6);
    // Within 15 % of each other, but only their mean is within the tolerance.
    expect((await bench.gauge.evaluate("runout | 0.0205 | A", log(72, [0.0095, 0.0105]))).verdict).toBe("fail");
  });
});

describe("one circle that is probed by hand", () => {
  const byHand = (seed, count, radius) => {
    const random = seeded(seed);
    return columns(turn(count).flatMap((a) => revolved([0, 0, 0], Z, [5 + 0.6 * random()], radius, { angles: [a] })));
  };
  it.each(steps(1, 20, 20))("stays one circle: seed %i", async (seed) => {
    const oval = byHand(seed, 8, (a) => 10 + 0.0075 * Math.cos(2 * a * DEGREE));
    expect((await bench.gauge.evaluate("roundness | 0.01", oval, { axis: Z })).value).toBeCloseTo(0.015, 5);
    expect((await bench.gauge.evaluate("roundness | 0.014", oval, { strict: true })).verdict).not.toBe("pass");
    const eccentric = byHand(seed, 12, (a) => 10 + 0.01 * Math.cos(a * DEGREE));
    expect((await bench.gauge.evaluate("runout | 0.03 | A", eccentric)).value).toBeCloseTo(0.02, 5);
  });
  it("and in a plan, whose part may lie a little turned, gives no wrong verdict without a doubt", async () => {
    for (const seed of steps(1, 30, 30)) {
      const { x, y, z } = byHand(seed, 8, (a) => 4 + (seed % 2 ? 0.0055 : 0.002) * Math.cos(2 * a * DEGREE));
      const f = { type: "circle", nominal: { direction: Z }, points: Array.from(x, (mm, i) => [mm, y[i], z[i]]) };
      const { verdict, doubts } = await inspect(
        "roundness | 0.01",
        { f },
        { pose: turnedAbout(WORLD, WORLD.origin, Y, DEGREE) },
      );
      expect(doubts.length > 0 || verdict === (seed % 2 ? "fail" : "pass"), `seed ${seed}`).toBe(true);
    }
  });
  it("and has no run-out far from the spindle", () => {
    const far = columns(
      revolved([200, 40, 0], Z, [0], () => 10),
      WORLD,
    );
    return expect(bench.gauge.evaluate("runout | 0.03 | A", far)).rejects.toThrow(/a plan/);
  });
});

it("Q is doubted where the points' spacing changes it by a tenth, and only there", async () => {
  const line = (x) => ({ x, y: x.map((mm) => (mm > 20 ? 0.003 * Math.sin(mm) : 1e-5)) });
  const uneven = await bench.gauge.evaluate(
    "straightness | 0.002 GQ",
    line([...steps(0, 20, 400), ...steps(21, 100, 80)]),
  );
  expect(codesOf(uneven)).toEqual(["uneven-spacing"]);
  for (const count of [9, 101])
    expect(codesOf(await bench.gauge.evaluate("straightness | 0.002 GQ", line(steps(0, 100, count))))).toEqual([]);
  const bowed = plane([0, 0, 0], Z, (u) => (u * u) / 1e5);
  expect(codesOf(await inspect("flatness | 0.01 GQ", { f: bowed }))).toEqual([]);
  const crowded = plane([0, 0, 0], Z, () => 0, { half: [1, 1], counts: [20, 20] });
  expect(
    codesOf(await inspect("flatness | 0.01 GQ", { f: { ...bowed, points: [...bowed.points, ...crowded.points] } })),
  ).toEqual(["uneven-spacing"]);
});

it("Q is not doubted on a small even grid, nor on three even sections", async () => {
  const faces = [3, 5].map((n) => plane([0, 0, 0], Z, (u, v) => (u === 0 && v === 0 ? 0.003 : 0), { counts: [n, n] }));
  const form = (a, h) => (h === 10 ? 0.003 * Math.cos(3 * a * DEGREE) : 0);
  const shaft = cylinder([0, 0, 0], Z, 20, { form, heights: [0, 10, 20] });
  for (const seed of [1, 2, 3]) {
    for (const f of faces) expect(codesOf(await inspect("flatness | 0.01 GQ", { f }, { seed }))).toEqual([]);
    expect(codesOf(await inspect("cylindricity | 0.01 GQ", { f: shaft }, { seed }))).toEqual([]);
  }
});

it("one length on a face is a circle of that diameter", () => {
  const f = plane([0, 0, 0], Z, (u) => (u * u) / 1e4, { half: [30, 15], counts: [25, 13] });
  return value("flatness | 0.02/20", { f }, 0.01);
});

it("zeros where nothing was probed are doubted, and a perfect surface's are not", async () => {
  const codes = async (height) =>
    codesOf(await inspect("flatness | 1", { f: plane([0, 0, 0], Z, height, { counts: [9, 9] }) }, { pose: WORLD }));
  const random = seeded(5);
  expect(await codes((u, v) => (u === 20 && v === 10 ? 0 : 0.1 + (u * u) / 1e5))).toEqual(["unprobed-zeros"]);
  expect(await codes((u) => (u > 10 ? 0 : 0.01 * (random() - 0.5)))).toEqual(["unprobed-zeros"]);
  expect(await codes((u, v) => (u * v) / 1e4)).toEqual([]);
  expect(await codes((u, v) => (u === 0 && v === 0 ? 0.01 : 0))).toEqual([]);
});

it("zeros where a gauge was set are not doubted, and the same zero elsewhere is", async () => {
  const codes = async (spec, data) => codesOf(await bench.gauge.evaluate(spec, data));
  const x = steps(0, 400, 5);
  expect(await codes("straightness | 0.02", { x, y: [0, 0.006, 0.008, 0.007, 0] })).toEqual([]);
  expect(await codes("straightness | 0.02", { x, y: [0.006, 0.008, 0, 0.007, 0.006] })).toEqual(["unprobed-zeros"]);
  const deviation = [0, 0.011, 0.015, 0.02, 0.018, 0.016, 0.014, 0.012];
  expect(await codes("runout | 0.05 | A", { angle: turn(8), deviation })).toEqual([]);
  const levelled = [0, 0.006, 0, 0.007, 0.011, 0.01, 0, 0.008, 0.009];
  const plate = columns(grid([0, 1, 2], [0, 1, 2], (i, k) => [50 * i, 50 * k, levelled[3 * i + k]]));
  expect(await codes("flatness | 0.05", plate)).toEqual([]);
});
