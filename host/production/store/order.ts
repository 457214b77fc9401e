// The order of parts. A clock may be set back, so each part has a key beside its time: the same number of
// milliseconds, unless that would put it before an earlier part of its station.
import type { Store } from "./database.js";
import { ALL_TIME, HOUR_MS } from "./period.js";
import type { Period } from "./records.js";
import { all, first, type Work } from "./work.js";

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

export function* noteOrderKey(measuredAtMs: number, orderKey: number): Work<void> {
  yield* all(
    `INSERT INTO hours VALUES (@hour, @orderKey, @orderKey) ON CONFLICT (hour) DO UPDATE SET
       least_key = CASE WHEN hours.least_key < @orderKey THEN hours.least_key ELSE @orderKey END,
       greatest_key = CASE WHEN hours.greatest_key > @orderKey THEN hours.greatest_key ELSE @orderKey END`,
    { hour: Math.floor(measuredAtMs / HOUR_MS), orderKey },
  );
}

/** Holds the keys of all the parts of a period, and maybe others. */
export function* keysOfPeriod({ fromMs, toMs }: Period): Work<KeyRange> {
  if (fromMs <= ALL_TIME.fromMs && toMs >= ALL_TIME.toMs) return { leastKey: 0, greatestKey: Number.MAX_SAFE_INTEGER };
  const { leastKey, greatestKey } = (yield* first<KeyRange>(
    `SELECT coalesce(min(least_key), 0) AS "leastKey", coalesce(max(greatest_key), -1) AS "greatestKey"
     FROM hours WHERE hour BETWEEN @fromHour AND @throughHour`,
    { fromHour: Math.floor(fromMs / HOUR_MS), throughHour: Math.floor((toMs - 1) / HOUR_MS) },
  ))!;
  return { leastKey: Math.max(fromMs, leastKey), greatestKey };
}
