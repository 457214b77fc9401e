// The control charts and the histogram, drawn with uPlot.
import type { LengthUnit } from "../../../pictures/numbers.js";
import type { Trend } from "../../../production/quality/figures.js";
import type { PartMark, Trends } from "../api.js";
import { element } from "./dom.js";
import { EVENT_WORDS, partLink, partName, timeOf } from "./marks.js";
import { againstLimits, decimal, length, LOCALE, notation, say, signedLength, UNIT } from "./notation.js";
import uPlot from "./uplot.js";

const COLOURS = {
  line: "#14508c",
  bars: "#a9c8e6",
  limit: "#bf2620",
  control: "#5b6775",
  signal: "#d9480f",
  warning: "#b97800",
  offset: "#17753a",
  event: "#6b3fb5",
  grid: "#e8ecf0",
};

export function unitOf({ unit }: Trend): LengthUnit {
  return unit === "%" ? { symbol: "%", perMm: 1 } : UNIT;
}

/** As a check's value is written, so that one beyond a limit never reads as within it. */
export function inUnit({ unit, upperLimit: tolerance, lowerLimit }: Trend, value: number): string {
  if (unit === "%") return `${decimal(value > tolerance ? Math.ceil(10 * value) / 10 : value, 1)} %`;
  return `${againstLimits({ value, tolerance, lowerLimit }).value} ${UNIT.symbol}`;
}

/** With subgroups, their means take the place of the values, each at its last part. */
export function plotted(trend: Trend): Trend {
  if (!trend.subgroups) return trend;
  const { means: values, lastIndices, chart } = trend.subgroups;
  const partIndices = lastIndices.map((index) => trend.partIndices[index]);
  return { ...trend, values, partIndices, chart, extremes: undefined, offsets: undefined };
}

/** The others change nothing at the machine or the gauge, and are only in the log. */
export function touchesParts({ kind }: Trends["events"][number]): boolean {
  return kind !== "limits" && kind !== "mastering-refused";
}

/** Only the digits that a tick needs. */
function tickText(tick: number): string {
  return tick.toLocaleString(notation.language, { maximumFractionDigits: 9, useGrouping: false }).replace("-", "−");
}

interface Rule {
  at?: number;
  label: string;
  colour: string;
  dashed?: boolean;
}

/** Follows its box's size, and is given new data without being rebuilt. */
abstract class Chart {
  readonly element = element("div", "chart");
  protected trend!: Trend;
  protected parts: PartMark[] = [];
  protected events: Trends["events"] = [];
  protected readonly remPx = parseFloat(getComputedStyle(document.documentElement).fontSize);
  private plot?: uPlot;
  private readonly observer = new ResizeObserver(() => this.plot?.setSize(this.size()));

  show(trend: Trend, { parts, events }: Trends): void {
    [this.trend, this.parts, this.events] = [plotted(trend), parts, events.filter(touchesParts)];
    if (this.plot) return this.plot.setData(this.data());
    const common = { ...this.size(), legend: { show: false }, cursor: { show: false } };
    this.plot = new uPlot({ ...common, ...this.options() }, this.data(), this.element);
    this.observer.observe(this.element);
  }

  destroy(): void {
    this.observer.disconnect();
    this.plot?.destroy();
  }

  protected abstract data(): uPlot.AlignedData;
  protected abstract options(): Omit<uPlot.Options, "width" | "height">;

  protected scaled(value: number): number {
    return value * unitOf(this.trend).perMm;
  }

  protected axis(more: uPlot.Axis): uPlot.Axis {
    const lines = { stroke: COLOURS.grid, width: 1 };
    const font = `${Math.round(0.75 * this.remPx)}px system-ui, sans-serif`;
    const values: uPlot.Axis.Values = (_, ticks) => ticks.map(tickText);
    return { stroke: COLOURS.control, font, grid: lines, ticks: { ...lines, size: 4 }, values, ...more };
  }

  /** Lines across the chart at values of `scale`, each with its name unless that would cover another. */
  protected drawRules(plot: uPlot, scale: "x" | "y", rules: Rule[]): void {
    const { ctx, bbox } = plot;
    const textPx = 0.72 * this.remPx * uPlot.pxRatio;
    const labelled: number[] = [];
    ctx.save();
    Object.assign(ctx, {
      font: `${textPx}px system-ui, sans-serif`,
      textBaseline: "middle",
      lineWidth: 1.3 * uPlot.pxRatio,
    });
    ctx.textAlign = scale === "y" ? "left" : "center";
    for (const { at, label, colour, dashed } of rules) {
      if (at === undefined) continue;
      const place = plot.valToPos(this.scaled(at), scale, true);
      ctx.strokeStyle = ctx.fillStyle = colour;
      ctx.setLineDash(dashed ? [textPx / 2, textPx / 3] : []);
      const path = scale === "y" ? `M${bbox.left} ${place}h${bbox.width}` : `M${place} ${bbox.top}v${bbox.height}`;
      ctx.stroke(new Path2D(path));
      const roomPx = scale === "y" ? textPx : ctx.measureText(label).width + textPx;
      if (labelled.some((other) => Math.abs(other - place) < roomPx)) continue;
      labelled.push(place);
      if (scale === "y") ctx.fillText(label, bbox.left + bbox.width + textPx / 2, place);
      else ctx.fillText(label, place, bbox.top - 0.7 * textPx);
    }
    ctx.restore();
  }

  protected limits(): Rule[] {
    const { upperLimit, lowerLimit, warningLimits } = this.trend;
    const warning = { label: say("Warn"), colour: COLOURS.warning, dashed: true };
    return [
      ...[upperLimit, lowerLimit].map((at) => ({ at, label: say("Limit"), colour: COLOURS.limit })),
      ...[warningLimits?.upper, warningLimits?.lower].map((at) => ({ ...warning, at })),
    ];
  }

  private size(): { width: number; height: number } {
    return { width: this.element.clientWidth, height: this.element.clientHeight };
  }
}

/** Part after part: the values or the subgroups' means, or else their spread. Pointing names a part, and a click opens it. */
export class RunChart extends Chart {
  private readonly readout = this.element.appendChild(element("span", "readout"));

  constructor(private readonly ofRanges: boolean) {
    super();
  }

  private values(): number[] {
    const { values, subgroups } = this.trend;
    if (this.ofRanges && subgroups) return subgroups.deviations;
    return this.ofRanges ? values.map((value, at) => Math.abs(value - (values[at - 1] ?? value))) : values;
  }

  private rules(): Rule[] {
    const { chart } = this.trend;
    const control = { colour: COLOURS.control, dashed: true };
    const upper = { ...control, at: this.ofRanges ? chart?.rangeLimit : chart?.upperLimit, label: say("UCL") };
    const mean = { at: this.ofRanges ? chart?.meanRange : chart?.centre, label: say("Mean"), colour: COLOURS.control };
    const lower = { ...control, at: this.ofRanges ? chart?.lowerRangeLimit : chart?.lowerLimit, label: say("LCL") };
    return [...(this.isHeldToLimits() ? this.limits() : []), upper, lower, mean];
  }

  /** A mean within the tolerance says nothing of its parts, so only single values are drawn against it. */
  private isHeldToLimits(): boolean {
    return !this.ofRanges && !this.trend.subgroups;
  }

  private extremes(): NonNullable<Trend["extremes"]> {
    return (!this.ofRanges && this.trend.extremes) || [];
  }

  /** A line between the parts before and after each event, with its name where there is room. */
  private drawEvents(plot: uPlot): void {
    const { ctx, bbox } = plot;
    const textPx = 0.72 * this.remPx * uPlot.pxRatio;
    ctx.save();
    Object.assign(ctx, { fillStyle: COLOURS.event, strokeStyle: COLOURS.event, lineWidth: 1.3 * uPlot.pxRatio });
    Object.assign(ctx, { font: `${textPx}px system-ui, sans-serif`, textAlign: "left", textBaseline: "top" });
    let freeFrom = -Infinity;
    for (const { index, kind } of this.events) {
      const x = plot.valToPos(index - 0.5, "x", true);
      ctx.stroke(new Path2D(`M${x} ${bbox.top}v${bbox.height}`));
      const width = ctx.measureText(EVENT_WORDS[kind]).width + textPx / 3;
      const left = x + width > bbox.left + bbox.width ? x - width : x + textPx / 3;
      if (this.ofRanges || left < freeFrom) continue;
      const top = bbox.top + 1.6 * textPx;
      ctx.clearRect(left, top, width - textPx / 2, 1.1 * textPx);
      ctx.fillText(EVENT_WORDS[kind], left, top);
      freeFrom = left + width;
    }
    ctx.restore();
  }

  /** A triangle for each step, pointing the way of its sign, and a line for each new tool. */
  private drawOffsets(plot: uPlot): void {
    const { ctx, bbox } = plot;
    const sizePx = 0.3 * this.remPx * uPlot.pxRatio;
    ctx.save();
    Object.assign(ctx, { fillStyle: COLOURS.offset, strokeStyle: COLOURS.offset, lineWidth: 1.3 * uPlot.pxRatio });
    for (const { index, step, newTool } of (!this.ofRanges && this.trend.offsets) || []) {
      const x = plot.valToPos(this.trend.partIndices[index], "x", true);
      const [tip, back] = [bbox.top + bbox.height - (step > 0 ? 2 * sizePx : 0), Math.sign(step) * 2 * sizePx];
      if (newTool) ctx.stroke(new Path2D(`M${x} ${bbox.top}v${bbox.height}`));
      if (step !== 0) ctx.fill(new Path2D(`M${x} ${tip}l${sizePx} ${back}h${-2 * sizePx}z`));
    }
    ctx.restore();
  }

  protected data(): uPlot.AlignedData {
    const { chart, partIndices, upperLimit, lowerLimit = -Infinity } = this.trend;
    const extremes = this.extremes();
    const outside = (value: number, at: number): number | null => {
      const [least, greatest] = extremes[at] ?? [value, value];
      if (!this.isHeldToLimits() || (greatest <= upperLimit && least >= lowerLimit)) return null;
      return this.scaled(greatest > upperLimit ? greatest : least);
    };
    const values = this.values();
    const signals = new Set(chart?.signals.map(({ index }) => index));
    const marked = (value: number, at: number): boolean =>
      this.ofRanges
        ? value > (chart?.rangeLimit ?? Infinity) || value < (chart?.lowerRangeLimit ?? 0)
        : signals.has(at);
    return [
      partIndices,
      values.map((value, at) => (this.ofRanges && at === 0 && !this.trend.subgroups ? null : this.scaled(value))),
      values.map((value, at) => (marked(value, at) ? this.scaled(value) : null)),
      values.map(outside),
      ...[0, 1].map((end) => values.map((_, at) => (extremes[at] ? this.scaled(extremes[at][end]) : null))),
    ];
  }

  protected options(): ReturnType<Chart["options"]> {
    const { remPx } = this;
    const partAt = ({ cursor }: uPlot): PartMark | undefined => this.parts[this.trend.partIndices[cursor.idx ?? -1]];
    const range = (): uPlot.Range.MinMax => {
      const all = [...this.values(), ...this.extremes().flat(), ...this.rules().flatMap(({ at }) => at ?? [])].map(
        (value) => this.scaled(value),
      );
      if (all.length === 0) return [0, 1];
      const fromZero = this.ofRanges || (this.isHeldToLimits() && this.trend.lowerLimit === undefined);
      const [least, most] = [Math.min(...all, fromZero ? 0 : Infinity), Math.max(...all)];
      const margin = 0.06 * (most - least) || 1;
      return [fromZero && least === 0 ? 0 : least - margin, most + margin];
    };
    const times: uPlot.Axis.Values = (_, ticks) =>
      ticks.map((tick) => {
        const time = new Date(this.parts[tick]?.measuredAt ?? NaN);
        if (Number.isNaN(time.getTime())) return "";
        const today = time.toDateString() === new Date().toDateString();
        return time.toLocaleString(
          LOCALE,
          today ? { timeStyle: "medium" } : { dateStyle: "short", timeStyle: "short" },
        );
      });
    const point = (plot: uPlot): void => {
      const part = partAt(plot);
      const at = plot.cursor.idx ?? 0;
      const isSpread = this.ofRanges && this.trend.unit === "mm";
      const value = part && (isSpread ? length(this.values()[at], 6) : inUnit(this.trend, this.values()[at]));
      const [before = -1, here] = [this.trend.partIndices[at - 1], this.trend.partIndices[at]];
      const events = this.events.filter(({ index }) => index > before && index <= here).map(({ text }) => text);
      const offset = this.trend.offsets?.find(({ index }) => index === plot.cursor.idx);
      const steered = offset && (offset.step === 0 ? say("New tool") : say("offset {0}", signedLength(offset.step)));
      this.readout.textContent = part
        ? [partName(part), value, steered, timeOf(part), ...events].filter(Boolean).join(" · ")
        : "";
    };
    const open = (plot: uPlot): void => {
      const part = partAt(plot);
      if (part) location.hash = partLink(part);
    };
    return {
      padding: [0.5 * remPx, 3.4 * remPx, this.ofRanges ? 0 : 0.5 * remPx, 0],
      cursor: { y: false, drag: { x: false, y: false } },
      scales: { x: { time: false, range: () => [-0.5, this.parts.length - 0.5] }, y: { range } },
      axes: [
        this.axis({ show: this.ofRanges, values: times, space: 10 * remPx, size: 1.6 * remPx, grid: { show: false } }),
        this.axis({ size: 4.6 * remPx, space: 1.7 * remPx }),
      ],
      series: [
        {},
        { stroke: COLOURS.line, width: 1.3, points: { size: 0.26 * remPx, fill: COLOURS.line, space: 3 } },
        {
          stroke: COLOURS.signal,
          paths: () => null,
          points: { show: true, size: 0.7 * remPx, width: 2.5, fill: "#fff" },
        },
        { stroke: COLOURS.limit, paths: () => null, points: { show: true, size: 0.7 * remPx, fill: COLOURS.limit } },
        ...[0, 1].map(() => ({ stroke: COLOURS.bars, width: 1, points: { show: false } })),
      ],
      hooks: {
        draw: [
          (plot) => this.drawRules(plot, "y", this.rules()),
          (plot) => this.drawOffsets(plot),
          (plot) => this.drawEvents(plot),
        ],
        setCursor: [point],
        ready: [(plot) => plot.over.addEventListener("click", () => open(plot))],
      },
    };
  }
}

export class HistogramChart extends Chart {
  protected data(): uPlot.AlignedData {
    const { from, width, counts, expected } = this.trend.histogram;
    return [
      counts.map((_, bin) => this.scaled(from + (bin + 0.5) * width)),
      counts,
      expected ?? counts.map(() => null),
    ];
  }

  protected options(): ReturnType<Chart["options"]> {
    const { remPx } = this;
    const range = (): uPlot.Range.MinMax => {
      const { from, width, counts } = this.trend.histogram;
      return [this.scaled(from === 0 ? 0 : from - width), this.scaled(from + (counts.length + 1) * width)];
    };
    return {
      padding: [1.2 * remPx, 1.6 * remPx, 0, 1.6 * remPx],
      scales: { x: { time: false, range }, y: { range: (_, __, most) => [0, 1.05 * most] } },
      axes: [this.axis({ size: 1.6 * remPx, space: 5 * remPx, grid: { show: false } }), { show: false }],
      series: [
        {},
        { fill: COLOURS.bars, width: 0, paths: uPlot.paths.bars?.({ size: [0.9] }), points: { show: false } },
        { stroke: COLOURS.line, width: 2, paths: uPlot.paths.spline?.(), points: { show: false } },
      ],
      hooks: { draw: [(plot) => this.drawRules(plot, "x", this.limits())] },
    };
  }
}
