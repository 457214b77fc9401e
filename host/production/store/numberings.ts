// The identities and numbers under which parts are published. A database has one numbering until it is restored from
// a backup. The parts that it kept then stay in theirs, and new parts count from 1 under a new identity: a monitor of
// version 0.1 would ask for ever for a part that it already has under another number.
import type { Store } from "./database.js";
import { selectLastNumber, selectPartNumber } from "./part-rows.js";
import { readWitness, writeWitness } from "./witness.js";

/** The parts after one number of the table, through another. */
export interface Numbering {
  database: string;
  afterNumber: number;
  throughNumber: number;
}

export function lastPartNumber(store: Store): number {
  return store.perform(selectLastNumber());
}

/** Oldest first. The last has no end. */
export function listNumberings(store: Store): Numbering[] {
  const rows = store.all<Omit<Numbering, "throughNumber">>(
    "SELECT database, after_number AS afterNumber FROM numberings ORDER BY after_number",
  );
  return rows.map((row, at) => ({ ...row, throughNumber: rows[at + 1]?.afterNumber ?? Infinity }));
}

function numberOfPart(store: Store, id: string): number | undefined {
  return store.perform(selectPartNumber(id));
}

/** The next part's number may have been published before. A database that has lost its witness must assume so. */
export function wasRestored(store: Store): boolean {
  const sentId = readWitness(store);
  const { witnessed, lostId } = store.get<{ witnessed: number; lostId: string | null }>(
    "SELECT witnessed, lost_part AS lostId FROM outbox",
  )!;
  if (sentId === undefined) return witnessed === 1;
  return sentId !== lostId && numberOfPart(store, sentId) === undefined;
}

/** Call it in a transaction, before a part is added or sent. */
export function renumberIfRestored(store: Store): void {
  if (!wasRestored(store)) return;
  store.run("INSERT OR REPLACE INTO numberings VALUES (?, lower(hex(randomblob(16))))", lastPartNumber(store));
  store.run("UPDATE outbox SET witnessed = 0, lost_part = ?", readWitness(store) ?? null);
}

/** Call it before the part is sent. The witness never goes back, not even to a part that outlived a restore. */
export function noteSending(store: Store, number: number, id: string): void {
  const witnessedNumber = numberOfPart(store, readWitness(store) ?? "") ?? 0;
  if (number > Math.max(witnessedNumber, listNumberings(store).at(-1)!.afterNumber)) writeWitness(store, id);
}
