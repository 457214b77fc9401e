// Series, their characteristics, and their counts.
import type { CheckResult } from "../../common/types/results.js";
import { HOUR_MS } from "./period.js";
import type { Characteristic, Counts, Outcome, Series, SeriesName } from "./records.js";
import { all, first, insert, type Work } from "./work.js";
import { noCounts } from "./outcomes.js";

export function* selectSeries(): Work<Series[]> {
  const rows = yield* all<Omit<Series, "simulated"> & { simulated: number }>("SELECT * FROM series ORDER BY id");
  return rows.map((row) => ({ ...row, simulated: row.simulated === 1 }));
}

export function* selectSeriesId({ station, part, simulated }: SeriesName): Work<number | undefined> {
  const sql = "SELECT id FROM series WHERE station = @station AND part = @part AND simulated = @simulated";
  return (yield* first<{ id: number }>(sql, { station, part, simulated: Number(simulated) }))?.id;
}

/** Adds the series if it is new. */
export function* ensureSeries(name: SeriesName): Work<number> {
  const row = { station: name.station, part: name.part, simulated: Number(name.simulated) };
  return (yield* selectSeriesId(name)) ?? (yield* insert<{ id: number }>("series", [row], "RETURNING id"))[0].id;
}

export function selectCharacteristics(): Work<Characteristic[]> {
  return all("SELECT id, series, name, spec, kind FROM characteristics ORDER BY id");
}

type CharacteristicRow = Characteristic & { is_diameter: number };

/** The id of each check's characteristic. Adds those that are new. */
export function* ensureCharacteristics(series: number, checks: CheckResult[]): Work<number[]> {
  const rows = yield* all<CharacteristicRow>("SELECT * FROM characteristics WHERE series = @series", { series });
  const ids: number[] = [];
  for (const check of checks) ids.push(yield* ensureCharacteristic(series, check, rows));
  return ids;
}

function* ensureCharacteristic(series: number, check: CheckResult, rows: CharacteristicRow[]): Work<number> {
  const { name, spec, characteristic: kind, lowerLimit = 0, reference } = check;
  // A range of sizes has a diameter as its reference too, but no lower limit above zero.
  const isDiameter = kind === "size" && lowerLimit > 0 && reference?.diameter !== undefined;
  const row = { series, name, spec, kind, is_diameter: Number(isDiameter) };
  // The database alone knows a name that storing has changed, or that this very part has added.
  const known =
    rows.find((one) => one.name === name && one.spec === spec && one.kind === kind) ??
    (yield* first<CharacteristicRow>(
      "SELECT * FROM characteristics WHERE series = @series AND name = @name AND spec = @spec AND kind = @kind",
      row,
    ));
  if (!known) return (yield* insert<{ id: number }>("characteristics", [row], "RETURNING id"))[0].id;
  // Earlier versions did not note it.
  if (isDiameter && !known.is_diameter) yield* all("UPDATE characteristics SET is_diameter = 1 WHERE id = @id", known);
  return known.id;
}

/** Counts whole clock hours: the one that `fromMs` falls in, the one that `throughMs` falls in, and all between. */
export function* selectCounts(series: number[], fromMs: number, throughMs: number): Work<Counts[]> {
  const rows = yield* all<{ series: number; verdict: Outcome; count: number }>(
    `SELECT series, verdict, sum(count) AS count FROM tallies
     WHERE series IN @series AND hour BETWEEN @fromHour AND @throughHour GROUP BY series, verdict`,
    { series, fromHour: Math.floor(fromMs / HOUR_MS), throughHour: Math.floor(throughMs / HOUR_MS) },
  );
  const counts = new Map(series.map((id) => [id, noCounts()]));
  for (const row of rows) counts.get(row.series)![row.verdict] = row.count;
  return series.map((id) => counts.get(id)!);
}
