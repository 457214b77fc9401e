import type { Characteristic, PartValues } from "../../../production/store/records.js";
import type { History } from "../api.js";
import { choice, element, field, fill, formValues, notice, table } from "./dom.js";
import { classTag, glyph, partLink, partName, simulatedTag, timeOf, verdictTag, WORDS } from "./marks.js";
import { againstLimits, type Phrase, say, UNIT } from "./notation.js";
import { apiUrl, ask, filterChoices, type Page } from "./server.js";
import { traceFacts, traceInputs } from "./trace-fields.js";

const PARTS_PER_LOAD = 50;

function partsTable(parts: PartValues[], characteristics: Characteristic[], manyStations: boolean): HTMLElement {
  const nameOf = new Map(characteristics.map(({ id, name }) => [id, name]));
  const names = [...new Set(parts.flatMap(({ values }) => values.map((value) => nameOf.get(value.characteristic))))];
  const rows = parts.map((part) => {
    const cells = names.map((name) => {
      const result = part.values.find(({ characteristic }) => nameOf.get(characteristic) === name);
      if (!result) return element("td");
      const { value, extremes } = againstLimits({ ...result, lowerLimit: result.lowerLimit ?? undefined });
      return element(
        "td",
        `number ${result.nearLimit ? "undecided" : result.verdict}`,
        result.verdict !== "pass" && glyph(result.verdict),
        value,
        result.verdict !== "pass" && extremes !== undefined && element("small", {}, extremes),
        result.class !== undefined && classTag(result.class),
      );
    });
    const origin = [
      manyStations && `${part.station} · ${part.part}`,
      ...traceFacts(part).map((fact) => fact.join(" ")),
    ];
    return element(
      "tr",
      {},
      element("td", {}, verdictTag(part.verdict)),
      element(
        "td",
        "serial",
        element("a", { href: partLink(part) }, partName(part)),
        simulatedTag(part),
        element("small", {}, origin.filter(Boolean).join(" · ")),
      ),
      element("td", {}, timeOf(part)),
      ...cells,
    );
  });
  const headings = [say("Verdict"), say("Serial number"), say("Measured")].map((text) => element("th", {}, text));
  const checks = names.map((name) => element("th", "number", name, element("small", {}, ` ${UNIT.symbol}`)));
  return table([...headings, ...checks], rows);
}

export function historyPage(query: Record<string, string>): Page {
  const input = (name: string, type: string): HTMLElement => element("input", { name, type, value: query[name] ?? "" });
  const exports = element("div", "exports");
  const choices = filterChoices();
  const oneOf = (name: "station" | "failed", label: Phrase): HTMLElement => {
    const select = choice(name, [["", say("Any")]]);
    const offer = (value: string): void => select.add(new Option(value, value, false, value === query[name]));
    if (query[name]) offer(query[name]);
    void choices.then((found) => found?.[name].filter((value) => value !== query[name]).forEach(offer));
    return field(say(label), select, "narrow");
  };
  const form = element(
    "form",
    "card toolbar",
    field(say("Serial number or id"), input("search", "search"), "wide"),
    field(say("Verdict"), choice("verdict", [["", say("Any")], ...Object.entries(WORDS)], query.verdict), "narrow"),
    oneOf("failed", "Failed check"),
    field(say("From"), input("from", "date")),
    field(say("To"), input("to", "date")),
    element("div", "toolbar row", oneOf("station", "Station"), ...traceInputs(query, choices), exports),
  );
  const results = element("section", "card history");
  const more = element("button", { hidden: true }, say("Older parts"));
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
    let page: History;
    let next = afresh ? "" : cursor;
    searching = true;
    try {
      do {
        page = await ask("parts", { ...formValues(form), cursor: next });
        if (mine !== search) return;
        found.push(...page.parts);
        [parts, cursor] = [found, (next = page.cursor ?? "")];
        const nothing = element("p", "empty", say(next ? "Searching…" : "No part matches."));
        fill(results, found.length > 0 ? partsTable(found, page.characteristics, manyStations) : nothing);
      } while (next && found.length < enough);
    } catch (error) {
      fill(results, notice((error as Error).message, "alarm"));
    }
    [searching, more.hidden] = [false, !next];
  };
  const showExports = (): void => {
    const links = ["csv", "dfq"].map((format) => {
      const href = apiUrl("export", { ...formValues(form), format });
      return element(
        "a",
        { className: "button", href, title: say("Every part that the filter matches") },
        say("Export {0}", format.toUpperCase()),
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
