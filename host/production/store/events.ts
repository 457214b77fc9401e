// The log of what happened between parts.
import type { Store } from "./database.js";
import { newPartId, seriesId } from "./parts.js";
import type { SeriesName, StationEvent } from "./records.js";

export type NewEvent = Omit<StationEvent, "id" | "at">;

/** Within a transaction. */
export function logEvent(store: Store, series: SeriesName, happened: NewEvent): StationEvent {
  const nowMs = Date.now();
  const event = { ...happened, id: newPartId(nowMs), at: new Date(nowMs).toISOString() };
  const row = [event.id, seriesId(store, series), nowMs, event.kind, event.text, event.source, event.operator];
  store.run("INSERT INTO events VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, NULL)", ...row.map((value) => value ?? null));
  return event;
}
