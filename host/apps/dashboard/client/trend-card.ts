// One check over many parts: its control charts, its histogram and its indices.
import type { Capability, RunRule, Trend, Withheld } from "../../../production/quality/figures.js";
import type { Trends } from "../api.js";
import { HistogramChart, inUnit, plotted, RunChart, touchesParts, unitOf } from "./charts.js";
import { requirement } from "./checks.js";
import { type Child, element, fill, notice } from "./dom.js";
import { count, figure, partLink, partName } from "./marks.js";
import { dateAndTime, decimal, type Phrase, say } from "./notation.js";
import { tell } from "./server.js";

const RULES: Record<RunRule, Phrase> = {
  "beyond-limits": "beyond a control limit",
  "two-of-three": "two of three beyond 2σ",
  "nine-on-one-side": "nine in a row on one side",
  "six-in-a-trend": "six in a row rising or falling",
};
const WITHHELD: Record<Withheld, Phrase> = {
  few: "Capability needs 25 parts.",
  coarse: "No index: the readings' step is too coarse for their scatter.",
  "poor-fit": "No index: no distribution fits, and these parts are too few to show the tail.",
};
const BASES: Record<Capability["distribution"], Phrase> = {
  normal: "normal fit",
  "folded normal": "folded normal fit",
  Rice: "Rice fit",
  sample: "no fit: the sample's quantiles",
};

/** Rounded down, so that 1.329 does not show as 1.33. */
const index = (value: number): string => decimal(Math.floor(100 * value) / 100, 2);

function intervalOf({ interval: { lower, upper } }: Capability): string {
  if (upper === undefined) return lower === undefined ? "–" : `≥ ${index(lower)}`;
  return lower === undefined ? `≤ ${index(upper)}` : say("{0} to {1}", index(lower), index(upper));
}

function indexFigures(trend: Trend): Child[] {
  const { capability, withheld = "few" } = trend;
  if (!capability) return [element("p", "empty", say(WITHHELD[withheld]))];
  const { ppk, cpk, pp, cp, median, upperQuantile } = capability;
  return [
    figure("Ppk", index(ppk), "lead"),
    cpk !== undefined && figure("Cpk", index(cpk), "lead"),
    figure(say("Ppk, 95 % interval"), intervalOf(capability)),
    pp !== undefined && figure("Pp", index(pp)),
    cp !== undefined && figure("Cp", index(cp)),
    figure(say("Median"), inUnit(trend, median)),
    pp === undefined && figure(say("99.865 % quantile"), inUnit(trend, upperQuantile)),
  ];
}

function captionsOf(trend: Trend, hasEvents: boolean): string[] {
  const { subgroups, capability, extremes, offsets } = trend;
  const unit = trend.unit === "%" ? say("% of each part's tolerance") : unitOf(trend).symbol;
  const key = [
    subgroups ? say("Means x̄ of {0} parts, {1}", subgroups.size, unit) : say("Values, {0}", unit),
    !subgroups && extremes && say("pale: least and greatest size"),
    !subgroups && offsets && say("▲▼ tool offsets, │ new tool"),
    hasEvents && say("violet: events"),
  ];
  return [
    key.filter(Boolean).join(" · "),
    say(subgroups ? "Standard deviation s" : "Moving range"),
    [say("Histogram"), capability && say(BASES[capability.distribution])].filter(Boolean).join(", "),
  ];
}

export class TrendCard {
  readonly element: HTMLElement;
  private readonly charts = [new RunChart(false), new RunChart(true), new HistogramChart()];
  private readonly figures = element("div", "figures");
  private readonly remarks = element("p", "remarks");
  private readonly basis = element("small");
  private readonly freeze = element("button", { type: "button" });
  private readonly message = element("div");
  private readonly captions = [element("h3"), element("h3"), element("h3")];

  constructor(
    { name, spec, kind }: Trend,
    private readonly reload: () => void,
  ) {
    const [values, ranges, histogram] = this.charts.map((chart, at) => [this.captions[at], chart.element]);
    this.element = element(
      "section",
      "card trend",
      element("div", "heading", element("h2", {}, name), requirement(spec, kind), this.remarks),
      element("div", "runs", ...values, ...ranges, element("div", "limits", this.freeze, this.basis, this.message)),
      element("div", "spread", ...histogram, this.figures),
    );
  }

  show(trend: Trend, trends: Trends, mayFreeze: boolean): void {
    for (const chart of this.charts) chart.show(trend, trends);
    captionsOf(trend, trends.events.some(touchesParts)).forEach((text, at) => fill(this.captions[at], text));
    const classes = (trend.classes ?? []).map((one) => figure(say("Class {0}", one.name), count(one.count)));
    fill(this.figures, ...indexFigures(trend), ...classes);
    this.showSignals(trend, trends);
    this.showBasis(trend, mayFreeze);
  }

  destroy(): void {
    for (const chart of this.charts) chart.destroy();
  }

  private showSignals(trend: Trend, { parts }: Trends): void {
    const { chart, partIndices } = plotted(trend);
    const signal = chart?.signals.at(-1);
    this.remarks.classList.toggle("signalled", !!signal);
    if (trend.offsets) return void fill(this.remarks, say("Steered by tool offsets, so it has no control limits."));
    if (!chart || !signal)
      return void fill(this.remarks, say(chart ? "No run rule is broken." : "No control limits yet."));
    const part = parts[partIndices[signal.index]];
    fill(
      this.remarks,
      chart.signals.length === 1 ? say("1 signal, at") : say("{0} signals, the last at", chart.signals.length),
      " ",
      element("a", { href: partLink(part) }, partName(part)),
      `: ${say(RULES[signal.rule])}`,
    );
  }

  private showBasis({ id, frozen, process, unit, values }: Trend, mayFreeze: boolean): void {
    const following = process && say("The control limits follow the parts shown.");
    fill(
      this.basis,
      frozen
        ? say("Control limits frozen on {0}, from {1} parts.", dateAndTime(frozen.frozenAt), frozen.parts)
        : following,
    );
    this.freeze.hidden = !mayFreeze || !(frozen ?? process);
    this.freeze.textContent = say(frozen ? "Release the limits" : "Freeze the limits");
    this.freeze.onclick = () => {
      if (frozen && !confirm(say("Discard the frozen control limits?"))) return;
      fill(this.message);
      tell("limits", { characteristic: id, limits: frozen ? null : { ...process, unit, parts: values.length } }).then(
        this.reload,
        (error) => fill(this.message, notice(error.message, "alarm")),
      );
    };
  }
}
