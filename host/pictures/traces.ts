// Pictures of one line: a polar plot of a closed one, and a profile of an open one.
import type { DeviationPlot } from "../common/types/results.js";
import {
  axes,
  contactLegend,
  contactMarks,
  dot,
  FEW_POINTS,
  label,
  LEAST_DEVIATION_MM,
  legend,
  type LegendEntry,
  line,
  type Picture,
  PICTURE_WIDTH,
  referenceLine,
  zoneShape,
} from "./chart.js";
import { type Markup, markup, placed } from "./markup.js";
import { fixed, smallLength, unitFor } from "./numbers.js";
import { INK, MUTED, RULE, TRACE } from "./palette.js";
import { say } from "./phrases.js";
import { linearScale, padded, placeUnit, type Range, rangeOf, type Scale, ticksWithin } from "./scale.js";
import { thin } from "./thin.js";
import {
  comparison,
  COMPARISON_HEIGHT,
  type PlotOptions,
  rangeToShow,
  TOLERANCE_SAMPLE,
  toleranceBand,
  toleranceShape,
} from "./tolerance.js";
import { wrapDegrees } from "../common/geometry/vector.js";

const OUTER_RADIUS = 226;
const INNER_RADIUS = 92;
const ARC_STEP_DEGREES = 2;
const REFERENCE_SAMPLE = referenceLine(markup`M-11 0H11`);
const ZONE_SAMPLE = zoneShape(markup`M-10 -4h20M-10 4h20`);

/** Never too narrow to have a scale. */
function shownRange(range: Range, band?: Range): Range {
  return padded(rangeToShow(range, band), band ? 0.07 : 0.12, LEAST_DEVIATION_MM);
}

/** Draws runs of points as lines, with dots where lines alone would mislead or show nothing. */
function traceLines(runs: number[][][], dots: number[][]): Markup {
  const path = runs.map((run) => run.map(([x, y], order) => markup`${order === 0 ? "M" : "L"}${x} ${y}`));
  const alone = runs.filter((run) => run.length === 1).flat();
  return markup`<g class="trace">${line(markup`${path}`, TRACE, 1.6)}${[...dots, ...alone].filter(([x, y]) => Number.isFinite(x + y)).map(([x, y]) => dot(x, y, 2.2, TRACE))}</g>`;
}

/** The legend, and under it the value beside the tolerance. Without a result, the measured zone's width is given. */
function withKey(
  drawing: Markup,
  top: number,
  plot: DeviationPlot,
  [range, band]: [Range, Range | undefined],
  options: PlotOptions,
): Picture {
  const contacts = contactLegend(plot, options);
  const bars = comparison(top + 14, options);
  const width = say(options, "{0} peak to valley", smallLength(range[1] - range[0], options));
  const entries: LegendEntry[] = [
    ...(band ? [[TOLERANCE_SAMPLE, say(options, "tolerance")] as LegendEntry] : []),
    [ZONE_SAMPLE, bars || options.isRoundZone ? say(options, "measured zone") : width],
    [REFERENCE_SAMPLE, say(options, options.isRoundZone ? "axis" : "reference")],
    ...(options.isRoundZone
      ? contacts.slice(0, 1).map(([mark]): LegendEntry => [mark, say(options, "contact")])
      : contacts),
  ];
  const height = top + 14 + (bars ? COMPARISON_HEIGHT : 0);
  return { width: PICTURE_WIDTH, height, content: markup`${drawing}${legend(top, entries)}${bars}` };
}

function toXy(angle: number, radius: number): number[] {
  return [radius * Math.cos((angle * Math.PI) / 180), -radius * Math.sin((angle * Math.PI) / 180)];
}

function circle(radius: number): Markup {
  return markup`M${radius} 0A${radius} ${radius} 0 1 0 ${-radius} 0A${radius} ${radius} 0 1 0 ${radius} 0z`;
}

function polarGrid(radial: Scale): Markup {
  const spokes = Array.from({ length: 12 }, (_, index) => {
    const angle = index * 30;
    const [from, to, text] = [INNER_RADIUS, OUTER_RADIUS + 4, OUTER_RADIUS + 19].map((radius) => toXy(angle, radius));
    return [
      line(markup`M${from[0]} ${from[1]}L${to[0]} ${to[1]}`, RULE, 0.7),
      label(text[0], text[1], `${angle}°`, { anchor: "middle" }),
    ];
  });
  const rings = radial.ticks.map(({ value }) => line(circle(radial.at(value)), RULE, 0.7));
  return markup`${rings}${spokes}${line(circle(OUTER_RADIUS), MUTED, 0.8)}${line(circle(INNER_RADIUS), RULE)}`;
}

/** Few points are joined by spirals, since a chord would dip far inside the zone. */
function alongArcs(points: number[][]): number[][] {
  return points.flatMap(([angle, radius], order) => {
    const [fromAngle, fromRadius] = points[order - 1] ?? [angle, radius];
    const steps = Math.max(1, Math.ceil((angle - fromAngle) / ARC_STEP_DEGREES));
    return Array.from({ length: steps }, (_, step) => {
      const share = (step + 1) / steps;
      return toXy(fromAngle + share * (angle - fromAngle), fromRadius + share * (radius - fromRadius));
    });
  });
}

export function polarPicture(plot: DeviationPlot & { kind: "polar" }, options: PlotOptions): Picture {
  const range = rangeOf(plot.deviation);
  const band = toleranceBand(range, options);
  const shown = shownRange(range, band);
  const unit = unitFor(shown[1] - shown[0], options);
  // A bore's peaks point at its centre, as they do on the part.
  const radii: Range = plot.internal ? [OUTER_RADIUS, INNER_RADIUS] : [INNER_RADIUS, OUTER_RADIUS];
  const radial = linearScale(shown, radii, ticksWithin(shown, 7, unit.perMm, options));
  const angleOf = (index: number): number => wrapDegrees(plot.angle[index]);
  const locate = (index: number): number[] => toXy(angleOf(index), radial.at(plot.deviation[index]));

  const { runs, longestStep } = thin(angleOf, plot.deviation, [0, 360]);
  const polarRuns = runs.map((run) => run.map((index) => [angleOf(index), radial.at(plot.deviation[index])]));
  const [first, last] = [polarRuns[0]?.[0], polarRuns.at(-1)?.at(-1)];
  if (first && last && first[0] + 360 - last[0] <= Math.min(longestStep, 180))
    polarRuns[polarRuns.length - 1].push([first[0] + 360, first[1]]);

  const step = (radial.ticks[1].value - radial.ticks[0].value) * unit.perMm;
  const division = `${fixed(step, Math.max(0, -Math.floor(Math.log10(step) + 1e-9)), options)} ${unit.symbol}`;
  const ring = (deviationMm: number): Markup => circle(radial.at(deviationMm));
  const dial = [
    toleranceShape(band, shown, (edges) => markup`${edges.map(ring)}`, ring),
    polarGrid(radial),
    zoneShape(markup`${range.map(ring)}`),
    referenceLine(circle(radial.at(0))),
    traceLines(polarRuns.map(alongArcs), plot.deviation.length <= FEW_POINTS ? runs.flat().map(locate) : []),
    radial.ticks.map(({ value, label: text }) => {
      const figure = label(4, -radial.at(value), text, { size: 11, colour: INK });
      return markup`<g stroke="#fff" stroke-width="3" stroke-linejoin="round">${figure}</g>${figure}`;
    }),
    contactMarks(plot, range, locate),
    label(0, -18, say(options, "{0} per division", division), { anchor: "middle", size: 14, colour: INK, bold: true }),
    ...(plot.internal === undefined
      ? (["the formula's values", "about their mean"] as const)
      : ([`material ${plot.internal ? "outside" : "inside"} the trace`, "+ is out of the material"] as const)
    ).map((words, row) => label(0, 4 + 17 * row, say(options, words), { anchor: "middle" })),
  ];
  return withKey(placed(PICTURE_WIDTH / 2, 256, dial), 528, plot, [range, band], options);
}

/** In a round zone the deviations are a median line's distances from the zone's axis, and the zone starts there. */
export function profilePicture(plot: DeviationPlot & { kind: "profile" }, options: PlotOptions): Picture {
  const { isRoundZone } = options;
  const box = { left: 80, right: PICTURE_WIDTH - 16, top: 12, bottom: 282 };
  const [lowest, highest] = rangeOf(plot.deviation);
  const range: Range = [isRoundZone ? 0 : lowest, highest];
  const quantity = say(options, isRoundZone ? "distance from the zone's axis" : "deviation out of the material");
  const isSparse = plot.deviation.length <= FEW_POINTS;
  const band = toleranceBand(range, options);
  const shown = shownRange(range, band);
  const unit = unitFor(shown[1] - shown[0], options);
  const extent = rangeOf(plot.position);
  const along = padded(extent, 0.02, 0.001);
  const place = placeUnit(options);
  const x = linearScale(along, [box.left, box.right], ticksWithin(along, 8, place.perMm, options));
  const y = linearScale(shown, [box.bottom, box.top], ticksWithin(shown, 8, unit.perMm, options));
  const locate = (index: number): number[] => [x.at(plot.position[index]), y.at(plot.deviation[index])];
  const runs = thin((index) => plot.position[index], plot.deviation, extent).runs.map((run) => run.map(locate));
  const level = (deviationMm: number): Markup => markup`M${box.left} ${y.at(deviationMm)}H${box.right}`;
  const content = [
    toleranceShape(band, shown, ([low, high]) => markup`${level(low)}V${y.at(high)}H${box.left}z`, level, isRoundZone),
    axes(box, x, y, [`${say(options, "position")} (${place.symbol})`, `${quantity} (${unit.symbol})`]),
    zoneShape(markup`${range.map(level)}`),
    referenceLine(level(0)),
    // A pattern's centres belong to several lines, so they are not joined.
    traceLines(isRoundZone && isSparse ? [] : runs, isSparse ? [...plot.deviation.keys()].map(locate) : []),
    contactMarks(plot, range, locate),
  ];
  return withKey(markup`${content}`, 342, plot, [range, band], options);
}
