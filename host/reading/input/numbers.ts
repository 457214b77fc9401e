// Decimal text to f64. The digits are gathered as an integer and scaled once by an exact power of ten, so that
// 3.01 µm and 0.00301 mm give the same bits. Past 15 digits or 10^±22 that is not exact, and Number() takes over.
import { MAX_ANGLE_DEGREES, MAX_COORDINATE_MM } from "./limits.js";
import { quote, refuse } from "./refusal.js";
import { MILLIMETRE, type Unit, findUnit } from "./units.js";

export type DecimalMark = "." | ",";

const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const LONGEST_NUMBER = 100;
const SPELLED = /^([+-]?[\d.,][\d.,' ]*(?:[ed][+-]?\d{1,3})?) ?([^\d\s.,].*)?$/i;
const GROUPED = { ".": /^[+-]?[1-9]\d{0,2}([,' ]\d{3})+(\.\d*)?$/, ",": /^[+-]?[1-9]\d{0,2}([.' ]\d{3})+(,\d*)?$/ };

/** A plain number such as -1.5e-3, in mm or degrees; NaN for any other text. */
export function parsePlain(text: string, mark: DecimalMark, unit: Unit = MILLIMETRE): number {
  const markCode = mark.charCodeAt(0);
  const negative = text[0] === "-";
  let index = negative || text[0] === "+" ? 1 : 0;
  let integer = 0;
  let digits = 0;
  let digitsBeforeMark = -1;
  for (; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code >= 48 && code <= 57) {
      integer = integer * 10 + (code - 48);
      digits++;
    } else if (code === markCode && digitsBeforeMark < 0) digitsBeforeMark = digits;
    else break;
  }
  if (digits === 0 || (mark === "," && digitsBeforeMark === digits)) return NaN;
  let exponent = unit.power;
  if (index < text.length) {
    // Fortran writes D for E.
    if (!/^[ed][+-]?\d{1,3}$/i.test(text.slice(index))) return NaN;
    exponent += Number(text.slice(index + 1));
  }
  const power = exponent - (digitsBeforeMark < 0 ? 0 : digits - digitsBeforeMark);
  if (integer * unit.factor > Number.MAX_SAFE_INTEGER || Math.abs(power) >= POWERS_OF_TEN.length)
    return Number(`${text.slice(0, index).replace(",", ".")}e${exponent}`) * unit.factor;
  const scaled = (negative ? 0 - integer : integer) * unit.factor;
  return power < 0 ? scaled / POWERS_OF_TEN[-power] : scaled * POWERS_OF_TEN[power];
}

/** A number as people write it, made plain: typographic minus, grouped thousands, a unit after it. */
export function respell(text: string, mark: DecimalMark): { plain: string; unit?: Unit } | undefined {
  if (text.length > LONGEST_NUMBER) return undefined;
  const tidy = text
    .replace(/[＋-９]/g, (wide) => wide.normalize("NFKC"))
    .replace(/^'/, "")
    .replace(/[−–]/g, "-")
    .replace(/\s+/g, " ")
    .replace(/^([+-]) /, "$1")
    .replaceAll("’", "'");
  const match = SPELLED.exec(tidy);
  if (!match) return undefined;
  const number = match[1].trim();
  const plain = GROUPED[mark].test(number) ? number.replace(mark === "." ? /[,' ]/g : /[.' ]/g, "") : number;
  const unit = match[2] === undefined ? undefined : findUnit(match[2]);
  return Number.isNaN(parsePlain(plain, mark)) || (match[2] && !unit) ? undefined : { plain, unit };
}

/** Whether this is a number with either decimal mark. */
export function isNumber(text: string): boolean {
  return respell(text, ".") !== undefined || respell(text, ",") !== undefined;
}

export function inRange(value: number, unit: Unit): boolean {
  return Math.abs(value) <= (unit.quantity === "length" ? MAX_COORDINATE_MM : MAX_ANGLE_DEGREES);
}

export function refuseOutOfRange(text: string, unit: Unit, place: string): never {
  const limit = unit.quantity === "length" ? `${MAX_COORDINATE_MM / 1e6} km` : `${MAX_ANGLE_DEGREES}°`;
  refuse(
    `${place}: ${quote(text)} ${unit.symbol} is out of range, beyond the limit of ±${limit}`,
    "Check the unit. If this is a probe's error code, measure again.",
  );
}

/** A number in a format that always has a decimal point. */
export function requireNumber(text: string, unit: Unit, place: string): number {
  const value = parsePlain(text, ".", unit);
  if (Number.isNaN(value)) refuse(`${place}: ${quote(text)} is not a number`, "Export the file again.");
  return inRange(value, unit) ? value : refuseOutOfRange(text, unit, place);
}

export function requireInRange(millimetres: number, place: string): number {
  return inRange(millimetres, MILLIMETRE) ? millimetres : refuseOutOfRange(String(millimetres), MILLIMETRE, place);
}
