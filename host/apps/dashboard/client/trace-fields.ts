// Batch, machine and the like: their names, and the filter that history and trends share.
import type { TraceField, TraceFields } from "../../../production/store/records.js";
import type { FilterChoices } from "../api.js";
import { element, field, fill } from "./dom.js";
import { say } from "./notation.js";

export const TRACE_LABELS = Object.entries({
  batch: say("Batch"),
  machine: say("Machine"),
  spindle: say("Spindle"),
  operator: say("Operator"),
  tool: say("Tool"),
}) as [name: TraceField, label: string][];

/** Those that are set. */
export function traceFacts(fields: TraceFields): [label: string, value: string][] {
  return TRACE_LABELS.flatMap(([name, label]) => (fields[name] ? [[label, fields[name]]] : []));
}

/** Each offers its recent values once they have come, and takes any other. */
export function traceInputs(values: TraceFields, choices: Promise<FilterChoices | undefined>): HTMLElement[] {
  return TRACE_LABELS.map(([name, label]) => {
    const input = element("input", { name, value: values[name] ?? "", maxLength: 80, autocomplete: "off" });
    const list = element("datalist", { id: `recent-${name}` });
    input.setAttribute("list", list.id);
    void choices.then((found) => fill(list, ...(found?.[name] ?? []).map((value) => element("option", { value }))));
    const made = field(label, input, "narrow");
    made.append(list);
    return made;
  });
}
