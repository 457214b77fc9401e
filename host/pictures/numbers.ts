// Numbers as they are printed.
import type { Evaluation } from "../common/types/results.js";

const MOST_DECIMALS = 12;

/** With a true minus sign, and none on a value that rounds to 0. */
export function fixed(value: number, decimals: number): string {
  const digits = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(digits) !== 0 ? `−${digits}` : digits;
}

export function degrees(angle: number): string {
  return `${fixed(angle, 1)}°`;
}

export interface LengthUnit {
  symbol: string;
  perMm: number;
}

export function unitFor(largestMm: number): LengthUnit {
  return Math.abs(largestMm) < 1 ? { symbol: "µm", perMm: 1000 } : { symbol: "mm", perMm: 1 };
}

/** A deviation, to about three figures and no finer than a nanometre. */
export function smallLength(lengthMm: number): string {
  const { symbol, perMm } = unitFor(lengthMm);
  const size = Math.abs(lengthMm * perMm);
  return `${fixed(lengthMm * perMm, perMm === 1 || size < 1 ? 3 : size < 100 ? 2 : 1)} ${symbol}`;
}

/**
 * A value and its limits in millimetres, with enough decimals that rounding never seems to contradict the verdict.
 * `extremes` are the sizes that the limits hold, where those are not the value.
 */
export function valueAndLimit(result: Evaluation): { value: string; limit: string; extremes?: string } {
  const { value, tolerance, lowerLimit, least = value, greatest = value } = result;
  const limits = lowerLimit === undefined ? [tolerance] : [lowerLimit, tolerance];
  const span = tolerance - (lowerLimit ?? 0);
  let decimals = span > 0 && span < 0.001 ? 6 : Math.min(span, Math.abs(value)) < 0.01 ? 5 : 4;
  const outside = [least, greatest].filter((each) => each > tolerance || each < (lowerLimit ?? -Infinity));
  const hidesExcess = (each: number): boolean =>
    limits.some((limit) => fixed(limit, decimals) === fixed(each, decimals));
  while (decimals < MOST_DECIMALS && outside.some(hidesExcess)) decimals++;
  const inWords = (lengths: number[]): string => lengths.map((each) => fixed(each, decimals)).join(" to ");
  return {
    value: inWords([value]),
    limit: inWords(limits),
    ...(result.least !== undefined && { extremes: inWords([least, greatest]) }),
  };
}
