import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { DatabaseSync } from "@photostructure/sqlite";
import { expect, test } from "vitest";
import { backUp, backUpInto, newestBackupMs } from "../../../host/production/store/backup.js";
import { latestMastering, saveMastering } from "../../../host/production/store/masterings.js";
import { wasRestored } from "../../../host/production/store/numberings.js";
import { readPart, savePart } from "../../../host/production/store/parts.js";
import { restore } from "../../../host/production/store/restore.js";
import { readTraces } from "../../../host/production/store/traces.js";
import { exportedRows, formgauge, SHAFT, station, until } from "../station/harness.js";
import { copyVersion1, part, scratchFolder, scratchStore } from "./fixtures.js";

const traces = new Map([["A", { radius: [1 / 3] }]]);

/** A closed database with two parts and a mastering, and a backup from between the parts. */
async function backedUp() {
  const folder = scratchFolder();
  const [db, copy, parts] = [join(folder, "line.db"), join(folder, "copy.db"), [part(1), part(2)]];
  // The driver would keep `db` itself open in this process.
  const store = scratchStore(join(scratchFolder(), "live.db"));
  saveMastering(store, "probe", { zeroMm: 0.5, gain: 1, masteredAtMs: Date.now() });
  savePart(store, parts[0], { traces });
  await backUp(store.path, copy);
  savePart(store, parts[1]);
  await backUp(store.path, db);
  writeFileSync(`${db}-sent`, parts[1].id);
  return { folder, db, copy, parts };
}

test("a running station is backed up, cannot be restored over, and loses nothing by a restore once it is killed", async () => {
  const folder = scratchFolder();
  const [db, copy] = [join(folder, "line.db"), join(folder, "copy.db")];
  const running = await station(SHAFT, db, "--simulate", "--cycle", "0.1");
  await until(() => running.lines.length >= 2);
  const announced = running.parts().map(({ id }) => id);
  expect(formgauge("backup", "--db", db, "--out", copy).status).toBe(0);
  expect(formgauge("restore", copy, "--db", db)).toMatchObject({ status: 2, stderr: expect.stringMatching(/in use/) });
  const copied = exportedRows(copy);
  expect(copied.map(({ id }) => id).slice(0, announced.length)).toEqual(announced);
  await until(() => running.lines.length > copied.length);
  await running.kill();

  const { stdout } = formgauge("restore", copy, "--db", db);
  expect(stdout).toContain(`Restored ${copied.length} parts`);
  expect(exportedRows(db)).toEqual(copied);
  const kept = exportedRows(/is now (.*)/.exec(stdout)[1]).map(({ id }) => id);
  expect(kept.slice(0, running.lines.length)).toEqual(running.parts().map(({ id }) => id));
});

test("a restored file has its traces, must be mastered again, and numbers its new parts afresh", async () => {
  const { db, copy, parts } = await backedUp();
  const bytes = readFileSync(copy);
  await restore(copy, db);
  const store = scratchStore(db);
  expect([readPart(store, parts[0].id), readPart(store, parts[1].id)]).toEqual([parts[0], undefined]);
  expect(readTraces(store, parts[0].id)).toEqual(traces);
  expect(latestMastering(store, "probe")).toMatchObject({ masteredAtMs: 0, zeroMm: 0.5 });
  expect(wasRestored(store)).toBe(true);
  expect(readFileSync(copy).equals(bytes)).toBe(true);
  // Open, though idle.
  await expect(restore(copy, db)).rejects.toThrow(/in use/);
});

test("a backup that is damaged, foreign or newer replaces nothing", async () => {
  const { folder, db, copy } = await backedUp();
  const [bytes, present, bad] = [readFileSync(copy), readFileSync(db), join(folder, "bad.db")];
  const withWord = (at, word) =>
    Buffer.concat([bytes.subarray(0, at), Buffer.from([0, 0, 0, word]), bytes.subarray(at + 4)]);
  const [VERSION_AT, APPLICATION_AT] = [60, 68];
  for (const [content, reason] of [
    [bytes.subarray(0, bytes.length / 2), /malformed/],
    [Buffer.from(bytes).fill(7, 4096, 5 * 4096), /malformed/],
    ["", /not a formgauge database/],
    [withWord(APPLICATION_AT, 1), /not a formgauge database/],
    [withWord(VERSION_AT, 200), /bad.db was written by a newer/],
  ]) {
    writeFileSync(bad, content);
    await expect(restore(bad, db)).rejects.toThrow(reason);
  }
  await expect(restore(db, db)).rejects.toThrow(/itself/);
  writeFileSync(bad, withWord(APPLICATION_AT, 1));
  await expect(restore(copy, bad)).rejects.toThrow(/another program's/);
  expect(readFileSync(db).equals(present)).toBe(true);
  expect(readdirSync(folder).sort()).toEqual(["bad.db", "copy.db", "line.db", "line.db-sent"]);
});

test("a damaged database is not backed up, but is restored over and kept", async () => {
  const { folder, db, copy, parts } = await backedUp();
  const damaged = readFileSync(db).fill(7, 0, 8192);
  writeFileSync(db, damaged);
  await expect(backUp(db, join(folder, "next.db"))).rejects.toThrow(/Cannot back up .* not a database/);
  expect(readdirSync(folder).filter((name) => name.startsWith("next"))).toEqual([]);
  expect(readFileSync((await restore(copy, db)).keptAs).equals(damaged)).toBe(true);
  expect(readPart(scratchStore(db), parts[0].id)).toEqual(parts[0]);
});

test("a folder keeps the newest copies, and every file that is not one of them", async () => {
  const { folder, db, copy } = await backedUp();
  const others = ["line-2-2020-01-01T000000.000Z.db", "line-old.db"];
  const own = ["line-2020-01-01T000000.000Z.db", "line-2021-02-03T040506.007Z.db"];
  for (const name of [...others, ...own, "line-2022-01-01T000000.000Z.db.partial"])
    writeFileSync(join(folder, name), "");
  expect(newestBackupMs(db, folder)).toBe(Date.UTC(2021, 1, 3, 4, 5, 6, 7));
  const newest = basename(await backUpInto(db, folder, 2));
  expect(
    readdirSync(folder)
      .filter((name) => name.startsWith("line-"))
      .sort(),
  ).toEqual([...others, own[1], newest].sort());
  await expect(backUp(db, copy)).rejects.toThrow(/exists/);
  await expect(backUp(db, `${db}-wal`)).rejects.toThrow(/belongs to the database/);
  await expect(backUpInto(db, join(copy, "below"), 1)).rejects.toThrow(/Cannot back up/);
});

test("the first release's database is backed up without being migrated, and restored where there is none", async () => {
  const folder = scratchFolder();
  const db = copyVersion1("station", join(folder, "old.db"));
  const copy = await backUpInto(db, join(folder, "copies"));
  const file = new DatabaseSync(db);
  expect(file.prepare("PRAGMA user_version").get().user_version).toBe(1);
  file.close();
  expect(await restore(copy, join(folder, "new.db"))).toEqual({ parts: 4 });
  expect(exportedRows(join(folder, "new.db"))).toEqual(exportedRows(db));
});
