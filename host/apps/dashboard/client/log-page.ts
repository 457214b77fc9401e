// Masterings, changes of plan and of tool, and notes.
import type { LoggedEvent } from "../../../production/store/records.js";
import type { LogPage } from "../api.js";
import { choice, element, field, fill, formValues, notice, table } from "./dom.js";
import { EVENT_WORDS } from "./marks.js";
import { dateAndTime, say, sayIfKnown } from "./notation.js";
import { ask, type Page } from "./server.js";

function row({ at, kind, text, station, part, operator, source }: LoggedEvent): HTMLElement {
  return element(
    "tr",
    {},
    element("td", {}, dateAndTime(at)),
    element("td", {}, element("b", {}, EVENT_WORDS[kind])),
    element("td", "prose", text),
    element("td", "prose", `${station} · ${part}`),
    element("td", "prose", [operator, source && sayIfKnown(source)].filter(Boolean).join(" · ")),
  );
}

export function logPage(): Page {
  const form = element(
    "form",
    "card toolbar",
    field(say("Event"), choice("kind", [["", say("Any")], ...Object.entries(EVENT_WORDS)])),
    field(say("From"), element("input", { name: "from", type: "date" })),
    field(say("To"), element("input", { name: "to", type: "date" })),
  );
  const results = element("section", "card history");
  const more = element("button", { hidden: true }, say("Older entries"));
  const headings = (["Time", "Event", "Text", "Station and part", "By"] as const).map((text) =>
    element("th", {}, say(text)),
  );
  let latest = 0;
  const load = async (earlier: LoggedEvent[], from?: string): Promise<void> => {
    const mine = ++latest;
    try {
      const { events, cursor } = await ask<LogPage>("log", { ...formValues(form), ...(from && { cursor: from }) });
      if (mine !== latest) return;
      const all = [...earlier, ...events];
      fill(results, all.length > 0 ? table(headings, all.map(row)) : element("p", "empty", say("Nothing is logged.")));
      more.hidden = cursor === undefined;
      more.onclick = () => void load(all, cursor);
    } catch (error) {
      if (mine === latest) fill(results, notice((error as Error).message, "alarm"));
    }
  };
  form.oninput = () => void load([]);
  void load([]);
  return { element: element("div", "page", form, results, more) };
}
