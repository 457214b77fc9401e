// What a plant does to a database: locks it, sets its clock, restores it, and gives it to two stations.
import { copyFileSync, cpSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { DatabaseSync } from "@photostructure/sqlite";
import mqtt from "mqtt";
import { describe, expect, onTestFinished, test } from "vitest";
import { copyVersion1, holdLock, scratchFolder } from "../store/fixtures.js";
import { exportedRows, serve, SHAFT, station, stationArgs, until } from "./harness.js";
import { MOSQUITTO, plant } from "./plant.js";

const DAY_MS = 86_400_000;
const idsOf = (parts) => parts.map(({ id }) => id);

function query(db, sql) {
  const database = new DatabaseSync(db, { returnArrays: true, timeout: 10_000 });
  const rows = database.prepare(sql).all();
  database.close();
  return rows.flat();
}

async function measure(running, count) {
  const parts = [];
  while (parts.length < count) parts.push(await running.post("start", {}));
  return parts;
}

/** Resolves once a monitor has these parts, and no others. */
async function expectGathered(site, ids) {
  const gathered = () => query(site.db("monitor"), "SELECT id FROM parts ORDER BY id");
  await until(() => gathered().length >= ids.length, 15_000).catch(() => {});
  expect(gathered()).toEqual(ids.toSorted());
}

async function listen(site) {
  const client = await mqtt.connectAsync(site.url);
  onTestFinished(() => void client.end(true));
  const heard = { parts: [], resent: [], status: [], ask: [] };
  client.on("message", (topic, payload) => heard[topic.split("/")[3]].push({ topic, ...JSON.parse(`${payload}`) }));
  await client.subscribeAsync("formgauge/v1/#", { qos: 1 });
  return heard;
}

/** Each status is one round of a station's upkeep. */
async function awaitUpkeep(heard) {
  const before = heard.status.length;
  await until(() => heard.status.length >= before + 3);
}

/** A clock for child processes, which `set` moves while they run. */
function falseClock() {
  const folder = scratchFolder();
  const [offset, preload] = [join(folder, "offset"), join(folder, "clock.cjs")];
  const set = (days) => (writeFileSync(`${offset}.new`, `${days * DAY_MS}`), renameSync(`${offset}.new`, offset));
  set(0);
  writeFileSync(
    preload,
    `const trueNow = Date.now;
     Date.now = () => trueNow() + Number(require("node:fs").readFileSync(${JSON.stringify(offset)}, "utf8"));
     Date = new Proxy(Date, { construct: (real, args) => new real(...(args.length ? args : [Date.now()])) });`,
  );
  return {
    set,
    env: { ...process.env, NODE_OPTIONS: `${process.env.NODE_OPTIONS} --require ${JSON.stringify(preload)}` },
  };
}

describe.skipIf(!MOSQUITTO)("with mosquitto", () => {
  async function startPlant() {
    const site = await plant();
    const broker = await site.broker();
    const flags = (name) => ["--name", name, "--mqtt", site.url, "--simulate", "--start", "request"];
    const start = (db, name, options) => serve(stationArgs(SHAFT, db, ...flags(name)), options);
    return { site, broker, start, heard: await listen(site) };
  }

  test("under another program's locks a station starts and publishes, and a monitor stores afterwards", async () => {
    const { site, start, heard } = await startPlant();
    const db = site.db("one");
    const [first, monitor] = await Promise.all([
      station(SHAFT, db, "--name", "one", "--simulate", "3"),
      site.monitor(),
    ]);
    await first.closed;
    const ids = idsOf(first.parts());
    // Traces that are due for pruning.
    query(db, "UPDATE parts SET steady_ms = -1e10 WHERE number = 1");
    const releases = [db, site.db("monitor")].map((path) => holdLock(path));
    const running = await start(db, "one");
    await until(() => heard.status.at(-1)?.publishedThrough === 3);
    await until(async () => (await monitor.get("status")).broker.ok);
    await awaitUpkeep(heard);
    expect([running, monitor].map(({ child }) => child.exitCode)).toEqual([null, null]);
    for (const release of releases) release();
    await expectGathered(site, ids);
    await until(() => query(db, "SELECT published_through, sum(has_traces) FROM outbox, parts").join() === "3,2");
    expect(idsOf(heard.parts.map(({ part }) => part))).toEqual(ids);
  });

  test("a clock that jumps takes no traces, and leaves station and monitor in order", async () => {
    const { site, start, heard } = await startPlant();
    const [db, clock] = [site.db("one"), falseClock()];
    const monitor = await site.monitor();
    let running = await start(db, "one", clock);
    const made = await measure(running, 2);
    clock.set(400);
    made.push(...(await measure(running, 1)));
    await awaitUpkeep(heard);
    await running.kill();
    clock.set(800);
    running = await start(db, "one", clock);
    for (const days of [800, -400, 0]) {
      clock.set(days);
      made.push(...(await measure(running, 1)));
    }
    const ids = idsOf(made);
    const daysOff = made.map(({ measuredAt }) => Math.round((Date.parse(measuredAt) - Date.now()) / DAY_MS) || 0);
    expect(daysOff).toEqual([0, 0, 400, 800, -400, 0]);
    expect(query(db, "SELECT count(DISTINCT part) FROM traces")).toEqual([6]);
    await expectGathered(site, ids);
    await until(async () => (await monitor.get("status")).series[0].status?.lastPartId === ids[5]);
    const [from, to] = [-DAY_MS, DAY_MS].map((ms) => new Date(Date.now() + ms).toISOString());
    for (const { get } of [running, monitor]) {
      const [{ recent, day }] = (await get("status")).series;
      expect(idsOf(recent)).toEqual(ids);
      expect(day.pass + day.fail + day.undecided).toBe(3);
      expect(idsOf((await get("trends?series=1")).parts)).toEqual(ids);
      expect(idsOf((await get("parts")).parts)).toEqual(ids.toReversed());
      expect(idsOf((await get(`parts?from=${from}&to=${to}`)).parts)).toEqual([ids[5], ids[1], ids[0]]);
    }
    expect(idsOf(exportedRows(site.db("monitor")))).toEqual(ids);
  });

  const RESTORES = {
    "over itself": (backup, db) => copyFileSync(join(backup, "parts.db"), db),
    "with its whole folder": (backup, db) => cpSync(backup, dirname(db), { recursive: true }),
  };

  test.each(Object.keys(RESTORES))("a monitor that was away gets every part of a database restored %s", async (way) => {
    const { site, broker, heard: before } = await startPlant();
    const [db, backup] = [join(scratchFolder(), "parts.db"), scratchFolder()];
    const ids = [];
    const run = (...more) => station(SHAFT, db, "--mqtt", site.url, "--simulate", ...more);
    const runToEnd = async (count) => {
      const running = await run(count);
      expect(await running.closed).toBe(0);
      ids.push(...idsOf(running.parts()));
    };
    const [monitor] = await Promise.all([site.monitor(), runToEnd("2")]);
    cpSync(dirname(db), backup, { recursive: true });
    const lost = await run("--start", "request");
    ids.push(...idsOf(await measure(lost, 2)));
    await expectGathered(site, ids);
    await Promise.all([monitor.kill(), lost.kill("SIGTERM")]);
    expect(new Set(before.parts.map(({ database }) => database)).size).toBe(1);

    RESTORES[way](backup, db);
    await runToEnd("3");
    await broker.kill();
    await site.broker();
    const after = await listen(site);
    await Promise.all([site.monitor(), run("--start", "request")]);
    await expectGathered(site, ids);
    expect(after.parts).toEqual([]);
    if (way === "with its whole folder") return;
    // What a monitor of version 0.1 needs: only the new parts, counted from 1 under a new identity, and word of the old.
    const { database } = before.parts[0];
    const names = after.resent.map((sent) => `${sent.database === database} ${sent.number} ${sent.part.id}`);
    expect([...new Set(names)]).toEqual(ids.slice(4).map((id, at) => `false ${at + 1} ${id}`));
    await until(() => after.status.some((status) => status.database === database && status.publishedThrough === 2));
  });

  test("stations on one database stay connected, and each part goes once to its own station's topic", async () => {
    const { site, broker, start, heard } = await startPlant();
    // It has a fourth part, of another station, that was never published.
    const db = copyVersion1("station", site.db("shared"));
    copyVersion1("monitor", site.db("monitor"));
    const [identity] = query(db, "SELECT database FROM outbox");
    const one = await start(db, "one");
    await until(() => query(db, "SELECT published_through FROM outbox")[0] === 4);
    const [two, silent] = await Promise.all([
      start(db, "two"),
      station(SHAFT, db, "--name", "three", "--simulate", "--start", "request"),
      site.monitor(),
    ]);
    const made = (await Promise.all([measure(one, 4), measure(two, 4)])).flat();
    await two.kill("SIGTERM");
    made.push(...(await measure(silent, 1)));
    await expectGathered(site, query(db, "SELECT id FROM parts"));
    await until(() => heard.parts.length > made.length);
    const sent = heard.parts.map(({ topic, database, part }) => `${database} ${topic} ${part.id}`);
    const expected = made.map(({ station, id }) => `${identity} formgauge/v1/${station}/parts ${id}`);
    expect(sent[0]).toContain(`${identity} formgauge/v1/Grinder%201/parts`);
    expect(sent.slice(1).sort()).toEqual(expected.sort());
    expect(broker.errors).not.toMatch(/already connected|taken over/);
  });
});
