// The live page's look back: one check's last values, and the last verdicts.
import type { SeriesOverview, Trends } from "../api.js";
import { RunChart, unitOf } from "./charts.js";
import { element, fill, fillIfChanged } from "./dom.js";
import { recentStrip } from "./marks.js";
import { say } from "./notation.js";
import { ask, following } from "./server.js";

const CHARTED_PARTS = "100";
const REST_MS = 1000;

interface RecentCard {
  element: HTMLElement;
  update(series: SeriesOverview): void;
  choose(check?: string): void;
  leave(): void;
}

export function recentCard(): RecentCard {
  const [chart, caption, strip] = [new RunChart(false), element("span"), element("div")];
  const heading = element("figcaption", {}, element("h2", {}, say("Recent parts")), caption);
  let trends: Trends | undefined;
  let chosen: string | undefined;
  const draw = (): void => {
    const trend = trends?.checks.find(({ name }) => name === chosen) ?? trends?.checks[0];
    chart.element.classList.toggle("unused", !trend);
    if (!trend) fill(caption);
    if (!trends || !trend || !chart.element.isConnected) return;
    fill(caption, `${trend.name}, ${unitOf(trend).symbol}`);
    chart.show(trend, trends);
  };
  const load = following<[series: number, lastPart?: string]>(REST_MS, async ([series]) => {
    trends = await ask<Trends>("trends", { series: String(series), parts: CHARTED_PARTS });
    draw();
  });
  return {
    element: element("figure", "card recent", heading, chart.element, strip),
    update({ id, recent }) {
      load([id, recent.at(-1)?.id]);
      fillIfChanged(strip, recent, () => [recentStrip(recent)]);
    },
    choose(check) {
      chosen = check;
      draw();
    },
    leave: () => chart.destroy(),
  };
}
