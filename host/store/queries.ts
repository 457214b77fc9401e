// Reading many parts. Each call does a bounded amount of work however many are stored, because it shares a thread
// with the measuring cycle. `limitsInPeriod` and `hasWideSerial` are the exceptions: they serve exports.
import type { Store } from "./database.js";
import { HEADING_COLUMNS, type HeadingRow, HOUR_MS, PARTS_IN_SERIES, toHeading } from "./parts.js";
import type { Characteristic, CheckValue, Counts, HistoryPage, Outcome } from "./records.js";
import type { PartHeading, PartValues, Period, Series } from "./records.js";

const PAGE_PARTS = 50;
const SEARCHED_PARTS_PER_CALL = 40_000;
const EXPORTED_PARTS_PER_CALL = 500;
const HEADINGS = `SELECT ${HEADING_COLUMNS} FROM ${PARTS_IN_SERIES}`;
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

function withValues(store: Store, row: HeadingRow): PartValues {
  const values = store.all<CheckValue>(
    `SELECT characteristic, value, tolerance, lower_limit AS lowerLimit, verdict
     FROM results WHERE part = ? ORDER BY position`,
    row.number,
  );
  return { ...toHeading(row), values };
}

function latestRows(store: Store, series: number, count: number): HeadingRow[] {
  return store.all<HeadingRow>(`${HEADINGS} WHERE parts.series = ? ${NEWEST_FIRST} LIMIT ?`, series, count).reverse();
}

/** Oldest first. */
export function latestHeadings(store: Store, series: number, count: number): PartHeading[] {
  return latestRows(store, series, count).map(toHeading);
}

/** Oldest first. */
export function latestParts(store: Store, series: number, count: number): PartValues[] {
  return latestRows(store, series, count).map((row) => withValues(store, row));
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

/** The parts of an export: those of a period that were stored when it began. */
export interface Selection extends Period {
  throughNumber: number;
}

const SELECTED = "measured_at >= @fromMs AND measured_at < @toMs AND +number <= @throughNumber";

export function selectPeriod(store: Store, period: Period): Selection {
  return { ...period, throughNumber: store.get<{ last: number }>("SELECT max(number) AS last FROM parts")?.last ?? 0 };
}

/** Oldest first, in batches, holding nothing open between them. */
export function* selectedParts(store: Store, selection: Selection, series?: number): Generator<PartValues[]> {
  let after: Place = { measured_at: selection.fromMs, number: 0 };
  for (;;) {
    const rows = store.all<HeadingRow>(
      `${HEADINGS} WHERE ${SELECTED} AND (measured_at > @fromMs OR number > @afterNumber)
       ${series === undefined ? "" : "AND parts.series = @series"}
       ORDER BY measured_at, number LIMIT ${EXPORTED_PARTS_PER_CALL}`,
      { ...selection, fromMs: after.measured_at, afterNumber: after.number, series },
    );
    if (rows.length === 0) return;
    yield rows.map((row) => withValues(store, row));
    after = rows[rows.length - 1];
  }
}

export interface LimitedCharacteristic extends Characteristic {
  leastTolerance: number;
  greatestTolerance: number;
  lowerLimit: number | null;
}

/** The characteristics that have values in the selection. */
export function limitsInPeriod(store: Store, selection: Selection): LimitedCharacteristic[] {
  return store.all(
    `SELECT * FROM characteristics JOIN (
       SELECT characteristic AS id, min(tolerance) AS leastTolerance, max(tolerance) AS greatestTolerance,
              min(lower_limit) AS lowerLimit
       FROM parts CROSS JOIN results ON part = number WHERE ${SELECTED} GROUP BY characteristic
     ) USING (id) ORDER BY series, id`,
    selection,
  );
}

/** Whether a selected serial number has a character beyond Latin-1. */
export function hasWideSerial(store: Store, selection: Selection): boolean {
  const wide = "serial GLOB '*[^' || char(1) || '-' || char(255) || ']*'";
  return store.get(`SELECT 1 FROM parts WHERE ${SELECTED} AND ${wide}`, selection) !== undefined;
}
