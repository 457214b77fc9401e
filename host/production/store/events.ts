// The log of what happened between parts. An event is tied to the order key of its series' next part, so it keeps its
// place on a chart whatever the clock did.
import { randomUUID } from "node:crypto";
import type { Store } from "./database.js";
import { ALL_TIME } from "./period.js";
import type { EventKind, LoggedEvent, PartFilter, SeriesName, StationEvent } from "./records.js";
import { ensureSeries } from "./series.js";
import { all, insert, type Work } from "./work.js";

const PAGE_EVENTS = 100;
/** Keeps a part's message, and a chart, to a size that their readers take. */
const MOST_EVENTS = 500;

export type NewEvent = Omit<StationEvent, "id" | "at">;
export type LogQuery = Pick<PartFilter, "series" | "station" | "fromMs" | "toMs"> & { kind?: string; cursor?: string };

interface EventRow {
  number: number;
  id: string;
  happened_at: number;
  kind: EventKind;
  text: string;
  source: string | null;
  operator: string | null;
  next_key: number | null;
}

function toEvent({ id, happened_at, kind, text, source, operator }: EventRow): StationEvent {
  const at = new Date(happened_at).toISOString();
  return { id, at, kind, text, ...(source && { source }), ...(operator && { operator }) };
}

export function newEvent(happened: NewEvent): StationEvent {
  return { ...happened, id: randomUUID(), at: new Date().toISOString() };
}

/** One that is there already is left as it is. */
export function* insertEvent(series: number, { id, at, kind, text, source, operator }: StationEvent): Work<void> {
  const row = { id, series, happened_at: Date.parse(at), kind, text, source, operator };
  yield* insert("events", [row], "ON CONFLICT DO NOTHING");
}

/** Within a transaction. */
export function logEvent(store: Store, series: SeriesName, happened: NewEvent): StationEvent {
  const event = newEvent(happened);
  store.perform(insertEvent(store.perform(ensureSeries(series)), event));
  return event;
}

/** Ties the events that no part has followed yet to this one, and returns them, oldest first. */
export function* tieEvents(series: number, orderKey: number): Work<StationEvent[]> {
  const sql = "UPDATE events SET next_key = @orderKey WHERE series = @series AND next_key IS NULL RETURNING *";
  const rows = yield* all<EventRow>(sql, { series, orderKey });
  return rows
    .sort((one, other) => one.number - other.number)
    .slice(-MOST_EVENTS)
    .map(toEvent);
}

/** The events among the parts with these keys, which ascend. `index` is that of the first part after each. */
export function* selectEventsAmong(series: number, keys: number[]): Work<(StationEvent & { index: number })[]> {
  if (keys.length === 0) return [];
  const rows = yield* all<EventRow>(
    `SELECT * FROM events WHERE series = @series AND (next_key BETWEEN @firstKey AND @lastKey OR next_key IS NULL
       AND NOT EXISTS (SELECT 1 FROM parts WHERE series = @series AND order_key > @lastKey ORDER BY order_key LIMIT 1))
     ORDER BY +number DESC LIMIT ${MOST_EVENTS}`,
    { series, firstKey: keys[0], lastKey: keys.at(-1) },
  );
  const indexOf = ({ next_key }: EventRow): number => keys.filter((key) => key < (next_key ?? Infinity)).length;
  const events = rows.reverse().map((row) => ({ ...toEvent(row), index: indexOf(row) }));
  return events.sort((one, other) => one.index - other.index);
}

/** Newest first. */
export function* selectLog(query: LogQuery): Work<{ events: LoggedEvent[]; cursor?: string }> {
  const { fromMs = ALL_TIME.fromMs, toMs = ALL_TIME.toMs } = query;
  const [beforeMs, beforeNumber] = query.cursor?.split("-").map(Number) ?? [toMs, 0];
  const given = (["series", "station", "kind"] as const).filter((key) => query[key] !== undefined);
  const rows = yield* all<EventRow & Omit<SeriesName, "simulated"> & { simulated: number }>(
    `SELECT events.*, station, part, simulated FROM events JOIN series ON series.id = events.series
     WHERE happened_at >= @fromMs AND (happened_at, number) < (@beforeMs, @beforeNumber)
     ${given.map((key) => `AND ${key} = @${key}`).join(" ")} ORDER BY happened_at DESC, number DESC LIMIT ${PAGE_EVENTS}`,
    { ...query, fromMs, beforeMs, beforeNumber },
  );
  const last = rows[PAGE_EVENTS - 1];
  return {
    events: rows.map((row) => ({ ...toEvent(row), station: row.station, part: row.part, simulated: !!row.simulated })),
    cursor: last && `${last.happened_at}-${last.number}`,
  };
}
