// What a monitor does with its database, on SQLite and on PostgreSQL.
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import mqtt from "mqtt";
import Papa from "papaparse";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { Access } from "../../../host/apps/dashboard/access.js";
import { serveDashboard } from "../../../host/apps/dashboard/server.js";
import { receivedThrough, receivePart } from "../../../host/production/store/inbox.js";
import { openDatabase } from "../../../host/production/store/open.js";
import { POSTGRES_MIGRATIONS } from "../../../host/production/store/postgres-migrations.js";
import { Postgres } from "../../../host/production/store/postgres.js";
import { all } from "../../../host/production/store/work.js";
import { PASSWORD, POSTGRES, runSql, startPostgres } from "../../support/postgres.mjs";
import { exportedRows, formgauge, freePort, until } from "../station/harness.js";
import { MOSQUITTO, plant } from "../station/plant.js";
import { check, part, scratchFolder, START_MS } from "./fixtures.js";

let server;
beforeAll(async () => void (server = POSTGRES && (await startPostgres(await freePort(), { fsync: "off" }))));
afterAll(() => server?.remove());

const HOSTILE = `'); DROP TABLE parts; -- $1 @batch IN @x %_\\ "<b>" 轴`;
const event = (kind, text, second) => ({
  id: randomUUID(),
  at: new Date(START_MS + 1000 * second).toISOString(),
  kind,
  text,
});

/** A monitor's dashboard over these parts, with no broker behind it. */
async function monitorOver(location, parts = []) {
  const store = await openDatabase(location);
  onTestFinished(() => store.close());
  await store.write(function* () {
    for (const [at, one] of parts.entries()) yield* receivePart({ database: "a", number: at + 1, part: one });
  });
  const origin = { on() {}, statuses: () => [], broker() {}, database() {} };
  const dashboard = await serveDashboard({ store, origin }, new Access({ address: { host: "127.0.0.1", port: 0 } }));
  onTestFinished(() => dashboard.close());
  const ask = (path, query, init) => fetch(`${dashboard.url}api/${path}?${new URLSearchParams(query)}`, init);
  const get = async (path, query) => (await ask(path, query)).json();
  return {
    ...{ store, ask, get },
    post: async (path, body) => (await ask(path, {}, { method: "POST", body: JSON.stringify(body) })).json(),
    async history(query) {
      const pages = [await get("parts", query)];
      while (pages.at(-1).cursor) pages.push(await get("parts", { ...query, cursor: pages.at(-1).cursor }));
      return { serials: pages.flatMap((page) => page.parts.map(({ serial }) => serial)), pages: pages.length };
    },
    async exported(query) {
      const csv = await (await ask("export", { ...query, format: "csv" })).text();
      return Papa.parse(csv, { header: true, skipEmptyLines: true }).data;
    },
  };
}

describe.for([
  ["SQLite", async () => join(scratchFolder(), "monitor.db"), true],
  ["PostgreSQL", () => server.newDatabase(), POSTGRES],
])("in %s", ([, newDatabase, isInstalled]) => {
  const it = test.skipIf(!isInstalled);

  it("a part comes back whole, its text as text and its numbers to the last bit", async () => {
    const size = { name: HOSTILE, characteristic: "size", lowerLimit: 10, tolerance: 10.1, least: 10 + 2 ** -49 };
    const stored = part(1, {
      ...{ station: HOSTILE, serial: HOSTILE, batch: HOSTILE, machine: "M", spindle: "2", operator: "Zoë", tool: "T" },
      results: [check(0.1 + 0.2), check(10.05, size)],
      mastering: {
        masteredAt: "2026-03-31T05:00:00.000Z",
        probes: [{ name: "a", mastersMm: [0], zeroMm: 1 / 3, gain: 1 }],
      },
      events: [event("note", HOSTILE, 0)],
    });
    const odd = part(2, { serial: "a\0b", part: Array.from({ length: 250 }, () => randomUUID()).join() });
    const { get } = await monitorOver(await newDatabase(), [stored, odd]);
    expect(await get(`parts/${stored.id}`)).toEqual(stored);
    expect(await get(`parts/${odd.id}`)).toEqual({ ...odd, serial: "a␀b" });
    expect((await get("parts", { batch: HOSTILE, station: HOSTILE, search: HOSTILE })).parts).toMatchObject([
      {
        id: stored.id,
        values: [
          { value: 0.1 + 0.2, lowerLimit: null },
          { least: 10 + 2 ** -49, lowerLimit: 10 },
        ],
      },
    ]);
    expect(await get(`parts/${stored.id}/traces`)).toEqual({});
    expect((await get(`parts/${randomUUID()}`)).error.reason).toMatch(/No stored part/);
  });

  it("history, trends and both exports hold just the parts that meet a filter", async () => {
    const parts = Array.from({ length: 150 }, (_, n) => {
      const results = [check(n % 7 ? 0.004 : 0.02), check(n % 11 ? 0.004 : 0.02, { name: "flat" })];
      const verdict = results.some((result) => result.verdict === "fail") ? "fail" : "pass";
      const fields = {
        batch: `B${Math.floor(n / 40)}`,
        machine: `M${n % 2}`,
        spindle: `${n % 4}`,
        operator: `O${n % 5}`,
      };
      const series = { station: n % 3 ? "Line 1" : "Line 2", part: n % 30 === 1 ? "Bush" : "Pin" };
      // Many share a millisecond, also across the end of a page.
      return part(Math.floor(n / 30), {
        serial: `S${n}`,
        verdict,
        results,
        ...fields,
        ...series,
        tool: n > 140 ? "T9" : "",
      });
    });
    const { get, ask, history, exported } = await monitorOver(await newDatabase(), parts);
    const period = { from: "2026-03-31T06:00:01Z", to: "2026-03-31T06:00:04Z" };
    const cases = [
      [{}, () => true],
      [{ station: "Line 1" }, (n) => n % 3 !== 0],
      [{ station: "Line 2", machine: "M1" }, (n) => n % 6 === 3],
      [{ station: "Line" }, () => false],
      [{ failed: "flat" }, (n) => n % 11 === 0],
      [{ failed: "round", batch: "B1" }, (n) => n % 7 === 0 && n >= 40 && n < 80],
      [{ verdict: "pass", spindle: "3" }, (n) => n % 7 !== 0 && n % 11 !== 0 && n % 4 === 3],
      [{ verdict: "fail", ...period }, (n) => (n % 7 === 0 || n % 11 === 0) && n >= 30 && n < 120],
      [{ machine: "M0" }, (n) => n % 2 === 0],
      [{ operator: "O2", search: "s1" }, (n) => n % 5 === 2 && `${n}`.startsWith("1")],
      [{ tool: "T0" }, () => false],
      [{ station: "Line 2", failed: "flat", operator: "O3" }, (n) => n % 33 === 0 && n % 5 === 3],
      [{ tool: "T9" }, (n) => n > 140],
    ];
    for (const [query, meets] of cases) {
      const serials = (also = () => true) => parts.filter((_, n) => meets(n) && also(n)).map(({ serial }) => serial);
      expect((await history(query)).serials).toEqual(serials().reverse());
      expect((await exported(query)).map(({ serial }) => serial)).toEqual(serials());
      const dfq = await (await ask("export", { ...query, format: "dfq" })).text();
      expect([...new Set(dfq.match(/(?<=^K0014\/\d+ )S\d+/gm))].sort()).toEqual(serials().sort());
      const trends = await get("trends", { ...query, series: 1, parts: 20 });
      expect(trends.parts.map(({ serial }) => serial)).toEqual(serials((n) => n % 3 === 0).slice(-20));
    }
    expect(await get("choices")).toMatchObject({
      ...{ station: ["Line 2", "Line 1"], failed: ["round", "flat"] },
      ...{ batch: ["B3", "B2", "B1", "B0"], tool: ["T9"] },
    });
    expect((await ask("export", { format: "csv", colour: "red" })).status).toBe(400);
  });

  it("the overview has each series' own last parts, oldest first", async () => {
    const parts = Array.from({ length: 64 }, (_, n) => part(n, { station: `S${n < 32 ? 0 : n - 31}`, results: [] }));
    const { series } = await (await monitorOver(await newDatabase(), parts)).get("status");
    const serials = parts.map(({ serial }) => serial);
    expect(series.map(({ recent }) => recent.map(({ serial }) => serial))).toEqual([
      serials.slice(2, 32),
      ...serials.slice(32).map((serial) => [serial]),
    ]);
  });

  it("a search takes its text literally, in any letter case", async () => {
    const parts = ["a%c", "abc", "A_C", "x\\y"].map((serial, n) => part(n, { serial }));
    const { history } = await monitorOver(await newDatabase(), parts);
    const found = await Promise.all(["%", "a_c", "\\", "B", parts[2].id].map((search) => history({ search })));
    expect(found.map(({ serials }) => serials)).toEqual([["a%c"], ["A_C"], ["x\\y"], ["abc"], ["A_C"]]);
  });

  it("every rare part among many is found, a bounded stretch at a time", async () => {
    const { store, history, exported, get } = await monitorOver(await newDatabase(), [part(0, { serial: "rare" })]);
    await store.write(() =>
      all(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 45000)
        INSERT INTO parts (id, series, serial, measured_at, verdict, has_traces, order_key)
        SELECT 'id' || i, 1, CASE WHEN i BETWEEN 4998 AND 5002 OR i BETWEEN 39998 AND 40002 THEN 'rare ' ELSE 'S' END || i,
          ${START_MS} + i / 7, 'pass', 0, ${START_MS} + i / 7 FROM n`),
    );
    const rare = ["rare", ...[5000, 40000].flatMap((n) => [-2, -1, 0, 1, 2].map((step) => `rare ${n + step}`))];
    expect(await history({ search: "rare" })).toEqual({ serials: rare.toReversed(), pages: 2 });
    expect((await exported({ search: "rare" })).map(({ serial }) => serial)).toEqual(rare);
    expect((await get("trends", { series: 1, search: "rare" })).parts.map(({ serial }) => serial)).toEqual(rare);
  });

  it("events keep their place among the parts that are shown, and the log pages through them", async () => {
    const notes = Array.from({ length: 120 }, (_, n) => event("note", `N${n}`, -1));
    const parts = [0, 1, 2, 3].map((n) => part(n, { batch: n === 1 ? "odd" : "usual" }));
    parts[1].events = [event("tool-change", "T3", -9000)];
    const { get } = await monitorOver(await newDatabase(), [...parts, part(0, { station: "Line 2", events: notes })]);
    const places = async (query) => (await get("trends", { series: 1, ...query })).events.map(({ index }) => index);
    expect([await places({}), await places({ batch: "usual" }), await places({ parts: 2 })]).toEqual([[1], [1], []]);
    expect((await get("log", { kind: "tool-change" })).events).toEqual([
      { ...parts[1].events[0], station: "Line 1", part: "Pin", simulated: false },
    ]);
    const newer = await get("log", { station: "Line 2" });
    const older = await get("log", { station: "Line 2", cursor: newer.cursor });
    expect([...newer.events, ...older.events].map(({ text }) => text).reverse()).toEqual(notes.map(({ text }) => text));
    expect(older.cursor).toBeUndefined();
  });

  it("frozen limits hold the chart until they are released, and both are logged", async () => {
    const parts = Array.from({ length: 30 }, (_, n) => part(n, { results: [check(n % 2 ? 0.004 : 0.006)] }));
    const { get, post } = await monitorOver(await newDatabase(), parts);
    const centre = async () => (await get("trends", { series: 1 })).checks[0].chart.centre;
    await post("limits", { characteristic: 1, limits: { centre: 0.003, sigma: 0.0005, unit: "mm", parts: 25 } });
    expect(await centre()).toBe(0.003);
    await post("limits", { characteristic: 1, limits: null });
    expect(await centre()).toBeCloseTo(0.005, 12);
    expect((await get("trends", { series: 1 })).events).toMatchObject([
      { index: 30, text: "round: control limits frozen on 25 parts" },
      { index: 30, text: "round: control limits released" },
    ]);
    expect((await post("limits", { characteristic: 9, limits: null })).error.reason).toMatch(/No check/);
  });

  describe("the inbox", () => {
    const receiver = (store, database, parts) => (number) =>
      store.write(function* () {
        yield* receivePart({ database, number, part: parts[number - 1], previousId: parts[number - 2]?.id });
        return yield* receivedThrough(database);
      });
    const counted = async (store) => (await store.read(all("SELECT sum(count) AS parts FROM tallies")))[0].parts;

    it("takes each part once, under any identity and from two writers, and knows its gaps", async () => {
      const { store } = await monitorOver(await newDatabase());
      const parts = [1, 2, 3, 4].map((n) => part(n));
      const throughs = [];
      for (const number of [1, 3, 3, 2, 1]) throughs.push(await receiver(store, "one", parts)(number));
      for (const number of [1, 2]) throughs.push(await receiver(store, "other", parts)(number));
      expect(throughs).toEqual([1, 1, 1, 3, 3, 1, 2]);
      expect(await Promise.all([4, 4, 4].map(receiver(store, "one", parts)))).toEqual([4, 4, 4]);
      expect(await counted(store)).toBe(4);
    });

    it("keeps nothing of a transaction that fails", async () => {
      const { store } = await monitorOver(await newDatabase());
      await expect(receiver(store, "one", [part(1, { results: [check(null)] })])(1)).rejects.toThrow(/NOT.NULL/i);
      expect(await store.read(all("SELECT id FROM parts"))).toEqual([]);
    });

    it("goes back to where numbers began to mean other parts, however far that is", async () => {
      const lost = Array.from({ length: 140 }, (_, n) => part(n, { results: [] }));
      const restored = [
        ...lost.slice(0, 30),
        ...Array.from({ length: 120 }, (_, n) => part(1000 + n, { results: [] })),
      ];
      const { store } = await monitorOver(await newDatabase(), lost);
      for (let through = 140; through < restored.length;) through = await receiver(store, "a", restored)(through + 1);
      expect(await counted(store)).toBe(140 + 120);
    });
  });
});

describe.skipIf(!POSTGRES)("PostgreSQL", () => {
  test("has the views that the manual describes", async () => {
    const url = await server.newDatabase();
    const size = check(10.2, { name: "size", lowerLimit: 10, tolerance: 10.1 });
    const one = part(1.5, { batch: "B1", verdict: "fail", results: [size], events: [event("note", "hello", 1)] });
    await monitorOver(url, [one]);
    const view = (name) => runSql(url, `SELECT * FROM formgauge.plant_${name}`);
    const heading = { time: new Date(START_MS + 1500), station: "Line 1", part: "Pin", simulated: false };
    expect(await view("parts")).toMatchObject([{ ...heading, id: one.id, batch: "B1", tool: null, verdict: "fail" }]);
    expect(await view("results")).toMatchObject([
      { ...heading, check_name: "size", value_mm: 10.2, lower_limit_mm: 10, upper_limit_mm: 10.1, verdict: "fail" },
    ]);
    expect(await view("hours")).toEqual([{ ...heading, time: new Date(START_MS), verdict: "fail", parts: "1" }]);
    expect(await view("events")).toMatchObject([{ ...heading, time: new Date(START_MS + 1000), text: "hello" }]);
  });

  test("lets the manual's reader run the manual's query, and nothing on the tables", async () => {
    const url = await server.newDatabase();
    const results = [check(0.004, { name: "Seat run-out" })];
    await monitorOver(url, [part(0, { station: "Grinder 1", measuredAt: new Date().toISOString(), results })]);
    const manual = readFileSync(new URL("../../../docs/plant.md", import.meta.url), "utf8");
    const [grants, query] = manual.match(/(?<=```sql\n)[^`]+/g);
    await runSql(url, grants.replace("…", "reader"));
    const readerUrl = url.replace(/\/\/.*@/, "//grafana:reader@");
    expect(await runSql(readerUrl, query)).toMatchObject([{ micrometres: 4 }]);
    await expect(runSql(readerUrl, "DELETE FROM formgauge.parts")).rejects.toThrow(/permission denied/);
  });

  test("is migrated wholly or not at all, and refused where it is newer, foreign or not UTF-8", async () => {
    const url = await server.newDatabase();
    await expect(Postgres.open(url, { create: false })).rejects.toThrow(/holds no formgauge parts/);
    await Promise.all([1, 2].map(async () => (await Postgres.open(url)).close()));
    const migrations = [...POSTGRES_MIGRATIONS, "ALTER TABLE parts ADD COLUMN pallet text"];
    await expect(Postgres.open(url, { migrations: [...migrations, "nonsense"] })).rejects.toThrow(/syntax error/);
    await (await Postgres.open(url, { migrations })).close();
    await expect(Postgres.open(url)).rejects.toThrow(/newer formgauge/);
    await runSql(url, "DROP TABLE formgauge.schema_version");
    await expect(Postgres.open(url)).rejects.toThrow(/another program's tables/);
    const latin = await server.newDatabase("TEMPLATE template0 ENCODING 'LATIN1'");
    await expect(Postgres.open(latin)).rejects.toThrow(/encoded as LATIN1/);
  });

  test("never has its password repeated in an error", async () => {
    const { host } = new URL(server.url(""));
    for (const [args, reason] of [
      [["export", "--db", server.url("missing")], /plant@127.0.0.1:\d+\/missing: database "missing" does not exist/],
      [["export", "--db", `postgres://plant@${host}/postgres?password=s3cret`], /authentication failed/],
      [["export", "--db", `postgres://plant:s3cret@127.0.0.1:${await freePort()}/x`], /ECONNREFUSED/],
      [
        ["export", "--db", `postgres://localhost:${new URL(server.url("")).port}/s3cret@${host}/x`],
        /not a PostgreSQL URL/,
      ],
      [["export", "--db", "host=127.0.0.1 password=s3cret"], /not a PostgreSQL URL/],
      [["backup", "--db", server.url("x"), "--folder", scratchFolder()], /pg_dump/],
      [["prune", "--db", server.url("x"), "--keep-days", "1"], /needs a SQLite file/],
    ]) {
      const { stdout, stderr, status } = formgauge(...args);
      expect([status, stderr]).toEqual([2, expect.stringMatching(reason)]);
      expect(stdout + stderr).not.toContain("s3cret");
    }
  });

  test.skipIf(!MOSQUITTO)("gets each of a station's parts once, though it and the broker both crash", async () => {
    const [site, url] = [await plant(), await server.newDatabase()];
    const broker = await site.broker();
    const [monitor, station] = await Promise.all([site.monitor(url), site.station("one", "--start", "request")]);
    const measure = async () => [await station.post("start"), await station.post("start")];
    const stored = async () => (await monitor.get("parts")).parts?.length;
    await measure();
    await until(async () => (await stored()) === 2);
    const listener = await mqtt.connectAsync(site.url);
    await listener.subscribeAsync("formgauge/v1/+/parts");
    let heard = 0;
    listener.on("message", () => heard++);
    await server.crash();
    await measure();
    await until(() => heard === 2);
    await listener.endAsync();
    await until(async () => (await fetch(`${monitor.url}health`)).status === 503);
    const outage = await monitor.get("status");
    expect(outage.error.reason).toMatch(/Cannot use the database postgres:\/\/plant@127/);
    await broker.kill();
    await measure();
    await Promise.all([server.start(), site.broker()]);
    await until(async () => (await stored()) === 6);
    expect(exportedRows(url)).toEqual(exportedRows(site.db("one")));
    const status = await monitor.get("status");
    expect(status.database.ok).toBe(true);
    expect(await monitor.kill("SIGINT")).toBe(0);
    expect(JSON.stringify([outage, status, monitor.lines, monitor.errors])).not.toContain(PASSWORD.slice(0, 6));
  });
});
