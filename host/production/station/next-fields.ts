// The trace fields that the next part will carry. They stand until they are changed, through a restart too.
import { z } from "zod";
import { GaugeError } from "../../common/errors.js";
import type { Store } from "../store/database.js";
import { note, recall } from "../store/memory.js";
import type { SeriesName, TraceFields } from "../store/records.js";
import { lineKey } from "../store/station-state.js";
import { traceFieldsOf } from "../store/trace-fields.js";

const MAX_CHARACTERS = 80;
const field = z.string().trim().max(MAX_CHARACTERS).optional();

/** Only the fields that are given change. An empty one is cleared. */
export const fieldChanges = z.strictObject({
  batch: field,
  machine: field,
  spindle: field,
  operator: field,
  tool: field,
});

/** What a barcode sets, if it begins with one of the labels. The longest decides. */
export function readLabel(labels: TraceFields, code = ""): TraceFields | undefined {
  const [found] = Object.entries(labels)
    .filter(([, label]) => code.startsWith(label))
    .sort(([, one], [, other]) => other.length - one.length);
  if (!found) return undefined;
  const [name, text] = [found[0], code.slice(found[1].length).trim()];
  if (text.length <= MAX_CHARACTERS) return { [name]: text };
  throw new GaugeError("usage", `The barcode's ${name} has over ${MAX_CHARACTERS} characters.`, "Scan another.");
}

export class NextFields {
  values: TraceFields;
  private readonly memoryKey: unknown[];

  constructor(
    private readonly store: Store,
    series: SeriesName,
  ) {
    this.memoryKey = lineKey("trace fields", series);
    this.values = recall(store, this.memoryKey) ?? {};
  }

  with(changes?: TraceFields): TraceFields {
    return traceFieldsOf({ ...this.values, ...changes });
  }

  /** It holds at once, and resolves when it is on the disk. */
  change(changes: TraceFields, signal: AbortSignal): Promise<void> {
    this.values = this.with(changes);
    return this.store.whenFree(() => note(this.store, this.memoryKey, this.values), signal);
  }
}
