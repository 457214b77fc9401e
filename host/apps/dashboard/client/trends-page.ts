import type { RunRule, Trend } from "../../../production/quality/figures.js";
import type { Counts } from "../../../production/store/records.js";
import type { PartMark, Trends } from "../api.js";
import { HistogramChart, inUnit, RunChart, unitOf } from "./charts.js";
import { requirement } from "./checks.js";
import { choice, element, field, fill, fillIfChanged, notice } from "./dom.js";
import { figure, partLink, partName, yieldFigures } from "./marks.js";
import { ask, following, type Page } from "./server.js";

const REST_MS = 1000;
const WINDOWS = ["50", "200", "1000"];
const RULES: Record<RunRule, string> = {
  "beyond-limits": "beyond a control limit",
  "two-of-three": "two of three beyond 2σ",
  "nine-on-one-side": "nine in a row on one side",
  "six-in-a-trend": "six in a row rising or falling",
};

class TrendCard {
  readonly element: HTMLElement;
  private readonly charts = [new RunChart(false), new RunChart(true), new HistogramChart()];
  private readonly figures = element("div", "figures");
  private readonly remarks = element("p", "remarks");
  private readonly captions = [element("h3"), element("h3"), element("h3")];

  constructor({ name, spec, kind }: Trend) {
    const [values, ranges, histogram] = this.charts.map((chart, at) => [this.captions[at], chart.element]);
    this.element = element(
      "section",
      "card trend",
      element("div", "heading", element("h2", {}, name), requirement(spec, kind), this.remarks),
      element("div", "runs", ...values, ...ranges),
      element("div", "spread", ...histogram, this.figures),
    );
  }

  show(trend: Trend, parts: PartMark[]): void {
    const { chart, capability, partIndices } = trend;
    for (const one of this.charts) one.show(trend, parts);
    const unit = trend.unit === "%" ? "% of each part's tolerance" : unitOf(trend).symbol;
    const fitted = capability ? `, ${capability.distribution} fit` : "";
    const key = [
      trend.extremes && "pale: least and greatest size",
      trend.offsets && "▲▼ tool offsets, │ new tool",
    ].filter(Boolean);
    [[`Values, ${unit}`, ...key].join(" · "), "Moving range", `Histogram${fitted}`].forEach((text, at) =>
      fill(this.captions[at], text),
    );
    fill(
      this.figures,
      !capability && element("p", "empty", "Capability needs 25 parts whose values differ."),
      capability && figure("Ppk", capability.ppk.toFixed(2), "lead"),
      capability?.pp !== undefined && figure("Pp", capability.pp.toFixed(2)),
      capability && figure("Median", inUnit(trend, capability.median)),
      capability && capability.pp === undefined && figure("Fitted 99.865 %", inUnit(trend, capability.upperQuantile)),
      ...(trend.classes ?? []).map(({ name, count }) => figure(`Class ${name}`, count.toLocaleString())),
    );
    const signal = chart?.signals.at(-1);
    const part = signal && parts[partIndices[signal.index]];
    this.remarks.classList.toggle("signalled", !!signal);
    if (trend.offsets) return void fill(this.remarks, "Steered by tool offsets, so it has no control limits.");
    if (!chart || !signal || !part)
      return void fill(this.remarks, chart ? "No run rule is broken." : "No control limits yet.");
    const count = chart.signals.length === 1 ? "1 signal," : `${chart.signals.length} signals, the last`;
    fill(
      this.remarks,
      `${count} at `,
      element("a", { href: partLink(part) }, partName(part)),
      `: ${RULES[signal.rule]}`,
    );
  }

  destroy(): void {
    for (const chart of this.charts) chart.destroy();
  }
}

export function trendsPage(): Page {
  const windows = WINDOWS.map((count): [string, string] => [count, `Last ${count} parts`]);
  const size = choice("parts", windows, "200");
  const [figures, list] = [element("div", "figures"), element("div", "page")];
  let cards: TrendCard[] = [];
  let subject = { series: "", last: "" };
  let left = false;
  const load = following<typeof subject & { parts: string }>(REST_MS, async ({ series, parts: count }) => {
    const { parts, checks } = await ask<Trends>("trends", { series, parts: count });
    if (left) return;
    const counts: Counts = { pass: 0, fail: 0, undecided: 0, "no-result": 0 };
    for (const { verdict } of parts) counts[verdict]++;
    fill(figures, ...yieldFigures(counts, `${parts.length} parts`));
    const ids = checks.map(({ id }) => id);
    fillIfChanged(list, ids, () => {
      for (const card of cards) card.destroy();
      cards = checks.map((trend) => new TrendCard(trend));
      return cards.length > 0 ? cards.map((card) => card.element) : [notice("No part has been judged yet.")];
    });
    cards.forEach((card, at) => card.show(checks[at], parts));
  });
  size.onchange = () => load({ ...subject, parts: size.value });
  return {
    element: element("div", "page", element("section", "card toolbar", figures, field("Window", size)), list),
    update({ series }) {
      if (!series) return;
      subject = { series: String(series.id), last: series.recent.at(-1)?.id ?? "" };
      load({ ...subject, parts: size.value });
    },
    leave() {
      left = true;
      for (const card of cards) card.destroy();
    },
  };
}
