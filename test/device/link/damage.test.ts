import { describe, expect, test } from "vitest";
import { GaugeError } from "../../../host/index.js";
import { Pin } from "../../../protocol/board.js";
import { LONG, evaluate, filtered, isRight, oval, report, seeded, twisted } from "./parts.js";
import { FAULTS, damaging, noisy, simulate } from "./simulation.js";

describe.each(["toBoard", "toHost"])("one fault on the way %s", (direction) => {
  // The short exchange has the greeting, an upload, a filter and results; the long one a solver's too.
  const job = LONG ? oval(120) : filtered(60, 3);

  test.each(Object.keys(FAULTS))("a %s at any byte changes nothing", async (fault) => {
    let position = 0;
    for (; ; position++) {
      const sim = simulate();
      const gaps = [Infinity, position];
      sim[direction] = damaging(
        seeded(position + 1),
        () => gaps.pop(),
        () => FAULTS[fault],
      );
      const result = await sim.run(evaluate(sim.gauge, job));
      if (sim[direction].count === 0) break;
      expect([isRight(job, result), sim.pinLog], `byte ${position}`).toEqual([true, [Pin.Busy, Pin.Pass]]);
    }
    expect(position).toBeGreaterThan(150);
    report(`${fault} ${direction}: ${position} positions`);
  });
});

function randomJob(random) {
  const sizeMm = 0.001 + 0.003 * random();
  const scale = 1 + Math.floor(random() * 10);
  const choice = random();
  if (choice < 0.01) return filtered(3600, 50, sizeMm);
  if (choice < 0.4) return oval(36 * scale, sizeMm);
  return choice < 0.7 ? filtered(60 * scale, 3, sizeMm) : twisted(8 * scale, 2 * sizeMm, random);
}

async function runNoisily(jobs, share) {
  const sim = simulate({ seed: 7 });
  sim.toBoard = noisy(sim.random, share);
  sim.toHost = noisy(sim.random, share);
  // Now faster than the line and now slower, so that the buffer fills.
  sim.workMs = () => (sim.random() < 0.02 ? 120 : 3) * sim.random();
  let completed = 0;
  for (let i = 0; i < jobs; i++) {
    const job = randomJob(sim.random);
    const result = await sim.outcome(evaluate(sim.gauge, job));
    sim.sent = [];
    if (result instanceof GaugeError) {
      expect(result.code).toBe("link");
      continue;
    }
    expect([isRight(job, result), sim.pins], `job ${i}`).toEqual([true, job.expected > 0.005 ? Pin.Fail : Pin.Pass]);
    completed++;
  }
  const damaged = sim.toBoard.count + sim.toHost.count;
  report(`share ${share}: ${completed} of ${jobs} complete, ${damaged} bytes damaged, ${sim.nowMs / jobs} ms a job`);
  expect(damaged).toBeGreaterThan(jobs);
  return { completed, sim };
}

test("with one byte in 1,000 damaged, no result is wrong and 99 % of jobs complete", async () => {
  const jobs = LONG ? 10_000 : 400;
  const { completed, sim } = await runNoisily(jobs, 1e-3);
  expect(completed).toBeGreaterThanOrEqual(0.99 * jobs);
  expect(sim.peakBufferedBytes).toBeGreaterThan(0.8 * sim.board.windowBytes);
});

test("with one byte in 60 damaged, jobs fail but no result is wrong", async () => {
  const jobs = LONG ? 40 : 8;
  expect((await runNoisily(jobs, 1 / 60)).completed).toBeLessThan(jobs);
});
