// Whether a controller can run a plan, said before the first part.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { testController } from "../../../host/gauge/selftest.js";
import { describeRehearsal, rehearse } from "../../../host/production/station/rehearsal.js";
import { loadPlanDocument } from "../../../host/reading/plan/load.js";
import { Pin } from "../../../protocol/board.js";
import { Op, Status } from "../../../protocol/wire.js";
import { rewritten } from "../../device/link/reference.js";
import { letterOf, simulate } from "../../device/link/simulation.js";
import { MAIN, formgauge, freePort, launch, ovalLines, ringPlan, station, until } from "./harness.js";

function ring(source, settings) {
  const folder = mkdtempSync(join(tmpdir(), "formgauge-rehearsal-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, "in"));
  return ringPlan(folder, source, settings);
}

const simulatedRing = (points) => ring({ radius: 10, simulate: { points } });
const rehearsed = async (sim, points) => sim.run(rehearse(sim.gauge, await loadPlanDocument(simulatedRing(points)[0])));

/** Four bytes each are more than two pages. */
const TOO_MANY = 36_000;

describe("a rehearsal", () => {
  test("finds four bytes for each further sample, and shows no verdict", async () => {
    const sim = simulate();
    const [large, small] = [await rehearsed(sim, 7200), await rehearsed(sim, 3600)];
    expect([small.samples, large.samples, large.lack]).toEqual([3600, 7200, undefined]);
    expect((large.peakBytes - small.peakBytes) / 3600).toBeCloseTo(4, 0);
    expect(large.peakBytes).toBeLessThan(large.capacityBytes);
    expect(sim.pinLog).toEqual([Pin.Busy, 0, Pin.Busy, 0]);
  });

  test("works with firmware that cannot say what memory it held", async () => {
    const sim = simulate();
    const unsupported = (words) => words.splice(3, Infinity, Status.Unsupported);
    sim.toHost = (line) => (letterOf(line) === String.fromCharCode(Op.Peak) ? rewritten(line, unsupported) : line);
    expect(describeRehearsal(await rehearsed(sim, 720))).toMatch(/can run this plan.*720 samples.* fits in its/);
  });

  test("says when the fallback will do the work, and shows no verdict then either", async () => {
    const sim = simulate({ fallback: true });
    expect(describeRehearsal(await rehearsed(sim, TOO_MANY))).toMatch(/cannot run.*needs at least.*in this process/);
    expect(sim.pinLog.filter((pins) => pins & ~Pin.Busy)).toEqual([]);
  });
});

test.each([
  [false, []],
  [true, [...Array(5).fill(Pin.Pass), Pin.Fail]],
])("the self-test lights verdict pins only if asked (%s)", async (showVerdicts, verdicts) => {
  const sim = simulate();
  expect((await sim.run(testController(sim.gauge, { showVerdicts }))).verdict).toBe("pass");
  expect([sim.pinLog.filter((pins) => pins & ~Pin.Busy), sim.pins]).toEqual([verdicts, 0]);
});

async function onePageController(port = 0) {
  const args = ["controller", "--listen", `127.0.0.1:${port}`, "--build", "core", "--pages", "1"];
  const running = launch(process.execPath, [MAIN, ...args]);
  return until(() => /tcp:\S+/.exec(running.errors + running.lines.join("\n"))?.[0]);
}

test("selftest --plan passes, fails with the lack, or has no part to try", async () => {
  const port = await onePageController();
  const selftest = ([plan]) => formgauge("selftest", "--port", port, "--plan", plan);
  expect(selftest(simulatedRing(720))).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(
      /can run this plan.* takes [\d.]+ KiB of its [\d.]+ KiB, and needs [\d.]+ ms.*\nPASS/,
    ),
  });
  expect(selftest(simulatedRing(TOO_MANY))).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/cannot run this plan.*needs at least.*\nFAIL/),
  });
  expect(selftest(ring({ folder: "in" }))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/watched folder/),
  });
});

test("a station warns before its first part, also of a controller that comes late, and stores nothing", async () => {
  const port = await freePort();
  const args = [...simulatedRing(TOO_MANY), "--start", "request", "--port", `tcp://127.0.0.1:${port}`];
  const running = await station(...args);
  await onePageController(port);
  await until(() => /Notice. The controller cannot run this plan \(36000 samples/.test(running.errors));
  expect(running.parts()).toEqual([]);
  await running.kill();
  const again = await station(...args);
  await until(() => again.errors.includes("Notice."));
  expect(again.errors.match(/cannot run this plan/g)).toHaveLength(1);
});

test("a station tries its last real part, which shows how many samples the probe gives", async () => {
  const probes = { head: { stdin: true, format: "pattern", pattern: "{angle};{1}" } };
  const args = [...ring({ probe: "head", radius: 10 }, { probes }), "--port", await onePageController()];
  const first = await station(...args);
  expect(first.errors).toContain("(720 samples, simulated)");
  first.child.stdin.end(ovalLines(0.002));
  await first.closed;
  expect(first.parts()).toMatchObject([{ verdict: "pass" }]);
  expect((await station(...args)).errors).toContain("can run this plan. A part (360 samples, from a stored part)");
});
