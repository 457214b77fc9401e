import { valueAndLimit } from "../../../pictures/numbers.js";
import type { Evaluation } from "../../../common/types/results.js";
import type { Characteristic, HistoryPage, PartValues } from "../../../production/store/records.js";
import { choice, element, field, fill, formValues, notice } from "./dom.js";
import { classTag, glyph, partLink, partName, simulatedTag, timeOf, verdictTag, WORDS } from "./marks.js";
import { apiUrl, ask, type Page } from "./server.js";

const PARTS_PER_LOAD = 50;

function table(parts: PartValues[], characteristics: Characteristic[], manyStations: boolean): HTMLElement {
  const nameOf = new Map(characteristics.map(({ id, name }) => [id, name]));
  const names = [...new Set(parts.flatMap(({ values }) => values.map((value) => nameOf.get(value.characteristic))))];
  const rows = parts.map((part) => {
    const cells = names.map((name) => {
      const result = part.values.find(({ characteristic }) => nameOf.get(characteristic) === name);
      if (!result) return element("td");
      const { value } = valueAndLimit({
        ...result,
        lowerLimit: result.lowerLimit ?? undefined,
      } as unknown as Evaluation);
      return element(
        "td",
        `number ${result.nearLimit ? "undecided" : result.verdict}`,
        result.verdict !== "pass" && glyph(result.verdict),
        value,
        result.class !== undefined && classTag(result.class),
      );
    });
    return element(
      "tr",
      {},
      element("td", {}, verdictTag(part.verdict)),
      element("td", "serial", element("a", { href: partLink(part) }, partName(part)), simulatedTag(part)),
      element("td", {}, timeOf(part)),
      manyStations && element("td", {}, `${part.station} · ${part.part}`),
      ...cells,
    );
  });
  const headings = ["Verdict", "Serial number", "Measured", ...(manyStations ? ["Station"] : [])];
  const head = element(
    "tr",
    {},
    ...headings.map((text) => element("th", {}, text)),
    ...names.map((name) => element("th", "number", name, element("small", {}, " mm"))),
  );
  return element("table", {}, element("thead", {}, head), element("tbody", {}, ...rows));
}

export function historyPage(query: Record<string, string>): Page {
  const input = (name: string, type: string): HTMLElement => element("input", { name, type, value: query[name] ?? "" });
  const exports = element("div", "exports");
  const form = element(
    "form",
    "card toolbar",
    field("Serial number or id", input("search", "search"), "wide"),
    field("Verdict", choice("verdict", [["", "Any"], ...Object.entries(WORDS)], query.verdict)),
    field("From", input("from", "date")),
    field("To", input("to", "date")),
    exports,
  );
  const results = element("section", "card history");
  const more = element("button", { hidden: true }, "Older parts");
  let parts: PartValues[] = [];
  let cursor = "";
  let search = 0;
  let searching = false;
  let manyStations = false;
  let newest: string | undefined;

  // The server looks through a limited number of parts for each request, so a rare one may take several.
  const load = async (afresh: boolean): Promise<void> => {
    const mine = ++search;
    const found = afresh ? [] : [...parts];
    const enough = found.length + PARTS_PER_LOAD;
    let page: HistoryPage & { characteristics: Characteristic[] };
    let next = afresh ? "" : cursor;
    searching = true;
    try {
      do {
        page = await ask("parts", { ...formValues(form), cursor: next });
        if (mine !== search) return;
        found.push(...page.parts);
        [parts, cursor] = [found, (next = page.cursor ?? "")];
        const nothing = element("p", "empty", next ? "Searching…" : "No part matches.");
        fill(results, found.length > 0 ? table(found, page.characteristics, manyStations) : nothing);
      } while (next && found.length < enough);
    } catch (error) {
      fill(results, notice((error as Error).message, "alarm"));
    }
    [searching, more.hidden] = [false, !next];
  };
  const showExports = (): void => {
    const { from = "", to = "" } = formValues(form);
    const links = ["csv", "dfq"].map((format) => {
      const href = apiUrl("export", { format, from, to });
      return element(
        "a",
        { className: "button", href, title: "Every part between the dates" },
        `Export ${format.toUpperCase()}`,
      );
    });
    fill(exports, ...links);
  };
  form.onsubmit = (event) => event.preventDefault();
  form.oninput = () => {
    history.replaceState(null, "", `#/history?${new URLSearchParams(formValues(form))}`);
    showExports();
    void load(true);
  };
  more.onclick = () => void load(false);
  showExports();

  return {
    element: element("div", "page", form, results, more),
    update({ overview }) {
      manyStations = overview.series.length > 1;
      const latest = overview.series.map(({ recent }) => recent.at(-1)?.id).join();
      // New parts come in by themselves, except under someone who is searching, reading or about to click.
      const idle = !searching && parts.length <= PARTS_PER_LOAD && !results.matches(":hover") && scrollY === 0;
      const unfiltered = Object.keys(formValues(form)).length === 0;
      if (newest !== undefined && !(latest !== newest && idle && unfiltered)) return;
      newest = latest;
      void load(true);
    },
    leave: () => void search++,
  };
}
