// What a monitor has of other databases. A number may come to mean another part, if a station's whole disk is put
// back. Stations therefore name the part before each, and a monitor that has another there asks again from earlier on.
import { insertPart, selectPartNumber } from "./part-rows.js";
import type { PartRecord } from "./records.js";
import { all, first, insert, type Work } from "./work.js";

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

function* receivedId(database: string, number: number): Work<string | undefined> {
  const sql = "SELECT id FROM parts WHERE number = (SELECT part FROM origins WHERE name = @name)";
  return (yield* first<{ id: string }>(sql, { name: originName(database, number) }))?.id;
}

function* markReceived(database: string, throughNumber: number): Work<void> {
  const onConflict = "ON CONFLICT (database) DO UPDATE SET received_through = excluded.received_through";
  yield* insert("inbox", [{ database, received_through: throughNumber }], onConflict);
}

/** The number up to which all of another database's parts are here. Within a transaction, since it notes a gap's closing. */
export function* receivedThrough(database: string): Work<number> {
  const sql = "SELECT received_through AS number FROM inbox WHERE database = @database";
  const marked = (yield* first<{ number: number }>(sql, { database }))?.number ?? 0;
  let through = marked;
  while (yield* receivedId(database, through + 1)) through++;
  if (through > marked) yield* markReceived(database, through);
  return through;
}

/**
 * If another part than `id` was received under this number, the parts stay, but their numbers up to this one are
 * lacking again. Within a transaction.
 */
export function* forgetNumbersIfForked(database: string, lastNumber: number, id?: string): Work<void> {
  if (id === undefined || ((yield* receivedId(database, lastNumber)) ?? id) === id) return;
  const keptNumber = Math.max(0, lastNumber - FORGOTTEN_NUMBERS);
  yield* markReceived(database, Math.min(keptNumber, yield* receivedThrough(database)));
  for (let number = lastNumber; number > keptNumber; number--) {
    yield* all("DELETE FROM origins WHERE name = @name", { name: originName(database, number) });
  }
}

/** Stores another database's part once, however often and under whatever numbers it arrives. Within a transaction. */
export function* receivePart({ database, number, part, orderKey = 0, previousId }: ReceivedPart): Work<void> {
  yield* forgetNumbersIfForked(database, number - 1, previousId);
  const known = yield* selectPartNumber(part.id);
  if (known && (yield* receivedId(database, number)) === part.id) return;
  const stored = known ?? (yield* insertPart(part, Math.max(orderKey, Date.parse(part.measuredAt))));
  const origin = { name: originName(database, number), part: stored };
  yield* insert("origins", [origin], "ON CONFLICT (name) DO UPDATE SET part = excluded.part");
  const sql =
    "UPDATE inbox SET received_through = @number WHERE database = @database AND received_through + 1 = @number";
  yield* all(sql, { database, number });
}
