import { fixed, LENGTH_UNITS, type LengthUnit, type Notation } from "./numbers.js";

export type Range = readonly [low: number, high: number];

export interface Tick {
  value: number;
  label: string;
}

/** Maps values to pixels. */
export interface Scale {
  at: (value: number) => number;
  ticks: Tick[];
}

export function rangeOf(values: Iterable<number>): Range {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return low <= high ? [low, high] : [0, 0];
}

/** Wider on each side by `share` of its span, which counts as at least `leastSpan`. */
export function padded([low, high]: Range, share: number, leastSpan: number): Range {
  const half = Math.max(high - low, leastSpan) * (0.5 + share);
  return [(low + high) / 2 - half, (low + high) / 2 + half];
}

/** At most `most` + 1 round values within the range. Labels are the values times `factor`. */
export function ticksWithin([low, high]: Range, most: number, factor = 1, notation: Notation = {}): Tick[] {
  const rough = ((high - low) * factor) / most;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((multiple) => multiple * decade >= rough) ?? 10);
  const decimals = Math.min(12, Math.max(0, -Math.floor(Math.log10(step) + 1e-9)));
  const first = Math.ceil((low * factor) / step);
  return Array.from({ length: most + 1 }, (_, index) => (first + index) * step)
    .filter((shown) => shown <= high * factor)
    .map((shown) => ({ value: shown / factor, label: fixed(shown, decimals, notation) }));
}

/** Places on a part are too far apart for micrometres. */
export function placeUnit({ lengths }: Notation): LengthUnit {
  return LENGTH_UNITS[lengths === "in" ? "in" : "mm"];
}

export function linearScale([low, high]: Range, [from, to]: Range, ticks: Tick[]): Scale {
  return { at: (value) => from + ((value - low) / (high - low)) * (to - from), ticks };
}

/** The middle one of the gaps between neighbours in a rising list, or 0 if it has none. */
export function medianGap(rising: number[]): number {
  const gaps = rising.slice(1).map((value, index) => value - rising[index]);
  return gaps.sort((a, b) => a - b)[gaps.length >> 1] ?? 0;
}
