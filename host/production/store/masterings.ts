import type { Store } from "./database.js";

/** A corrected reading is `zeroMm + gain · reading`. */
export interface Correction {
  zeroMm: number;
  gain: number;
  masteredAtMs: number;
}

/** `setup` names the probe and its masters, so that a change to either in the plan calls for a new mastering. */
export function saveMastering(store: Store, setup: string, { masteredAtMs, zeroMm, gain }: Correction): void {
  store.run("INSERT INTO masterings VALUES (?, ?, ?, ?)", setup, masteredAtMs, zeroMm, gain);
}

export function latestMastering(store: Store, setup: string): Correction | undefined {
  return store.get(
    "SELECT mastered_at AS masteredAtMs, zero AS zeroMm, gain FROM masterings WHERE setup = ? ORDER BY rowid DESC",
    setup,
  );
}
