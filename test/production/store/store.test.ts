import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "@photostructure/sqlite";
import { describe, expect, test } from "vitest";
import { Store } from "../../../host/production/store/database.js";
import { MIGRATIONS } from "../../../host/production/store/migrations.js";
import { readPart, savePart } from "../../../host/production/store/parts.js";
import { parsePeriod } from "../../../host/production/store/period.js";
import { countParts, latestHeadings } from "../../../host/production/store/queries.js";
import { selectSeries } from "../../../host/production/store/series.js";
import { pruneSomeTraces, readTraces } from "../../../host/production/store/traces.js";
import { check, part, scratchFolder, scratchStore, START_MS } from "./fixtures.js";

const traces = new Map([["A", { angle: [0, 120, 240], radius: [12.5 + 2 ** -49, 1 / 3, -0] }]]);

describe("a part", () => {
  test("comes back whole from a reopened file, with its traces bit for bit", () => {
    const path = join(scratchFolder(), "parts.db");
    const stored = part(1, {
      serial: "'); DROP TABLE parts; --",
      results: [check(0.1 + 0.2), check(0, { name: "b" })],
    });
    const first = Store.open(path);
    savePart(first, stored, { traces });
    expect(first.get("PRAGMA journal_mode")).toEqual({ journal_mode: "wal" });
    expect(first.get("PRAGMA synchronous")).toEqual({ synchronous: 2 });
    first.close();
    const store = scratchStore(path);
    expect(readPart(store, stored.id)).toEqual(stored);
    expect(readTraces(store, stored.id)).toEqual(traces);
  });

  test("that fails half way leaves nothing", () => {
    const store = scratchStore();
    expect(() => savePart(store, part(1, { results: [check(0.001), check(NaN)] }), { traces })).toThrow();
    for (const table of ["parts", "details", "results", "traces", "tallies"]) {
      expect(store.all(`SELECT * FROM ${table}`)).toEqual([]);
    }
  });

  test("that does not fit is refused as a full disk, and earlier ones stay", () => {
    const store = scratchStore(join(scratchFolder(), "parts.db"));
    savePart(store, part(1));
    store.get("PRAGMA max_page_count = 1");
    const large = new Map([["A", { radius: Array.from({ length: 9000 }, (_, at) => Math.sin(at)) }]]);
    expect(() => savePart(store, part(2), { traces: large })).toThrow(/disk .* is full.*prune/);
    expect(latestHeadings(store, { series: 1, count: 9 }).map(({ serial }) => serial)).toEqual(["P1"]);
  });

  test("that is simulated is counted apart", () => {
    const store = scratchStore();
    [part(1), part(2, { verdict: "fail" }), part(3, { simulated: true }), part(4000)].forEach((one) =>
      savePart(store, one),
    );
    expect(store.perform(selectSeries()).map(({ simulated }) => simulated)).toEqual([false, true]);
    expect(countParts(store, 1)).toEqual({ pass: 2, fail: 1, undecided: 0, "no-result": 0 });
    expect(countParts(store, 1, START_MS + 3_600_000)).toMatchObject({ pass: 1, fail: 0 });
  });

  test("is the latest even if the clock was set back before it", () => {
    const store = scratchStore();
    const parts = [part(1), part(9000), part(2)];
    for (const one of parts) savePart(store, one);
    expect(latestHeadings(store, { series: 1, count: 1, lastId: parts[2].id })[0].serial).toBe("P2");
  });

  test("keeps its results when its traces are pruned", () => {
    const store = scratchStore();
    const [old, young] = [part(1), part(100)];
    for (const one of [old, young]) savePart(store, one, { traces });
    expect([1, 2].map(() => pruneSomeTraces(store, START_MS + 50_000))).toEqual([1, 0]);
    expect([old, young].map(({ id }) => readTraces(store, id).size)).toEqual([0, 1]);
    expect(readPart(store, old.id)).toEqual(old);
  });
});

describe("the file", () => {
  test("is migrated with its parts, wholly or not at all, and is then refused by the older program", () => {
    const path = join(scratchFolder(), "parts.db");
    const stored = part(1);
    const old = Store.open(path);
    savePart(old, stored);
    old.close();
    const change = "ALTER TABLE parts ADD COLUMN pallet TEXT;";
    expect(() => Store.open(path, { migrations: [...MIGRATIONS, change, "nonsense"] })).toThrow(/Cannot use/);
    const migrated = Store.open(path, { migrations: [...MIGRATIONS, change] });
    expect(migrated.all("SELECT id, pallet FROM parts")).toEqual([{ id: stored.id, pallet: null }]);
    migrated.close();
    expect(() => Store.open(path)).toThrow(/newer formgauge/);
  });

  test("is refused if it is something else, or nowhere", () => {
    const folder = scratchFolder();
    const theirs = new DatabaseSync(join(folder, "other.db"));
    theirs.exec("CREATE TABLE theirs (x)");
    theirs.close();
    writeFileSync(join(folder, "notes.txt"), "not a database, but long enough to have a header".repeat(9));
    expect(() => Store.open(join(folder, "other.db"))).toThrow(/another program's/);
    expect(() => Store.open(join(folder, "notes.txt"))).toThrow(/not a database/);
    expect(() => Store.open(join(folder, "missing", "parts.db"))).toThrow(/writable folder/);
    expect(() => Store.open(join(folder, "parts.db"), { create: false })).toThrow(/no database/);
  });
});

describe("a period", () => {
  test("reads a last day as the whole day, and refuses what is no date", () => {
    expect(parsePeriod("2026-03-01", "2026-03-31")).toEqual({
      fromMs: +new Date(2026, 2, 1),
      toMs: +new Date(2026, 3, 1),
    });
    expect(parsePeriod("2026-03-31T06:00Z").fromMs).toBe(START_MS);
    for (const text of ["2026-02-30", "01/02/2026", "2026-13-01", "now"])
      expect(() => parsePeriod(text)).toThrow(/not a date/);
  });
});
