import type { ProbeData } from "../../common/types/probe-data.js";

export type ColumnName = keyof ProbeData;

/** What a file leaves unsaid. docs/input.md explains each. */
export interface ReadOptions {
  /** A name for each of the file's columns; `_` skips one. With `pitch`: `z`, or `_,z` to skip labels. */
  columns?: string[];
  /** Of the lengths for which the file states none. */
  unit?: string;
  /** Of the angles, if the file states none. */
  angleUnit?: string;
  decimal?: "point" | "comma";
  /** The file is a grid of heights: millimetres between its columns (x), and between its rows (y). */
  pitch?: [number, number];
  /** A workbook's sheet, by name. */
  sheet?: string;
  /** A QIF file's measured point set, by id. */
  pointSet?: string;
}

export interface InputSummary {
  points: number;
  /** `unit` is the file's, before conversion. */
  columns: { name: ColumnName; heading?: string; unit: string }[];
  format: string;
  /** What was passed over or assumed. */
  notes: string[];
}

export interface ProbeFile {
  /** Millimetres and degrees, in the file's order, with angles as written. */
  data: { [name in ColumnName]?: Float64Array };
  summary: InputSummary;
}

/** A row of a text file or a sheet that is not blank. Its cells are trimmed. */
export interface Row {
  line: number;
  cells: string[];
  /** A comment, whose cells are without the sign that opens it. */
  comment?: boolean;
  /** No line break follows, so the file may have been cut short here. */
  unfinished?: boolean;
}

export interface Table {
  format: string;
  rows: IterableIterator<Row>;
  /** Spaces part the cells, so a text may fill several. */
  spaced?: boolean;
}
