// A stored part's report, laid out for A4. Its numbers are the stored ones, and only its plots are drawn again.
import type { CheckResult, RefusedCheck } from "../../../common/types/results.js";
import type { PartMastering, PartRecord } from "../../../production/store/records.js";
import { pictureOf, remarksOn, requirement } from "./checks.js";
import { element, factList, fill, notice, table } from "./dom.js";
import { classTag, partLink, partName, simulatedTag, verdictTag } from "./marks.js";
import { againstLimits, dateAndTime, decimal, length, type Phrase, say, UNIT } from "./notation.js";
import { partFacts } from "./part-page.js";
import { ask, askPictures, describeFault, type Page } from "./server.js";

const words = (text: Phrase): HTMLElement => element("th", {}, say(text));
const numbers = (text: string): HTMLElement => element("th", "number", text);

function checkRow(check: CheckResult | RefusedCheck): HTMLElement {
  const verdict = element("td", {}, verdictTag(check.verdict));
  if (check.verdict === "no-result") {
    const reason = element("td", { className: "prose", colSpan: 3 }, describeFault(check.error));
    return element("tr", {}, element("td", "prose", check.name), reason, verdict);
  }
  const { value, limit } = againstLimits(check);
  return element(
    "tr",
    {},
    element("td", "prose", check.name, check.class && classTag(check.class.name), ...remarksOn(check, Infinity)),
    element("td", "prose", requirement(check.spec, check.characteristic)),
    element("td", "number", element("b", {}, value)),
    element("td", "number", limit),
    verdict,
  );
}

function checksTable({ results, refusedChecks = [] }: PartRecord): HTMLElement | false {
  const all: (CheckResult | RefusedCheck)[] = [...results];
  for (const refused of refusedChecks) all.splice(refused.position, 0, refused);
  const lengths = [say("Value"), say("Limit")].map((text) => numbers(`${text}, ${UNIT.symbol}`));
  return (
    all.length > 0 && table([words("Check"), words("Requirement"), ...lengths, words("Verdict")], all.map(checkRow))
  );
}

function masteringTable({ masteredAt, probes }: PartMastering): HTMLElement[] {
  const rows = probes.map(({ name, mastersMm, zeroMm, gain, celsius }) => {
    const masters = mastersMm.map((lengthMm) => length(lengthMm, 5)).join(" / ");
    const cells = [
      masters,
      length(zeroMm, 5),
      decimal(gain, 4),
      celsius === undefined ? "–" : `${decimal(celsius, 1)} °C`,
    ];
    return element("tr", {}, element("td", "prose", name), ...cells.map((cell) => element("td", "number", cell)));
  });
  const headings = [say("Master"), say("Zero"), say("Gain"), say("Temperature")].map(numbers);
  return [element("p", {}, dateAndTime(masteredAt)), table([words("Probe"), ...headings], rows)];
}

export function reportPage(id: string): Page {
  const page = element("div", "page report");
  const show = async (): Promise<void> => {
    const part = await ask<PartRecord>(`parts/${encodeURIComponent(id)}`);
    const print = element(
      "button",
      { className: "primary", disabled: true, onclick: () => window.print() },
      say("Print"),
    );
    const plots = element("div", "plots");
    const signatures = [say("Inspected by"), say("Approved by"), say("Date")].map((text) => element("p", {}, text));
    document.title = `${say("Inspection report")} ${partName(part)}`;
    fill(
      page,
      element("div", "toolbar", print, element("a", { className: "button", href: partLink(part) }, say("Back"))),
      element(
        "article",
        "card page",
        element(
          "div",
          "title",
          element("h1", {}, say("Inspection report")),
          simulatedTag(part),
          verdictTag(part.verdict),
        ),
        factList([
          [say("Serial number"), part.serial ?? "–"],
          [say("Measured"), dateAndTime(part.measuredAt)],
          ...partFacts(part),
        ]),
        part.error && notice(describeFault(part.error), "warning"),
        checksTable(part),
        element(
          "section",
          {},
          element("h2", {}, say("Mastering")),
          ...(part.mastering
            ? masteringTable(part.mastering)
            : [element("p", {}, say("None is recorded for this part."))]),
        ),
        element("div", "signatures", ...signatures),
        plots,
      ),
    );
    try {
      if (part.results.length === 0) return;
      const { checks, note } = await askPictures(part.id);
      const figures = part.results.map(({ name }, at) => {
        const svg = checks[at]?.plot;
        return svg !== undefined && element("figure", {}, element("h2", {}, name), pictureOf(svg, name));
      });
      fill(plots, note !== undefined && notice(note), ...figures);
    } finally {
      print.disabled = false;
    }
  };
  show().catch((error) => page.append(notice(error.message, "alarm")));
  return { element: page, leave: () => void (document.title = "formgauge") };
}
