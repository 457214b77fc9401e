// The parts of an export, read a stretch at a time so that a running station is not held up.
import { setImmediate } from "node:timers/promises";
import type { Store } from "./database.js";
import { EXTRA_COLUMNS } from "./extras.js";
import { lastPartNumber } from "./numberings.js";
import { keysOfPeriod } from "./order.js";
import type { HeadingRow } from "./parts.js";
import { HEADINGS, listCharacteristics, withValues } from "./queries.js";
import type { Characteristic, PartValues, Period } from "./records.js";

const SURVEYED_PARTS_PER_CALL = 2000;
const READ_PARTS_PER_CALL = 500;
const BEYOND_LATIN_1 = "'*[^' || char(1) || '-' || char(255) || ']*'";

interface Limits {
  leastTolerance: number;
  greatestTolerance: number;
  lowerLimit: number | null;
  /** Each is null unless some part of the period has it. */
  least: number | null;
  lowerWarning: number | null;
  upperWarning: number | null;
  class: string | null;
  temperature: number | null;
  offsetTotal: number | null;
}

const OPTIONAL = ["least", "lowerWarning", "upperWarning", "class", "temperature", "offsetTotal"] as const;

export type LimitedCharacteristic = Characteristic & Limits & { isDiameter: boolean };

/** The parts of a period that were stored when it was selected. */
export interface Selection extends Period {
  throughNumber: number;
  /** Those that have values in it, series by series. */
  characteristics: LimitedCharacteristic[];
  /** A serial number or a class has a character beyond Latin-1. */
  wideSerials: boolean;
}

export async function selectPeriod(store: Store, period: Period): Promise<Selection> {
  const throughNumber = lastPartNumber(store);
  const limits = new Map<number, Limits>();
  let wideSerials = false;
  for (let after = 0; after < throughNumber; after += SURVEYED_PARTS_PER_CALL) {
    const rows = store.all<Limits & { id: number; wide: number | null }>(
      `SELECT characteristic AS id, min(tolerance) AS leastTolerance, max(tolerance) AS greatestTolerance,
              min(lower_limit) AS lowerLimit, max(serial GLOB ${BEYOND_LATIN_1} OR class GLOB ${BEYOND_LATIN_1}) AS wide,
              ${OPTIONAL.map((key) => `max(${EXTRA_COLUMNS[key]}) AS ${key}`).join(", ")}
       FROM parts NOT INDEXED CROSS JOIN results ON part = number
       WHERE number > @after AND number <= @through AND measured_at >= @fromMs AND measured_at < @toMs GROUP BY 1`,
      { ...period, after, through: Math.min(throughNumber, after + SURVEYED_PARTS_PER_CALL) },
    );
    for (const { id, wide, ...found } of rows) {
      const known = limits.get(id) ?? found;
      known.leastTolerance = Math.min(known.leastTolerance, found.leastTolerance);
      known.greatestTolerance = Math.max(known.greatestTolerance, found.greatestTolerance);
      for (const key of OPTIONAL) Object.assign(known, { [key]: found[key] ?? known[key] });
      limits.set(id, known);
      wideSerials ||= wide === 1;
    }
    await setImmediate();
  }
  const diameters = store.all<{ id: number }>("SELECT id FROM characteristics WHERE is_diameter").map(({ id }) => id);
  const characteristics = listCharacteristics(store)
    .flatMap((one) =>
      limits.has(one.id) ? { ...one, ...limits.get(one.id)!, isDiameter: diameters.includes(one.id) } : [],
    )
    .sort((one, other) => one.series - other.series);
  return { ...period, throughNumber, characteristics, wideSerials };
}

/** Oldest first, in batches, holding nothing open between them. A batch may be empty. */
export function* selectedParts(store: Store, selection: Selection, series?: number): Generator<PartValues[]> {
  const { fromMs, toMs, throughNumber } = selection;
  const { leastKey, greatestKey } = keysOfPeriod(store, selection);
  const isSelected = ({ number, measured_at }: HeadingRow): boolean =>
    number <= throughNumber && measured_at >= fromMs && measured_at < toMs;
  for (let [fromKey, afterNumber] = [leastKey, 0]; ;) {
    const rows = store.all<HeadingRow>(
      `${HEADINGS} WHERE order_key BETWEEN @fromKey AND @greatestKey
       AND (order_key > @fromKey OR number > @afterNumber) ${series === undefined ? "" : "AND parts.series = @series"}
       ORDER BY order_key, number LIMIT ${READ_PARTS_PER_CALL}`,
      { fromKey, greatestKey, afterNumber, series },
    );
    yield rows.filter(isSelected).map((row) => withValues(store, row));
    if (rows.length < READ_PARTS_PER_CALL) return;
    ({ order_key: fromKey, number: afterNumber } = rows[rows.length - 1]);
  }
}
