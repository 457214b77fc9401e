// The order of parts. A clock may be set back, so each part has a key beside its time: the same number of
// milliseconds, unless that would put it before an earlier part of its station.
import type { Store } from "./database.js";
import { ALL_TIME, HOUR_MS } from "./period.js";
import type { Period } from "./records.js";

/** Both ends belong to it. */
export interface KeyRange {
  leastKey: number;
  greatestKey: number;
}

export function nextOrderKey(store: Store, station: string, measuredAtMs: number): number {
  const { lastKey } = store.get<{ lastKey: number | null }>(
    "SELECT max((SELECT max(order_key) FROM parts WHERE series = series.id)) AS lastKey FROM series WHERE station = ?",
    station,
  )!;
  return Math.max(measuredAtMs, (lastKey ?? -1) + 1);
}

export function noteOrderKey(store: Store, measuredAtMs: number, orderKey: number): void {
  store.run(
    `INSERT INTO hours VALUES (@hour, @orderKey, @orderKey) ON CONFLICT DO UPDATE
     SET least_key = min(least_key, @orderKey), greatest_key = max(greatest_key, @orderKey)`,
    { hour: Math.floor(measuredAtMs / HOUR_MS), orderKey },
  );
}

/** Holds the keys of all the parts of a period, and maybe others. */
export function keysOfPeriod(store: Store, { fromMs, toMs }: Period): KeyRange {
  if (fromMs <= ALL_TIME.fromMs && toMs >= ALL_TIME.toMs) return { leastKey: 0, greatestKey: Number.MAX_SAFE_INTEGER };
  return store.get<KeyRange>(
    `SELECT max(?, coalesce(min(least_key), 0)) AS leastKey, coalesce(max(greatest_key), -1) AS greatestKey
     FROM hours WHERE hour BETWEEN ? AND ?`,
    fromMs,
    Math.floor(fromMs / HOUR_MS),
    Math.floor((toMs - 1) / HOUR_MS),
  )!;
}
