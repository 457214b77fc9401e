// What a whole part costs on the line and in memory. Instructions are counted in test/boards.
import { describe, expect, test } from "vitest";
import { connect } from "../../host/index.js";
import { countedLine } from "../bench/counted-line.mjs";
import { CLOCKED, CYCLE_JOBS, journal, shaftData, shaftPlan } from "../bench/cycle.mjs";
import { planOf, seeded, series } from "./link/parts.js";
import { letterOf, simulate } from "./link/simulation.js";

const withoutController = (result) => ({ ...result, controller: undefined });
const lettersIn = (sent, letter) => sent.filter((line) => line[1] === letter).length;
const spacious = await connect();

test.each(CYCLE_JOBS)("$name keeps to its waits and bytes in two pages, with the same bits", async (job) => {
  const line = await countedLine();
  for (const seed of [1, 2, 3]) {
    const { result, waits, bytes } = await line.cost((gauge) => job.run(gauge, seed));
    expect(waits).toBeLessThanOrEqual(job.waits);
    expect(bytes / job.samples).toBeLessThanOrEqual(job.bytes);
    expect(withoutController(result)).toEqual(withoutController(await job.run(spacious, seed)));
  }
});

describe("examples/shaft.yaml in one page", () => {
  const pictures = { plot: true, analysis: true };

  test("sends each probe's readings once", async () => {
    const line = await countedLine({ pageLimit: 1 });
    const { sent } = await line.cost((gauge) => gauge.inspect(shaftPlan, { data: shaftData(1) }));
    expect([lettersIn(sent, "B"), lettersIn(sent, "C")]).toEqual([1, 3]);
  });

  test("needs no more than the readings that were sent while the part turned", async () => {
    const data = shaftData(1);
    const line = await countedLine({ pageLimit: 1 });
    const { sent, result } = await line.cost(async (gauge) => {
      const part = gauge.startPart();
      for (const [name, { radius }] of data) part.push(name, radius.subarray(0, 10));
      await new Promise(setImmediate);
      for (const [name, { radius }] of data) part.push(name, radius.subarray(10));
      await new Promise(setImmediate);
      return part.finish(shaftPlan, { data });
    });
    expect([lettersIn(sent, "B"), lettersIn(sent, "C")]).toEqual([1, 3]);
    const { results } = await spacious.inspect(shaftPlan, { data });
    expect(result.results.map(({ value }) => value)).toEqual(results.map(({ value }) => expect.closeTo(value, 6)));
  });

  test.each([
    ["even angles", undefined],
    ["angles from a clock", CLOCKED],
  ])("gives its pictures too, from %s", async (_, probing) => {
    const options = { data: shaftData(2, probing), ...pictures };
    const result = await (await countedLine({ pageLimit: 1 })).gauge.inspect(shaftPlan, options);
    expect(result.results[2].plot.deviation).toHaveLength(3600);
    expect(result.results[2].analysis.harmonics).toHaveLength(500);
    expect(withoutController(result)).toEqual(withoutController(await spacious.inspect(shaftPlan, options)));
  });
});

test("a job that fits only by itself is run again without what was kept", async () => {
  // Off the even steps the filter needs twice the room that the host sets aside.
  const data = new Map([1, 2, 3].map((seed) => [`J${seed}`, { ...journal(seed, { ...CLOCKED, count: 1500 }) }]));
  const plan = planOf("roundness | 0.05 RG50-", ...data.keys());
  for (const name of data.keys()) plan.features.set(name, { type: "circle" });
  const line = await countedLine({ pageLimit: 1 });
  const { result, sent } = await line.cost((gauge) => gauge.inspect(plan, { data }));
  expect(lettersIn(sent, "B")).toBe(2);
  expect(withoutController(result)).toEqual(withoutController(await spacious.inspect(plan, { data })));
});

test("features with the same readings but other angles or radii are not mistaken for each other", async () => {
  const deviation = series(360, (i) => 0.002 * Math.cos((i * Math.PI) / 90));
  const angle = series(360, (i) => i);
  const plan = planOf("roundness | 0.05 G15-", "small", "large", "turned");
  plan.features.set("large", { type: "circle", radius: 20 });
  const turned = { deviation, angle: angle.map((degrees) => degrees + 20 * Math.sin((degrees * Math.PI) / 180)) };
  const data = new Map(Object.entries({ small: { deviation, angle }, large: { deviation, angle }, turned }));
  const { results } = await spacious.inspect(plan, { data });
  expect(results.slice(0, 2).map(({ reference }) => reference.diameter)).toEqual(
    [20, 40].map((mm) => expect.closeTo(mm, 5)),
  );
  expect(results[2].value).toBe((await spacious.evaluate("roundness | 0.05 G15-", turned, { radius: 10 })).value);
});

test("answers that are lost behind later steps change no bit of a shaft or its pictures", async () => {
  const options = { data: shaftData(3, { count: 720 }), plot: true, analysis: true };
  const expected = withoutController(await spacious.inspect(shaftPlan, options));
  let lost = 0;
  for (let seed = 1; seed <= 30; seed++) {
    const sim = simulate({ seed, build: "full", pageLimit: 2 });
    const random = seeded(seed);
    const orLost = (line) => (letterOf(line) >= "a" && random() < 0.15 ? (lost++, Buffer.alloc(0)) : line);
    Object.assign(sim, seed % 2 ? { toHost: orLost } : { toHost: orLost, toBoard: orLost });
    expect(withoutController(await sim.run(sim.gauge.inspect(shaftPlan, options))), `seed ${seed}`).toEqual(expected);
  }
  expect(lost).toBeGreaterThan(100);
});

test("a caller may change a column in place between jobs, though the last job's angles are remembered", async () => {
  const angle = Float64Array.from({ length: 360 }, (_, i) => i);
  const radius = new Float64Array(360);
  const ovalAt = (degrees) => 10 + 0.002 * Math.cos((degrees * Math.PI) / 90);
  for (const unevenDeg of [0, 20, 0]) {
    for (let i = 0; i < 360; i++) radius[i] = ovalAt((angle[i] = i + unevenDeg * Math.sin((i * Math.PI) / 180)));
    expect((await spacious.evaluate("roundness | 0.05 G150-", { angle, radius })).value).toBeCloseTo(0.004, 5);
  }
  angle[200] = NaN;
  await expect(spacious.evaluate("roundness | 0.05", { angle, radius })).rejects.toThrow("angle[200] is NaN");
});
