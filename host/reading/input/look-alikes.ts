// Files that would read without a fault, but probably not as they were meant. Each is refused with the way to say so.
import { refuse } from "./refusal.js";

const TURN_RADIANS = 2 * Math.PI;
const FEWEST_TO_TELL = 6;

function extent(values: Float64Array): { least: number; span: number } {
  let least = Infinity;
  let greatest = -Infinity;
  for (let index = 0; index < values.length; index++) {
    least = Math.min(least, values[index]);
    greatest = Math.max(greatest, values[index]);
  }
  return { least, span: greatest - least };
}

/** From about 0, or about minus half a turn, over nearly all of one turn. */
function coversTurn(values: Float64Array, turn: number): boolean {
  const { least, span } = extent(values);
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

/** 0, 1, 2… or 1, 2, 3… */
export function isNumbering(values: ArrayLike<number>): boolean {
  for (let index = 1; index < values.length; index++) if (values[index] !== values[0] + index) return false;
  return values[0] === 0 || values[0] === 1;
}

/** Unnamed columns are x, y and z, unless one looks like an angle or a row number. Values are as written. */
export function checkUnnamedColumns(columns: Float64Array[], commaSeparated: boolean): void {
  const [first, second] = columns;
  if (first.length < FEWEST_TO_TELL) return;
  const cartesian = ["x", "y", "z"].slice(0, columns.length).join();
  const spans = columns.map((values) => extent(values).span);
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
  if (columns.length === 3 && isNumbering(first))
    refuse(
      "the columns have no headings, and the first looks like a row number",
      "Give --columns _,x,y if it is, or --columns x,y,z.",
    );
  if (
    commaSeparated &&
    columns.length === 2 &&
    first.every(Number.isInteger) &&
    second.every((y) => Number.isInteger(y) && y >= 0)
  )
    refuse(
      "each row may be two whole numbers, or one number with a decimal comma",
      "Give --columns x,y or --columns deviation.",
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
