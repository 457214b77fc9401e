import type { SeriesOverview } from "../api.js";
import { banner, interruption, verdictHeadline } from "./banner.js";
import { element, fillIfChanged, notice } from "./dom.js";
import { deviceList, partName, recentStrip, simulatedTag, timeOf, yieldFigures } from "./marks.js";
import { say } from "./notation.js";
import type { Page } from "./server.js";

/** The tile itself is the link, and stays, so that a tap is not lost when the next part comes. */
function tile(series: SeriesOverview, connected: boolean): HTMLElement[] {
  const last = series.recent.at(-1);
  const headline = interruption(series, connected) ?? verdictHeadline(last?.verdict ?? "no-result");
  const title = element("h2", {}, series.station, element("small", {}, series.part), simulatedTag(series));
  const about = headline.detail ? [headline.detail] : last ? [partName(last), timeOf(last)] : [];
  const lines = about.map((line) => element("p", {}, line));
  return [
    title,
    banner(headline, ...lines),
    element("div", "figures", ...yieldFigures(series.day, "24 h")),
    recentStrip(series.recent),
    deviceList(series.status?.devices.filter(({ ok }) => !ok) ?? []),
  ];
}

export function stationsPage(): Page {
  const grid = element("div", "stations");
  const cards = new Map<number, HTMLElement>();
  return {
    element: element("div", "page", grid),
    update({ overview, connected }) {
      const all = overview.series.toSorted((one, other) =>
        one.station.localeCompare(other.station, [], { numeric: true }),
      );
      for (const series of all) {
        const card =
          cards.get(series.id) ?? element("a", { className: "card station", href: `#/live?series=${series.id}` });
        cards.set(series.id, card);
        fillIfChanged(card, [series, connected, interruption(series, connected)], () => tile(series, connected));
      }
      fillIfChanged(grid, all.length, () => {
        return all.length > 0 ? all.map(({ id }) => cards.get(id)) : [notice(say("No station has been heard yet."))];
      });
    },
  };
}
