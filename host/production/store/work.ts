// The one interface over SQLite and PostgreSQL. A piece of work is a generator that yields statements and is handed
// their rows. So it is written once, and still runs without a pause inside a station's transaction.

/** In the SQL that both speak. `@name` stands for a value, and `IN @name` for a list of whole numbers. */
export interface Statement {
  sql: string;
  values: object;
}

export type Work<Result> = Generator<Statement, Result, unknown[]>;

export interface Database {
  /** Fit to be shown: it holds no password. */
  readonly name: string;
  /** Why writes are waiting, if they are. */
  readonly hindrance?: string;
  read<Result>(work: Work<Result>): Promise<Result>;
  /**
   * One transaction, which waits until the database can take it or the signal aborts. Where a connection is lost it is
   * begun again, even if it may have been committed.
   */
  write<Result>(begin: () => Work<Result>, signal?: AbortSignal): Promise<Result>;
  close(): void | Promise<void>;
}

export function* all<Row>(sql: string, values: object = {}): Work<Row[]> {
  return (yield { sql, values }) as Row[];
}

export function* first<Row>(sql: string, values: object = {}): Work<Row | undefined> {
  return (yield* all<Row>(sql, values))[0];
}

/** The rows have the same keys, which are the table's columns. `ending` may say what to do on a conflict, or to return. */
export function insert<Returned>(table: string, rows: Record<string, unknown>[], ending = ""): Work<Returned[]> {
  const columns = Object.keys(rows[0]);
  const tuples = rows.map((_, at) => `(${columns.map((column) => `@${column}_${at}`).join(", ")})`);
  const values = Object.fromEntries(rows.flatMap((row, at) => columns.map((key) => [`${key}_${at}`, row[key]])));
  return all(`INSERT INTO ${table} (${columns.join(", ")}) VALUES ${tuples.join(", ")} ${ending}`, values);
}

/** SQLite's driver would cut a text off at a NUL and PostgreSQL would refuse it, so it is stored as its symbol. */
export const storable = (value: unknown): unknown =>
  typeof value === "string" ? value.replaceAll("\0", "␀") : (value ?? null);

/** An address may hold a password, so it is never taken for a file's name, which errors repeat. */
export const isServerAddress = (location: string): boolean => /^\s*postgres(ql)?:|\w:\/\/.*@|password=/i.test(location);
