// The drawing symbols as strokes, since few fonts have them. Each is centred on 0,0 and fits a box 20 wide and high.
import type { Auxiliary, Characteristic } from "../common/types/specification.js";
import { circled, uncircled } from "../reading/language/vocabulary.js";

function ring(radius: number): string {
  return `M${-radius} 0a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0z`;
}

/** From its tail up to the right. The head is closed and small enough for the stroke to fill it. */
function arrow(tailX: number): string {
  return `M${tailX} 8l9 -16l-4.4 4.3l3 1.7l1.4 -6l-3.4 4.6l1.2 0.7`;
}

const COAXIAL = ring(8.5) + ring(4.8);

export const CHARACTERISTIC_STROKES: Record<Characteristic, string> = {
  straightness: "M-9 0H9",
  flatness: "M-10 5.5H4L10 -5.5H-4z",
  roundness: ring(7.5),
  cylindricity: `${ring(5.2)}M-10 8.2L-1.2 -9M1.2 9L10 -8.2`,
  "line-profile": "M-9 4.5a9 9 0 0 1 18 0",
  "surface-profile": "M-9 4.5a9 9 0 0 1 18 0z",
  parallelism: "M-8 8L1 -8M-1 8L8 -8",
  perpendicularity: "M-9 8H9M0 8V-8",
  angularity: "M9 7H-9L7 -7",
  position: `${ring(5.5)}M-9.5 0H9.5M0 -9.5V9.5`,
  concentricity: COAXIAL,
  coaxiality: COAXIAL,
  symmetry: "M-9.5 0H9.5M-5.5 -5H5.5M-5.5 5H5.5",
  "circular-runout": arrow(-4.5),
  "total-runout": `${arrow(-9.5)}${arrow(0.5)}M-9.5 8H0.5`,
};

export const RELATION_STROKES: Record<Auxiliary["relation"], string> = {
  parallel: CHARACTERISTIC_STROKES.parallelism,
  perpendicular: CHARACTERISTIC_STROKES.perpendicularity,
  angled: CHARACTERISTIC_STROKES.angularity,
  including: CHARACTERISTIC_STROKES.symmetry,
  runout: CHARACTERISTIC_STROKES["circular-runout"],
};

const LETTERS = {
  A: "M-4 4L0 -5L4 4M-2.7 1.2H2.7",
  C: "M3.2 -2.9A3.9 4.7 0 1 0 3.2 2.9",
  F: "M-2.4 4.6V-4.6H3.2M-2.4 -0.2H2.2",
  G: "M3.2 -2.9A3.9 4.7 0 1 0 3.6 2V0.4H0.4",
  L: "M-2.2 -4.8V4.2H3.2",
  M: "M-4 4.2V-4.2L0 2L4 -4.2V4.2",
  N: "M-3.2 4.5V-4.5L3.2 4.5V-4.5",
  P: "M-2.6 4.6V-4.6H0.8a2.7 2.7 0 0 1 0 5.4H-2.6",
  R: "M-2.8 4.6V-4.6H0.6a2.5 2.5 0 0 1 0 5H-2.8M0.4 0.4L3.2 4.6",
  T: "M-3.8 -4H3.8M0 -4V5",
  X: "M-3.4 -4.5L3.4 4.5M3.4 -4.5L-3.4 4.5",
};

/** The characters of an indicator's text that are drawn rather than set in type. */
export const CHARACTER_STROKES = new Map<string, { stroke: string; width: number }>([
  ["⌀", { stroke: `${ring(5)}M-4.5 7.5L4.5 -7.5`, width: 15 }],
  ["↔", { stroke: "M-9 0H9M-5 -3L-9 0L-5 3M5 -3L9 0L5 3", width: 24 }],
  ...Object.entries(LETTERS).map(
    ([letter, stroke]) => [circled(letter), { stroke: ring(8.6) + stroke, width: 20 }] as const,
  ),
]);

/** For running text, where nothing is drawn: the spellings that every font has. */
export function inCommonType(text: string): string {
  return text.replace(/[Ⓐ-Ⓩ]/g, (symbol) => `(${uncircled(symbol)})`).replaceAll("⌀", "Ø");
}
