import { setImmediate } from "node:timers/promises";
import type { Store } from "../store/database.js";
import { selectPeriod } from "../store/selection.js";
import type { Period } from "../store/records.js";
import { exportCsv } from "./export-csv.js";
import { exportDfq } from "./export-dfq.js";

/** The file in pieces, so that memory stays level and other work goes on between them. */
export async function* exportParts(store: Store, format: "csv" | "dfq", period: Period): AsyncGenerator<Buffer> {
  for (const piece of (format === "csv" ? exportCsv : exportDfq)(store, await selectPeriod(store, period))) {
    if (piece.length > 0) yield piece;
    await setImmediate();
  }
}
