// Runs the built command as users do. Everything listens on loopback, on ports that the system picks.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import ModbusRTU from "modbus-serial";
import Papa from "papaparse";
import { onTestFinished, vi } from "vitest";
import { stringify } from "yaml";

export const MAIN = fileURLToPath(new URL("../../../dist/formgauge.cjs", import.meta.url));
export const SHAFT = fileURLToPath(new URL("../../../examples/shaft.yaml", import.meta.url));

export const until = (condition, timeout = 30_000) => vi.waitUntil(condition, { timeout, interval: 15 });

export function findProgram(name) {
  return ["/usr/bin", "/usr/sbin", "/usr/local/bin"].map((folder) => join(folder, name)).find(existsSync);
}

/** A child process that ends with the test. */
export function launch(program, args, options = {}) {
  const child = spawn(program, args, options);
  const closed = once(child, "close").then(([code]) => code);
  const kill = (signal = "SIGKILL") => (child.kill(signal), closed);
  const running = { child, closed, kill, lines: [], errors: "" };
  createInterface(child.stdout).on("line", (line) => running.lines.push(line));
  child.stderr.on("data", (chunk) => (running.errors += chunk));
  child.stdin.on("error", () => {});
  onTestFinished(async () => void (await kill()));
  return running;
}

export function formgauge(...args) {
  return spawnSync(process.execPath, [MAIN, ...args], { encoding: "utf8", timeout: 60_000, maxBuffer: 1e9 });
}

/** Resolves once the command has printed its dashboard's address. */
export async function serve(args, options) {
  const running = launch(process.execPath, [MAIN, ...args], options);
  const url = await until(() => {
    const address = /Dashboard: (\S+)/.exec(running.errors + running.lines.join("\n"))?.[1];
    if (!address && running.child.exitCode !== null) throw new Error(running.errors);
    return address;
  });
  const call = async (path, init) => (await fetch(url + path, init)).json();
  return Object.assign(running, {
    url,
    get: (path) => call(`api/${path}`),
    post: (path, body) => call(`api/${path}`, { method: "POST", body: JSON.stringify(body) }),
    parts: () => running.lines.map((line) => JSON.parse(line)),
  });
}

export const stationArgs = (plan, db, ...more) => [
  "station",
  plan,
  "--db",
  db,
  "--listen",
  "127.0.0.1:0",
  "--json",
  ...more,
];
export const station = (...args) => serve(stationArgs(...args));

export function exportedRows(db) {
  const { stdout, stderr, status } = formgauge("export", "--db", db, "--format", "csv");
  if (status !== 0) throw new Error(stderr);
  return Papa.parse(stdout, { header: true, skipEmptyLines: true }).data;
}

export async function listening(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}

export async function freePort() {
  const server = createServer();
  const port = await listening(server);
  await new Promise((resolve) => server.close(resolve));
  return port;
}

export async function connectPlc(running) {
  const plc = new ModbusRTU();
  await plc.connectTCP("127.0.0.1", { port: Number(/Modbus TCP: \S+:(\d+)/.exec(running.errors)[1]) });
  plc.setTimeout(10_000);
  onTestFinished(() => plc.destroy(() => {}));
  const bits = async () => {
    const { data } = await plc.readDiscreteInputs(0, 7);
    return ["ready", "busy", "pass", "fail", "no result", "undecided", "simulated"].filter((_, at) => data[at]).join();
  };
  const pulse = async () => (await plc.writeCoil(0, false), plc.writeCoil(0, true));
  return Object.assign(plc, { bits, pulse });
}

/** A plan for one ring, whose roundness may be 0.01 mm. */
export function ringPlan(folder, source, station = {}, more = {}) {
  const checks = [{ name: "round", feature: "ring", spec: "roundness | 0.01" }];
  const plan = { part: "Ring", station, features: { ring: { type: "circle", source } }, checks, ...more };
  writeFileSync(join(folder, "plan.yaml"), stringify(plan));
  return [join(folder, "plan.yaml"), join(folder, "parts.db")];
}

/** An oval: its roundness is twice the amplitude, and its peaks and valleys fall on whole degrees. */
export const oval = (amplitudeMm, degrees) => (amplitudeMm * Math.cos((degrees * Math.PI) / 90)).toFixed(7);

export function ovalLines(amplitudeMm, { to = 360, prefix = "" } = {}) {
  return Array.from({ length: to }, (_, degrees) => `${prefix}${degrees};${oval(amplitudeMm, degrees)}\n`).join("");
}
