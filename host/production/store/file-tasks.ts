// What a backup and a restore do with SQLite. Only `inThread` may run these.
import { closeSync, existsSync, fsyncSync, openSync } from "node:fs";
import { DatabaseSync, type DatabaseSyncInstance } from "@photostructure/sqlite";
import { GaugeError } from "../../common/errors.js";
import { APPLICATION_ID, isLock, LOCK_WAIT_MS, Store } from "./database.js";
import { expireMasterings } from "./masterings.js";
import { forgetLine } from "./station-state.js";

/** Unlike a `Store`, it migrates nothing: an older station may be using the file. */
function withFile<Result>(path: string, use: (file: DatabaseSyncInstance) => Result): Result {
  const file = new DatabaseSync(path, { timeout: LOCK_WAIT_MS });
  try {
    return use(file);
  } finally {
    file.close();
  }
}

const isOurs = (file: DatabaseSyncInstance): boolean =>
  file.prepare("PRAGMA application_id").get().application_id === APPLICATION_ID;

/** Copies the database as it is at one moment, while others write to it. Returns how many parts the copy holds. */
export function copyAndCheck(path: string, copyPath: string): number {
  withFile(path, (file) => {
    if (!isOurs(file)) throw new Error("it is not a formgauge database");
    file.prepare("VACUUM INTO ?").run(copyPath);
  });
  const descriptor = openSync(copyPath, "r+");
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
  return withFile(copyPath, (copy) => {
    const { integrity_check: finding } = copy.prepare("PRAGMA integrity_check(1)").get();
    if (finding !== "ok") throw new Error(`it is damaged (${finding})`);
    return copy.prepare("SELECT count(*) AS parts FROM parts").get().parts;
  });
}

/** Migrates a copy, and leaves all of it in the one file. */
export function readyForStation(path: string): void {
  const store = Store.open(path);
  try {
    expireMasterings(store);
    forgetLine(store);
    store.get("PRAGMA wal_checkpoint(TRUNCATE)");
  } finally {
    store.close();
  }
}

/** Every connection to a file in WAL mode holds a shared lock, even while it is idle. */
export function requireReplaceable(path: string): void {
  if (!existsSync(path)) return;
  try {
    withFile(path, (file) => {
      file.exec("PRAGMA busy_timeout = 0; PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; ROLLBACK");
      if (isOurs(file) || !file.prepare("SELECT 1 FROM sqlite_schema").get()) return;
      throw new GaugeError("storage", `${path} is another program's database.`, "Give --db the station's file.");
    });
  } catch (error) {
    if (isLock(error as Error)) {
      throw new GaugeError("storage", `${path} is in use.`, "Stop the station, and close the file in other programs.");
    }
    // A damaged file is what a backup is for.
    if (!/^SQLITE_(NOTADB|CORRUPT)/.test((error as { sqliteCodeName?: string }).sqliteCodeName ?? "")) throw error;
  }
}
