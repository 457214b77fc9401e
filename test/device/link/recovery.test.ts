import { describe, expect, test } from "vitest";
import { splitLines } from "../../../host/device/link/line-splitter.js";
import { MAX_REPLY_BYTES } from "../../../protocol/wire.js";
import { Pin, StartCause } from "../../../protocol/board.js";
import { evaluate, filtered, isRight, oval, series } from "./parts.js";
import { rewritten } from "./reference.js";
import { NOTHING, letterOf, simulate } from "./simulation.js";

const JOB = oval(720);
const LONG_UPLOAD = filtered(7200, 50);

async function expectRight(sim, job = JOB, options = {}) {
  expect(await sim.run(evaluate(sim.gauge, job, options))).toSatisfy((result) => isRight(job, result));
  expect(sim.pins).toBe(Pin.Pass);
}

async function expectLinkError(sim, message, withinMs) {
  const startMs = sim.nowMs;
  const error = await sim.outcome(evaluate(sim.gauge, JOB));
  expect(error).toMatchObject({ code: "link", message: expect.stringMatching(message) });
  expect(sim.nowMs - startMs).toBeLessThan(withinMs);
}

/** Calls `strike` on a fresh simulation at each of many moments of the job. */
async function atEveryMoment(strike) {
  const clean = simulate();
  await expectRight(clean);
  for (let atMs = 0; atMs < clean.nowMs; atMs += 0.3) {
    const sim = simulate();
    sim.after(atMs, () => strike(sim));
    const result = await sim.run(evaluate(sim.gauge, JOB));
    // A reset just after the job's end clears the pins again.
    expect([isRight(JOB, result), sim.pinLog.findLast(Boolean)], `at ${atMs} ms`).toEqual([true, Pin.Pass]);
  }
}

const once = (call) => {
  let called = false;
  return () => void (called || ((called = true), call()));
};
const garbage = (sim, length) => Buffer.from(series(length, () => Math.floor(256 * sim.random())));
const cut = (sim) => (sim.toBoard = sim.toHost = () => NOTHING);
const mend = (sim) => (sim.toBoard = sim.toHost = (line) => line);
const count = (sim, letter) => sim.sent.filter((line) => letterOf(line) === letter).length;

describe("noise", () => {
  test("a clean line carries each step once", async () => {
    const sim = simulate();
    sim.workMs = () => 8;
    await expectRight(sim, LONG_UPLOAD);
    expect(new Set(sim.sent.map((line) => String(rewritten(line, (words) => (words[1] = 0))))).size).toBe(
      sim.sent.length,
    );
    expect(sim.peakBufferedBytes).toBeGreaterThan(3400);
  });

  test("boot text and binary noise before every line cost nothing", async () => {
    const sim = simulate();
    const text = Buffer.from("I (312) boot: $ready! *\r\nW (313) \xe2", "latin1");
    sim.toBoard = sim.toHost = (line) => Buffer.concat([garbage(sim, 300), text, line]);
    await expectRight(sim);
    expect([count(sim, "B"), count(sim, "?")]).toEqual([1, 0]);
  });

  test("a terminal that adds carriage returns and echoes the host's lines does no harm", async () => {
    const sim = simulate();
    sim.toHost = (line) => Buffer.from(line.toString("latin1").replace("\n", "\r\n"), "latin1");
    sim.toBoard = (line) => (sim.say(line), sim.toHost(line));
    await expectRight(sim);
  });

  test("an endless line in either direction is dropped", async () => {
    const sim = simulate();
    const endless = (mark) => Buffer.from(mark + "P".repeat(20_000));
    const strike = once(() => {
      sim.module.receive(endless("$D"));
      for (let i = 0; i < 5; i++) sim.say(endless("!D"));
    });
    sim.beforeLine = (line) => letterOf(line) === "D" && strike();
    await expectRight(sim);
  });

  test("the splitter holds only a bounded part of an endless line", () => {
    const lines = [];
    const split = splitLines((line) => lines.push(line.length));
    return new Promise(setImmediate).then(() => {
      for (let i = 0; i < 4000; i++) split(Buffer.alloc(256, "P"));
      expect(lines.length).toBeGreaterThan(200);
      expect(Math.max(...lines)).toBeLessThan(5 * MAX_REPLY_BYTES);
    });
  });

  test("stale replies from an earlier job are ignored", async () => {
    const sim = simulate();
    const stale = [];
    sim.toHost = (line) => (stale.push(line), line);
    await expectRight(sim, oval(720, 0.001));
    // Each has the ticket and the step that the new job waits for.
    stale.shift();
    sim.toHost = (line) => Buffer.concat([stale.shift() ?? NOTHING, line]);
    await expectRight(sim);
    expect(count(sim, "B")).toBe(2);
  });

  test("whole lines that come twice run once", async () => {
    const sim = simulate();
    sim.toBoard = sim.toHost = (line) => Buffer.concat([line, line]);
    await expectRight(sim, filtered(600, 15));
  });

  test("a pause with no heartbeat causes a poll, and no lasting duplicates", async () => {
    const clean = simulate();
    await expectRight(clean, LONG_UPLOAD);
    const sim = simulate();
    sim.module.heartbeatLine = "";
    let lines = 0;
    sim.workMs = () => (++lines === 5 ? 600 : 3);
    await expectRight(sim, LONG_UPLOAD);
    expect([count(sim, "?"), count(sim, "D")]).toEqual([1, count(clean, "D")]);
  });
});

describe("a lost job is run again", () => {
  test("after a reset at any moment", () => atEveryMoment((sim) => sim.reset()));

  test("after a reset whose announcement is lost", () =>
    atEveryMoment((sim) => {
      sim.toHost = (line) => (letterOf(line) === "O" ? NOTHING : line);
      sim.reset();
    }));

  test("after a USB cable is pulled at any moment, and put back", () =>
    atEveryMoment((sim) => (sim.opened > 0 && count(sim, "B") > 0 ? sim.unplug(5000) : undefined)));

  test("after a serial cable is pulled at any moment, and put back", () =>
    atEveryMoment((sim) => {
      cut(sim);
      sim.after(count(sim, "B") > 0 ? 6000 : 3000, () => mend(sim));
    }));

  test("after a trap", async () => {
    const sim = simulate();
    const trap = once(() => {
      sim.module.exports = {
        ...sim.module.exports,
        receive: () => {
          throw new WebAssembly.RuntimeError("unreachable");
        },
      };
    });
    sim.beforeLine = (line) => letterOf(line) === "a" && trap();
    await expectRight(sim);
    expect(await sim.run(sim.gauge.info())).toMatchObject({ restartedAfterTrap: true });
  });

  test("after a memory cell changes between upload and seal", async () => {
    for (const [cell, bit] of [
      [0, 0],
      [300, 17],
      [719, 31],
    ]) {
      const sim = simulate();
      const { capacityBytes } = await sim.run(sim.gauge.info());
      const flip = once(() => (sim.module.memory[65536 - capacityBytes + 4 * cell + (bit >> 3)] ^= 1 << (bit & 7)));
      sim.beforeLine = (line) => letterOf(line) === "K" && flip();
      await expectRight(sim);
      expect(count(sim, "B")).toBe(2);
    }
  });
});

describe("a clear error comes in bounded time", () => {
  test("from a silent device, which works once it wakes", async () => {
    const sim = simulate();
    await sim.wait(10);
    cut(sim);
    await expectLinkError(sim, /does not answer.*power/, 4000);
    expect(sim.isOpen).toBe(false);
    mend(sim);
    await expectRight(sim);
  });

  test("at the wrong baud rate", async () => {
    const sim = simulate();
    sim.toBoard = (line) => (sim.say(garbage(sim, 8)), garbage(sim, line.length));
    await expectLinkError(sim, /sent \d+ bytes.*--baud/, 4000);
  });

  test("from another protocol version", async () => {
    const sim = simulate();
    sim.toHost = (line) => rewritten(line, (words) => words.splice(4, Infinity, 2));
    await expectLinkError(sim, /version 2, and this host version 1/, 100);
    expect(count(sim, "B")).toBe(0);
  });

  test("from a cable that stays out, and the gauge works when it is back", async () => {
    const sim = simulate();
    const pull = once(() => sim.unplug(60_000));
    sim.beforeLine = (line) => letterOf(line) === "D" && pull();
    await expectLinkError(sim, /Cannot open/, 9000);
    await sim.wait(60_000);
    expect(sim.pins).toBe(0);
    await expectRight(sim);
  });

  test("from a controller that falls silent in mid-job", async () => {
    const sim = simulate();
    sim.beforeLine = (line) => letterOf(line) === "D" && cut(sim);
    await expectLinkError(sim, /does not answer/, 10_000);
  });

  test.each([
    [StartCause.PowerOn, /was reset.*power supply/],
    [StartCause.Trap, /trapped and restarted/],
  ])("from a job that always restarts the controller (cause %i)", async (cause, message) => {
    const sim = simulate();
    sim.beforeLine = (line) => letterOf(line) === "a" && sim.reset(cause);
    await expectLinkError(sim, message, 1000);
    expect(sim.pins).toBe(0);
  });

  test("from a line that passes only short packets", async () => {
    const sim = simulate();
    sim.toBoard = (line) => (line.length > 100 ? NOTHING : line);
    await expectLinkError(sim, /damages too many bytes/, 120_000);
  });

  test("from a controller that computes for ever", async () => {
    const sim = simulate();
    sim.workMs = (line) => (letterOf(line) === "a" ? Infinity : 0.2);
    await expectLinkError(sim, /half an hour/, 31 * 60_000);
  });
});

describe("a long evaluation", () => {
  const slow = () => Object.assign(simulate(), { workMs: (line) => (letterOf(line) === "K" ? 120_000 : 0.2) });

  test("is not mistaken for a dead controller", async () => {
    const sim = slow();
    const reports = [];
    await expectRight(sim, JOB, { onProgress: (progress) => reports.push(progress) });
    expect([count(sim, "B"), count(sim, "?")]).toEqual([1, 0]);
    expect(reports.filter(({ computing }) => computing).length).toBeGreaterThan(2000);
    expect(reports.at(-1).sentBytes).toBe(reports.at(-1).totalBytes);
  });

  test("whose heartbeats are mostly lost does not have its buffer filled with polls", async () => {
    const sim = slow();
    sim.toHost = (line) => (letterOf(line) === "W" && sim.nowMs % 2000 > 100 ? NOTHING : line);
    await expectRight(sim);
    expect(count(sim, "B")).toBe(1);
  });

  test("that an earlier host left behind is waited for", async () => {
    const sim = simulate();
    const delays = [60_000];
    sim.workMs = () => delays.pop() ?? 0.2;
    await expectRight(sim);
    expect(count(sim, "H")).toBe(1);
  });
});
