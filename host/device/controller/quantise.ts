// Problem: turn millimetres into the controller's integers with no loss that could show in a result.
// Method: data that lies on a decimal grid is sent exactly, in that grid's steps, which also keeps the wire short. Other
// data gets the finest step that its range allows, and points may add ten bits more in a fourth column.
import { COORDINATE_BITS, FINE_BITS } from "../../../protocol/operations.js";
import { rangeOf } from "../../common/geometry/series.js";

/** Value i means `originMm + stepMm · (values[i] << shift)`. */
export interface Quantised {
  values: Int32Array;
  shift: number;
  originMm: number;
  stepMm: number;
  /** For angles in place of lengths: value i means `start + i · spacing + unit · values[i]` turns. */
  turns?: { start: number; spacing: number; unit: number };
}

const FINEST_GRID = 1e9;
/** A value this close to a grid lies on it. */
const ON_GRID_MM = 1e-11;
/** Steps finer than 0.01 nm only lengthen the wire, except where a result is very sensitive. */
const USUAL_STEP_MM = 1e-8;
const FINEST_STEP_MM = 1e-11;
/** Coarser steps than this get the fine column. */
const COARSEST_STEP_MM = 2.5e-7;
/** A constant column is scaled as if it spanned this, which leaves the solvers room to move. */
const LEAST_HALF_SPAN_MM = 1e-3;

function firstOffGrid(column: Float64Array, from: number, perMm: number): number {
  const slack = ON_GRID_MM * perMm;
  for (let i = from; i < column.length; i++) {
    const steps = column[i] * perMm;
    if (!(Math.abs(steps - Math.floor(steps + 0.5)) <= slack + Math.abs(steps) * 4e-16)) return i;
  }
  return column.length;
}

/** The coarsest power of ten, in steps per millimetre, that holds every value. */
export function gridOf(columns: Float64Array[], mostPerMm: number): number | undefined {
  let perMm = 1;
  for (const column of columns) {
    for (let i = firstOffGrid(column, 0, perMm); i < column.length; i = firstOffGrid(column, i, perMm))
      if ((perMm *= 10) > mostPerMm) return undefined;
  }
  return perMm <= mostPerMm ? perMm : undefined;
}

/** How far integers that reach `largest` may be shifted and stay within `bits`. */
export function shiftFor(largest: number, stepMm: number, bits: number): number {
  return bits - Math.ceil(Math.log2(Math.max(largest, LEAST_HALF_SPAN_MM / stepMm) + 2));
}

function toSteps(column: Float64Array, originMm: number, perMm: number): Int32Array {
  const values = new Int32Array(column.length);
  for (let i = 0; i < column.length; i++) values[i] = Math.floor((column[i] - originMm) * perMm + 0.5);
  return values;
}

/** Columns that share one step. `exact` says whether they lay on a grid. */
export function quantise(
  columns: Float64Array[],
  bits: number,
  sensitive: boolean,
): { quantised: Quantised[]; exact: boolean } {
  const ranges = columns.map(rangeOf);
  // Far from zero, the origin's own rounding widens the range.
  const halfSpanMm = Math.max(
    ...ranges.map(({ least, greatest }) => (greatest - least) / 2 + 1e-15 * Math.abs(least)),
    LEAST_HALF_SPAN_MM,
  );
  const mostPerMm = (2 ** bits - 4) / halfSpanMm;
  const grid = gridOf(columns, Math.min(mostPerMm, FINEST_GRID));
  const perMm = grid ?? Math.min(mostPerMm, 1 / (sensitive ? FINEST_STEP_MM : USUAL_STEP_MM));
  const shift = shiftFor(halfSpanMm * perMm + 1, 1 / perMm, bits);
  const quantised = ranges.map(({ least, greatest }, i) => {
    const originMm = Math.round(((least + greatest) / 2) * perMm) / perMm;
    return { values: toSteps(columns[i], originMm, perMm), shift, originMm, stepMm: 1 / perMm / 2 ** shift };
  });
  return { quantised, exact: grid !== undefined };
}

/** Two or three coordinate columns, and perhaps their fine bits. */
export function quantisePoints(
  columns: Float64Array[],
  sensitive: boolean,
): { quantised: Quantised[]; fine?: Int32Array; exact: boolean } {
  const { quantised, exact } = quantise(columns, COORDINATE_BITS, sensitive);
  const { stepMm } = quantised[0];
  if (exact || (!sensitive && stepMm <= COARSEST_STEP_MM)) return { quantised, exact };
  const fine = new Int32Array(columns[0].length);
  const finePerStep = 2 ** FINE_BITS;
  quantised.forEach((column, axis) => {
    for (let i = 0; i < fine.length; i++) {
      const fineSteps = Math.round(((columns[axis][i] - column.originMm) / stepMm) * finePerStep);
      column.values[i] = Math.floor(fineSteps / finePerStep);
      fine[i] |= (fineSteps - column.values[i] * finePerStep) << (axis * FINE_BITS);
    }
    column.shift = 0;
  });
  return { quantised, fine, exact };
}

/** For a column whose values are no lengths. */
export function unscaled(values: Int32Array): Quantised {
  return { values, shift: 0, originMm: 0, stepMm: 1 };
}
