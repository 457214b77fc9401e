// Writing a part, and reading one back.
import { createHash, randomUUID } from "node:crypto";
import { deflateSync, inflateSync } from "node:zlib";
import type { Store } from "./database.js";
import { EXTRA_KEYS, extrasOf } from "./extras.js";
import { renumberIfRestored } from "./numberings.js";
import { nextOrderKey, noteOrderKey } from "./order.js";
import { HOUR_MS } from "./period.js";
import type { Outcome, PartHeading, PartRecord, SeriesName, TraceField } from "./records.js";
import { TRACE_FIELDS, traceFieldsOf } from "./trace-fields.js";
import { steadyTimeMs, type Traces, writeTraces } from "./traces.js";

export { HOUR_MS };

export const HEADING_COLUMNS = `number, parts.id, station, series.part, simulated, serial, measured_at, order_key, parts.verdict, ${TRACE_FIELDS.join(", ")}`;
/** CROSS keeps SQLite from walking the series first, which would lose the parts' order. */
export const PARTS_IN_SERIES = "parts CROSS JOIN series ON series.id = parts.series";

export interface HeadingRow extends Record<TraceField, string | null> {
  number: number;
  id: string;
  station: string;
  part: string;
  simulated: number;
  serial: string | null;
  measured_at: number;
  order_key: number;
  verdict: Outcome;
}

export interface NumberedPart {
  number: number;
  orderKey: number;
  part: PartRecord;
}

interface Extras {
  traces?: Traces;
  origins?: string[];
  /** Of a part that was measured elsewhere. */
  orderKey?: number;
}

export interface StoredPlan {
  text: string;
  /** Where the files that it names were. */
  folder: string;
}

export function toHeading(row: HeadingRow): PartHeading {
  const { id, station, part, simulated, serial, measured_at, verdict } = row;
  const measuredAt = new Date(measured_at).toISOString();
  return {
    id,
    station,
    part,
    simulated: simulated === 1,
    serial: serial ?? undefined,
    measuredAt,
    verdict,
    ...traceFieldsOf(row),
  };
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

export function findSeries(store: Store, { station, part, simulated }: SeriesName): number | undefined {
  const sql = "SELECT id FROM series WHERE station = ? AND part = ? AND simulated = ?";
  return store.get<{ id: number }>(sql, station, part, Number(simulated))?.id;
}

/** Adds the series if it is new. */
export function seriesId(store: Store, name: SeriesName): number {
  return (
    findSeries(store, name) ??
    store.run("INSERT INTO series VALUES (NULL, ?, ?, ?)", name.station, name.part, Number(name.simulated))
  );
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
  const { results, refusedChecks, request, offsets, mastering, error, controller } = part;
  const report = deflateSync(
    JSON.stringify({ results, refusedChecks, request, offsets, mastering, error, controller }),
  );
  const measuredAtMs = Date.parse(part.measuredAt);
  store.transaction(() => {
    if (store.get("SELECT 1 FROM parts WHERE id = ?", part.id)) return;
    renumberIfRestored(store);
    const series = seriesId(store, part);
    const orderKey = extras.orderKey ?? nextOrderKey(store, part.station, measuredAtMs);
    const steadyMs = traces.size > 0 ? steadyTimeMs(store, measuredAtMs) : null;
    const row = [part.id, series, part.serial ?? null, measuredAtMs, part.verdict, Number(traces.size > 0)];
    const number = store.run(
      "INSERT INTO parts VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
      ...row,
      orderKey,
      steadyMs,
      ...TRACE_FIELDS.map((field) => part[field] || null),
    );
    noteOrderKey(store, measuredAtMs, orderKey);
    for (const origin of origins) store.run("INSERT OR IGNORE INTO origins VALUES (?, ?)", origin, number);
    store.run("INSERT INTO details VALUES (?, ?, ?, ?)", number, part.planDigest, controller?.moduleId ?? null, report);
    results.forEach((check, position) => {
      const { name, spec, characteristic, value, tolerance, lowerLimit = null, verdict, reference } = check;
      const isDiameter = characteristic === "size" && lowerLimit !== null && reference?.diameter !== undefined;
      const id = characteristicId(store, [series, name, spec, characteristic], isDiameter);
      const result = [number, position, id, value, tolerance, lowerLimit, verdict, ...extrasOf(check, offsets)];
      store.run(`INSERT INTO results VALUES (?, ?, ?, ?, ?, ?, ?${", ?".repeat(EXTRA_KEYS.length)})`, ...result);
    });
    writeTraces(store, number, traces);
    store.run(
      "INSERT INTO tallies VALUES (?, ?, ?, 1) ON CONFLICT DO UPDATE SET count = count + 1",
      series,
      Math.floor(measuredAtMs / HOUR_MS),
      part.verdict,
    );
  });
}

function characteristicId(
  store: Store,
  key: [series: number, name: string, spec: string, kind: string],
  isDiameter: boolean,
): number {
  const known = "SELECT id FROM characteristics WHERE series = ? AND name = ? AND spec = ? AND kind = ?";
  return (
    store.get<{ id: number }>(known, ...key)?.id ??
    store.run("INSERT INTO characteristics VALUES (NULL, ?, ?, ?, ?, ?)", ...key, Number(isDiameter))
  );
}

type RecordRow = HeadingRow & { plan: string; report: Uint8Array };
const RECORDS = `SELECT ${HEADING_COLUMNS}, plan, report FROM ${PARTS_IN_SERIES} JOIN details ON details.part = number`;

function toRecord(row: RecordRow): PartRecord {
  const report: Pick<PartRecord, "results" | "refusedChecks" | "request" | "offsets" | "error" | "controller"> =
    JSON.parse(inflateSync(row.report).toString());
  return { ...toHeading(row), ...report, planDigest: row.plan };
}

export function readPart(store: Store, id: string): PartRecord | undefined {
  const row = store.get<RecordRow>(`${RECORDS} WHERE parts.id = ?`, id);
  return row && toRecord(row);
}

/** Parts are numbered from 1 without gaps, in the order in which they were stored. */
export function readPartsAfter(store: Store, number: number, count: number): NumberedPart[] {
  const rows = store.all<RecordRow>(`${RECORDS} WHERE number > ? ORDER BY number LIMIT ?`, number, count);
  return rows.map((row) => ({ number: row.number, orderKey: row.order_key, part: toRecord(row) }));
}

export function idOfPart(store: Store, number: number): string | undefined {
  return store.get<{ id: string }>("SELECT id FROM parts WHERE number = ?", number)?.id;
}
