import { describe, expect, test, vi } from "vitest";
import { Pin } from "../../protocol/board.js";
import { evaluate, filtered, isRight, oval, planOf, series, wave } from "../device/link/parts.js";
import { rewritten } from "../device/link/reference.js";
import { NOTHING, letterOf, noisy, simulate } from "../device/link/simulation.js";

const PLAN = planOf("roundness | 0.005", "A");
const READINGS = wave(3600, 2, 0.002);
const DATA = new Map([["A", { deviation: READINGS }]]);
const TOO_LARGE = filtered(36_000, 50);
const NOT_CORE = { ...oval(360), spec: "roundness | 0.003 F15-" };

const expectValues = ({ results }, ...values) =>
  expect(results.map(({ value }) => value)).toEqual(values.map((value) => expect.closeTo(value, 5)));

/** Pushes a turn's readings in 60 pieces over `turnMs`. */
async function turn(sim, part, readings, turnMs = 3000, halfway = () => {}) {
  for (let piece = 0; piece < 60; piece++) {
    for (const [name, all] of Object.entries(readings)) {
      part.push(name, all.slice((piece * all.length) / 60, ((piece + 1) * all.length) / 60));
    }
    if (piece === 30) halfway();
    await sim.wait(turnMs / 60);
  }
  sim.sent = [];
}

describe("a job beyond the controller", () => {
  test("says what memory it needs and what there is, before the upload", async () => {
    const sim = simulate();
    const { capacityBytes } = await sim.run(sim.gauge.info());
    const error = await sim.outcome(evaluate(sim.gauge, TOO_LARGE));
    expect(error.code).toBe("capacity");
    expect(error.message).toContain(
      `140.7 KiB and the controller has ${(Math.floor((10 * capacityBytes) / 1024) / 10).toFixed(1)} KiB`,
    );
    expect(error.remedy).toContain("--fallback host");
    expect([sim.sentBytes("D"), sim.pinLog]).toEqual([0, [Pin.Busy, 0]]);
  });

  test("says so too when only its working space is lacking", async () => {
    const sim = simulate();
    const { capacityBytes } = await sim.run(sim.gauge.info());
    const error = await sim.outcome(evaluate(sim.gauge, oval(4 * ((capacityBytes >> 4) - 4))));
    const [needed, present] = error.reason.match(/[\d.]+(?= KiB)/g).map(Number);
    expect([error.code, needed > present, sim.pins]).toEqual(["capacity", true, 0]);
  });

  test("names the build that it needs", async () => {
    const sim = simulate();
    expect(await sim.outcome(evaluate(sim.gauge, NOT_CORE))).toMatchObject({
      code: "capacity",
      reason: expect.stringMatching(/needs the full build.*runs the core build/),
    });
  });

  test("is refused by a controller that claims more than it has", async () => {
    const sim = simulate();
    sim.toHost = (line) => (letterOf(line) === "H" ? rewritten(line, (words) => (words[5] = 1)) : line);
    expect(await sim.outcome(evaluate(sim.gauge, NOT_CORE))).toMatchObject({ code: "capacity" });
  });

  test.each([
    [TOO_LARGE, /KiB/, Pin.Pass],
    [NOT_CORE, /full build/, Pin.Fail],
  ])("falls back to the host, records why, and sets the pins (%#)", async (job, why, pin) => {
    const sim = simulate({ fallback: true });
    const result = await sim.run(evaluate(sim.gauge, job));
    expect(isRight(job, result)).toBe(true);
    expect(result.controller).toMatchObject({ build: "full", fallback: expect.stringMatching(why) });
    expect(sim.pinLog).toEqual([Pin.Busy, pin]);
    expect((await sim.run(evaluate(sim.gauge, oval(36)))).controller).not.toHaveProperty("fallback");
  });

  test("shows its fallback's verdict before the next job's", async () => {
    const sim = simulate({ fallback: true });
    await sim.run(Promise.all([evaluate(sim.gauge, NOT_CORE), evaluate(sim.gauge, oval(36))]));
    expect(sim.pinLog).toEqual([Pin.Busy, Pin.Fail, Pin.Busy, Pin.Pass]);
  });
});

describe("beforeVerdict", () => {
  const troubles = {
    "on a clean line": () => {},
    "when the controller is reset meanwhile": (sim) => sim.reset(),
    "when the cable is pulled meanwhile": (sim) => sim.unplug(2000),
    "when it takes a minute": (sim) => new Promise((resolve) => sim.after(60_000, resolve)),
  };
  describe.each([false, true])("with fallback %s", (fallback) => {
    test.each(Object.keys(troubles))("runs once and before the pins %s", async (trouble) => {
      const sim = simulate({ fallback });
      const beforeVerdict = vi.fn(() => (expect(sim.pinLog).toEqual([Pin.Busy]), troubles[trouble](sim)));
      const plan = fallback ? planOf("roundness | 0.005 F15-", "A") : PLAN;
      const result = await sim.run(sim.gauge.inspect(plan, { data: DATA, beforeVerdict }));
      expectValues(result, 0.004);
      expect(beforeVerdict.mock.calls).toEqual([[result]]);
      expect(sim.pins).toBe(Pin.Pass);
    });
  });

  test("leaves no result on the pins when it throws", async () => {
    const sim = simulate();
    const beforeVerdict = vi.fn(() => Promise.reject(new Error("disk full")));
    await expect(sim.run(sim.gauge.inspect(PLAN, { data: DATA, beforeVerdict }))).rejects.toThrow("disk full");
    expect([beforeVerdict.mock.calls.length, sim.pinLog]).toEqual([1, [Pin.Busy, 0]]);
  });
});

test("an onProgress that throws fails its own job only", async () => {
  const sim = simulate();
  const failure = new Error("no terminal");
  const onProgress = () => {
    throw failure;
  };
  expect(await sim.run(evaluate(sim.gauge, oval(3600), { onProgress }).catch((error) => error))).toBe(failure);
  expect(isRight(oval(36), await sim.run(evaluate(sim.gauge, oval(36))))).toBe(true);
});

describe("a part that turns", () => {
  test.each([3000, 60_000, 900_000])("for %i ms is sent meanwhile, and not again", async (turnMs) => {
    const sim = simulate();
    const part = sim.gauge.startPart();
    await turn(sim, part, { A: READINGS }, turnMs, () => expect(sim.sentBytes("D")).toBeGreaterThan(1800));
    expectValues(await sim.run(part.finish(PLAN, { data: DATA })), 0.004);
    expect([sim.sentBytes("D"), sim.pinLog]).toEqual([0, [Pin.Busy, Pin.Pass]]);
  });

  test.each([
    ["a reset", (sim) => sim.reset()],
    ["a cable pulled for a second", (sim) => sim.unplug(1000)],
    ["noise", (sim) => (sim.toBoard = noisy(sim.random, 5e-4))],
  ])("survives %s, and still catches up before it stops", async (_, strike) => {
    const sim = simulate();
    const part = sim.gauge.startPart();
    await turn(sim, part, { A: READINGS }, 30_000, () => strike(sim));
    expectValues(await sim.run(part.finish(PLAN, { data: DATA })), 0.004);
    expect(sim.sentBytes("D")).toBe(0);
  });

  test("is evaluated if the cable is back by its end", async () => {
    const sim = simulate();
    const part = sim.gauge.startPart();
    await turn(sim, part, { A: READINGS }, 60_000, () => sim.unplug(20_000));
    expectValues(await sim.run(part.finish(PLAN, { data: DATA })), 0.004);
  });

  test.each([
    ["differ in one place", READINGS.with(7, 0.001)],
    ["are more than was planned for", [...READINGS, ...READINGS]],
    ["are not numbers", READINGS.with(100, NaN)],
    ["are far apart", READINGS.with(100, 500)],
  ])("is evaluated on its data, when the pushed readings %s", async (_, pushed) => {
    const sim = simulate();
    const part = sim.gauge.startPart();
    await turn(sim, part, { A: pushed });
    expectValues(await sim.run(part.finish(PLAN, { data: DATA })), 0.004);
    expect(sim.sentBytes("D")).toBeGreaterThan(3600);
  });

  test("has each check see its readings unfiltered", async () => {
    const sim = simulate();
    const checks = ["", "G15-", "", "G15-"].flatMap((filter) => planOf(`roundness | 1 ${filter}`, "A").checks);
    const deviation = wave(3600, 15, 0.002);
    const part = sim.gauge.startPart();
    await turn(sim, part, { A: deviation });
    const result = await sim.run(part.finish({ ...PLAN, checks }, { data: new Map([["A", { deviation }]]) }));
    expectValues(result, 0.004, 0.002, 0.004, 0.002);
  });

  test.each([false, true])("needs no more memory than one at rest (fallback %s)", async (fallback) => {
    const sim = simulate({ fallback });
    // Uneven angles take a column of their own, for which three streams leave no room.
    const angle = series(3720, (i) => (360 * (i + (i % 2 && i < 3000 ? 0.1 : 0))) / 3720);
    const lobes = (amplitudeMm) => angle.map((degrees) => amplitudeMm * Math.cos((degrees * Math.PI) / 90));
    const readings = { A: lobes(0.001), B: lobes(0.002), C: lobes(0.0015) };
    const data = new Map(Object.entries(readings).map(([name, deviation]) => [name, { angle, deviation }]));
    const part = sim.gauge.startPart();
    await turn(sim, part, readings);
    const result = await sim.run(part.finish(planOf("roundness | 0.005", "A", "B", "C"), { data }));
    expectValues(result, 0.002, 0.004, 0.003);
    expect(sim.sentBytes("B"), "the streams give way within the job").toBe(0);
    expect([result.controller.fallback, sim.pinLog]).toEqual([undefined, [Pin.Busy, Pin.Pass]]);
  });

  test("tells the onProgress that finish() is given", async () => {
    const sim = simulate();
    const part = sim.gauge.startPart();
    const reports = [];
    await turn(sim, part, { A: READINGS });
    await sim.run(part.finish(PLAN, { data: DATA, onProgress: (progress) => reports.push(progress) }));
    expect(reports.length).toBeGreaterThan(0);
    expect(reports.at(-1).sentBytes).toBe(reports.at(-1).totalBytes);
  });

  test("frees the controller when it is abandoned", async () => {
    const sim = simulate();
    const part = sim.gauge.startPart();
    await turn(sim, part, { A: READINGS });
    await sim.run(part.abandon());
    expect(sim.pinLog).toEqual([Pin.Busy, 0]);
    expect(await sim.outcome(part.finish(PLAN, { data: DATA }))).toMatchObject({ code: "usage" });
    expectValues(await sim.run(sim.gauge.inspect(PLAN, { data: DATA })), 0.004);
  });
});

describe("close() leaves no timer and no port behind", () => {
  const states = {
    "when idle": (sim) => sim.run(evaluate(sim.gauge, oval(36))),
    "while it greets": (sim) => (sim.toBoard = () => NOTHING),
    "in mid-job": (sim) => (sim.workMs = (line) => (letterOf(line) === "a" ? 5000 : 0.2)),
    "while it reconnects": (sim) => (sim.beforeLine = (line) => letterOf(line) === "a" && sim.unplug(5000)),
    "while a part turns": (sim) => sim.gauge.startPart().push("A", READINGS),
  };
  test.each(Object.keys(states))("%s", async (state) => {
    const sim = simulate();
    await states[state](sim);
    const pending = evaluate(sim.gauge, oval(36)).catch((error) => error);
    await sim.wait(1100);
    const closedMs = sim.nowMs;
    await sim.run(sim.gauge.close());
    expect([sim.hostTimers, sim.isOpen]).toEqual([0, false]);
    const closed = { reason: "The gauge is closed." };
    expect(await sim.run(pending)).toMatchObject(state === "when idle" ? { verdict: "pass" } : closed);
    expect(await sim.outcome(evaluate(sim.gauge, oval(36)))).toMatchObject(closed);
    expect([sim.hostTimers, sim.isOpen, sim.nowMs]).toEqual([0, false, closedMs]);
  });
});
