// Reading many parts. Each call does a bounded amount of work however many are stored, because it shares a thread
// with the measuring cycle.
import type { Store } from "./database.js";
import { HEADING_COLUMNS, type HeadingRow, HOUR_MS, PARTS_IN_SERIES, toHeading } from "./parts.js";
import type { Characteristic, CheckValue, Counts, HistoryPage, Outcome } from "./records.js";
import type { PartHeading, PartValues, Period, Series } from "./records.js";

const PAGE_PARTS = 50;
const SEARCHED_PARTS_PER_CALL = 40_000;
export const HEADINGS = `SELECT ${HEADING_COLUMNS} FROM ${PARTS_IN_SERIES}`;
const NEWEST_FIRST = "ORDER BY measured_at DESC, number DESC";

type Place = Pick<HeadingRow, "measured_at" | "number">;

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
  return store.all("SELECT * FROM characteristics ORDER BY id");
}

export function withValues(store: Store, row: HeadingRow): PartValues {
  const values = store.all<CheckValue>(
    `SELECT characteristic, value, tolerance, lower_limit AS lowerLimit, verdict
     FROM results WHERE part = ? ORDER BY position`,
    row.number,
  );
  return { ...toHeading(row), values };
}

/** The last `count` parts, up to and including the one named `lastId` if it is here. */
export interface Latest {
  series: number;
  count: number;
  lastId?: string;
}

/** After a clock is set back, the part with the latest time is not the last one. */
function latestRows(store: Store, { series, count, lastId }: Latest): HeadingRow[] {
  const last = store.get<Place>("SELECT measured_at FROM parts WHERE id = ?", lastId ?? null);
  const sql = `${HEADINGS} WHERE parts.series = ? AND measured_at <= ? ${NEWEST_FIRST} LIMIT ?`;
  return store.all<HeadingRow>(sql, series, last?.measured_at ?? Infinity, count).reverse();
}

/** Oldest first. */
export function latestHeadings(store: Store, latest: Latest): PartHeading[] {
  return latestRows(store, latest).map(toHeading);
}

/** Oldest first. */
export function latestParts(store: Store, latest: Latest): PartValues[] {
  return latestRows(store, latest).map((row) => withValues(store, row));
}

/** Counts whole clock hours: the one that `fromMs` falls in, and all later ones. */
export function countParts(store: Store, series: number, fromMs = 0): Counts {
  const counts: Counts = { pass: 0, fail: 0, undecided: 0, "no-result": 0 };
  const rows = store.all<{ verdict: Outcome; count: number }>(
    "SELECT verdict, sum(count) AS count FROM tallies WHERE series = ? AND hour >= ? GROUP BY verdict",
    series,
    Math.floor(fromMs / HOUR_MS),
  );
  for (const { verdict, count } of rows) counts[verdict] = count;
  return counts;
}

/** Newest first. A page may be short, even empty, and still have a cursor: the search has older parts to look at. */
export function searchParts(store: Store, query: HistoryQuery): HistoryPage {
  const [beforeMs, beforeNumber] = query.cursor?.split("-").map(Number) ?? [query.toMs, 0];
  const older = "(measured_at, number) < (@beforeMs, @beforeNumber)";
  const horizon = store.get<Place>(
    `SELECT measured_at, number FROM parts WHERE ${older} AND measured_at >= @fromMs
     ${NEWEST_FIRST} LIMIT 1 OFFSET ${SEARCHED_PARTS_PER_CALL}`,
    { beforeMs, beforeNumber, fromMs: query.fromMs },
  );
  const rows = store.all<HeadingRow>(
    `${HEADINGS} WHERE ${older} AND (measured_at, number) >= (@horizonMs, @horizonNumber)
       AND (@verdict IS NULL OR verdict = @verdict) AND (@series IS NULL OR parts.series = @series)
       AND (@text = '' OR serial LIKE @anywhere ESCAPE '\\' OR (length(@text) >= 8 AND instr(parts.id, @text) = 1))
     ${NEWEST_FIRST} LIMIT ${PAGE_PARTS}`,
    {
      beforeMs,
      beforeNumber,
      horizonMs: horizon?.measured_at ?? query.fromMs,
      horizonNumber: horizon?.number ?? 0,
      verdict: query.verdict ?? null,
      series: query.series ?? null,
      text: query.search ?? "",
      anywhere: `%${(query.search ?? "").replace(/[\\%_]/g, "\\$&")}%`,
    },
  );
  const last = rows.length === PAGE_PARTS ? rows.at(-1) : horizon;
  return { parts: rows.map((row) => withValues(store, row)), cursor: last && `${last.measured_at}-${last.number}` };
}
