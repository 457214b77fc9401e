// The Q-DAS ASCII transfer format, in keyed lines. Each series is a part, followed by its characteristics and values.
import type { Characteristic, PartValues, Series, TraceField } from "../store/records.js";
import { type LimitedCharacteristic, selectedParts, type Selection } from "../store/selection.js";
import type { Database } from "../store/work.js";
import { percentUsed } from "./trends.js";

/** K2009, the measured quantity. Any other kind of check gets 0, which is "undefined". */
const QUANTITIES: Partial<Record<Characteristic["kind"], number>> = {
  straightness: 100,
  flatness: 101,
  roundness: 102,
  cylindricity: 103,
  "line-profile": 104,
  "surface-profile": 105,
  angularity: 106,
  perpendicularity: 107,
  parallelism: 108,
  position: 109,
  concentricity: 110,
  coaxiality: 110,
  symmetry: 111,
  "circular-runout": 112,
  "total-runout": 113,
};
/** Free text for each value. The format's own keys hold too little: 14 characters, or a number in a catalogue. */
const TEXT_KEYS: Record<TraceField, string> = {
  machine: "K0054",
  spindle: "K0055",
  operator: "K0056",
  tool: "K0057",
  batch: "K0058",
};
const CATALOGUE_KEYS: Partial<Record<TraceField, string>> = { spindle: "K0007", operator: "K0008", machine: "K0010" };
const TEXT_LENGTH = 30;
const BATCH_LENGTH = 14;
const DIAMETER = 202;
const LIMIT = 1;
const NATURAL_BOUNDARY = 2;

/** `percent`: the format has one limit for all values, so a limit that varies is written as 100 % of itself. */
type Column = LimitedCharacteristic & { index: number; percent: boolean; shows: Shown };
type Shown = "value" | "least" | "greatest";

/** A size may fail while its value lies inside the limits, so its extremes are characteristics too. */
const shownOf = ({ least }: LimitedCharacteristic): Shown[] =>
  least === null ? ["value"] : ["value", "least", "greatest"];

export async function* exportDfq(database: Database, selection: Selection): AsyncGenerator<Buffer> {
  const columns = selection.characteristics
    .flatMap((one) => shownOf(one).map((shows) => ({ ...one, shows })))
    .map((characteristic, at) => ({
      ...characteristic,
      index: at + 1,
      percent: characteristic.lowerLimit === null && characteristic.leastTolerance !== characteristic.greatestTolerance,
    }));
  const groups = selection.series
    .filter(({ id }) => columns.some(({ series }) => series === id))
    .map((series, at) => {
      const own = columns.filter((column) => column.series === series.id);
      return { series, own, description: describePart(series, at + 1) + own.map(describeCharacteristic).join("") };
    });
  // Every reader takes Windows-1252, so UTF-8 is used only where a name needs it.
  const wide = groups.some(({ description }) => /[\u0100-\uffff]/.test(description)) || selection.hasWideText;
  const encoding = wide ? "utf8" : "latin1";
  yield Buffer.from(`${wide ? "\ufeff" : ""}K0100 ${columns.length}\r\n`, encoding);
  for (const { series, own, description } of groups) {
    yield Buffer.from(description, encoding);
    for await (const parts of selectedParts(database, selection, series.id)) {
      yield Buffer.from(parts.map((part) => describeValues(part, own, selection.fields)).join(""), encoding);
    }
  }
}

function keyed(index: number, fields: Record<string, string | number>): string {
  return Object.entries(fields)
    .map(([key, value]) => `${key}/${index} ${value}\r\n`)
    .join("");
}

/** Control characters separate fields and lines, so none may come from a name. */
function text(value: string, maxLength: number): string {
  return [...value.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, " ").trim()].slice(0, maxLength).join("") || "-";
}

function decimal(value: number): string {
  return value.toFixed(10).replace(/\.?0+$/, "");
}

function describePart({ part, station, simulated }: Series, index: number): string {
  const name = simulated ? `SIMULATED ${part}` : part;
  return keyed(index, { K1001: text(name, 30), K1002: text(name, 80), K1082: text(station, 40) });
}

function describeCharacteristic(column: Column): string {
  return keyed(column.index, {
    K2001: column.index,
    K2002: column.shows === "value" ? text(column.name, 80) : `${text(column.name, 70)} ${column.shows}`,
    K2004: 0,
    K2009: column.isDiameter ? DIAMETER : (QUANTITIES[column.kind] ?? 0),
    K2022: column.percent ? 1 : 5,
    K2101: decimal(column.lowerLimit === null ? 0 : (column.lowerLimit + column.greatestTolerance) / 2),
    K2110: decimal(column.lowerLimit ?? 0),
    K2111: decimal(column.percent ? 100 : column.greatestTolerance),
    K2120: column.lowerLimit === null ? NATURAL_BOUNDARY : LIMIT,
    K2121: LIMIT,
    K2142: column.percent ? "%" : "mm",
    ...(column.lowerWarning !== null && { K8014: decimal(column.lowerWarning) }),
    ...(column.upperWarning !== null && !column.percent && { K8015: decimal(column.upperWarning) }),
  });
}

function localTime(isoTime: string): string {
  const at = new Date(isoTime);
  const join = (numbers: number[], mark: string): string => numbers.map((n) => `${n}`.padStart(2, "0")).join(mark);
  const date = join([at.getDate(), at.getMonth() + 1, at.getFullYear()], ".");
  return `${date}/${join([at.getHours(), at.getMinutes(), at.getSeconds()], ":")}`;
}

function describeFields(part: PartValues, fields: TraceField[]): Record<string, string | number> {
  const keys: Record<string, string | number> = {};
  for (const field of fields) {
    const [value, catalogueKey] = [part[field] ?? "", CATALOGUE_KEYS[field]];
    // Readers drop one leading "#", which marks a batch in the format's compact lines.
    if (field === "batch") keys.K0006 = text(value, BATCH_LENGTH).replace(/^#/, "##");
    // A number of our own making would name another entry of the plant's catalogue. 0 names none.
    if (catalogueKey) keys[catalogueKey] = /^\d{1,9}$/.test(value) ? Number(value) : 0;
    keys[TEXT_KEYS[field]] = text(value, TEXT_LENGTH);
  }
  return keys;
}

/** Every value has the same keys, because some readers begin a new value whenever a key repeats. */
function describeValues(part: PartValues, columns: Column[], fields: TraceField[]): string {
  // The checks that gave a value would read as a whole part that passed.
  if (part.verdict === "no-result") return "";
  const shared = {
    K0002: 0,
    K0004: localTime(part.measuredAt),
    K0009: part.simulated ? `SIMULATED ${part.id}` : part.id,
    K0014: text(part.serial ?? part.id, 40),
    ...describeFields(part, fields),
  };
  return columns
    .flatMap(({ id, index, percent, shows, class: someClass }) =>
      part.values
        .filter((result) => result.characteristic === id && result[shows] !== undefined)
        .map((result) =>
          keyed(index, {
            K0001: decimal(percent ? percentUsed(result) : result[shows]!),
            ...shared,
            ...(someClass !== null && { K0059: text(result.class ?? "", TEXT_LENGTH) }),
          }),
        ),
    )
    .join("");
}
