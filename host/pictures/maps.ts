// Pictures of a surface, with deviation as colour: a plane from above, and a cylinder unrolled.
import type { DeviationPlot } from "../common/types/results.js";
import {
  axes,
  type Box,
  contactLegend,
  contactMarks,
  dot,
  label,
  LEAST_DEVIATION_MM,
  legend,
  type LegendEntry,
  line,
  type Picture,
  PICTURE_WIDTH,
  rectangle,
} from "./chart.js";
import { type Markup, markup } from "./markup.js";
import { smallLength, unitFor } from "./numbers.js";
import { HEIGHT_COLOURS, INK, MUTED } from "./palette.js";
import { Raster } from "./raster.js";
import { linearScale, padded, type Range, rangeOf, type Scale, ticksWithin, withinTurn } from "./scale.js";

const LEFT = 66;
const TOP = 26;
const MAP_WIDTH = 416;
const MOST_DOTS = 400;
const LEAST_EXTENT_MM = 0.001;

interface Surface {
  box: Box;
  x: Scale;
  y: Scale;
  titles: string[];
  locate: (index: number) => number[];
}

/** One path for each colour, in which like neighbours in a row are one stroke. */
function colouredCells({ columns, rows, cells }: Raster, [low, high]: Range): Markup[] {
  const levelOf = (value: number): number =>
    Math.min(HEIGHT_COLOURS.length - 1, Math.floor(((value - low) / (high - low)) * HEIGHT_COLOURS.length));
  const paths = HEIGHT_COLOURS.map(() => "");
  for (let row = 0; row < rows; row++)
    for (let start = 0, end = 1; start < columns; start = end++) {
      const level = levelOf(cells[row * columns + start]);
      if (Number.isNaN(level)) continue;
      while (end < columns && levelOf(cells[row * columns + end]) === level) end++;
      paths[Math.max(0, level)] += `M${start} ${row}h${end - start}v1H${start}z`;
    }
  // The thin outline closes the seams that anti-aliasing leaves between cells.
  return HEIGHT_COLOURS.flatMap((colour, level) =>
    paths[level] ? markup`<path d="${paths[level]}" fill="${colour}" stroke="${colour}" stroke-width="0.25"/>` : [],
  );
}

function colourBar({ right, top, bottom }: Box, range: Range): Markup {
  const unit = unitFor(Math.max(-range[0], range[1]));
  const scale = linearScale(
    range,
    [bottom, top],
    ticksWithin(range, Math.min(10, Math.floor((bottom - top) / 20)), unit.perMm),
  );
  const step = (bottom - top) / HEIGHT_COLOURS.length;
  const bands = HEIGHT_COLOURS.map((colour, level) =>
    rectangle(right + 14, bottom - (level + 1) * step, 13, step + 0.4, colour),
  );
  const ticks = scale.ticks.map(({ value, label: text }) => [
    line(markup`M${right + 27} ${scale.at(value)}h4`, MUTED),
    label(right + 34, scale.at(value), text),
  ]);
  return markup`${bands}${ticks}${label(right + 14, top - 14, unit.symbol)}`;
}

function surfacePicture(plot: DeviationPlot, { box, x, y, titles, locate }: Surface): Picture {
  const { deviation } = plot;
  const range = rangeOf(deviation);
  const coloured = padded(range, 0, LEAST_DEVIATION_MM);
  const cellSize = deviation.length > 2000 ? 4 : 2;
  const [columns, rows] = [box.right - box.left, box.bottom - box.top].map((side) => side / cellSize);
  const mean = deviation.reduce((sum, value) => sum + (value || 0), 0) / deviation.length;
  const raster = new Raster(columns, rows, mean);
  const dots: Markup[] = [];
  deviation.forEach((value, index) => {
    const [across, down] = locate(index);
    raster.add((across - box.left) / cellSize, (down - box.top) / cellSize, value);
    if (deviation.length <= MOST_DOTS && Number.isFinite(across + down)) dots.push(dot(across, down, 1.2, INK));
  });
  raster.spread();
  const dotLegend: LegendEntry[] = dots.length > 0 ? [[dot(0, 0, 1.6, INK), "probed point"]] : [];
  const content = [
    axes(box, x, y, titles),
    markup`<g class="cells" transform="translate(${box.left} ${box.top}) scale(${cellSize})">${colouredCells(raster, coloured)}</g>`,
    dots,
    contactMarks(plot, range, locate),
    colourBar(box, coloured),
    label(box.left, TOP - 14, `Deviation out of the material: ${smallLength(range[0])} to ${smallLength(range[1])}`),
    legend(box.bottom + 58, [...dotLegend, ...contactLegend(plot)]),
  ];
  return { width: PICTURE_WIDTH, height: box.bottom + 72, content: markup`${content}` };
}

function mapBox(height: number): Box {
  return { left: LEFT, right: LEFT + MAP_WIDTH, top: TOP, bottom: TOP + height };
}

export function mapPicture(plot: DeviationPlot & { kind: "map" }): Picture {
  const [u, v] = [plot.u, plot.v].map((values) => padded(rangeOf(values), 0.04, LEAST_EXTENT_MM));
  // True to shape, unless that would be a sliver or a tower. The height is a whole number of cells.
  const trueHeight = (MAP_WIDTH * (v[1] - v[0])) / (u[1] - u[0]);
  const box = mapBox(4 * Math.round(Math.min(Math.max(trueHeight, 140), 480) / 4));
  const x = linearScale(u, [box.left, box.right], ticksWithin(u, 8));
  const y = linearScale(v, [box.bottom, box.top], ticksWithin(v, 7));
  const locate = (index: number): number[] => [x.at(plot.u[index]), y.at(plot.v[index])];
  return surfacePicture(plot, { box, x, y, locate, titles: ["along the surface (mm)", "across it (mm)"] });
}

export function unrolledPicture(plot: DeviationPlot & { kind: "unrolled" }): Picture {
  const box = mapBox(280);
  const heights = padded(rangeOf(plot.height), 0.06, LEAST_EXTENT_MM);
  const angles = Array.from({ length: 7 }, (_, index) => ({ value: index * 60, label: `${index * 60}°` }));
  const x = linearScale([0, 360], [box.left, box.right], angles);
  const y = linearScale(heights, [box.bottom, box.top], ticksWithin(heights, 7));
  const locate = (index: number): number[] => [x.at(withinTurn(plot.angle[index])), y.at(plot.height[index])];
  return surfacePicture(plot, { box, x, y, locate, titles: ["angle about the axis", "along the axis (mm)"] });
}
