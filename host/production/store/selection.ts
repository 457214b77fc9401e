// The parts of an export, read a stretch at a time so that a running station is not held up.
import { setImmediate } from "node:timers/promises";
import type { Store } from "./database.js";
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
}

export type LimitedCharacteristic = Characteristic & Limits;

/** The parts of a period that were stored when it was selected. */
export interface Selection extends Period {
  throughNumber: number;
  /** Those that have values in it, series by series. */
  characteristics: LimitedCharacteristic[];
  /** A serial number has a character beyond Latin-1. */
  wideSerials: boolean;
}

export async function selectPeriod(store: Store, period: Period): Promise<Selection> {
  const throughNumber = store.get<{ last: number }>("SELECT max(number) AS last FROM parts")?.last ?? 0;
  const limits = new Map<number, Limits>();
  let wideSerials = false;
  for (let after = 0; after < throughNumber; after += SURVEYED_PARTS_PER_CALL) {
    const rows = store.all<Limits & { id: number; wide: number | null }>(
      `SELECT characteristic AS id, min(tolerance) AS leastTolerance, max(tolerance) AS greatestTolerance,
              min(lower_limit) AS lowerLimit, max(serial GLOB ${BEYOND_LATIN_1}) AS wide
       FROM parts NOT INDEXED CROSS JOIN results ON part = number
       WHERE number > @after AND number <= @through AND measured_at >= @fromMs AND measured_at < @toMs GROUP BY 1`,
      { ...period, after, through: Math.min(throughNumber, after + SURVEYED_PARTS_PER_CALL) },
    );
    for (const { id, wide, ...found } of rows) {
      const known = limits.get(id) ?? found;
      known.leastTolerance = Math.min(known.leastTolerance, found.leastTolerance);
      known.greatestTolerance = Math.max(known.greatestTolerance, found.greatestTolerance);
      limits.set(id, known);
      wideSerials ||= wide === 1;
    }
    await setImmediate();
  }
  const characteristics = listCharacteristics(store)
    .flatMap((one) => (limits.has(one.id) ? { ...one, ...limits.get(one.id)! } : []))
    .sort((one, other) => one.series - other.series);
  return { ...period, throughNumber, characteristics, wideSerials };
}

/** Oldest first, in batches, holding nothing open between them. */
export function* selectedParts(store: Store, selection: Selection, series?: number): Generator<PartValues[]> {
  const { toMs, throughNumber } = selection;
  for (let [fromMs, afterNumber] = [selection.fromMs, 0]; ;) {
    const rows = store.all<HeadingRow>(
      `${HEADINGS} WHERE measured_at >= @fromMs AND measured_at < @toMs AND +number <= @throughNumber
       AND (measured_at > @fromMs OR number > @afterNumber) ${series === undefined ? "" : "AND parts.series = @series"}
       ORDER BY measured_at, number LIMIT ${READ_PARTS_PER_CALL}`,
      { fromMs, toMs, afterNumber, throughNumber, series },
    );
    if (rows.length === 0) return;
    yield rows.map((row) => withValues(store, row));
    ({ measured_at: fromMs, number: afterNumber } = rows[rows.length - 1]);
  }
}
