// What the pictures share: labels, axes, contact marks and the legend.
import type { DeviationPlot } from "../common/types/results.js";
import { type Markup, markup, placed } from "./markup.js";
import { CONTACT, INK, MUTED, RULE, ZONE_EDGE } from "./palette.js";
import type { Notation } from "./numbers.js";
import { say } from "./phrases.js";
import type { Range, Scale } from "./scale.js";
import { textWidth } from "./text-width.js";

export const PICTURE_WIDTH = 560;
/** So that a perfect feature still has a scale: 10 nm. */
export const LEAST_DEVIATION_MM = 1e-5;
/** Up to this many points are each shown as a dot. */
export const FEW_POINTS = 60;
const MOST_CONTACTS = 40;
const LABEL_SIZE = 12;

export interface Picture {
  width: number;
  height: number;
  content: Markup;
}

export interface Box {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

interface TextStyle {
  anchor?: "start" | "middle" | "end";
  size?: number;
  colour?: string;
  bold?: boolean;
}

/** `y` is the middle of the text's height. */
export function label(x: number, y: number, text: string, style: TextStyle = {}): Markup {
  const { anchor = "start", size = LABEL_SIZE, colour = MUTED, bold = false } = style;
  return markup`<text x="${x}" y="${y + size * 0.35}" font-size="${size}" fill="${colour}" text-anchor="${anchor}"${bold && markup` font-weight="bold"`}>${text}</text>`;
}

export function line(path: Markup, colour: string, width = 1): Markup {
  return markup`<path d="${path}" fill="none" stroke="${colour}" stroke-width="${width}" stroke-linejoin="round"/>`;
}

export function referenceLine(path: Markup): Markup {
  return markup`<path class="reference" d="${path}" fill="none" stroke="${INK}" stroke-dasharray="9 3 2 3"/>`;
}

/** The edges of the measured zone. */
export function zoneShape(path: Markup): Markup {
  return markup`<path class="zone" d="${path}" fill="none" stroke="${ZONE_EDGE}" stroke-dasharray="4 3"/>`;
}

export function rectangle(x: number, y: number, width: number, height: number, colour: string): Markup {
  return markup`<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="${colour}"/>`;
}

export function dot(x: number, y: number, radius: number, colour: string): Markup {
  return markup`<circle cx="${x}" cy="${y}" r="${radius}" fill="${colour}"/>`;
}

export function axes({ left, right, top, bottom }: Box, x: Scale, y: Scale, [xTitle, yTitle]: string[]): Markup {
  const across = x.ticks.map(({ value, label: text }) => [
    line(markup`M${x.at(value)} ${top}V${bottom + 4}`, RULE, 0.7),
    label(x.at(value), bottom + 14, text, { anchor: "middle" }),
  ]);
  const up = y.ticks.map(({ value, label: text }) => [
    line(markup`M${left - 4} ${y.at(value)}H${right}`, RULE, 0.7),
    label(left - 7, y.at(value), text, { anchor: "end" }),
  ]);
  const upright = markup`<g transform="rotate(-90)">${label(0, 0, yTitle, { anchor: "middle" })}</g>`;
  return markup`${across}${up}${line(markup`M${left} ${top}V${bottom}H${right}`, MUTED)}${label((left + right) / 2, bottom + 33, xTitle, { anchor: "middle" })}${placed(12, (top + bottom) / 2, upright)}`;
}

function contactMark(isPeak: boolean): Markup {
  const paint = isPeak ? markup`fill="${CONTACT}" stroke="#fff"` : markup`fill="#fff" stroke="${CONTACT}"`;
  return markup`<circle r="${isPeak ? 5.2 : 4}" ${paint} stroke-width="1.6"/>`;
}

export function contactMarks(plot: DeviationPlot, [low, high]: Range, locate: (index: number) => number[]): Markup[] {
  return plot.contactIndices.slice(0, MOST_CONTACTS).flatMap((index) => {
    const [x, y] = locate(index);
    if (!Number.isFinite(x + y)) return [];
    return markup`<g class="contact" transform="translate(${x} ${y})">${contactMark(plot.deviation[index] >= (low + high) / 2)}</g>`;
  });
}

export type LegendEntry = [sample: Markup, text: string];

export function contactLegend({ contactIndices }: DeviationPlot, notation: Notation): LegendEntry[] {
  if (contactIndices.length === 0) return [];
  return [
    [contactMark(true), say(notation, "peak contact")],
    [contactMark(false), say(notation, "valley contact")],
  ];
}

/** One centred row. Each sample is drawn about 0,0. */
export function legend(y: number, entries: LegendEntry[]): Markup[] {
  const widths = entries.map(([, text]) => textWidth(text, LABEL_SIZE) + 41);
  let x = (PICTURE_WIDTH - widths.reduce((sum, width) => sum + width, 0)) / 2;
  return entries.map(([sample, text], index) =>
    placed((x += widths[index]) - widths[index] + 14, y, [sample, label(15, 0, text)]),
  );
}
