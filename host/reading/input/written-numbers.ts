// A table's numbers as the file has them, before any unit. Only so does a count or a label show itself.
import { series } from "../../common/geometry/series.js";
import { type Unit, millimetresIn } from "./units.js";

export interface WrittenNumbers {
  rows: number;
  width: number;
  at: (row: number, column: number) => number;
}

/** Undoes a conversion, and its rounding. */
export function asWritten(value: number, unit: Unit): number {
  const size = millimetresIn(unit);
  return size === 1 ? value : Math.round((1e9 * value) / size) / 1e9;
}

export function columnOf({ rows, at }: WrittenNumbers, column: number, firstRow = 0): Float64Array {
  return series(rows - firstRow, (row) => at(firstRow + row, column));
}

export function rowOf({ width, at }: WrittenNumbers, row: number): Float64Array {
  return series(width, (column) => at(row, column));
}

export function withoutFirst({ rows, width, at }: WrittenNumbers, topRows: number, columns: number): WrittenNumbers {
  return { rows: rows - topRows, width: width - columns, at: (row, column) => at(row + topRows, column + columns) };
}

/** Digits alone, as a count or a row number is written. */
export function isDigits(cell: string): boolean {
  return /^\d+$/.test(cell);
}

/** The step between the values, if it is the same throughout and not 0. Labels such as 33.3 and 66.7 are rounded. */
export function evenStep(values: ArrayLike<number>): number | undefined {
  const step = (values[values.length - 1] - values[0]) / (values.length - 1);
  for (let index = 1; index < values.length; index++)
    if (Math.abs(values[index] - values[0] - index * step) > 0.005 * Math.abs(step)) return undefined;
  return step || undefined;
}

/** 0, 1, 2… or 1, 2, 3… */
export function isNumbering(values: ArrayLike<number>): boolean {
  for (let index = 1; index < values.length; index++) if (values[index] !== values[0] + index) return false;
  return values[0] === 0 || values[0] === 1;
}

export function runsOneWay(values: Float64Array): boolean {
  return values.every((value, index) => index === 0 || (value - values[index - 1]) * (values[1] - values[0]) > 0);
}
