// The files in version-1/ were all written by formgauge 0.1.0, with TZ=UTC, and then gzipped:
//   station.db    `station shaft.yaml --simulate 3 --mqtt …`, one more part without --mqtt, and a ring gauge's mastering
//   monitor.db    `monitor`, which heard the first three parts
//   *.csv, *.dfq  `export` of each
//   replays.json  `replay --json` of each part
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "@photostructure/sqlite";
import { expect, onTestFinished, test, vi } from "vitest";
import { Mastering } from "../../../host/production/station/probes/mastering.js";
import { Store } from "../../../host/production/store/database.js";
import { MIGRATIONS } from "../../../host/production/store/migrations.js";
import { savePart } from "../../../host/production/store/parts.js";
import { parsePeriod } from "../../../host/production/store/period.js";
import { searchParts } from "../../../host/production/store/history.js";
import { exportedRows, formgauge, stationArgs } from "../station/harness.js";
import { copyVersion1, part, scratchFolder, scratchStore, START_MS, version1File } from "./fixtures.js";

function readTables(path) {
  const database = new DatabaseSync(path);
  const names = database.prepare("SELECT name FROM sqlite_schema WHERE type = 'table'").all();
  const tables = Object.fromEntries(names.map(({ name }) => [name, database.prepare(`SELECT * FROM ${name}`).all()]));
  const { user_version: version } = database.prepare("PRAGMA user_version").get();
  database.close();
  return { version, tables };
}

test.each([
  ["station", { parts: 4, traces: 36, masterings: 1 }],
  ["monitor", { parts: 3, origins: 3, inbox: 1 }],
])("a %s's database keeps every row, and exports what it did", (name, rowCounts) => {
  vi.stubEnv("TZ", "UTC");
  onTestFinished(() => void vi.unstubAllEnvs());
  const folder = scratchFolder();
  const db = copyVersion1(name, join(folder, "old.db"));
  const before = readTables(db);
  expect(before.version).toBe(1);
  for (const [table, count] of Object.entries(rowCounts)) expect(before.tables[table]).toHaveLength(count);
  for (const format of ["csv", "dfq"]) {
    const out = join(folder, `parts.${format}`);
    expect(formgauge("export", "--db", db, "--format", format, "--out", out).status).toBe(0);
    const lines = `${version1File(`${name}.${format}`)}`.split("\r\n");
    // The diameter's lower limit is the one column that CSV has gained.
    const gained = (at) =>
      format === "dfq" || !lines[at] ? "" : at === 0 ? ",Seat diameter lower limit (mm)" : ",31.994";
    const text = readFileSync(out, "utf8").replace(/^\ufeff/, "");
    expect(text.split("\r\n")).toEqual(lines.map((line, at) => line + gained(at)));
  }
  expect(readTables(db)).toMatchObject({ version: MIGRATIONS.length, tables: before.tables });
});

test("a station's parts replay to the values that they did, within 5 nm", () => {
  const db = copyVersion1("station", join(scratchFolder(), "old.db"));
  for (const { stored, verdict, results } of JSON.parse(`${version1File("replays.json")}`)) {
    const replayed = JSON.parse(formgauge("replay", stored.id, "--db", db, "--json").stdout);
    expect(replayed.stored).toEqual(stored);
    expect(replayed).toMatchObject({
      verdict,
      results: results.map(({ name, value, verdict }) => ({ name, value: expect.closeTo(value, 5), verdict })),
    });
  }
});

test("a station goes on with its plan and its database", () => {
  const folder = scratchFolder();
  const db = copyVersion1("station", join(folder, "old.db"));
  writeFileSync(join(folder, "shaft.yaml"), readTables(db).tables.plans[0].text);
  expect(formgauge(...stationArgs(join(folder, "shaft.yaml"), db, "--simulate", "1")).status).toBe(0);
  expect(exportedRows(db).map(({ serial, verdict }) => `${serial} ${verdict}`)).toEqual(
    [1, 2, 3, 4, 5].map((n) => `SIM-00000${n} pass`),
  );
});

test("a mastering, which names no part, holds only where no other plan can have made it", () => {
  const store = scratchStore(copyVersion1("station", join(scratchFolder(), "old.db")));
  const [shaft, ring] = store.all("SELECT digest FROM plans ORDER BY text").map(({ digest }) => digest);
  const channel = { probe: "head", channel: 1, radius: 20, master: { values: [0] } };
  const corrected = (planDigest) =>
    new Mastering([channel], store, { station: "Grinder 1", part: "Ring", planDigest }).correct(channel, 0.25);
  expect(corrected(ring)).toBe(0.25);
  savePart(store, part(1, { station: "Grinder 1", planDigest: ring, measuredAt: "2027-01-01T00:00:00.000Z" }));
  expect([corrected(ring), corrected(shaft)]).toEqual([0, 0.25]);
});

test("parts from a clock that jumped are put in order, and a monitor's keep their time", () => {
  const path = join(scratchFolder(), "old.db");
  const old = Store.open(path, { migrations: MIGRATIONS.slice(0, 1) });
  old.run("INSERT INTO series VALUES (1, 'here', 'Pin', 0), (2, 'there', 'Pin', 0)");
  const rows = [0, 1000, 9e9, 2000, 3000].map((ms) => [1, ms]).concat([5000, 4000].map((ms) => [2, ms]));
  for (const [at, [series, ms]] of rows.entries()) {
    const row = [`id ${at}`, series, START_MS + ms, Number(series === 1)];
    const number = old.run("INSERT INTO parts VALUES (NULL, ?, ?, NULL, ?, 'pass', ?)", ...row);
    old.run("INSERT INTO origins VALUES (?, ?)", `${series === 1 ? "in" : "a".repeat(32)}/${at}`, number);
  }
  old.close();
  const store = scratchStore(path);
  const migrated = store.all("SELECT order_key - ? AS key, steady_ms FROM parts ORDER BY number", START_MS);
  expect(migrated.map(({ key }) => key)).toEqual([0, 1000, 9e9, 9e9 + 1, 9e9 + 2, 5000, 4000]);
  expect(migrated.map(({ steady_ms }) => steady_ms)).toEqual([0, 1000, 1000, 1000, 2000, null, null]);
  const { parts } = store.perform(searchParts({ ...parsePeriod(), toMs: START_MS + 2500 }));
  expect(parts.map(({ id }) => id)).toEqual(["id 3", "id 1", "id 0"]);
});
