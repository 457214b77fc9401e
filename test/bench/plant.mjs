// A monitor on PostgreSQL with a year's parts, while 50 stations publish and the database and the broker each crash.
// The stations' files, outboxes and MQTT are real. They share this process, and store copies of one measured shaft.
import { execFileSync, spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { loadavg } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout } from "node:timers/promises";
import { Publisher } from "../../dist/host/production/station/mqtt/publisher.js";
import { Store } from "../../dist/host/production/store/database.js";
import { openDatabase } from "../../dist/host/production/store/open.js";
import { newPartId, readPartsAfter, savePart } from "../../dist/host/production/store/parts.js";
import { projectPath } from "../../hardware/tools.mjs";
import { POSTGRES, runSql, startPostgres } from "../support/postgres.mjs";
import { filledId, fillPlant, stationName, YEAR_MS } from "./plant-fill.mjs";

const STORED = Number(process.env.FORMGAUGE_BENCH_PARTS ?? 5_000_000);
const STATIONS = 50;
const OUTAGE_MS = 10_000;
const PATIENCE_MS = 120_000;
const RUNS = 21;
const MAIN = projectPath("dist/formgauge.cjs");
const MOSQUITTO = ["/usr/sbin/mosquitto", "/usr/local/sbin/mosquitto"].find(existsSync);

async function freePort() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Resolves once it has printed what `ready` matches. */
async function launch(program, args, ready) {
  const child = spawn(program, args);
  const closed = once(child, "close");
  const match = await new Promise((resolve, reject) => {
    for (const input of [child.stdout, child.stderr])
      createInterface(input).on("line", (line) => ready.test(line) && resolve(ready.exec(line)));
    closed.then(() => reject(new Error(`${program} ended.`)));
  });
  return { match, kill: () => (child.kill("SIGKILL"), closed) };
}

function measureShaft(scratch) {
  const db = join(scratch, "shaft.db");
  const args = ["station", projectPath("examples/shaft.yaml"), "--simulate", "1", "--listen", "127.0.0.1:0"];
  execFileSync(process.execPath, [MAIN, ...args, "--db", db], { stdio: "ignore" });
  const store = Store.open(db);
  const [{ part }] = readPartsAfter(store, 0, 1);
  store.close();
  return part;
}

function startStation(number, scratch, brokerUrl, model, madeIds) {
  const series = { station: stationName(number), part: model.part, simulated: true };
  const status = { ...series, phase: "judged", start: "auto", partCount: 0, devices: [] };
  const stop = (error) => Promise.reject(error);
  const station = Object.assign(new EventEmitter(), { status: () => status, stop, extraDevices: [] });
  const store = Store.open(join(scratch, `${number}.db`));
  const publisher = new Publisher(brokerUrl, station, store);
  const measure = () => {
    const part = { ...model, ...series, id: newPartId(Date.now()), measuredAt: new Date().toISOString() };
    savePart(store, { ...part, batch: "new", machine: `M${number % 20}`, spindle: "1", operator: "O10", tool: "T1" });
    madeIds.push(part.id);
    Object.assign(status, { lastPartId: part.id, partCount: status.partCount + 1 });
    station.emit("part");
    station.emit("change");
  };
  const timer = setInterval(measure, 1000);
  return { pause: () => clearInterval(timer), close: () => publisher.close().then(() => store.close()) };
}

async function timePages(url, model) {
  const timed = async (path) => {
    const startMs = performance.now();
    const response = await fetch(`${url}api/${path}`);
    const answer = await response.json();
    if (!response.ok) throw new Error(JSON.stringify(answer));
    return { ms: performance.now() - startMs, answer };
  };
  const row = (page, times) => {
    const [median, slowest] = [times.sort((one, other) => one - other)[times.length >> 1], times.at(-1)];
    return { page, requests: times.length, "median ms": Math.round(median), "slowest ms": Math.round(slowest) };
  };
  const longAgo = new Date(Date.now() - YEAR_MS / 2).toISOString().slice(0, 10);
  const filters = ["station=Station 7", "verdict=fail", `failed=${model.results[0].name}`, "batch=B3", "operator=O2"];
  const pages = [
    ...["status", "choices", "log", `parts/${filledId(100)}`, "parts"],
    ...[...filters, `to=${longAgo}`, "station=Station 7&verdict=fail&tool=T3"].map((filter) => `parts?${filter}`),
    ...["parts=200", "parts=1000", "batch=B3", "operator=O2", `to=${longAgo}`].map((more) => `trends?series=7&${more}`),
  ];
  const rows = [];
  for (const page of pages) {
    const times = [];
    while (times.length < RUNS) times.push((await timed(page)).ms);
    rows.push(row(page, times));
  }
  const times = [];
  for (let cursor = ""; cursor !== undefined;) {
    const { ms, answer } = await timed(`parts?search=nowhere&cursor=${cursor}`);
    times.push(ms);
    ({ cursor } = answer);
  }
  return [...rows, row("parts?search=nowhere, to the end", times)];
}

/** Seconds until the database holds every part that the stations had made when it was called. */
async function catchUp(url, madeIds) {
  const startMs = performance.now();
  for (
    let lacking = [...madeIds];
    lacking.length > 0 && performance.now() - startMs < PATIENCE_MS;
    await setTimeout(1000)
  ) {
    const sql = `SELECT unnest('{${lacking}}'::text[]) AS id EXCEPT SELECT id FROM formgauge.parts WHERE number > ${STORED}`;
    lacking = (await runSql(url, sql)).map(({ id }) => id);
  }
  return ((performance.now() - startMs) / 1000).toFixed(0);
}

async function requireEachOnce(url, madeIds, model) {
  const stored = (await runSql(url, `SELECT id FROM formgauge.parts WHERE number > ${STORED}`)).map(({ id }) => id);
  const [{ counted, results }] = await runSql(
    url,
    `SELECT (SELECT sum(count) FROM formgauge.tallies) - ${STORED} AS counted,
       (SELECT count(*) FROM formgauge.results WHERE part > ${STORED}) AS results`,
  );
  console.log(`${madeIds.length} parts made, ${stored.length} stored, ${counted} counted, with ${results} results`);
  const isWhole = +counted === madeIds.length && +results === madeIds.length * model.results.length;
  if (!isWhole || `${stored.sort()}` !== `${madeIds.toSorted()}`) throw new Error("Parts were lost or doubled.");
}

export async function benchPlant(scratch) {
  if (!POSTGRES || !MOSQUITTO) return [{ skipped: "plant: it needs postgresql and mosquitto" }];
  const model = measureShaft(scratch);
  const brokerPort = await freePort();
  const brokerUrl = `mqtt://127.0.0.1:${brokerPort}`;
  writeFileSync(join(scratch, "broker.conf"), `listener ${brokerPort} 127.0.0.1\nallow_anonymous true\n`);
  const startBroker = () => launch(MOSQUITTO, ["-c", join(scratch, "broker.conf")], /running/);
  const [stations, madeIds] = [[], []];
  let broker, monitor;
  // These two only spare the filling its log.
  const server = await startPostgres(await freePort(), { wal_level: "minimal", max_wal_senders: 0 });
  try {
    const url = await server.newDatabase();
    await (await openDatabase(url)).close();
    await fillPlant(url, { parts: STORED, stations: STATIONS, model, endMs: Date.now() });
    const [{ size }] = await runSql(url, "SELECT pg_size_pretty(pg_database_size(current_database())) AS size");
    console.log(`${STORED} parts filled in, ${size}`);

    broker = await startBroker();
    const args = ["monitor", "--mqtt", brokerUrl, "--db", url, "--listen", "127.0.0.1:0"];
    monitor = await launch(process.execPath, [MAIN, ...args], /Dashboard: (\S+)/);
    for (let number = 1; number <= STATIONS; number++, await setTimeout(1000 / STATIONS))
      stations.push(startStation(number, scratch, brokerUrl, model, madeIds));
    const startMs = performance.now();
    const outages = [
      ["database", server.crash, server.start],
      ["broker", () => broker.kill(), async () => (broker = await startBroker())],
    ];
    for (const [name, crash, start] of outages) {
      await setTimeout(OUTAGE_MS);
      await crash();
      await setTimeout(OUTAGE_MS);
      await start();
      console.log(`caught up ${await catchUp(url, madeIds)} s after the ${name} was back`);
    }
    const rows = await timePages(monitor.match[1], model);
    for (const station of stations) station.pause();
    const rate = (1000 * madeIds.length) / (performance.now() - startMs);
    console.log(`${rate.toFixed(1)} parts a second, at a load average of ${loadavg()[0].toFixed(1)}`);
    await catchUp(url, madeIds);
    await requireEachOnce(url, madeIds, model).catch((error) => (console.error(error.message), (process.exitCode = 1)));
    return rows;
  } finally {
    await Promise.all(stations.map((station) => (station.pause(), station.close())));
    await Promise.all([monitor?.kill(), broker?.kill()]);
    await server.remove();
  }
}
