import type { NumberedFilter } from "../store/filter.js";
import { selectParts } from "../store/selection.js";
import type { Database } from "../store/work.js";
import { exportCsv } from "./export-csv.js";
import { exportDfq } from "./export-dfq.js";

/** The file in pieces, so that memory stays level and other work goes on between them. */
export async function* exportParts(
  database: Database,
  format: "csv" | "dfq",
  filter: NumberedFilter,
): AsyncGenerator<Buffer> {
  for await (const piece of (format === "csv" ? exportCsv : exportDfq)(database, await selectParts(database, filter))) {
    if (piece.length > 0) yield piece;
  }
}
