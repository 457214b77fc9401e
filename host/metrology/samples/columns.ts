// Checks a caller's columns and decides what they describe.
import { constantSeries, fixed, rangeOf, recurring, series, spanOf } from "../../common/geometry/series.js";
import { GaugeError } from "../../common/errors.js";
import { MAX_COORDINATE_MM, MAX_POINTS } from "../../common/limits.js";
import type { ProbeData } from "../../common/types/probe-data.js";
import type { Samples, Trace } from "./samples.js";

const NAMES = ["x", "y", "z", "angle", "radius", "deviation"] as const;
const KNOWN_SETS =
  "two or all of x, y and z; angle with radius or deviation, and z for several heights; or deviation alone";
/** A stand-in radius this many times the readings' half range leaves under a millionth of it as false ovality. */
const STAND_IN_RATIO = 2 ** 18;

type Columns = Partial<Record<(typeof NAMES)[number], Float64Array>>;

export interface TraceGeometry {
  onFace: boolean;
  /** The radius at reading 0, or on a face the radius that the probe runs at. */
  radiusMm?: number;
  /** For a trace that states no height. */
  heightMm?: number;
}

/** Whatever is no number becomes NaN. */
function numbersIn(given: ArrayLike<unknown>): Float64Array {
  const column = new Float64Array(given.length);
  for (let i = 0; i < column.length; i++) {
    const value = given[i];
    column[i] = typeof value === "number" ? value : NaN;
  }
  return column;
}

function faultyValue(place: string, value: unknown): GaugeError {
  const fault = Number.isFinite(value) ? `out of the range of ±${MAX_COORDINATE_MM}` : "not a finite number";
  return new GaugeError("input", `${place} is ${String(value)}, which is ${fault}.`, "Mend or remove that point.");
}

function withinRange(name: string, column: Float64Array, given: ArrayLike<number>): Float64Array {
  const farthest = +MAX_COORDINATE_MM;
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < column.length; i++) {
    const value = column[i];
    if (value >= least && value <= greatest) continue;
    if (!(Math.abs(value) <= farthest)) throw faultyValue(`${name}[${i}]`, given[i]);
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  return fixed(column, { least, greatest });
}

function checkedColumn(name: string, given: ArrayLike<number>): Float64Array {
  if (typeof given !== "object" || given === null || typeof given.length !== "number") {
    throw new GaugeError("input", `The column ${name} is not an array.`, "Give an array of numbers.");
  }
  if (given.length > MAX_POINTS) {
    const reason = `${given.length} points are more than the limit of ${MAX_POINTS}.`;
    throw new GaugeError("input", reason, "Thin the data, or evaluate it in parts.");
  }
  // A view of its own, since the caller may change the values for the next job.
  const column = given instanceof Float64Array ? given.subarray() : numbersIn(given);
  const check = (): Float64Array => withinRange(name, column, given);
  return name === "angle" || name === "z" ? recurring(column, check) : check();
}

export function checkedColumns(data: ProbeData): Columns {
  const given = NAMES.filter((name) => data?.[name] !== undefined);
  const columns = given.map((name) => checkedColumn(name, data[name]!));
  if (columns.every((column) => column.length === 0)) {
    throw new GaugeError("input", "There are no points.", `Give the columns ${KNOWN_SETS}.`);
  }
  if (columns.some((column) => column.length !== columns[0].length)) {
    const lengths = given.map((name, i) => `${name} has ${columns[i].length}`).join(", ");
    throw new GaugeError("input", `The columns differ in length: ${lengths}.`, "Give every point all its values.");
  }
  const named: Columns = {};
  given.forEach((name, i) => (named[name] = columns[i]));
  return named;
}

function unknownSet(columns: Columns, what: string): GaugeError {
  const reason = `The columns ${Object.keys(columns).join(",")} do not describe ${what}.`;
  return new GaugeError("input", reason, `Give ${KNOWN_SETS}. On a face, give angle,radius,z.`);
}

function requirePositive(radii: Float64Array, zeroMm: number): void {
  const leastMm = rangeOf(radii).least + zeroMm;
  if (leastMm > 0) return;
  const remedy = "If these are probe readings, name the column deviation and give the part's radius with --radius.";
  throw new GaugeError("input", `A radius of ${leastMm} mm is not positive.`, remedy);
}

function faceTrace(columns: Columns, angleDeg: Float64Array, { radiusMm }: TraceGeometry): Trace {
  const readingMm = columns.z ?? columns.deviation;
  if (!readingMm || (columns.z && columns.deviation)) throw unknownSet(columns, "traces on a face");
  if (!columns.radius && radiusMm === undefined) {
    const reason = "The readings on the face do not say at which radius they were taken.";
    throw new GaugeError("input", reason, "Add a radius column, or give it with --radius.");
  }
  const levelMm = columns.radius ?? constantSeries(angleDeg.length, radiusMm!);
  requirePositive(levelMm, Number.MIN_VALUE);
  return { kind: "trace", onFace: true, angleDeg, levelMm, readingMm, zeroMm: 0 };
}

function radialTrace(columns: Columns, angleDeg: Float64Array, { radiusMm, heightMm = 0 }: TraceGeometry): Trace {
  const readingMm = columns.radius ?? columns.deviation;
  if (!readingMm || (columns.radius && columns.deviation)) throw unknownSet(columns, "a trace");
  const levelMm = columns.z ?? constantSeries(angleDeg.length, heightMm);
  const trace: Trace = { kind: "trace", onFace: false, angleDeg, levelMm, readingMm, zeroMm: 0 };
  if (columns.radius || radiusMm !== undefined) {
    trace.zeroMm = columns.radius ? 0 : radiusMm!;
    requirePositive(readingMm, trace.zeroMm);
    return trace;
  }
  const { least, greatest } = rangeOf(readingMm);
  const zeroMm = STAND_IN_RATIO * Math.max((greatest - least) / 2, 1e-3) - least;
  const heightsMm = spanOf(levelMm);
  return { ...trace, zeroMm, stretch: heightsMm > 0 ? (2 * zeroMm) / heightsMm : 1 };
}

/** A trace comes back in the order given, without rings. */
export function samplesFrom(data: ProbeData, geometry: TraceGeometry): Samples {
  const columns = checkedColumns(data);
  const { x, y, z, angle, radius, deviation } = columns;
  if (x && y && !angle && !radius && !deviation) return { kind: "cloud", x, y, z };
  if ((x ?? y) && z && !angle && !radius && !deviation) {
    // A section lies in a plane of its own, in which it would read as flat.
    if (geometry.onFace) {
      const reason = `The points have only ${x ? "x" : "y"} and z, so they lie in one plane by definition.`;
      throw new GaugeError("input", reason, "Give x, y and z, or evaluate straightness.");
    }
    const zeros = new Float64Array(z.length);
    return { kind: "cloud", x: x ?? zeros, y: y ?? zeros, z };
  }
  if (x || y || (!angle && (!deviation || radius || z))) throw unknownSet(columns, "points or a trace");
  const angleDeg = angle ?? fixed(series(deviation!.length, (i) => (360 * i) / deviation!.length));
  return (geometry.onFace ? faceTrace : radialTrace)(columns, angleDeg, geometry);
}
