import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { testController } from "../../../host/gauge/selftest.js";
import { connect, readProbeFile } from "../../../host/index.js";
import { evaluate, filtered, isRight, planOf, report, seeded, series, twisted, wave } from "./parts.js";
import { simulate } from "./simulation.js";

test.each(["core", "full"])("%s.wasm has no imports", (build) => {
  expect(WebAssembly.Module.imports(new WebAssembly.Module(readFileSync(`build/${build}.wasm`)))).toEqual([]);
});

test("core.wasm is at most 40 KiB", () => {
  expect(readFileSync("build/core.wasm").length).toBeLessThanOrEqual(40 * 1024);
});

test("a whole job takes at most 3 bytes on the wire for each sample of the example trace", async () => {
  const { data } = await readProbeFile("examples/trace.csv");
  const sim = simulate();
  let repliedBytes = 0;
  sim.toHost = (line) => ((repliedBytes += line.length), line);
  await sim.run(sim.gauge.evaluate("roundness | 0.005 G50-", data));
  report(`${sim.sentBytes()} bytes out and ${repliedBytes} back for ${data.angle.length} samples in ${sim.nowMs} ms`);
  expect(Math.max(...sim.sent.map((line) => line.length))).toBeLessThanOrEqual(256);
  expect(sim.sentBytes()).toBeLessThanOrEqual(3 * data.angle.length);
});

describe("the core build in one page takes", () => {
  async function expectToFit(job) {
    const sim = simulate();
    expect(await sim.run(evaluate(sim.gauge, job))).toSatisfy((result) => isRight(job, result));
    expect(sim.module.memory.length).toBe(65536);
  }

  test.each([15, 50, 150, 500])("7,200 samples with G%i-", (upr) =>
    expectToFit({ ...filtered(7200, upr), spec: `roundness | 0.005 G${upr}-` }),
  );

  test.each([15, 50, 150])("7,200 samples from a spindle whose speed swings, with G%i-", (upr) => {
    const radians = series(7200, (i) => (2 * Math.PI * (i + 0.3 * Math.sin(i * i))) / 7200).map(
      (even) => even + 0.05 * Math.sin(even),
    );
    const deviation = radians.map((angle) => 0.02 * Math.cos(angle - 1) + 0.002 * Math.cos(upr * angle));
    const data = { angle: radians.map((angle) => (180 * angle) / Math.PI), deviation };
    return expectToFit({ spec: `roundness | 0.005 G${upr}-`, data, expected: 0.002, withinMm: 4e-6 });
  });

  test("7,200 samples with a band", () => {
    const gain = 2 ** -((50 / 150) ** 2) * (1 - 2 ** -((50 / 15) ** 2));
    const data = { deviation: wave(7200, 50, 0.002) };
    return expectToFit({ spec: "roundness | 0.005 G150-15", data, expected: 0.004 * gain, withinMm: 4e-6 });
  });

  const onGrid = ({ x, y, z }) => {
    const round = (column) => column.map((mm) => Math.round(mm * 1e6) / 1e6);
    return { x: round(x), y: round(y), z: round(z) };
  };

  /** The middle of three rings is wider, and the other points lie between the two radii. It is then tipped. */
  function barrel(count, radiusMm, random) {
    const points = series(count, (i) => {
      const [angle, height, bulge] =
        i < 36
          ? [((i % 12) * Math.PI) / 6, Math.floor(i / 12) - 1, Math.floor(i / 12) % 2]
          : [7 * random(), 2 * random() - 1, random()];
      const radius = radiusMm + 0.003 * bulge;
      return [radius * Math.cos(angle), radius * Math.sin(angle), 2 * radiusMm * height];
    });
    const data = {
      x: points.map(([x]) => x),
      y: points.map(([, y, z]) => 0.8 * y - 0.6 * z),
      z: points.map(([, y, z]) => 0.6 * y + 0.8 * z),
    };
    return { spec: "cylindricity | 0.005", data, expected: 0.003 };
  }

  describe.each([
    ["a plane", () => twisted(3000, 0.003, seeded(1))],
    ["a small cylinder", () => barrel(3000, 10, seeded(2))],
    ["a large cylinder", () => barrel(3000, 400, seeded(3))],
  ])("3,000 points of %s", (_, make) => {
    test("on a decimal grid", () => expectToFit({ ...make(), data: onGrid(make().data), withinMm: 4e-6 }));
    test("on no grid", () => expectToFit(make()));
  });

  test("what the self-test says that it takes", async () => {
    const sim = simulate();
    const { verdict, traceSamples, points } = await sim.run(testController(sim.gauge));
    report(`self-test: ${traceSamples} samples, ${points} points`);
    expect([verdict, sim.pins]).toEqual(["pass", 0]);
    await expectToFit({ ...filtered(traceSamples - (traceSamples % 100), 50), spec: "roundness | 0.005 G50-" });
    await expectToFit(barrel(points, 400, seeded(4)));
  });
});

test("a job's result does not depend on the length of the lines or on the build", async () => {
  const job = twisted(500, 0.003, seeded(5));
  const sim = simulate();
  const { value } = await evaluate(await connect(), job);
  expect((await sim.run(evaluate(sim.gauge, job))).value).toBe(value);
});

test("a contact's index counts from the start of its own member", async () => {
  const face = (x, bumpMm) => ({
    x: [0, 10, 0, 10, 5].map((mm) => x + mm),
    y: [0, 0, 10, 10, 5],
    z: [0, 0, 0, 0, bumpMm],
  });
  const plan = planOf("flatness | 0.1 CZ", "A");
  plan.features.set("A", { type: "plane", data: face(0, 0) }).set("B", { type: "plane", data: face(50, 0.01) });
  plan.checks[0].features.push("B");
  const [{ contacts }] = (await (await connect()).inspect(plan)).results;
  expect(contacts.filter(({ side }) => side === "peak").map(({ point }) => point)).toEqual([[55, 5, 0.01]]);
});
