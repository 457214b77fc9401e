// What a station has chosen and how far it has got. Write within a transaction.
import type { Store } from "./database.js";
import { note, recall } from "./memory.js";

/** The newest file of a folder. It and those before it hold the station's parts up to this number. */
export interface DfqFile {
  name: string;
  throughNumber: number;
}

export function readChosenPlan(store: Store, station: string): string | undefined {
  return recall(store, ["chosen plan", station]);
}

export function saveChosenPlan(store: Store, station: string, plan: string): void {
  note(store, ["chosen plan", station], plan);
}

export function readLastDfqFile(store: Store, station: string): DfqFile | undefined {
  return recall(store, ["last DFQ file", station]);
}

export function saveLastDfqFile(store: Store, station: string, file: DfqFile): void {
  note(store, ["last DFQ file", station], file);
}
