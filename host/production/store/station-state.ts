// What a station has chosen and how far it has got. Write within a transaction.
import type { Store } from "./database.js";
import { note, recall } from "./memory.js";
import type { SeriesName } from "./records.js";

/** The newest file of a folder. It and those before it hold the station's parts up to this number. */
export interface DfqFile {
  name: string;
  throughNumber: number;
}

/** What was on the line when the station last ran. */
const LINE_FACTS = ["plan in use", "trace fields", "PLC's settings"] as const;

export function lineKey(fact: (typeof LINE_FACTS)[number], { station, simulated }: SeriesName): unknown[] {
  return [fact, station, simulated];
}

/** A backup says nothing of what is on the line today. */
export function forgetLine(store: Store): void {
  for (const fact of LINE_FACTS) store.run("DELETE FROM memory WHERE key ->> 0 = ?", fact);
}

export function readLastDfqFile(store: Store, station: string): DfqFile | undefined {
  return recall(store, ["last DFQ file", station]);
}

export function saveLastDfqFile(store: Store, station: string, file: DfqFile): void {
  note(store, ["last DFQ file", station], file);
}
