// Files that would read without a fault, but probably not as they were meant. Each is refused with the way to say so.
import { rangeOf, spanOf } from "../../common/geometry/series.js";
import { mayBeGrid } from "./narrow-grid.js";
import { quote, refuse } from "./refusal.js";
import type { Row } from "./types.js";
import { type WrittenNumbers, columnOf, isNumbering, runsOneWay } from "./written-numbers.js";

const TURN_RADIANS = 2 * Math.PI;
const FEWEST_TO_TELL = 6;

/** From about 0, or about minus half a turn, over nearly all of one turn. */
function coversTurn(values: Float64Array, turn: number): boolean {
  const [{ least }, span] = [rangeOf(values), spanOf(values)];
  const slack = turn / 8 + 1e-3;
  const starts = (least > -turn / 100 && least <= slack) || Math.abs(least + turn / 2) <= slack;
  return starts && span >= turn - slack && span <= turn * 1.03;
}

function mostlyOneWay(values: Float64Array): boolean {
  let rising = 0;
  let falling = 0;
  for (let index = 1; index < values.length; index++) {
    if (values[index] > values[index - 1]) rising++;
    if (values[index] < values[index - 1]) falling++;
  }
  return Math.max(rising, falling) >= 0.8 * (values.length - 1);
}

/** Unnamed columns are x, y and z, unless they look like a trace, a grid or numbered rows. */
export function checkUnnamedColumns(
  written: WrittenNumbers,
  columnsMm: Float64Array[],
  typical: Row,
  commaSeparated: boolean,
): void {
  const columns = columnsMm.map((_, column) => columnOf(written, column));
  const cartesian = ["x", "y", "z"].slice(0, columns.length).join();
  const place = `as in line ${typical.line}, ${quote(typical.cells.join(" "))}`;
  if (written.rows >= FEWEST_TO_TELL) checkNoAngle(columns, cartesian);
  if (columns.length === 3 && isRowNumber(columns))
    refuse(
      `the columns have no headings, and the first looks like a row number, ${place}`,
      "Give --columns _,x,y if it is, or --columns x,y,z. For a numbered grid of heights, give --pitch.",
    );
  const [first, second] = columns;
  const mayBeOne = commaSeparated && columns.length === 2 && written.rows >= FEWEST_TO_TELL;
  if (mayBeOne && first.every(Number.isInteger) && second.every((y) => Number.isInteger(y) && y >= 0))
    refuse(
      `each row may be two whole numbers, or one number with a decimal comma, ${place}`,
      "Give --columns x,y or --columns deviation. For heights along a line, give --pitch and --decimal comma.",
    );
  if (mayBeGrid(columnsMm))
    refuse(
      `the columns have no headings, and all look like heights rather than coordinates, ${place}`,
      `For a grid of heights, give --pitch. For points, give --columns ${cartesian}.`,
    );
}

/** Where they are few or start late, whole steps are rather a scan along x, unless the other columns wander. */
function isRowNumber([first, ...others]: Float64Array[]): boolean {
  if (first.length >= FEWEST_TO_TELL && isNumbering(first)) return true;
  const counts = first.length > 3 && first.every((value, row) => Number.isInteger(value) && value === first[0] + row);
  return counts && first[0] >= 0 && others.every((values) => spanOf(values) > 1) && !others.every(runsOneWay);
}

function checkNoAngle(columns: Float64Array[], cartesian: string): void {
  const spans = columns.map((values) => spanOf(values));
  const isAngle = (values: Float64Array, index: number): boolean => {
    const others = spans.filter((_, other) => other !== index);
    const turns = Math.max(1, Math.round(spans[index] / 360));
    if (mostlyOneWay(values))
      return (
        coversTurn(values, TURN_RADIANS) ||
        (turns <= 10 && coversTurn(values, 360 * turns) && spans[index] > 360 * turns - 46)
      );
    // Shuffled, or several traces: a circle of the same span would be as wide in another column.
    const standsOut = others.every((span) => Math.abs(span / spans[index] - 1) > 0.1);
    return standsOut && Math.min(...others) < spans[index] / 4 && coversTurn(values, 360) && spans[index] > 340;
  };
  const angle = columns.findIndex(isAngle);
  if (angle >= 0)
    refuse(
      `the columns have no headings, and column ${angle + 1} looks like the angle of a trace`,
      `Name them with --columns, such as ${columns.length === 2 ? "angle,deviation or angle,radius" : "angle,z,radius"}, or ${cartesian} for points.`,
    );
}

/** Angles with no stated unit are degrees, unless they cover just one turn in radians. */
export function checkAssumedDegrees(angles: Float64Array): void {
  if (angles.length >= FEWEST_TO_TELL && coversTurn(angles, TURN_RADIANS))
    refuse(
      "the angles span about 2π, so they may be radians, but the file does not say",
      "Give --angle-unit rad or --angle-unit deg.",
    );
}
