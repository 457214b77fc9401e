import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { GaugeError } from "../../../host/index.js";
import { decodeReply, encodeRequest } from "../../../host/device/link/packets.js";
import { HostedModule } from "../../../host/device/link/hosted-module.js";
import { MAX_REPLY_BYTES, Status } from "../../../protocol/wire.js";
import { ODD_WORDS, absurdJob } from "./absurd-jobs.js";
import { LONG, filtered, oval, report, seeded, series, twisted } from "./parts.js";
import { rewritten, sealed } from "./reference.js";
import { ONE_PAGE, letterOf, simulate } from "./simulation.js";

const JOBS_PER_BATCH = 100;
const HANG_MS = 30_000;

function mutated(bytes, random) {
  const list = [...bytes];
  for (let edits = 1 + Math.floor(3 * random() ** 2); edits > 0; edits--) {
    const byte = random() < 0.8 ? 0x30 + Math.floor(64 * random()) : Math.floor(256 * random());
    const inserted = random() < 0.7 ? [byte] : series(Math.floor(12 * random() ** 2), () => byte);
    list.splice(Math.floor(random() * list.length), Math.floor(2 * random()), ...inserted);
  }
  return Buffer.from(list);
}

const garbage = (random) => Buffer.from(series(Math.floor(300 * random() ** 2), () => Math.floor(256 * random())));

describe.each(["core", "full"])("the %s module", (build) => {
  test("neither traps nor hangs on random, mutated and absurd lines", () => {
    const counts = { lines: 0, slowestMs: 0 };
    const succeeded = new Set();
    let seed = 0;
    const hear = (line) => {
      if (line.length > MAX_REPLY_BYTES || line[0] !== "!") throw new Error(`Seed ${seed}: ${line}`);
      const reply = decodeReply(line.slice(0, -1));
      if (reply.status === Status.Ok) succeeded.add(line[1]);
    };
    const module = new HostedModule({ ...ONE_PAGE, build }, hear);
    const send = (bytes) => (counts.lines++, module.receive(bytes));

    function runJob() {
      const random = seeded(++seed);
      const share = random() < 0.5 ? 0 : 0.1;
      const startMs = performance.now();
      for (const [step, [letter, digits]] of absurdJob(random, build === "full").entries()) {
        const op = random() < share / 4 ? 0x30 + Math.floor(79 * random()) : letter.charCodeAt(0);
        const line = encodeRequest(op, seed, step, step, random() < share ? mutated(digits, random) : digits);
        if (share > 0) send(random() < 0.7 ? mutated(line, random) : garbage(random));
        send(line);
      }
      counts.slowestMs = Math.max(counts.slowestMs, performance.now() - startMs);
    }

    while (counts.lines < (LONG ? 500_000 : 25_000)) {
      try {
        // Only a script's time-out can stop a loop inside the module.
        runInNewContext("run()", { run: () => series(JOBS_PER_BATCH, runJob) }, { timeout: HANG_MS });
      } catch (error) {
        throw new Error(`Seed ${seed}: ${error.message}`, { cause: error });
      }
    }
    report(`${build}: ${JSON.stringify({ ...counts, jobs: seed })}`);
    expect([...succeeded]).toEqual(
      expect.arrayContaining([..."BCDKLASXFTRMNrvgamde", ...(build === "full" ? "PUhwyt" : "")]),
    );
  });
});

describe("the host", () => {
  const jobs = [
    oval(72),
    filtered(120, 3),
    twisted(30, 0.003, seeded(1)),
    { ...oval(72), spec: "roundness | 0.005 GE" },
    { spec: "cylindricity | 0.005", data: { ...oval(72).data, z: series(72, (i) => 10 * (i % 3)) } },
    { spec: "roundness | 0.005 G15-X", data: { x: series(60, (i) => Math.cos(i)), y: series(60, (i) => Math.sin(i)) } },
  ];

  test("takes no random or mutated line for a reply, unless its CRC fits", async () => {
    const sim = simulate();
    const lines = [];
    sim.toHost = (line) => (lines.push(line.subarray(0, -1)), line);
    for (const { spec, data } of jobs) await sim.run(sim.gauge.evaluate(spec, data));
    let resealed = 0;
    const total = LONG ? 1_000_000 : 50_000;
    for (let i = 0; i < total; i++) {
      const line = lines[i % lines.length];
      const text = (i % 10 === 0 ? garbage(sim.random) : mutated(line, sim.random)).toString("latin1");
      if (i % 3 === 0) resealed += decodeReply(sealed(text.slice(0, -9)).slice(0, -1)) ? 1 : 0;
      else if (decodeReply(text) && !text.includes(line.toString("latin1"))) throw new Error(`It took ${text}`);
    }
    expect(resealed).toBeGreaterThan(total / 20);
  });

  test("gives a result or a GaugeError, whatever a controller answers", async () => {
    const outcomes = { result: 0 };
    for (let seed = 1; seed <= (LONG ? 3000 : 300); seed++) {
      const sim = simulate({ seed, build: "full" });
      const { random } = sim;
      const lie = (words) => {
        const at = Math.floor(random() * words.length);
        if (random() < 0.1) words.length = at;
        else
          words[at] =
            random() < 0.5 ? ODD_WORDS[Math.floor(random() * ODD_WORDS.length)] : words[at] ^ (1 << (32 * random()));
      };
      const shareOf = (letter) => (letter >= "a" ? 0.3 : 0.03);
      sim.toHost = (line) => (random() < shareOf(letterOf(line)) ? rewritten(line, lie) : line);
      const { spec, data } = jobs[seed % jobs.length];
      const options = { plot: random() < 0.5, analysis: random() < 0.5 };
      const outcome = await sim.outcome(sim.gauge.evaluate(spec, data, options)).catch((error) => error);
      const kind = outcome instanceof GaugeError ? outcome.code : "result";
      if (kind === "result") expect(outcome.stack ?? Number.isFinite(outcome.value), `seed ${seed}`).toBe(true);
      outcomes[kind] = (outcomes[kind] ?? 0) + 1;
    }
    report(JSON.stringify(outcomes));
    expect(Math.min(outcomes.result, outcomes.link)).toBeGreaterThan(10);
  });
});
