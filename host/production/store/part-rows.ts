// A part as rows of either database: writing it, and reading it back.
import { deflateSync, inflateSync } from "node:zlib";
import { insertEvent, tieEvents } from "./events.js";
import { EXTRA_COLUMNS, EXTRA_KEYS, extrasOf } from "./extras.js";
import { noteOrderKey } from "./order.js";
import { HOUR_MS } from "./period.js";
import type { CheckValue, Outcome, PartHeading, PartRecord, PartValues, TraceField } from "./records.js";
import { ensureCharacteristics, ensureSeries } from "./series.js";
import { TRACE_FIELDS, traceFieldsOf } from "./trace-fields.js";
import { all, first, insert, type Work } from "./work.js";

const RESULTS_PER_INSERT = 50;
const HEADING_COLUMNS = `number, parts.id, station, series.part, simulated, serial, measured_at, order_key,
  parts.verdict, ${TRACE_FIELDS.join(", ")}`;
/** LEFT keeps the planner from walking the series first, which would lose the parts' order. */
const PARTS_IN_SERIES = "parts LEFT JOIN series ON series.id = parts.series";
export const HEADINGS = `SELECT ${HEADING_COLUMNS} FROM ${PARTS_IN_SERIES}`;
export const RECORDS = `SELECT ${HEADING_COLUMNS}, plan, report FROM ${PARTS_IN_SERIES} JOIN details ON details.part = number`;
const VALUES = `SELECT part, characteristic, value, tolerance, lower_limit AS "lowerLimit", verdict,
  ${EXTRA_KEYS.map((key) => `${EXTRA_COLUMNS[key]} AS "${key}"`).join(", ")}
  FROM results WHERE part IN @numbers ORDER BY part, position`;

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

export type RecordRow = HeadingRow & { plan: string; report: Uint8Array };

export function toHeading(row: HeadingRow): PartHeading {
  const { id, station, part, simulated, serial, measured_at, verdict } = row;
  const measuredAt = new Date(measured_at).toISOString();
  const series = { station, part, simulated: simulated === 1 };
  return { id, ...series, serial: serial ?? undefined, measuredAt, verdict, ...traceFieldsOf(row) };
}

export function toRecord(row: RecordRow): PartRecord {
  return { ...toHeading(row), ...JSON.parse(inflateSync(row.report).toString()), planDigest: row.plan };
}

export function* selectPart(id: string): Work<PartRecord | undefined> {
  const row = yield* first<RecordRow>(`${RECORDS} WHERE parts.id = @id`, { id });
  return row && toRecord(row);
}

export function* selectPartNumber(id: string): Work<number | undefined> {
  return (yield* first<{ number: number }>("SELECT number FROM parts WHERE id = @id", { id }))?.number;
}

export function* selectLastNumber(): Work<number> {
  return (yield* first<{ last: number | null }>("SELECT max(number) AS last FROM parts"))!.last ?? 0;
}

export function* withValues(rows: HeadingRow[]): Work<PartValues[]> {
  const parts = new Map(rows.map((row): [number, PartValues] => [row.number, { ...toHeading(row), values: [] }]));
  for (const row of yield* all<CheckValue & { part: number }>(VALUES, { numbers: [...parts.keys()] })) {
    const { characteristic, value, tolerance, lowerLimit, verdict } = row;
    const result: CheckValue = { characteristic, value, tolerance, lowerLimit, verdict };
    for (const key of EXTRA_KEYS) if (row[key] !== null) Object.assign(result, { [key]: row[key] });
    parts.get(row.part)!.values.push(result);
  }
  return [...parts.values()];
}

/** Within a transaction, for a part that is not there yet. Only one with traces has a `steadyMs`. Returns its number. */
export function* insertPart(part: PartRecord, orderKey: number, steadyMs?: number): Work<number> {
  const { id, serial, verdict, results, refusedChecks, request, offsets, mastering, error, controller } = part;
  const measuredAtMs = Date.parse(part.measuredAt);
  const series = yield* ensureSeries(part);
  const row = {
    ...{ id, series, serial, verdict, measured_at: measuredAtMs, order_key: orderKey },
    ...{ has_traces: Number(steadyMs !== undefined), steady_ms: steadyMs },
    ...Object.fromEntries(TRACE_FIELDS.map((field) => [field, part[field] || null])),
  };
  const [{ number }] = yield* insert<{ number: number }>("parts", [row], "RETURNING number");
  yield* noteOrderKey(measuredAtMs, orderKey);

  for (const event of part.events ?? []) yield* insertEvent(series, event);
  const tied = yield* tieEvents(series, orderKey);
  const events = tied.length > 0 ? tied : undefined;
  const rest = { results, refusedChecks, request, offsets, mastering, events, error, controller };
  const report = deflateSync(JSON.stringify(rest));
  yield* insert("details", [{ part: number, plan: part.planDigest, module: controller?.moduleId, report }]);

  const ids = yield* ensureCharacteristics(series, results);
  const resultRows = results.map((check, position) => ({
    ...{ part: number, position, characteristic: ids[position], verdict: check.verdict },
    ...{ value: check.value, tolerance: check.tolerance, lower_limit: check.lowerLimit },
    ...extrasOf(check, offsets),
  }));
  while (resultRows.length > 0) yield* insert("results", resultRows.splice(0, RESULTS_PER_INSERT));

  const tally = { series, hour: Math.floor(measuredAtMs / HOUR_MS), verdict, count: 1 };
  yield* insert("tallies", [tally], "ON CONFLICT (series, hour, verdict) DO UPDATE SET count = tallies.count + 1");
  return number;
}
