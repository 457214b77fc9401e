import type { TraceField, TraceFields } from "./records.js";

/** Each is also the name of its column. */
export const TRACE_FIELDS: readonly TraceField[] = ["batch", "machine", "spindle", "operator", "tool"];

/** Only those that hold some text. */
export function traceFieldsOf(holder: Partial<Record<TraceField, string | null>>): TraceFields {
  return Object.fromEntries(TRACE_FIELDS.flatMap((field) => (holder[field] ? [[field, holder[field]]] : [])));
}
