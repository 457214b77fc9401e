// Follows the station's events, and shows the page that the address names.
import type { Overview, SeriesOverview } from "../api.js";
import { choice, element, fill, fillIfChanged } from "./dom.js";
import { evaluatePage } from "./evaluate-page.js";
import { historyPage } from "./history-page.js";
import { livePage } from "./live-page.js";
import { simulatedTag } from "./marks.js";
import { partPage } from "./part-page.js";
import type { Page } from "./server.js";
import { stationsPage } from "./stations-page.js";
import { trendsPage } from "./trends-page.js";

/** The server speaks every two seconds. */
const SILENCE_MS = 6000;

let overview: Overview | undefined;
let connected = false;
let chosenSeries: number | undefined;
let page: Page | undefined;
let pageName = "";

function find(selector: string): HTMLElement {
  return document.querySelector<HTMLElement>(selector)!;
}

function showHeader(all: SeriesOverview[], series?: SeriesOverview): void {
  const label = ({ station, part }: SeriesOverview): string => `${station} · ${part}`;
  const shown = pageName === "live" || pageName === "trends" || all.length === 1 ? series : undefined;
  fillIfChanged(find("#series"), [all.length, shown?.id, pageName], () => {
    if (!shown) return [];
    if (all.length === 1) return [element("h1", {}, label(shown)), pageName !== "evaluate" && simulatedTag(shown)];
    const names = all.map((one): [string, string] => [`${one.id}`, label(one) + (one.simulated ? " (simulated)" : "")]);
    const select = Object.assign(choice("series", names, `${shown.id}`), { ariaLabel: "Station and part" });
    select.onchange = () => (location.hash = `#/${pageName}?series=${select.value}`);
    return [select, simulatedTag(shown)];
  });
}

function update(): void {
  if (!overview) return;
  const all = overview.series;
  const series = all.find(({ id }) => id === chosenSeries) ?? all.find(({ status }) => status) ?? all[0];
  find('nav a[href="#/stations"]').hidden = overview.role !== "monitor";
  find("#lost").hidden = connected;
  showHeader(all, series);
  page?.update?.({ overview, series, connected });
}

function navigate(): void {
  if (!overview) return;
  const [path, search] = location.hash.slice(2).split("?");
  const [name, id = ""] = path.split("/");
  const query = Object.fromEntries(new URLSearchParams(search));
  const pages = new Map([
    ["live", livePage],
    ["stations", stationsPage],
    ["trends", trendsPage],
    ["history", () => historyPage(query)],
    ["parts", () => partPage(id)],
    ["evaluate", evaluatePage],
  ]);
  if (query.series) chosenSeries = Number(query.series);
  pageName = pages.has(name) ? name : overview.role === "monitor" ? "stations" : "live";
  for (const link of document.querySelectorAll<HTMLAnchorElement>("nav a")) {
    link.ariaCurrent = link.hash === `#/${pageName}` ? "page" : null;
  }
  page?.leave?.();
  page = pages.get(pageName)?.();
  fill(find("main"), page?.element);
  update();
}

/** A pulled cable raises no error, so silence counts as one, and a fresh connection is tried. */
function listen(): void {
  const events = new EventSource("api/events");
  const lose = (): void => {
    connected = false;
    update();
  };
  const watch = (): number => setTimeout(() => (events.close(), lose(), listen()), SILENCE_MS);
  let watchdog = watch();
  events.onerror = lose;
  events.onmessage = ({ data }) => {
    clearTimeout(watchdog);
    [overview, connected, watchdog] = [JSON.parse(data), true, watch()];
    if (page) update();
    else navigate();
  };
}

addEventListener("hashchange", navigate);
listen();
