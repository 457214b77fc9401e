import type { Store } from "./database.js";

/** A corrected reading is `zeroMm + gain · reading`. */
export interface Correction {
  zeroMm: number;
  gain: number;
  masteredAtMs: number;
  /** The master's, if a thermometer read it. */
  celsius?: number | null;
}

/** `setup` names the probe and its masters, so that a change to either in the plan calls for a new mastering. */
export function saveMastering(store: Store, setup: string, { masteredAtMs, zeroMm, gain, celsius }: Correction): void {
  store.run("INSERT INTO masterings VALUES (?, ?, ?, ?, ?)", setup, masteredAtMs, zeroMm, gain, celsius ?? null);
}

export function latestMastering(store: Store, setup: string): Correction | undefined {
  return store.get(
    `SELECT mastered_at AS masteredAtMs, zero AS zeroMm, gain, temperature AS celsius
     FROM masterings WHERE setup = ? ORDER BY rowid DESC`,
    setup,
  );
}

/** Whether the station has measured by this plan alone since then. With no part since, whether it ever had another. */
export function isOnlyPlanSince(store: Store, station: string, planDigest: string, sinceMs: number): boolean {
  const since = store.all<{ plan: string }>(
    `SELECT DISTINCT plan FROM parts CROSS JOIN series ON series.id = parts.series CROSS JOIN details ON details.part = number
     WHERE measured_at >= ? AND station = ? AND NOT simulated LIMIT 2`,
    sinceMs,
    station,
  );
  const plans = since.length > 0 ? since : store.all<{ plan: string }>("SELECT digest AS plan FROM plans LIMIT 2");
  return plans.every(({ plan }) => plan === planDigest);
}

/** For a restored file: the probes may have been set again since its masterings. Their zeros stay, to check the next by. */
export function expireMasterings(store: Store): void {
  store.run(
    `INSERT INTO masterings SELECT setup, 0, zero, gain, temperature FROM masterings
     WHERE rowid IN (SELECT max(rowid) FROM masterings GROUP BY setup)`,
  );
}
