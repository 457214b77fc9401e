// Reading many parts. Each call does a bounded amount of work however many are stored, because it shares a thread
// with the measuring cycle.
import type { Store } from "./database.js";
import { EXTRA_COLUMNS, EXTRA_KEYS } from "./extras.js";
import { keysOfPeriod } from "./order.js";
import { HEADING_COLUMNS, type HeadingRow, PARTS_IN_SERIES, toHeading } from "./parts.js";
import { HOUR_MS } from "./period.js";
import type { Characteristic, CheckValue, Counts, HistoryPage, Outcome } from "./records.js";
import type { PartHeading, PartValues, Period, Series } from "./records.js";

const PAGE_PARTS = 50;
const SEARCHED_PARTS_PER_CALL = 40_000;
export const HEADINGS = `SELECT ${HEADING_COLUMNS} FROM ${PARTS_IN_SERIES}`;
const EXTRAS = EXTRA_KEYS.map((key) => `${EXTRA_COLUMNS[key]} AS ${key}`).join(", ");
const VALUES = `SELECT characteristic, value, tolerance, lower_limit AS lowerLimit, verdict, ${EXTRAS}
  FROM results WHERE part = ? ORDER BY position`;
const NEWEST_FIRST = "ORDER BY order_key DESC, number DESC";

type Place = Pick<HeadingRow, "order_key" | "number">;

export interface HistoryQuery extends Period {
  /** Part of a serial number, or the start of an id. */
  search?: string;
  verdict?: Outcome;
  series?: number;
  cursor?: string;
}

export function listSeries(store: Store): Series[] {
  const rows = store.all<Omit<Series, "simulated"> & { simulated: number }>("SELECT * FROM series ORDER BY id");
  return rows.map((row) => ({ ...row, simulated: row.simulated === 1 }));
}

export function listCharacteristics(store: Store): Characteristic[] {
  return store.all("SELECT id, series, name, spec, kind FROM characteristics ORDER BY id");
}

export function withValues(store: Store, row: HeadingRow): PartValues {
  const values = store.all<CheckValue>(VALUES, row.number);
  for (const value of values) for (const key of EXTRA_KEYS) if (value[key] === null) delete value[key];
  return { ...toHeading(row), values };
}

/** The last `count` parts, up to and including the one named `lastId` if it is here. */
export interface Latest {
  series: number;
  count: number;
  lastId?: string;
}

function latestRows(store: Store, { series, count, lastId }: Latest): HeadingRow[] {
  const last = store.get<Place>("SELECT order_key FROM parts WHERE id = ?", lastId ?? null);
  const sql = `${HEADINGS} WHERE parts.series = ? AND order_key <= ? ${NEWEST_FIRST} LIMIT ?`;
  return store.all<HeadingRow>(sql, series, last?.order_key ?? Infinity, count).reverse();
}

/** Oldest first. */
export function latestHeadings(store: Store, latest: Latest): PartHeading[] {
  return latestRows(store, latest).map(toHeading);
}

/** Oldest first. */
export function latestParts(store: Store, latest: Latest): PartValues[] {
  return latestRows(store, latest).map((row) => withValues(store, row));
}

/** Counts whole clock hours: the one that `fromMs` falls in, the one that `throughMs` falls in, and all between. */
export function countParts(store: Store, series: number, fromMs = 0, throughMs = Infinity): Counts {
  const counts: Counts = { pass: 0, fail: 0, undecided: 0, "no-result": 0 };
  const rows = store.all<{ verdict: Outcome; count: number }>(
    "SELECT verdict, sum(count) AS count FROM tallies WHERE series = ? AND hour BETWEEN ? AND ? GROUP BY verdict",
    series,
    Math.floor(fromMs / HOUR_MS),
    Math.floor(throughMs / HOUR_MS),
  );
  for (const { verdict, count } of rows) counts[verdict] = count;
  return counts;
}

/** This clock hour and the 23 before it. Parts from a clock that was ahead stay out. */
export function countDay(store: Store, series: number): Counts {
  const nowMs = Date.now();
  return countParts(store, series, nowMs - 23 * HOUR_MS, nowMs);
}

/** Newest first. A page may be short, even empty, and still have a cursor: the search has older parts to look at. */
export function searchParts(store: Store, query: HistoryQuery): HistoryPage {
  const { fromMs, toMs } = query;
  const { leastKey, greatestKey } = keysOfPeriod(store, query);
  const [beforeKey, beforeNumber] = query.cursor?.split("-").map(Number) ?? [greatestKey + 1, 0];
  const older = "(order_key, number) < (@beforeKey, @beforeNumber)";
  const horizon = store.get<Place>(
    `SELECT order_key, number FROM parts WHERE ${older} AND order_key >= @leastKey
     ${NEWEST_FIRST} LIMIT 1 OFFSET ${SEARCHED_PARTS_PER_CALL}`,
    { beforeKey, beforeNumber, leastKey },
  );
  // The plus signs keep SQLite on the index of keys, which alone bounds the work.
  const rows = store.all<HeadingRow>(
    `${HEADINGS} WHERE ${older} AND (order_key, number) >= (@horizonKey, @horizonNumber)
       AND +measured_at >= @fromMs AND +measured_at < @toMs
       AND (@verdict IS NULL OR verdict = @verdict) AND (@series IS NULL OR parts.series = @series)
       AND (@text = '' OR serial LIKE @anywhere ESCAPE '\\' OR (length(@text) >= 8 AND instr(parts.id, @text) = 1))
     ${NEWEST_FIRST} LIMIT ${PAGE_PARTS}`,
    {
      fromMs,
      toMs,
      beforeKey,
      beforeNumber,
      horizonKey: horizon?.order_key ?? leastKey,
      horizonNumber: horizon?.number ?? 0,
      verdict: query.verdict ?? null,
      series: query.series ?? null,
      text: query.search ?? "",
      anywhere: `%${(query.search ?? "").replace(/[\\%_]/g, "\\$&")}%`,
    },
  );
  const last = rows.length === PAGE_PARTS ? rows.at(-1) : horizon;
  return { parts: rows.map((row) => withValues(store, row)), cursor: last && `${last.order_key}-${last.number}` };
}
