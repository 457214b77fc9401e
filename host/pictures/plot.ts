// Pictures of a result, each a whole SVG.
import type { DeviationPlot, Evaluation, Harmonic } from "../common/types/results.js";
import { label, line, type Picture, PICTURE_WIDTH, rectangle } from "./chart.js";
import { layOutIndicator } from "./indicator.js";
import { mapPicture, unrolledPicture } from "./maps.js";
import { type Markup, markup, placed, svg } from "./markup.js";
import { type Notation, valueAndLimit } from "./numbers.js";
import { INK, MUTED, RULE, VERDICT_COLOURS, WARNING } from "./palette.js";
import { spectrumPicture } from "./spectrum.js";
import { figuresOf, specificationOf, titleOf } from "./summary.js";
import { inCommonType } from "./symbols.js";
import { wrapText } from "./text-width.js";
import { polarPicture, profilePicture } from "./traces.js";

const MARGIN = 28;
const INNER_WIDTH = 860;
const COLUMN_LEFT = PICTURE_WIDTH + 24;
const ROW_HEIGHT = 24;
const NOTE_HEIGHT = 17;

function deviationPicture(plot: DeviationPlot, judged?: Evaluation, notation?: Notation): Picture {
  const isRoundZone = plot.kind === "profile" && judged && specificationOf(judged)?.zoneShape === "diameter";
  const options = { ...notation, judged, isRoundZone };
  switch (plot.kind) {
    case "polar":
      return polarPicture(plot, options);
    case "profile":
      return profilePicture(plot, options);
    case "map":
      return mapPicture(plot, options);
    case "unrolled":
      return unrolledPicture(plot, options);
  }
}

function onWhite({ width, height, content }: Picture, description: string): string {
  return svg(width, height, description, [rectangle(0, 0, width, height, "#fff"), content]).source;
}

/** With the result that it belongs to, a plot shows the tolerance too. */
export function drawDeviations(plot: DeviationPlot, judged?: Evaluation, notation?: Notation): string {
  return onWhite(deviationPicture(plot, judged, notation), "Deviations from the reference feature");
}

export function drawSpectrum(harmonics: readonly Harmonic[], notation?: Notation): string {
  return onWhite(spectrumPicture(harmonics, PICTURE_WIDTH, notation), "Amplitude of each harmonic");
}

/** One band of the sheet, as wide as it. */
type Band = Omit<Picture, "width">;

function textLines(lines: string[], colour: string): Band {
  const content = lines.map((text, row) => label(0, (row + 0.5) * NOTE_HEIGHT, text, { colour }));
  return { height: lines.length * NOTE_HEIGHT, content: markup`${content}` };
}

function requirement(result: Evaluation): Band {
  const spec = specificationOf(result);
  if (!spec) return textLines(wrapText(result.spec, 12, PICTURE_WIDTH), INK);
  const { width, height, content } = layOutIndicator(spec);
  return {
    height,
    content: markup`<g color="${INK}" transform="scale(${Math.min(1, PICTURE_WIDTH / width)})">${content}</g>`,
  };
}

function heading(result: Evaluation): Band {
  const { value, limit } = valueAndLimit(result);
  const indicator = requirement(result);
  const height = Math.max(94, indicator.height + 54);
  const content = [
    label(0, 14, titleOf(result), { size: 24, colour: INK, bold: true }),
    placed(0, 40, indicator.content),
    markup`<rect x="${INNER_WIDTH - 120}" width="120" height="28" rx="4" fill="${VERDICT_COLOURS[result.verdict]}"/>`,
    label(INNER_WIDTH - 60, 14, result.verdict.toUpperCase(), {
      anchor: "middle",
      size: 15,
      colour: "#fff",
      bold: true,
    }),
    label(INNER_WIDTH, 50, `${value} mm`, { anchor: "end", size: 24, colour: INK, bold: true }),
    label(INNER_WIDTH, 74, `${result.lowerLimit === undefined ? "tolerance" : "limits"} ${limit} mm`, {
      anchor: "end",
      size: 13,
    }),
    line(markup`M0 ${height}H${INNER_WIDTH}`, INK),
  ];
  return { height, content: markup`${content}` };
}

function body(result: Evaluation): Band {
  const picture = result.plot
    ? deviationPicture(result.plot, result)
    : textLines(["This result has no picture."], MUTED);
  const rows = figuresOf(result).map(([name, value], row): Markup => {
    const cells = [
      label(COLUMN_LEFT, 0, name),
      label(INNER_WIDTH, 0, value, { anchor: "end", colour: INK }),
      line(markup`M${COLUMN_LEFT} ${ROW_HEIGHT / 2}H${INNER_WIDTH}`, RULE, 0.7),
    ];
    return placed(0, (row + 0.5) * ROW_HEIGHT, cells);
  });
  return { height: Math.max(picture.height, rows.length * ROW_HEIGHT), content: markup`${picture.content}${rows}` };
}

/** A whole sheet: the requirement, the value and the verdict, the pictures, and the conventions that were used. */
export function drawEvaluation(result: Evaluation): string {
  const wrapped = (notes: string[]): string[] => notes.flatMap((note) => wrapText(inCommonType(note), 12, INNER_WIDTH));
  const harmonics = result.analysis?.kind === "roundness" ? result.analysis.harmonics : [];
  const bands = [
    heading(result),
    textLines(wrapped(result.warnings.map((warning) => `Warning: ${warning}`)), WARNING),
    body(result),
    ...(harmonics.length > 0 ? [spectrumPicture(harmonics, INNER_WIDTH)] : []),
    textLines(wrapped(result.conventions), MUTED),
  ].filter(({ height }) => height > 0);
  let top = MARGIN;
  const content = bands.map(({ height, content }) => placed(MARGIN, (top += height + 14) - height - 14, content));
  const sheet = { width: INNER_WIDTH + 2 * MARGIN, height: top + MARGIN - 14, content: markup`${content}` };
  return `${onWhite(sheet, `${result.spec}: ${result.verdict}`)}\n`;
}
