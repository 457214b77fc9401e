// How far parts have been published. Parts are numbered without gaps and never deleted, so one number for each
// station says it all. Parts of a station that has never published go out with those of the first one to pass them.
import type { Store } from "./database.js";
import { type NumberedPart, readPartsAfter } from "./parts.js";
import { readWitness } from "./witness.js";
import { first, type Work } from "./work.js";

/** Unlike a numbering's identity, it never changes. */
export function* selectIdentity(): Work<string> {
  return (yield* first<{ database: string }>("SELECT database FROM outbox"))!.database;
}

export function fileIdentity(store: Store): string {
  return store.perform(selectIdentity());
}

function furthestPublished(store: Store): number {
  return store.get<{ number: number }>("SELECT published_through AS number FROM outbox")!.number;
}

function ownPublished(store: Store, station: string): number | undefined {
  const sql = "SELECT published_through AS number FROM publishers WHERE station = ?";
  return store.get<{ number: number }>(sql, station)?.number;
}

/** The broker has acknowledged every part of this station up to this number. Later ones wait in the outbox. */
export function publishedThrough(store: Store, station: string): number {
  return ownPublished(store, station) ?? furthestPublished(store);
}

/** From its first mark on, a station's parts are left to it. Call it in a transaction. */
export function markPublished(store: Store, station: string, throughNumber: number): void {
  const furthest = Math.max(throughNumber, ownPublished(store, station) ?? 0);
  store.run("INSERT OR REPLACE INTO publishers VALUES (?, ?)", station, furthest);
  store.run(
    "UPDATE outbox SET published_through = max(published_through, ?), witnessed = max(witnessed, ?)",
    throughNumber,
    Number(readWitness(store) !== undefined),
  );
}

/** Of the next `count` parts, those that this station is to publish, and the number of the last one looked at. */
export function readDueParts(
  store: Store,
  station: string,
  afterNumber: number,
  count: number,
): { due: NumberedPart[]; throughNumber: number } {
  const parts = readPartsAfter(store, afterNumber, count);
  const unclaimed = ({ number, part }: NumberedPart): boolean =>
    number > furthestPublished(store) && ownPublished(store, part.station) === undefined;
  // Compared as it is stored, which changes a NUL or half a surrogate pair.
  const isOwn = (name: string): boolean => store.get("SELECT 1 WHERE ? = ?", name, station) !== undefined;
  const due = parts.filter((entry) => isOwn(entry.part.station) || unclaimed(entry));
  return { due, throughNumber: parts.at(-1)?.number ?? afterNumber };
}
