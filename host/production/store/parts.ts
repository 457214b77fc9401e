// A station's parts and plans.
import { createHash, randomUUID } from "node:crypto";
import type { Store } from "./database.js";
import { renumberIfRestored } from "./numberings.js";
import { nextOrderKey } from "./order.js";
import { insertPart, type RecordRow, RECORDS, selectPart, selectPartNumber, toRecord } from "./part-rows.js";
import type { Outcome, PartRecord, SeriesName } from "./records.js";
import { ensureSeries, selectSeriesId } from "./series.js";
import { steadyTimeMs, type Traces, writeTraces } from "./traces.js";

export interface NumberedPart {
  number: number;
  orderKey: number;
  part: PartRecord;
}

interface Extras {
  traces?: Traces;
  origins?: string[];
}

export interface StoredPlan {
  text: string;
  /** Where the files that it names were. */
  folder: string;
}

/** A version 7 UUID: unique across stations, and in time order, which keeps its index compact. */
export function newPartId(nowMs: number): string {
  const time = nowMs.toString(16).padStart(12, "0");
  return `${time.slice(0, 8)}-${time.slice(8)}-7${randomUUID().slice(15)}`;
}

/** Returns the digest by which parts refer to the plan. */
export function savePlan(store: Store, { text, folder }: StoredPlan): string {
  const digest = createHash("sha256").update(text).digest("hex");
  // A station that starts again with the same plan needs no lock.
  if (readPlan(store, digest)?.folder !== folder) {
    store.run("INSERT OR REPLACE INTO plans VALUES (?, ?, ?)", digest, text, folder);
  }
  return digest;
}

/** As `savePlan`, but waits for another program's lock if the plan is new. */
export async function keepPlan(store: Store, plan: StoredPlan): Promise<string> {
  const known = "SELECT digest FROM plans WHERE text = ? AND folder = ?";
  const digest = store.get<{ digest: string }>(known, plan.text, plan.folder)?.digest;
  return digest ?? store.whenFree(() => savePlan(store, plan));
}

export function readPlan(store: Store, digest: string): StoredPlan | undefined {
  return store.get("SELECT text, folder FROM plans WHERE digest = ?", digest);
}

export function findSeries(store: Store, name: SeriesName): number | undefined {
  return store.perform(selectSeriesId(name));
}

/** Adds the series if it is new. */
export function seriesId(store: Store, name: SeriesName): number {
  return store.perform(ensureSeries(name));
}

/** An origin names what a part was made from, such as a file, so that nothing is stored twice after a restart. */
export function outcomeOfOrigin(store: Store, origin: string): Outcome | undefined {
  return store.get<{ verdict: Outcome }>(
    "SELECT verdict FROM origins JOIN parts ON number = part WHERE name = ?",
    origin,
  )?.verdict;
}

/** Stores all of a part or none of it. A part whose id is already there is left as it is. */
export function savePart(store: Store, part: PartRecord, extras: Extras = {}): void {
  const { traces = new Map(), origins = [] } = extras;
  const measuredAtMs = Date.parse(part.measuredAt);
  store.transaction(() => {
    if (store.perform(selectPartNumber(part.id))) return;
    renumberIfRestored(store);
    const steadyMs = traces.size > 0 ? steadyTimeMs(store, measuredAtMs) : undefined;
    const number = store.perform(insertPart(part, nextOrderKey(store, part.station, measuredAtMs), steadyMs));
    for (const origin of origins) store.run("INSERT OR IGNORE INTO origins VALUES (?, ?)", origin, number);
    writeTraces(store, number, traces);
  });
}

export function readPart(store: Store, id: string): PartRecord | undefined {
  return store.perform(selectPart(id));
}

/** Parts are numbered from 1 without gaps, in the order in which they were stored. */
export function readPartsAfter(store: Store, number: number, count: number): NumberedPart[] {
  const rows = store.all<RecordRow>(`${RECORDS} WHERE number > ? ORDER BY number LIMIT ?`, number, count);
  return rows.map((row) => ({ number: row.number, orderKey: row.order_key, part: toRecord(row) }));
}

export function idOfPart(store: Store, number: number): string | undefined {
  return store.get<{ id: string }>("SELECT id FROM parts WHERE number = ?", number)?.id;
}
