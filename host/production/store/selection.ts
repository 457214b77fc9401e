// The parts of an export, read a stretch at a time so that a running station is not held up.
import { setImmediate } from "node:timers/promises";
import { EXTRA_COLUMNS } from "./extras.js";
import { type NumberedFilter, type Place, planWalk, takeStep } from "./filter.js";
import { type HeadingRow, selectLastNumber, withValues } from "./part-rows.js";
import type { Characteristic, PartValues, Series, TraceField } from "./records.js";
import { selectCharacteristics, selectSeries } from "./series.js";
import { TRACE_FIELDS } from "./trace-fields.js";
import { all, type Database } from "./work.js";

const SURVEYED_PARTS_PER_CALL = 2000;
const READ_PARTS_PER_CALL = 500;
const BEYOND_LATIN_1 = /[\u0100-\uffff]/;

interface Limits {
  leastTolerance: number;
  greatestTolerance: number;
  /** Each is null unless some selected part has it. */
  lowerLimit: number | null;
  least: number | null;
  lowerWarning: number | null;
  upperWarning: number | null;
  class: string | null;
  temperature: number | null;
  offsetTotal: number | null;
}

const OPTIONAL = ["least", "lowerWarning", "upperWarning", "class", "temperature", "offsetTotal"] as const;
const LIMITS = `SELECT characteristic AS id, min(tolerance) AS "leastTolerance", max(tolerance) AS "greatestTolerance",
  min(lower_limit) AS "lowerLimit", ${OPTIONAL.map((key) => `max(${EXTRA_COLUMNS[key]}) AS "${key}"`).join(", ")}
  FROM results WHERE part IN @numbers GROUP BY characteristic, class`;

export type LimitedCharacteristic = Characteristic & Limits & { isDiameter: boolean };

/** The parts that met a filter when it was applied. */
export interface Selection {
  filter: NumberedFilter;
  series: Series[];
  /** Those that have values in it, series by series. */
  characteristics: LimitedCharacteristic[];
  /** Those that some part has. */
  fields: TraceField[];
  /** A serial number, a trace field or a class has a character beyond Latin-1. */
  hasWideText: boolean;
}

/** Oldest first, in batches, holding nothing open between them. A batch may be empty. */
async function* batchesOf(database: Database, filter: NumberedFilter, count: number): AsyncGenerator<HeadingRow[]> {
  const walk = await database.read(planWalk(filter));
  for (let beyond: Place | undefined; ; await setImmediate()) {
    const { rows, next } = await database.read(takeStep(walk, { beyond, count, oldestFirst: true }));
    yield rows;
    if (!next) return;
    beyond = next;
  }
}

function widen(known: Limits, found: Limits): Limits {
  known.leastTolerance = Math.min(known.leastTolerance, found.leastTolerance);
  known.greatestTolerance = Math.max(known.greatestTolerance, found.greatestTolerance);
  if (found.lowerLimit !== null) known.lowerLimit = Math.min(known.lowerLimit ?? Infinity, found.lowerLimit);
  for (const key of OPTIONAL) Object.assign(known, { [key]: found[key] ?? known[key] });
  return known;
}

export async function selectParts(database: Database, given: NumberedFilter): Promise<Selection> {
  const lastNumber = await database.read(selectLastNumber());
  const filter = { ...given, throughNumber: Math.min(lastNumber, given.throughNumber ?? Infinity) };
  const limits = new Map<number, Limits>();
  const used = new Set<TraceField | "serial">();
  let hasWideText = false;
  for await (const rows of batchesOf(database, filter, SURVEYED_PARTS_PER_CALL)) {
    for (const key of ["serial", ...TRACE_FIELDS] as const) {
      const text = rows.map((row) => row[key]).join("");
      if (text) used.add(key);
      hasWideText ||= BEYOND_LATIN_1.test(text);
    }
    const numbers = rows.map(({ number }) => number);
    for (const { id, ...found } of await database.read(all<Limits & { id: number }>(LIMITS, { numbers }))) {
      limits.set(id, widen(limits.get(id) ?? found, found));
      hasWideText ||= BEYOND_LATIN_1.test(found.class ?? "");
    }
  }
  const diameters = await database.read(all<{ id: number }>("SELECT id FROM characteristics WHERE is_diameter = 1"));
  const characteristics = (await database.read(selectCharacteristics()))
    .filter(({ id }) => limits.has(id))
    .map((one) => ({ ...one, ...limits.get(one.id)!, isDiameter: diameters.some(({ id }) => id === one.id) }))
    .sort((one, other) => one.series - other.series);
  const fields = TRACE_FIELDS.filter((field) => used.has(field));
  return { filter, series: await database.read(selectSeries()), characteristics, fields, hasWideText };
}

export async function* selectedParts(
  database: Database,
  { filter }: Selection,
  series = filter.series,
): AsyncGenerator<PartValues[]> {
  for await (const rows of batchesOf(database, { ...filter, series }, READ_PARTS_PER_CALL)) {
    yield await database.read(withValues(rows));
  }
}
