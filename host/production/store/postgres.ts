// A plant's parts in PostgreSQL, in a schema of their own.
import { setTimeout } from "node:timers/promises";
import pg from "pg";
import { GaugeError } from "../../common/errors.js";
import { POSTGRES_MIGRATIONS } from "./postgres-migrations.js";
import { all, type Database, first, type Statement, storable, type Work } from "./work.js";

const CONNECT_TIMEOUT_MS = 5000;
/** A pulled cable gives no error, only silence. */
const ANSWER_TIMEOUT_MS = 30_000;
const RETRY_MS = 500;
/** Every query walks an index in order and stops early. Left free, the planner reads a whole stretch and sorts it. */
const SESSION = `SET enable_sort = off; SET enable_bitmapscan = off; SET enable_seqscan = off; SET jit = off;
  SET max_parallel_workers_per_gather = 0; SET search_path = formgauge; SET extra_float_digits = 3;
  SET idle_in_transaction_session_timeout = ${ANSWER_TIMEOUT_MS}`;
/** One writer at a time, as in SQLite. The lock's number reads "FGAU". */
const BEGIN = `BEGIN ISOLATION LEVEL READ COMMITTED; SELECT pg_advisory_xact_lock(${0x46474155})`;
/** SQLSTATE classes that waiting does not mend: data, constraints, names and rights, and limits. */
const LASTING = /^(22|23|42|54)...$/;

const { INT8, NUMERIC } = pg.types.builtins;
const TYPES: pg.CustomTypesConfig = {
  getTypeParser: (type: number) => (type === INT8 || type === NUMERIC ? Number : pg.types.getTypeParser(type)),
};

/** The server may be back later. */
class Outage extends GaugeError {}

function nameWithoutPassword(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  // A bare "/", "?" or "#" in a password would put its pieces into the parts that are shown.
  if (!parsed || !/^postgres(ql)?:\/\/[^@]*$|^postgres(ql)?:\/\/[^/?#]*@[^@]*$/i.test(url)) {
    const remedy = "Write postgres://USER@HOST:5432/DATABASE, with the password in PGPASSWORD or percent-encoded.";
    throw new GaugeError("usage", "--db is not a PostgreSQL URL.", remedy);
  }
  return `postgres://${parsed.username && `${parsed.username}@`}${parsed.host}${parsed.pathname}`;
}

/** The few statements of a write come again with every part, so each is rewritten and planned once. */
const rewritten = new Map<string, { text: string; names: string[]; name: string }>();

function toQuery({ sql, values }: Statement, prepare: boolean): pg.QueryConfig {
  let query = rewritten.get(sql);
  if (!query) {
    const names = [...new Set(sql.match(/(?<=@)\w+/g))];
    const text = sql.replace(/(IN )?@(\w+)/g, (_, isList: string | undefined, name: string) =>
      isList ? `= ANY($${names.indexOf(name) + 1})` : `$${names.indexOf(name) + 1}`,
    );
    rewritten.set(sql, (query = { text, names, name: `statement${rewritten.size}` }));
  }
  const { text, names, name } = query;
  return {
    text,
    values: names.map((key) => storable(Reflect.get(values, key))),
    ...(prepare && names.length > 0 && { name }),
  };
}

export class Postgres implements Database {
  hindrance?: string;
  private readonly pool: pg.Pool;
  private readonly setUp = new WeakSet<pg.PoolClient>();

  private constructor(
    readonly name: string,
    url: string,
  ) {
    this.pool = new pg.Pool({
      connectionString: url,
      application_name: "formgauge",
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      query_timeout: ANSWER_TIMEOUT_MS,
      keepAlive: true,
      types: TYPES,
    });
    // A lost connection is also reported by the next query on it.
    this.pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
  }

  static async open(url: string, { create = true, migrations = POSTGRES_MIGRATIONS } = {}): Promise<Postgres> {
    const database = new Postgres(nameWithoutPassword(url), url);
    try {
      if ((await database.read(database.version(migrations, create))) < migrations.length) {
        await database.read(inTransaction(database.migrate(migrations)));
      }
      return database;
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  async read<Result>(work: Work<Result>, prepare = false): Promise<Result> {
    const client = await this.ask(() => this.pool.connect());
    try {
      if (!this.setUp.has(client)) await this.ask(() => client.query(SESSION));
      this.setUp.add(client);
      let step = work.next();
      while (!step.done) {
        const query = toQuery(step.value, prepare);
        step = work.next((await this.ask(() => client.query(query))).rows);
      }
      client.release();
      return step.value;
    } catch (error) {
      // Ending the connection rolls back whatever it had begun.
      client.release(true);
      throw error;
    }
  }

  async write<Result>(begin: () => Work<Result>, signal?: AbortSignal): Promise<Result> {
    for (;;) {
      try {
        const result = await this.read(inTransaction(begin()), true);
        this.hindrance = undefined;
        return result;
      } catch (error) {
        if (!(error instanceof Outage) || signal?.aborted || this.pool.ending) throw error;
        this.hindrance = error.reason;
        await setTimeout(RETRY_MS, undefined, { signal }).catch(() => Promise.reject(error));
      }
    }
  }

  async close(): Promise<void> {
    if (!this.pool.ending) await this.pool.end();
  }

  private async ask<Answer>(request: () => Promise<Answer>): Promise<Answer> {
    try {
      return await request();
    } catch (error) {
      const { code = "", message } = error as NodeJS.ErrnoException;
      const reason = `Cannot use the database ${this.name}: ${message || code}.`;
      const remedy = "Check the server, the URL, the password, and that the user may create a schema in the database.";
      throw new (LASTING.test(code) ? GaugeError : Outage)("storage", reason, remedy);
    }
  }

  private *version(migrations: readonly string[], create: boolean): Work<number> {
    const refuse = (reason: string, remedy: string): never => {
      throw new GaugeError("storage", `${this.name} ${reason}.`, remedy);
    };
    const tables = yield* all<{ tablename: string }>("SELECT tablename FROM pg_tables WHERE schemaname = 'formgauge'");
    if (tables.some(({ tablename }) => tablename === "schema_version")) {
      const { version } = (yield* first<{ version: number }>("SELECT version FROM formgauge.schema_version"))!;
      return version > migrations.length ? refuse("was written by a newer formgauge", "Update formgauge.") : version;
    }
    if (tables.length > 0)
      refuse("has another program's tables in the schema formgauge", "Give --db another database.");
    if (!create) refuse("holds no formgauge parts", "Give --db the database that the monitor writes to.");
    const { server_encoding: encoding } = (yield* first<{ server_encoding: string }>("SHOW server_encoding"))!;
    return encoding === "UTF8" ? 0 : refuse(`is encoded as ${encoding}`, "Create it with ENCODING 'UTF8'.");
  }

  private *migrate(migrations: readonly string[]): Work<void> {
    // Read again under the lock: another process may have migrated meanwhile.
    const version = yield* this.version(migrations, true);
    // IF NOT EXISTS would need the right to create one, even where an administrator has made it.
    if (!(yield* first("SELECT 1 FROM pg_namespace WHERE nspname = 'formgauge'")))
      yield* all("CREATE SCHEMA formgauge");
    for (const migration of migrations.slice(version)) yield* all(migration);
    yield* all("UPDATE schema_version SET version = @version", { version: migrations.length });
  }
}

function* inTransaction<Result>(work: Work<Result>): Work<Result> {
  yield* all(BEGIN);
  const result = yield* work;
  yield* all("COMMIT");
  return result;
}
