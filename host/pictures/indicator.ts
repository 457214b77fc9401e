// The tolerance indicator, as it stands on a drawing.
import { formatDatum, formatNotes, formatSpecification, formatZone } from "../reading/language/format.js";
import { AUXILIARIES } from "../reading/language/vocabulary.js";
import type { Specification } from "../common/types/specification.js";
import { type Markup, markup, placed, svg } from "./markup.js";
import { CHARACTER_STROKES, CHARACTERISTIC_STROKES, RELATION_STROKES } from "./symbols.js";
import { textWidth } from "./text-width.js";

const HEIGHT = 30;
const MIDDLE = HEIGHT / 2;
const FONT_SIZE = 16;
const PADDING = 7;
const NOTES_HEIGHT = 22;
const POINTER = 13;

/** Drawn rightwards from x = 0, about the line y = 0. */
interface Piece {
  width: number;
  content: Markup;
}

function stroked(path: Markup | string): Markup {
  return markup`<path d="${path}" fill="none" stroke="currentColor" stroke-width="1.3" stroke-linecap="round" stroke-linejoin="round"/>`;
}

function symbol(stroke: string, width: number): Piece {
  return { width, content: placed(width / 2, 0, stroked(stroke)) };
}

function row(pieces: Piece[]): Piece {
  let width = 0;
  const contents = pieces.map((piece) => placed((width += piece.width) - piece.width, 0, piece.content));
  return { width, content: markup`${contents}` };
}

function lettering(text: string): Piece {
  const runs = text.split(new RegExp(`([ ${[...CHARACTER_STROKES.keys()].join("")}])`)).filter(Boolean);
  return row(
    runs.map((run) => {
      const drawn = CHARACTER_STROKES.get(run);
      if (drawn) return symbol(drawn.stroke, drawn.width);
      const width = textWidth(run, FONT_SIZE);
      if (run === " ") return { width, content: markup`` };
      // textLength keeps a substituted font inside its compartment.
      const fit = markup`textLength="${width}" lengthAdjust="spacingAndGlyphs"`;
      return {
        width,
        content: markup`<text y="5.7" font-size="${FONT_SIZE}" fill="currentColor" ${fit}>${run}</text>`,
      };
    }),
  );
}

function compartment(inside: Piece): Piece {
  const width = Math.max(HEIGHT, inside.width + 2 * PADDING);
  const box = stroked(markup`M0 ${-MIDDLE}h${width}v${HEIGHT}H0z`);
  return { width, content: markup`${box}${placed((width - inside.width) / 2, 0, inside.content)}` };
}

const LEFT_POINTER = symbol(`M${POINTER / 2} ${-MIDDLE}L${-POINTER / 2} 0L${POINTER / 2} ${MIDDLE}`, POINTER);
const RIGHT_POINTER = symbol(`M${-POINTER / 2} ${-MIDDLE}L${POINTER / 2} 0L${-POINTER / 2} ${MIDDLE}`, POINTER);

/** What tells the four kinds of indicator apart: the marks to the left and to the right of their two compartments. */
const INDICATOR_MARKS: Record<(typeof AUXILIARIES)[number]["key"], [Piece, ...Piece[]]> = {
  intersectionPlane: [LEFT_POINTER],
  orientationPlane: [LEFT_POINTER, RIGHT_POINTER],
  directionFeature: [symbol("M10 0H-10l7 -2.4v4.8L-10 0l7 -1v2z", 20)],
  collectionPlane: [symbol("M-8 0a8 8 0 1 0 16 0a8 8 0 1 0 -16 0", 16)],
};

function indicators(spec: Specification): Piece[] {
  return AUXILIARIES.flatMap(({ key }) => {
    if (!spec[key]) return [];
    const { relation, datum, angleDeg } = spec[key];
    const [left, ...right] = INDICATOR_MARKS[key];
    const name = angleDeg === undefined ? datum : `${datum} ${angleDeg}°`;
    return [left, compartment(symbol(RELATION_STROKES[relation], 16)), compartment(lettering(name)), ...right];
  });
}

/** The indicator with its size, for placing within a larger picture. It takes the surrounding text's colour. */
export function layOutIndicator(spec: Specification): { width: number; height: number; content: Markup } {
  const texts = [formatZone(spec), ...spec.datums.map(formatDatum)];
  const compartments = [symbol(CHARACTERISTIC_STROKES[spec.characteristic], 18), ...texts.map(lettering)];
  const indicator = row([...compartments.map(compartment), ...indicators(spec)]);
  const notes = lettering(formatNotes(spec));
  const top = notes.width > 0 ? NOTES_HEIGHT : 1;
  return {
    width: Math.ceil(Math.max(indicator.width, notes.width)) + 2,
    height: top + HEIGHT + 1,
    content: markup`${placed(1, NOTES_HEIGHT / 2, notes.content)}${placed(1, top + MIDDLE, indicator.content)}`,
  };
}

export function drawIndicator(spec: Specification): string {
  const { width, height, content } = layOutIndicator(spec);
  return svg(width, height, formatSpecification(spec), content).source;
}
