import { existsSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { DatabaseSync, type DatabaseSyncInstance, type StatementSyncInstance } from "@photostructure/sqlite";
import { GaugeError } from "../../common/errors.js";
import { MIGRATIONS } from "./migrations.js";
import { type Database, isServerAddress, type Statement, storable, type Work } from "./work.js";

/** "FGAU", so that another program's database is never written to. */
export const APPLICATION_ID = 0x46474155;
/** How long a command with nothing else to do waits for another program's lock. */
export const LOCK_WAIT_MS = 5000;
/** Outlasts another station's commit, and holds up the event loop no longer than one of our own. */
const SHORT_WAIT_MS = 8;
const POLL_MS = 50;

type SqliteError = Error & { sqliteCodeName?: string };

/** One SQLite file. A write that has returned is on the disk, whole. */
export class Store implements Database {
  private readonly statements = new Map<string, StatementSyncInstance>();
  private waitingWrites = 0;

  private constructor(
    private readonly database: DatabaseSyncInstance,
    readonly path: string,
  ) {}

  static open(path: string, { create = true, migrations = MIGRATIONS } = {}): Store {
    requireFile(path, { create });
    let store: Store | undefined;
    try {
      store = new Store(new DatabaseSync(path, { timeout: LOCK_WAIT_MS }), path);
      store.migrate(migrations);
      return store;
    } catch (error) {
      store?.close();
      throw error instanceof GaugeError ? error : storageError(error as Error, path);
    }
  }

  get<Row>(sql: string, ...parameters: unknown[]): Row | undefined {
    return this.guarded(() => this.statement(sql).get(...parameters.map(storable)) as Row | undefined);
  }

  all<Row>(sql: string, ...parameters: unknown[]): Row[] {
    return this.guarded(() => this.statement(sql).all(...parameters) as Row[]);
  }

  /** Returns the id of the row that an INSERT added. */
  run(sql: string, ...parameters: unknown[]): number {
    return this.guarded(() => Number(this.statement(sql).run(...parameters.map(storable)).lastInsertRowid));
  }

  /** At once. Work that writes belongs in a transaction. */
  perform<Result>(work: Work<Result>): Result {
    let step = work.next();
    while (!step.done) {
      const values: Record<string, unknown> = {};
      const sql = step.value.sql.replace(/(IN )?@(\w+)/g, (written, isList: string | undefined, name: string) => {
        const value: unknown = Reflect.get((step.value as Statement).values, name);
        values[name] = isList ? JSON.stringify(value) : storable(value);
        return isList ? `IN (SELECT value FROM json_each(@${name}))` : written;
      });
      step = work.next(this.all(sql, values));
    }
    return step.value;
  }

  async read<Result>(work: Work<Result>): Promise<Result> {
    return this.perform(work);
  }

  write<Result>(begin: () => Work<Result>, signal?: AbortSignal): Promise<Result> {
    return this.whenFree(() => this.perform(begin()), signal);
  }

  get name(): string {
    return this.path;
  }

  get hindrance(): string | undefined {
    return this.lockedOut ? lockError(this.path).reason : undefined;
  }

  /** Blocks while another program has the lock, so it is not for a running station. Inside another, it is part of it. */
  transaction<Result>(write: () => Result): Result {
    if (this.database.isTransaction) return write();
    this.guarded(() => this.database.exec("BEGIN IMMEDIATE"));
    return this.commitAfter(write);
  }

  /** A transaction that can be left for later. Undefined, with `write` not called, if another program has the lock. */
  ifFree<Result>(write: () => Result): Result | undefined {
    if (this.database.isTransaction) return write();
    return this.tryToBegin() ? this.commitAfter(write) : undefined;
  }

  /**
   * Calls `write` once, in one transaction, as soon as the lock is free: at once if it is, even after an abort.
   * What it wrote is on the disk when the promise resolves, and not before.
   */
  async whenFree<Result>(write: () => Result, signal?: AbortSignal): Promise<Result> {
    this.waitingWrites++;
    try {
      while (!this.tryToBegin()) {
        if (signal?.aborted) throw lockError(this.path);
        await setTimeout(POLL_MS, undefined, { signal }).catch(() => {});
      }
    } finally {
      this.waitingWrites--;
    }
    return this.commitAfter(write);
  }

  /** A `whenFree` write is waiting for another program's lock. */
  get lockedOut(): boolean {
    return this.waitingWrites > 0;
  }

  close(): void {
    if (this.database.isOpen) this.database.close();
  }

  private tryToBegin(): boolean {
    if (!this.database.isOpen) throw lockError(this.path);
    this.database.exec(`PRAGMA busy_timeout = ${SHORT_WAIT_MS}`);
    try {
      this.database.exec("BEGIN IMMEDIATE");
      return true;
    } catch (error) {
      if (isLock(error as SqliteError)) return false;
      throw storageError(error as SqliteError, this.path);
    } finally {
      this.database.exec(`PRAGMA busy_timeout = ${LOCK_WAIT_MS}`);
    }
  }

  private commitAfter<Result>(write: () => Result): Result {
    return this.guarded(() => {
      try {
        const result = write();
        this.database.exec("COMMIT");
        return result;
      } finally {
        // A full disk has already rolled back.
        if (this.database.isTransaction) this.database.exec("ROLLBACK");
      }
    });
  }

  private statement(sql: string): StatementSyncInstance {
    let statement = this.statements.get(sql);
    if (!statement) {
      this.statements.set(sql, (statement = this.database.prepare(sql)));
      statement.setAllowUnknownNamedParameters(true);
    }
    return statement;
  }

  private guarded<Result>(use: () => Result): Result {
    try {
      return use();
    } catch (error) {
      throw (error as SqliteError).sqliteCodeName ? storageError(error as SqliteError, this.path) : error;
    }
  }

  private migrate(migrations: readonly string[]): void {
    const read = (pragma: string): number => this.get<Record<string, number>>(`PRAGMA ${pragma}`)![pragma];
    if (read("application_id") !== APPLICATION_ID && this.get("SELECT 1 FROM sqlite_schema")) {
      throw new GaugeError("storage", `${this.path} is another program's database.`, "Give --db another file.");
    }
    if (read("user_version") > migrations.length) {
      throw new GaugeError("storage", `${this.path} was written by a newer formgauge.`, "Update formgauge.");
    }
    this.database.exec("PRAGMA journal_mode = WAL");
    this.database.exec("PRAGMA synchronous = FULL");
    this.database.exec("PRAGMA fullfsync = ON");
    this.database.exec("PRAGMA foreign_keys = ON");
    if (read("user_version") === migrations.length) return;
    this.transaction(() => {
      // Read again under the lock: another process may have migrated meanwhile.
      for (const migration of migrations.slice(read("user_version"))) this.database.exec(migration);
      this.database.exec(`PRAGMA application_id = ${APPLICATION_ID}`);
      this.database.exec(`PRAGMA user_version = ${migrations.length}`);
    });
  }
}

export function requireFile(path: string, { create = false } = {}): void {
  if (isServerAddress(path)) {
    const remedy = "Only monitor and export take a PostgreSQL URL. Back such a database up with pg_dump.";
    throw new GaugeError("usage", "This command needs a SQLite file.", remedy);
  }
  if (!create && !existsSync(path)) {
    throw new GaugeError("storage", `There is no database at ${path}.`, "Give --db the file that the station wrote.");
  }
}

export const isLock = (error: SqliteError): boolean => error.sqliteCodeName?.startsWith("SQLITE_BUSY") ?? false;

function lockError(path: string): GaugeError {
  const reason = `Cannot use the database ${path}: database is locked.`;
  return new GaugeError("storage", reason, "Close the other program that is writing to it.");
}

function storageError(error: SqliteError, path: string): GaugeError {
  if (isLock(error)) return lockError(path);
  const code = error.sqliteCodeName ?? "";
  if (code === "SQLITE_FULL" || code.startsWith("SQLITE_IOERR")) {
    return new GaugeError(
      "storage",
      `The disk that holds ${path} is full${code === "SQLITE_FULL" ? "" : " or failing"}.`,
      "Free some space, drop old traces with `formgauge prune`, and start again. Every part with a verdict is stored.",
    );
  }
  const remedy = "Give --db a formgauge database, or a new file in a writable folder on a local disk.";
  return new GaugeError("storage", `Cannot use the database ${path}: ${error.message}.`, remedy);
}
