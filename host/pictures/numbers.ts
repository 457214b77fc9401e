// Numbers as they are printed, in reports, pictures and pages alike.
import type { Evaluation } from "../common/types/results.js";

const MOST_DECIMALS = 15;

export type Language = "en" | "de" | "fr";

export interface LengthUnit {
  symbol: string;
  perMm: number;
}

export const LENGTH_UNITS = {
  mm: { symbol: "mm", perMm: 1 },
  um: { symbol: "µm", perMm: 1000 },
  in: { symbol: "in", perMm: 1 / 25.4 },
} satisfies Record<string, LengthUnit>;

/** A reader's choice. Without `lengths`, values are in millimetres and small deviations in micrometres. */
export interface Notation {
  lengths?: keyof typeof LENGTH_UNITS;
  language?: Language;
}

/** To the nearest, with a true minus sign, and none on a value that rounds to 0. */
export function fixed(value: number, decimals: number, { language = "en" }: Notation = {}): string {
  const digits = Math.abs(value).toFixed(decimals);
  const signed = value < 0 && Number(digits) !== 0 ? `−${digits}` : digits;
  return language === "en" ? signed : signed.replace(".", ",");
}

export function degrees(angle: number): string {
  return `${fixed(angle, 1)}°`;
}

export function unitFor(largestMm: number, { lengths }: Notation = {}): LengthUnit {
  return LENGTH_UNITS[lengths ?? (Math.abs(largestMm) < 1 ? "um" : "mm")];
}

/** Every printed length is rounded here: about as finely as `decimalsInMm` say, whatever the unit. */
export function lengthDigits(lengthMm: number, decimalsInMm: number, notation: Notation = {}): string {
  const { perMm } = LENGTH_UNITS[notation.lengths ?? "mm"];
  return fixed(lengthMm * perMm, Math.max(0, decimalsInMm - Math.round(Math.log10(perMm))), notation);
}

/** A deviation, to about three figures and no finer than a nanometre. */
export function smallLength(lengthMm: number, notation: Notation = {}): string {
  const size = Math.abs(lengthMm);
  const lengths = notation.lengths ?? (size < 1 ? "um" : "mm");
  const decimals = size < 0.001 ? 6 : size < 0.1 ? 5 : size < 1 ? 4 : 3;
  return `${lengthDigits(lengthMm, decimals, { ...notation, lengths })} ${LENGTH_UNITS[lengths].symbol}`;
}

export type Judged = Pick<Evaluation, "value" | "tolerance" | "lowerLimit" | "least" | "greatest">;

/**
 * A value and its limits, with enough decimals that rounding never seems to contradict the verdict.
 * `extremes` are the sizes that the limits hold, where those are not the value.
 */
export function valueAndLimit(
  result: Judged,
  notation: Notation = {},
): { value: string; limit: string; extremes?: string } {
  const { value, tolerance, lowerLimit, least = value, greatest = value } = result;
  const limits = lowerLimit === undefined ? [tolerance] : [lowerLimit, tolerance];
  const span = tolerance - (lowerLimit ?? 0);
  let decimals = span > 0 && span < 0.001 ? 6 : Math.min(span, Math.abs(value)) < 0.01 ? 5 : 4;
  const digits = (lengthMm: number): string => lengthDigits(lengthMm, decimals, notation);
  const outside = [least, greatest].filter((each) => each > tolerance || each < (lowerLimit ?? -Infinity));
  const hidesExcess = (each: number): boolean => limits.some((limit) => digits(limit) === digits(each));
  while (decimals < MOST_DECIMALS && outside.some(hidesExcess)) decimals++;
  const to = { en: " to ", de: " bis ", fr: " à " }[notation.language ?? "en"];
  return {
    value: digits(value),
    limit: limits.map(digits).join(to),
    ...(result.least !== undefined && { extremes: [least, greatest].map(digits).join(to) }),
  };
}
