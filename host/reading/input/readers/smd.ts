// ISO 5436-2 profiles. Four records, each ended by ETX: the axes, free information, the values, and a checksum.
import { series } from "../../../common/geometry/series.js";
import { checkAgreement, givenUnit } from "../column-units.js";
import { MAX_LINE_CHARACTERS } from "../limits.js";
import { NumberList, checkPointCount } from "../number-list.js";
import { parsePlain, requireInRange, requireNumber } from "../numbers.js";
import { counted, quote, refuse } from "../refusal.js";
import { decodeText, wordsOf } from "../text.js";
import type { ProbeFile, ReadOptions } from "../types.js";
import { type Unit, findUnit } from "../units.js";

interface Axis {
  name: string;
  points: number;
  /** With the axis's scale factor in it. */
  unit: Unit;
  /** Of an incremental axis, which has no values of its own. */
  stepMm?: number;
}

const END_OF_RECORD = "\x03";
const EXPORT_AGAIN = "Export the profile again, or as CSV.";

export function readSmd(bytes: Uint8Array, options: ReadOptions): ProbeFile {
  // Zero bytes end its strings.
  const text = decodeText(bytes.map((byte) => byte || 32));
  const [header, information, values, checksum] = text.split(END_OF_RECORD, 4);
  if (checksum === undefined) refuse("the .smd file is cut short: it lacks some of its four records", EXPORT_AGAIN);
  const axes = readAxes(header);
  checkAgreement(
    axes.map(({ unit }) => findUnit(unit.symbol)),
    givenUnit("length", options),
  );
  const { points } = axes[0];
  const stored = axes.filter(({ stepMm }) => stepMm === undefined);
  const lists = readValues(text, header.length + information.length + 2, values.length, stored);
  checkSum(bytes, checksum);

  const [x, y] = ["CX", "CZ"].map((name) => {
    const axis = axes.find((other) => other.name === name)!;
    const steps = (): Float64Array => series(points, (index) => index * axis.stepMm!);
    return { axis, values: lists[stored.indexOf(axis)] ?? steps() };
  });
  if (
    stored.length === 2 &&
    !x.values.every((value, at, all) => at === 0 || (value - all[at - 1]) * (all[points - 1] - all[0]) >= 0)
  )
    refuse("the values of CX do not run one way, so their order in the file is in doubt", EXPORT_AGAIN);
  return {
    data: { x: x.values, y: y.values },
    summary: {
      points,
      columns: [
        { name: "x", heading: "CX", unit: x.axis.unit.symbol },
        { name: "y", heading: "CZ", unit: y.axis.unit.symbol },
      ],
      format: "an ISO 5436-2 profile",
      notes: [],
    },
  };
}

function readAxes(header: string): Axis[] {
  if (header.length > MAX_LINE_CHARACTERS) refuse("the .smd header is longer than the limit", EXPORT_AGAIN);
  const [, feature = [""], ...lines] = header
    .trim()
    .split(/[\r\n]+/)
    .map((line) => line.trim().split(/\s+/))
    .filter(([word]) => word !== "");
  const names = lines.map(([name]) => name.toUpperCase());
  if (feature[0].toUpperCase() !== "PRF" || names.toSorted().join() !== "CX,CZ")
    refuse(
      `only a profile (PRF) with the axes CX and CZ is read, not ${quote(feature[0])} with ${quote(names.join(" "))}`,
      "Export the points as CSV.",
    );
  const axes = lines.map(([, type = "", count = "", unitName = "", scaleText = "", , step = ""], index): Axis => {
    const place = `the axis ${names[index]}`;
    const unit = findUnit(unitName);
    const scale = parsePlain(scaleText, ".");
    if (unit?.quantity !== "length") refuse(`${place} has the unknown unit ${quote(unitName)}`, EXPORT_AGAIN);
    if (!/^0*[1-9]\d*$/.test(count) || !Number.isFinite(scale) || scale === 0)
      refuse(`${place} lacks its number of points or its scale factor`, EXPORT_AGAIN);
    checkPointCount(Number(count));
    const axis = { name: names[index], points: Number(count), unit: { ...unit, factor: unit.factor * scale } };
    if (/^a$/i.test(type)) return axis;
    if (!/^i$/i.test(type) || axis.name !== "CX")
      refuse(`${place} is of type ${quote(type)}, which is not read`, EXPORT_AGAIN);
    if (scale !== 1)
      refuse(`it is unclear whether the scale factor of ${place} applies to its step`, "Make that factor 1.");
    const stepMm = requireNumber(step, unit, `the step of ${place}`);
    requireInRange(stepMm * axis.points, "the profile's length");
    return { ...axis, stepMm };
  });
  if (axes[0].points !== axes[1].points) refuse("the two axes differ in their number of points", EXPORT_AGAIN);
  return axes;
}

/** One axis's values after the other's, or a line for each point. */
function readValues(text: string, start: number, length: number, stored: Axis[]): Float64Array[] {
  const { points } = stored[0];
  const record = text.slice(start, start + length);
  const inPairs = stored.length === 2 && /^\s*\S+[ \t]+\S/.test(record.slice(0, 1000));
  const lists = stored.map(() => new NumberList());
  const firstLine = text.slice(0, start).replace(/[^\n]+/g, "").length;
  let count = 0;
  for (const { word, line } of wordsOf(record)) {
    const at = inPairs ? count % 2 : Math.floor(count / points);
    if (++count > points * stored.length) break;
    lists[at].push(requireNumber(word, stored[at].unit, `line ${firstLine + line}`));
  }
  if (count !== points * stored.length)
    refuse(
      `the header announces ${counted(points, "point")}, but the file has ${count < points * stored.length ? "fewer" : "more"}`,
      EXPORT_AGAIN,
    );
  return lists.map((list) => list.toArray());
}

/** The sum of the first three records' bytes, as written with CR LF. Writers differ on the modulus. */
function checkSum(bytes: Uint8Array, record: string): void {
  const stated = Number(/\d+/.exec(record)?.[0] ?? 0);
  let sum = 0;
  let lostReturns = 0;
  for (let at = 0, ends = 0; ends < 3 || bytes[at] === 13 || bytes[at] === 10; at++) {
    if (bytes[at] === 3) ends++;
    if (bytes[at] === 10 && bytes[at - 1] !== 13) lostReturns++;
    sum += bytes[at];
  }
  const sums = [sum, sum + 13 * lostReturns].flatMap((total) => [total % 65_535, total % 65_536]);
  if (stated !== 0 && !sums.includes(stated))
    refuse(
      "the checksum does not match, so the file was damaged or edited",
      "Copy it again. If it was edited on purpose, put 0 for the checksum in its last record.",
    );
}
