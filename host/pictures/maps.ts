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
import { areaAbove, type Spot, thinSpots, triangulate } from "./contours.js";
import { type Markup, markup } from "./markup.js";
import { type Notation, smallLength, unitFor } from "./numbers.js";
import { HEIGHT_COLOURS, INK, MUTED } from "./palette.js";
import { say } from "./phrases.js";
import { linearScale, padded, placeUnit, type Range, rangeOf, type Scale, ticksWithin } from "./scale.js";
import { comparison, COMPARISON_HEIGHT, type PlotOptions } from "./tolerance.js";
import { wrapDegrees } from "../common/geometry/vector.js";

const LEFT = 66;
const TOP = 26;
const MAP_WIDTH = 400;
const MOST_DOTS = 400;
const LEAST_EXTENT_MM = 0.001;
/** However sparse the points, no surface is drawn over an empty circle of this radius, in pixels. */
const WIDEST_BRIDGE = MAP_WIDTH / 4;
/** A rough surface is thinned until its outlines take no more characters than this. */
const MOST_CHARACTERS = 150_000;

interface Surface {
  box: Box;
  x: Scale;
  y: Scale;
  titles: string[];
  locate: (index: number) => number[];
}

/** Each colour covers all that reaches its level, from the lowest up. A point with no neighbours is a spot. */
function colouredSurface(all: Spot[], [low, high]: Range, cellSize: number): Markup {
  const spots = thinSpots(all, cellSize);
  const triangles = triangulate(spots, WIDEST_BRIDGE);
  const step = (high - low) / HEIGHT_COLOURS.length;
  const areas = HEIGHT_COLOURS.map((colour, level) => {
    const path = areaAbove(spots, triangles, level === 0 ? -Infinity : low + level * step);
    return path !== "" && markup`<path d="${path}" fill="${colour}"/>`;
  });
  const joined = new Set(triangles.flat());
  const lone = spots.map(({ x, y, value }, index) => {
    const level = Math.max(0, Math.min(HEIGHT_COLOURS.length - 1, Math.floor((value - low) / step)));
    return !joined.has(index) && dot(x, y, all.length > MOST_DOTS ? 3 : 7, HEIGHT_COLOURS[level]);
  });
  const surface = markup`<g class="surface">${areas}${lone}</g>`;
  return surface.source.length > MOST_CHARACTERS ? colouredSurface(all, [low, high], 1.5 * cellSize) : surface;
}

function colourBar({ right, top, bottom }: Box, range: Range, notation: Notation): Markup {
  const unit = unitFor(Math.max(-range[0], range[1]), notation);
  const scale = linearScale(
    range,
    [bottom, top],
    ticksWithin(range, Math.min(10, Math.floor((bottom - top) / 20)), unit.perMm, notation),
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

function surfacePicture(plot: DeviationPlot, { box, x, y, titles, locate }: Surface, options: PlotOptions): Picture {
  const range = rangeOf(plot.deviation);
  const coloured = padded(range, 0, LEAST_DEVIATION_MM);
  const spots = plot.deviation.flatMap((value, index) => {
    const [across, down] = locate(index);
    return Number.isFinite(across + down + value) ? { x: across, y: down, value } : [];
  });
  const dots = spots.length <= MOST_DOTS ? spots.map((spot) => dot(spot.x, spot.y, 1.2, INK)) : [];
  const entries: LegendEntry[] = [
    ...(dots.length > 0 ? [[dot(0, 0, 1.6, INK), say(options, "probed point")] as LegendEntry] : []),
    [line(markup`M-7 -5h14v10h-14z`, MUTED), say(options, "not measured")],
    ...contactLegend(plot, options),
  ];
  const extremes = range.map((lengthMm) => smallLength(lengthMm, options));
  const bars = comparison(box.bottom + 72, options);
  const content = [
    axes(box, x, y, titles),
    colouredSurface(spots, coloured, spots.length > 2000 ? 4 : 2),
    dots,
    contactMarks(plot, range, locate),
    colourBar(box, coloured, options),
    label(box.left, TOP - 14, say(options, "Deviation out of the material: {0} to {1}", ...extremes)),
    legend(box.bottom + 58, entries),
    bars,
  ];
  return {
    width: PICTURE_WIDTH,
    height: box.bottom + 72 + (bars ? COMPARISON_HEIGHT : 0),
    content: markup`${content}`,
  };
}

function mapBox(height: number): Box {
  return { left: LEFT, right: LEFT + MAP_WIDTH, top: TOP, bottom: TOP + height };
}

export function mapPicture(plot: DeviationPlot & { kind: "map" }, options: PlotOptions): Picture {
  const { symbol, perMm } = placeUnit(options);
  const [u, v] = [plot.u, plot.v].map((values) => padded(rangeOf(values), 0.04, LEAST_EXTENT_MM));
  // True to shape, unless that would be a sliver or a tower.
  const trueHeight = (MAP_WIDTH * (v[1] - v[0])) / (u[1] - u[0]);
  const box = mapBox(Math.round(Math.min(Math.max(trueHeight, 140), 480)));
  const x = linearScale(u, [box.left, box.right], ticksWithin(u, 8, perMm, options));
  const y = linearScale(v, [box.bottom, box.top], ticksWithin(v, 7, perMm, options));
  const locate = (index: number): number[] => [x.at(plot.u[index]), y.at(plot.v[index])];
  const titles = [say(options, "along the surface"), say(options, "across it")].map((title) => `${title} (${symbol})`);
  return surfacePicture(plot, { box, x, y, locate, titles }, options);
}

export function unrolledPicture(plot: DeviationPlot & { kind: "unrolled" }, options: PlotOptions): Picture {
  const { symbol, perMm } = placeUnit(options);
  const box = mapBox(280);
  const heights = padded(rangeOf(plot.height), 0.06, LEAST_EXTENT_MM);
  const angles = Array.from({ length: 7 }, (_, index) => ({ value: index * 60, label: `${index * 60}°` }));
  const x = linearScale([0, 360], [box.left, box.right], angles);
  const y = linearScale(heights, [box.bottom, box.top], ticksWithin(heights, 7, perMm, options));
  const locate = (index: number): number[] => [x.at(wrapDegrees(plot.angle[index])), y.at(plot.height[index])];
  const titles = [say(options, "angle about the axis"), `${say(options, "along the axis")} (${symbol})`];
  return surfacePicture(plot, { box, x, y, locate, titles }, options);
}
