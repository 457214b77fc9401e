import type { Counts } from "../../../production/store/records.js";
import type { Trends } from "../api.js";
import { choice, element, field, fill, fillIfChanged, formValues, notice } from "./dom.js";
import { yieldFigures } from "./marks.js";
import { say } from "./notation.js";
import { ask, filterChoices, following, type Page } from "./server.js";
import { traceInputs } from "./trace-fields.js";
import { TrendCard } from "./trend-card.js";

const REST_MS = 500;
const WINDOWS = ["50", "200", "1000"];
const SUBGROUPS = ["2", "3", "4", "5", "10"];

export function trendsPage(query: Record<string, string>): Page {
  const windows = WINDOWS.map((size): [string, string] => [size, say("Last {0} parts", size)]);
  const subgroups = SUBGROUPS.map((size): [string, string] => [size, say("{0} parts", size)]);
  const [figures, list, message] = [element("div", "figures"), element("div", "page"), element("div")];
  const form = element(
    "form",
    "card toolbar",
    figures,
    field(say("Window"), choice("parts", windows, query.parts ?? "200")),
    field(say("Subgroups"), choice("subgroup", [["", say("Single parts")], ...subgroups], query.subgroup)),
    element("div", "toolbar row", ...traceInputs(query, filterChoices())),
  );
  let cards: TrendCard[] = [];
  const subject = { series: "", last: "", revision: 0 };
  let [left, mayFreeze] = [false, false];
  const load = following<[typeof subject, Record<string, string>]>(REST_MS, async ([{ series }, chosen]) => {
    const trends = await ask<Trends>("trends", { ...chosen, series }).catch((error) => {
      fill(message, notice(error.message, "alarm"));
      throw error;
    });
    if (left) return;
    const { parts, checks } = trends;
    const counts: Counts = { pass: 0, fail: 0, undecided: 0, "no-result": 0 };
    for (const { verdict } of parts) counts[verdict]++;
    fill(message);
    fill(figures, ...yieldFigures(counts, say("{0} parts", parts.length)));
    const ids = checks.map(({ id }) => id);
    fillIfChanged(list, ids, () => {
      for (const card of cards) card.destroy();
      cards = checks.map((trend) => new TrendCard(trend, () => (subject.revision++, refresh())));
      return cards.length > 0 ? cards.map((card) => card.element) : [notice(say("No judged part matches."))];
    });
    cards.forEach((card, at) => card.show(checks[at], trends, mayFreeze));
  });
  const refresh = (): void => load([{ ...subject }, formValues(form)]);
  form.onsubmit = (event) => event.preventDefault();
  form.oninput = () => {
    history.replaceState(null, "", `#/trends?${new URLSearchParams({ series: subject.series, ...formValues(form) })}`);
    refresh();
  };
  return {
    element: element("div", "page", form, message, list),
    update({ series, mayOperate }) {
      if (!series) return;
      mayFreeze = mayOperate;
      Object.assign(subject, { series: String(series.id), last: series.recent.at(-1)?.id ?? "" });
      refresh();
    },
    leave() {
      left = true;
      for (const card of cards) card.destroy();
    },
  };
}
