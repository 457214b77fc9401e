import Papa from "papaparse";
import type { Store } from "../store/database.js";
import { selectedParts, type Selection } from "../store/selection.js";

/** A spreadsheet would run text that starts so as a formula. */
const FORMULA = /^\s*[=+\-@]|^[\t\r]/;

function toLines(rows: unknown[][]): Buffer {
  return Buffer.from(rows.length > 0 ? `${Papa.unparse(rows, { escapeFormulae: FORMULA })}\r\n` : "");
}

/** One row for each part, and three columns for each name of a check. */
export function* exportCsv(store: Store, selection: Selection): Generator<Buffer> {
  const names = [...new Set(selection.characteristics.map(({ name }) => name))];
  const places = new Map(selection.characteristics.map(({ id, name }) => [id, 3 * names.indexOf(name)]));
  const checkColumns = names.flatMap((name) => [`${name} (mm)`, `${name} limit (mm)`, `${name} verdict`]);
  yield toLines([["id", "time", "station", "part", "serial", "simulated", "verdict", ...checkColumns]]);
  for (const parts of selectedParts(store, selection)) {
    yield toLines(
      parts.map(({ id, measuredAt, station, part, serial, simulated, verdict, values }) => {
        const cells = new Array<unknown>(checkColumns.length).fill(null);
        for (const result of values) {
          cells.splice(places.get(result.characteristic) ?? 0, 3, result.value, result.tolerance, result.verdict);
        }
        return [id, measuredAt, station, part, serial, simulated ? "yes" : "no", verdict, ...cells];
      }),
    );
  }
}
