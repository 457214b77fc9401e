// The tolerance in a picture. Only it is ever shaded, so that the measured zone cannot be taken for it.
import { label, line, PICTURE_WIDTH, rectangle } from "./chart.js";
import { type Markup, markup } from "./markup.js";
import { type Judged, LENGTH_UNITS, type Notation, valueAndLimit } from "./numbers.js";
import { INK, TOLERANCE_EDGE, TOLERANCE_FILL, TRACE } from "./palette.js";
import { say } from "./phrases.js";
import type { Range } from "./scale.js";

export const COMPARISON_HEIGHT = 50;
/** A tolerance that is wider than this many measured zones would flatten the trace, and stays beyond the scale. */
const WIDEST_ON_SCALE = 6;

export interface PlotOptions extends Notation {
  /** The result that the plot belongs to. */
  judged?: Judged;
  /** The deviations are distances from the axis of a ⌀ zone. */
  isRoundZone?: boolean;
}

/**
 * Where the tolerance lies among the deviations: about the measured zone if that is free to move, and about the
 * reference if it is fixed. Nowhere if the value is not the width of either, as for a peak height or a local zone.
 */
export function toleranceBand([low, high]: Range, { judged, isRoundZone }: PlotOptions): Range | undefined {
  if (!judged || judged.lowerLimit !== undefined) return undefined;
  const { value, tolerance } = judged;
  const isValue = (widthMm: number): boolean => Math.abs(widthMm - value) <= 2e-6 + 1e-3 * value;
  const isFixed = isValue(2 * Math.max(high, -low));
  if (isRoundZone) return isFixed ? [0, tolerance / 2] : undefined;
  if (isValue(high - low)) return [(low + high - tolerance) / 2, (low + high + tolerance) / 2];
  return isFixed ? [-tolerance / 2, tolerance / 2] : undefined;
}

/** The deviations, their reference, and the tolerance unless it is far wider. */
export function rangeToShow([low, high]: Range, band?: Range): Range {
  const own: Range = [Math.min(low, 0), Math.max(high, 0)];
  if (!band || band[1] - band[0] > WIDEST_ON_SCALE * (own[1] - own[0])) return own;
  return [Math.min(own[0], band[0]), Math.max(own[1], band[1])];
}

function limitLine(path: Markup): Markup {
  return markup`<path class="limit" d="${path}" fill="none" stroke="${TOLERANCE_EDGE}" stroke-width="1.8"/>`;
}

/** `between` outlines the area between two deviations, and `at` draws the line of one. */
export function toleranceShape(
  band: Range | undefined,
  [least, most]: Range,
  between: (range: Range) => Markup,
  at: (deviationMm: number) => Markup,
  isRoundZone = false,
): Markup | undefined {
  if (!band) return undefined;
  const area = between([Math.max(least, band[0]), Math.min(most, band[1])]);
  const limits = band.slice(isRoundZone ? 1 : 0).filter((limit) => limit >= least && limit <= most);
  return markup`<path class="tolerance" d="${area}" fill="${TOLERANCE_FILL}" fill-rule="evenodd"/>${limits.length > 0 && limitLine(markup`${limits.map(at)}`)}`;
}

/** The value and the tolerance as two bars on one scale. */
export function comparison(top: number, options: PlotOptions): Markup | undefined {
  const { judged } = options;
  if (!judged || judged.lowerLimit !== undefined) return undefined;
  const lengths = options.lengths ?? (judged.tolerance < 1 ? "um" : "mm");
  const { value, limit } = valueAndLimit(judged, { ...options, lengths });
  const [left, right] = [112, PICTURE_WIDTH - 140];
  const widthOf = (lengthMm: number): number =>
    ((right - left) * Math.max(0, lengthMm)) / (Math.max(judged.value, judged.tolerance) || 1);
  const words = (y: number, name: string, digits: string): Markup[] => [
    label(left - 10, y, name, { anchor: "end", size: 15, colour: INK }),
    label(right + 10, y, `${digits} ${LENGTH_UNITS[lengths].symbol}`, { size: 15, colour: INK, bold: true }),
  ];
  const allowed = widthOf(judged.tolerance);
  return markup`<g class="comparison">${[
    rectangle(left, top + 8, widthOf(judged.value), 10, TRACE),
    rectangle(left, top + 27, allowed, 16, TOLERANCE_FILL),
    line(markup`M${left} ${top + 3}v42M${left + allowed} ${top + 3}v42`, TOLERANCE_EDGE, 1.8),
    words(top + 13, say(options, "measured"), value),
    words(top + 35, say(options, "tolerance"), limit),
  ]}</g>`;
}

export const TOLERANCE_SAMPLE = markup`${rectangle(-10, -5, 20, 10, TOLERANCE_FILL)}${line(markup`M-10 -5h20M-10 5h20`, TOLERANCE_EDGE, 1.8)}`;
