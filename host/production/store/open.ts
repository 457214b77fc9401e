import { Store } from "./database.js";
import { type Database, isServerAddress } from "./work.js";

/** A SQLite file, or a PostgreSQL database by its URL. */
export async function openDatabase(location: string, { create = true } = {}): Promise<Database> {
  if (!isServerAddress(location)) return Store.open(location, { create });
  const { Postgres } = await import("./postgres.js");
  return Postgres.open(location, { create });
}
