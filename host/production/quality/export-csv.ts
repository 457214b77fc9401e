import Papa from "papaparse";
import type { CheckValue } from "../store/records.js";
import { type LimitedCharacteristic, selectedParts, type Selection } from "../store/selection.js";
import { TRACE_FIELDS } from "../store/trace-fields.js";
import type { Database } from "../store/work.js";

/** A spreadsheet would run text that starts so as a formula. */
const FORMULA = /^\s*[=+\-@]|^[\t\r]/;

/** Each heading, its value, and what shows that a check has it. */
const EXTRAS: [heading: string, key: keyof CheckValue, sign: keyof LimitedCharacteristic][] = [
  ["lower limit (mm)", "lowerLimit", "lowerLimit"],
  ["least (mm)", "least", "least"],
  ["greatest (mm)", "greatest", "least"],
  ["warning", "nearLimit", "upperWarning"],
  ["class", "class", "class"],
  ["temperature (°C)", "temperature", "temperature"],
  ["offset step (mm)", "offsetStep", "offsetTotal"],
  ["offset total (mm)", "offsetTotal", "offsetTotal"],
];

function toLines(rows: unknown[][]): Buffer {
  return Buffer.from(rows.length > 0 ? `${Papa.unparse(rows, { escapeFormulae: FORMULA })}\r\n` : "");
}

/** One row for each part, and three columns for each name of a check. What only some have comes after them all. */
export async function* exportCsv(database: Database, selection: Selection): AsyncGenerator<Buffer> {
  const names = [...new Set(selection.characteristics.map(({ name }) => name))];
  const places = new Map(selection.characteristics.map(({ id, name }) => [id, 3 * names.indexOf(name)]));
  const checkColumns = names.flatMap((name) => [`${name} (mm)`, `${name} limit (mm)`, `${name} verdict`]);
  const extras = names.flatMap((name) => {
    const named = selection.characteristics.filter((one) => one.name === name);
    const own = EXTRAS.filter(([, , sign]) => named.some((one) => one[sign] !== null));
    return own.map(([heading, key]) => ({ heading: `${name} ${heading}`, key, ids: named.map(({ id }) => id) }));
  });
  checkColumns.push(...extras.map(({ heading }) => heading));
  const fields = selection.fields.length > 0 ? TRACE_FIELDS : [];
  yield toLines([["id", "time", "station", "part", "serial", "simulated", "verdict", ...checkColumns, ...fields]]);
  for await (const parts of selectedParts(database, selection)) {
    yield toLines(
      parts.map(({ id, measuredAt, station, part, serial, simulated, verdict, values, ...rest }) => {
        const cells = new Array<unknown>(3 * names.length).fill(null);
        for (const result of values) {
          cells.splice(places.get(result.characteristic) ?? 0, 3, result.value, result.tolerance, result.verdict);
        }
        for (const { key, ids } of extras)
          cells.push(values.find(({ characteristic }) => ids.includes(characteristic))?.[key] ?? null);
        cells.push(...fields.map((field) => rest[field]));
        return [id, measuredAt, station, part, serial, simulated ? "yes" : "no", verdict, ...cells];
      }),
    );
  }
}
