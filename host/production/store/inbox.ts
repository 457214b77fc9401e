// What a monitor has of other databases. A number may come to mean another part, if a station's whole disk is put
// back. Stations therefore name the part before each, and a monitor that has another there asks again from earlier on.
import type { Store } from "./database.js";
import { savePart } from "./parts.js";
import type { PartRecord } from "./records.js";

/** One answer's worth, so that each answer either joins up or shows that the fork lies further back. */
const FORGOTTEN_NUMBERS = 100;

/** Stations of version 0.1 send no `orderKey` and no `previousId`. */
export interface ReceivedPart {
  database: string;
  number: number;
  part: PartRecord;
  orderKey?: number;
  previousId?: string;
}

const originName = (database: string, number: number): string => `${database}/${number}`;

function receivedId(store: Store, database: string, number: number): string | undefined {
  const sql = "SELECT id FROM origins JOIN parts ON number = part WHERE name = ?";
  return store.get<{ id: string }>(sql, originName(database, number))?.id;
}

function markReceived(store: Store, database: string, throughNumber: number): void {
  store.run("INSERT OR REPLACE INTO inbox VALUES (?, ?)", database, throughNumber);
}

/** The number up to which all of another database's parts are here. */
export function receivedThrough(store: Store, database: string): number {
  let through =
    store.get<{ n: number }>("SELECT received_through AS n FROM inbox WHERE database = ?", database)?.n ?? 0;
  while (receivedId(store, database, through + 1)) through++;
  return through;
}

/** Another part than `id` was received under this number. */
export function hasOtherPart(store: Store, database: string, number: number, id?: string): boolean {
  return id !== undefined && (receivedId(store, database, number) ?? id) !== id;
}

/** The parts stay, but their numbers, up to this one, are lacking again. Call it in a transaction. */
export function forgetNumbers(store: Store, database: string, lastNumber: number): void {
  const keptNumber = Math.max(0, lastNumber - FORGOTTEN_NUMBERS);
  markReceived(store, database, Math.min(keptNumber, receivedThrough(store, database)));
  for (let number = lastNumber; number > keptNumber; number--) {
    store.run("DELETE FROM origins WHERE name = ?", originName(database, number));
  }
}

/** Stores another database's part once, however often and under whatever numbers it arrives. */
export function receivePart(store: Store, { database, number, part, orderKey = 0, previousId }: ReceivedPart): void {
  store.transaction(() => {
    if (hasOtherPart(store, database, number - 1, previousId)) forgetNumbers(store, database, number - 1);
    if (receivedId(store, database, number) === part.id) return;
    savePart(store, part, { orderKey: Math.max(orderKey, Date.parse(part.measuredAt)) });
    const origin = originName(database, number);
    store.run("INSERT OR REPLACE INTO origins SELECT ?, number FROM parts WHERE id = ?", origin, part.id);
    markReceived(store, database, receivedThrough(store, database));
  });
}
