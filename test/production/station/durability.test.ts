import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { DatabaseSync } from "@photostructure/sqlite";
import fc from "fast-check";
import { expect, test } from "vitest";
import { scratchFolder } from "../store/fixtures.js";
import { exportedRows, launch, MAIN, SHAFT, stationArgs, until } from "./harness.js";

const KILLS = process.env.FORMGAUGE_LONG === "1" ? 200 : 6;
const [CHECKS, TRACE_COLUMNS] = [5, 9];

function expectWhole(db, acknowledged) {
  const rows = new Map(exportedRows(db).map(({ id, verdict }) => [id, verdict]));
  expect(acknowledged.filter(({ id, verdict }) => rows.get(id) !== verdict)).toEqual([]);
  const database = new DatabaseSync(db, { returnArrays: true });
  const pieces = database.prepare(`SELECT DISTINCT
    (SELECT count(*) FROM details WHERE part = number), (SELECT count(*) FROM results WHERE part = number),
    (SELECT count(*) FROM traces WHERE part = number), (SELECT sum(count) FROM tallies) FROM parts`);
  expect(pieces.all()).toEqual([[1, CHECKS, TRACE_COLUMNS, rows.size]]);
  expect(database.prepare("PRAGMA integrity_check").all()).toEqual([["ok"]]);
  expect(database.prepare("PRAGMA foreign_key_check").all()).toEqual([]);
  database.close();
}

test(`${KILLS} kills lose no acknowledged part and leave no half part`, { timeout: 900_000 }, async () => {
  const db = join(scratchFolder(), "parts.db");
  const acknowledged = [];
  for (const [round, delayMs] of fc.sample(fc.noBias(fc.nat(150)), { seed: 9, numRuns: KILLS }).entries()) {
    const running = launch(process.execPath, [MAIN, ...stationArgs(SHAFT, db, "--simulate", "--cycle", "0")]);
    // Every fifth falls in the start, while the file is created or recovered.
    if (round % 5 === 0) await setTimeout(4 * delayMs);
    else await until(() => running.lines.length > 0).then(() => setTimeout(delayMs));
    await running.kill("SIGKILL");
    expect(running.child.signalCode, running.errors).toBe("SIGKILL");
    acknowledged.push(...running.lines.map((line) => JSON.parse(line)));
  }
  expect(acknowledged.length).toBeGreaterThanOrEqual(KILLS / 2);
  expectWhole(db, acknowledged);
});

test.skipIf(process.platform === "win32")("a disk that takes no more stops the station with the reason", async () => {
  const db = join(scratchFolder(), "parts.db");
  const command = [process.execPath, MAIN, ...stationArgs(SHAFT, db, "--simulate", "5000")];
  const running = launch("sh", ["-c", 'ulimit -f 2000 && exec "$@"', "sh", ...command]);
  expect(await running.closed).toBe(2);
  expect(running.errors).toMatch(/disk .* is full[^]*Free some space/);
  expect(running.errors).not.toMatch(/^\s+at /m);
  expectWhole(
    db,
    running.lines.map((line) => JSON.parse(line)),
  );
});
