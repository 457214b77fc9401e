// What the dashboard reads of many parts.
import { setImmediate } from "node:timers/promises";
import { type Place, planWalk, takeStep } from "./filter.js";
import { type HeadingRow, withValues } from "./part-rows.js";
import type { HistoryPage, PartFilter, PartMark, PartValues, TraceField } from "./records.js";
import { TRACE_FIELDS } from "./trace-fields.js";
import { all, type Database, first, type Work } from "./work.js";

const PAGE_PARTS = 50;
const SERIES_PER_STATEMENT = 25;
const PARTS_FOR_CHOICES = 2000;

/** The last `count` parts of a series, up to and including the one named `lastId` if it is here. */
export interface Latest {
  series: number;
  count: number;
  lastId?: string;
}

type MarkRow = Place & Pick<HeadingRow, "id" | "serial" | "measured_at" | "verdict"> & { series: number };

const latestOf = (at: number): string => `SELECT * FROM (
  SELECT series, number, order_key, id, serial, measured_at, verdict FROM parts WHERE series IN (@series${at}, @series${at})
    AND order_key <= coalesce((SELECT order_key FROM parts WHERE id = @lastId${at}), ${Number.MAX_SAFE_INTEGER})
  ORDER BY series DESC, order_key DESC, number DESC LIMIT @count${at}) AS latest`;

/** For each series, oldest first. Many share a statement, since a monitor waits for each answer of its server. */
export function* selectLatestMarks(wanted: Latest[]): Work<PartMark[][]> {
  const marks = new Map(wanted.map(({ series }): [number, PartMark[]] => [series, []]));
  for (let from = 0; from < wanted.length; from += SERIES_PER_STATEMENT) {
    const some = wanted.slice(from, from + SERIES_PER_STATEMENT);
    const values = some.flatMap((latest, at) => Object.entries(latest).map(([key, value]) => [key + at, value]));
    const rows = yield* all<MarkRow>(some.map((_, at) => latestOf(at)).join(" UNION ALL "), Object.fromEntries(values));
    rows.sort((one, other) => one.order_key - other.order_key || one.number - other.number);
    for (const { series, id, serial, measured_at, verdict } of rows) {
      marks
        .get(series)!
        .push({ id, serial: serial ?? undefined, measuredAt: new Date(measured_at).toISOString(), verdict });
    }
  }
  return [...marks.values()];
}

/** Those that meet the filter, oldest first, with their order keys. */
export async function readLatestParts(
  database: Database,
  { count, lastId, ...filter }: Latest & PartFilter,
): Promise<{ parts: PartValues[]; keys: number[] }> {
  const walk = await database.read(planWalk(filter));
  const last = await database.read(first<Place>("SELECT order_key FROM parts WHERE id = @lastId", { lastId }));
  walk.greatestKey = Math.min(walk.greatestKey, last?.order_key ?? Infinity);
  const found: HeadingRow[] = [];
  for (let beyond: Place | undefined; ; await setImmediate()) {
    const { rows, next } = await database.read(takeStep(walk, { beyond, count: count - found.length }));
    found.unshift(...rows.reverse());
    if (found.length === count || !next) break;
    beyond = next;
  }
  return { parts: await database.read(withValues(found)), keys: found.map(({ order_key }) => order_key) };
}

/** Newest first. A page may be short, even empty, and still have a cursor: the search has older parts to look at. */
export function* searchParts({ cursor, ...filter }: PartFilter & { cursor?: string }): Work<HistoryPage> {
  const [order_key, number] = cursor?.split("-").map(Number) ?? [];
  const beyond = cursor === undefined ? undefined : { order_key, number };
  const { rows, next } = yield* takeStep(yield* planWalk(filter), { beyond, count: PAGE_PARTS });
  return { parts: yield* withValues(rows), cursor: next && `${next.order_key}-${next.number}` };
}

/** Each field's values on recent parts, newest first. */
export function* selectRecentFields(series?: number): Work<Record<TraceField, string[]>> {
  const { rows } = yield* takeStep(yield* planWalk({ series }), { count: PARTS_FOR_CHOICES });
  const entries = TRACE_FIELDS.map((field) => [field, [...new Set(rows.flatMap((row) => row[field] ?? []))]]);
  return Object.fromEntries(entries);
}
