// The built command at both ends of a real connection.
import { execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, expect, test } from "vitest";
import { connect } from "../../../host/index.js";
import { evaluate, isRight, oval } from "./parts.js";

const MAIN = JSON.parse(readFileSync("package.json", "utf8")).bin.formgauge;
const EVAL = ["eval", "roundness | 0.005 G50-", "examples/trace.csv", "--json"];
const hasSocat = spawnSync("socat", ["-V"]).status === 0;
const cleanups = [];

afterEach(async () => {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
});

const formgauge = (...args) =>
  new Promise((resolve) =>
    execFile(process.execPath, [MAIN, ...args], (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    ),
  );

/** Resolves once the program has printed `ready`. */
function start(command, args, ready) {
  const child = spawn(command, args);
  const exited = once(child, "close");
  const stop = () => (child.kill(), exited);
  cleanups.push(stop);
  let output = "";
  return new Promise((resolve, reject) => {
    const hear = (chunk) => {
      const match = ready.exec((output += chunk));
      if (match) resolve({ place: match[1], stop, exited, output: () => output });
    };
    child.stdout.on("data", hear);
    child.stderr.on("data", hear);
    exited.then(() => reject(new Error(output)), reject);
  });
}

const startController = (...args) => start(process.execPath, [MAIN, "controller", ...args], / on (\S+)\r?\n/);

async function expectSameAsInProcess(port) {
  const runs = await Promise.all([formgauge(...EVAL), formgauge(...EVAL, "--port", port)]);
  const [here, there] = runs.map(({ stdout }) => JSON.parse(stdout));
  expect(there).toMatchObject({ value: here.value, verdict: here.verdict, controller: { build: "core" } });
  expect([runs[1].status, here.value > 0]).toEqual([runs[0].status, true]);
}

test.skipIf(!hasSocat)("eval reaches a controller over a pair of pseudo-terminals (needs socat)", async () => {
  const folder = mkdtempSync(join(tmpdir(), "formgauge-link-"));
  cleanups.push(() => rmSync(folder, { recursive: true }));
  const ends = ["a", "b"].map((name) => join(folder, name));
  const socat = await start("socat", ["-d", "-d", ...ends.map((end) => `pty,raw,echo=0,link=${end}`)], /transfer loop/);
  const controller = await startController("--port", ends[0], "--build", "core", "--pages", "1");
  await expectSameAsInProcess(ends[1]);
  // The port is free again for a second host.
  expect(await formgauge("selftest", "--port", ends[1])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Runtime +node\n.*core.*\n +Capacity/),
  });
  await socat.stop();
  expect((await controller.exited)[0]).toBe(2);
  expect(controller.output()).toMatch(/was lost/);
});

test("eval and selftest reach a controller over TCP", async () => {
  const { place } = await startController("--listen", "127.0.0.1:0", "--build", "core", "--pages", "1");
  await expectSameAsInProcess(place);
  const { status, stdout } = await formgauge("selftest", "--port", place, "--json");
  expect([status, JSON.parse(stdout)]).toMatchObject([0, { verdict: "pass", controller: { lineBytes: 256 } }]);
});

test("the library outlasts a restart of the controller, and then its absence is an error", async () => {
  const first = await startController("--listen", "127.0.0.1:0");
  const gauge = await connect({ port: first.place });
  cleanups.push(() => gauge.close());
  await first.stop();
  const result = evaluate(gauge, oval(720));
  const second = await startController("--listen", first.place.slice("tcp://".length));
  expect(isRight(oval(720), await result)).toBe(true);
  await second.stop();
  await expect(connect({ port: first.place })).rejects.toThrow(/Cannot connect.*ECONNREFUSED/);
});

test("ports prints a list", async () => {
  const { status, stdout } = await formgauge("ports", "--json");
  expect([status, JSON.parse(stdout)]).toEqual([0, { ports: expect.any(Array) }]);
});

test.each([
  [["controller"], /--port PATH or --listen/],
  [["controller", "--listen", "localhost"], /HOST:PORT/],
  [[...EVAL, "--port", join(tmpdir(), "formgauge-no-such-port")], /Cannot open.*formgauge ports/s],
])("%j gives a cause and a remedy", async (args, message) => {
  expect(await formgauge(...args)).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
});
