// How far parts have been passed on. Parts are numbered without gaps and never deleted, so one number says it all.
import type { Store } from "./database.js";
import { outcomeOfOrigin, savePart } from "./parts.js";
import type { PartRecord } from "./records.js";

export interface Outbox {
  /** Tells this database's part numbers from any other's. */
  database: string;
  /** The broker has acknowledged every part up to this number. Later ones wait in the outbox. */
  publishedThrough: number;
  waiting: number;
}

export function readOutbox(store: Store): Outbox {
  return store.all<Outbox>(
    `SELECT database, published_through AS publishedThrough,
            (SELECT coalesce(max(number), 0) FROM parts) - published_through AS waiting FROM outbox`,
  )[0];
}

export function markPublished(store: Store, throughNumber: number): void {
  store.run("UPDATE outbox SET published_through = ?", throughNumber);
}

/** Stores another database's part once, however often it arrives. */
export function receivePart(store: Store, database: string, number: number, part: PartRecord): void {
  savePart(store, part, { origins: [`${database}/${number}`] });
}

/** The number up to which all of another database's parts are here. */
export function receivedThrough(store: Store, database: string): number {
  const known =
    store.get<{ n: number }>("SELECT received_through AS n FROM inbox WHERE database = ?", database)?.n ?? 0;
  let through = known;
  while (outcomeOfOrigin(store, `${database}/${through + 1}`)) through++;
  if (through > known) store.run("INSERT OR REPLACE INTO inbox VALUES (?, ?)", database, through);
  return through;
}
