// Follows the station's events, and shows the page that the address names.
import type { Overview, Permission, SeriesOverview } from "../api.js";
import { choice, element, fill, fillIfChanged } from "./dom.js";
import { evaluatePage } from "./evaluate-page.js";
import { historyPage } from "./history-page.js";
import { livePage } from "./live-page.js";
import { logPage } from "./log-page.js";
import { simulatedTag } from "./marks.js";
import { notation, say } from "./notation.js";
import { partPage } from "./part-page.js";
import { reportPage } from "./report-page.js";
import { ask, type Page } from "./server.js";
import { setupPage } from "./setup-page.js";
import { stationsPage } from "./stations-page.js";
import { statusBar } from "./status-bar.js";
import { trendsPage } from "./trends-page.js";

/** The server speaks every two seconds. */
const SILENCE_MS = 6000;
const MENU = {
  stations: "Stations",
  live: "Live",
  trends: "Trends",
  history: "History",
  setup: "Set-up",
  log: "Log",
  evaluate: "Evaluate a file",
} as const;

let overview: Overview | undefined;
let connected = false;
/** Unknown until the station has been asked. */
let mayOperate: boolean | undefined;
let chosenSeries: number | undefined;
let page: Page | undefined;
let pageName = "";

function find(selector: string): HTMLElement {
  return document.querySelector<HTMLElement>(selector)!;
}

const showStatus = statusBar(find("footer"));

/** `all` are those that the page can show. */
function showHeader(all: SeriesOverview[], series?: SeriesOverview): void {
  const label = ({ station, part }: SeriesOverview): string => `${station} · ${part}`;
  const shown = ["live", "trends", "setup"].includes(pageName) || all.length === 1 ? series : undefined;
  fillIfChanged(find("#series"), [all.length, shown?.id, pageName], () => {
    if (!shown) return [overview?.role === "station" && element("h1", {}, series?.station)];
    if (all.length === 1) return [element("h1", {}, label(shown)), pageName !== "evaluate" && simulatedTag(shown)];
    const names = all.map((one): [string, string] => [
      `${one.id}`,
      label(one) + (one.simulated ? ` (${say("Simulated")})` : ""),
    ]);
    const select = Object.assign(choice("series", names, `${shown.id}`), { ariaLabel: say("Station and part") });
    select.onchange = () => (location.hash = `#/${pageName}?series=${select.value}`);
    return [select, simulatedTag(shown)];
  });
}

function update(): void {
  if (!overview || mayOperate === undefined) return;
  const isMonitor = overview.role === "monitor";
  const inUse = overview.series.find(({ status }) => status);
  // At a station, what is live is the plan in use, whichever series was last looked at.
  const all = !isMonitor && inUse && ["live", "setup"].includes(pageName) ? [inUse] : overview.series;
  const series = all.find(({ id }) => id === chosenSeries) ?? inUse ?? all[0];
  const offered = { stations: isMonitor, setup: !isMonitor, evaluate: mayOperate };
  for (const [name, isOffered] of Object.entries(offered)) find(`nav a[href="#/${name}"]`).hidden = !isOffered;
  find("#lost").hidden = connected;
  showHeader(all, series);
  const situation = { overview, series, connected, mayOperate };
  showStatus(situation, pageName === "live" || pageName === "trends");
  page?.update?.(situation);
}

function navigate(): void {
  if (!overview) return;
  const [path, search] = location.hash.slice(2).split("?");
  const [name, id = ""] = path.split("/");
  const query = Object.fromEntries(new URLSearchParams(search));
  const pages = new Map([
    ["live", livePage],
    ["stations", stationsPage],
    ["trends", () => trendsPage(query)],
    ["setup", setupPage],
    ["log", logPage],
    ["report", () => reportPage(id)],
    ["history", () => historyPage(query)],
    ["parts", () => partPage(id)],
    ["evaluate", evaluatePage],
  ]);
  if (query.series) chosenSeries = Number(query.series);
  else if (overview.role === "station") chosenSeries = undefined;
  pageName = pages.has(name) ? name : overview.role === "monitor" ? "stations" : "live";
  for (const link of document.querySelectorAll<HTMLAnchorElement>("nav a")) {
    link.ariaCurrent = link.hash === `#/${pageName}` ? "page" : null;
  }
  page?.leave?.();
  page = pages.get(pageName)?.();
  fill(find("main"), page?.element).scrollTo(0, 0);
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
  events.onopen = () =>
    ask<Permission>("access").then(
      (permission) => ((mayOperate = permission.mayOperate), update()),
      () => {},
    );
  events.onmessage = ({ data }) => {
    clearTimeout(watchdog);
    [overview, connected, watchdog] = [JSON.parse(data), true, watch()];
    if (page) update();
    else navigate();
  };
}

document.documentElement.lang = notation.language;
fill(find("nav"), ...Object.entries(MENU).map(([name, text]) => element("a", { href: `#/${name}` }, say(text))));
fill(find("#lost"), say("No connection. What you see may be out of date."));
addEventListener("hashchange", navigate);
listen();
