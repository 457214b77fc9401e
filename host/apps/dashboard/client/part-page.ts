import type { PartRecord } from "../../../production/store/records.js";
import { partBanner } from "./banner.js";
import { ChecksView } from "./checks.js";
import { element, factList, fill, notice } from "./dom.js";
import { partName } from "./marks.js";
import { dateAndTime, decimal, say } from "./notation.js";
import { apiUrl, ask, askPictures, type Page } from "./server.js";
import { traceFacts } from "./trace-fields.js";

export function partFacts(record: PartRecord): [name: string, value: string | undefined][] {
  const { id, station, part, controller, planDigest } = record;
  return [
    [say("Part"), part],
    [say("Station"), station],
    ...traceFacts(record),
    [say("Id"), id],
    [say("Plan"), planDigest.slice(0, 12)],
    [say("Module"), controller && `${controller.moduleId} (${controller.build})`],
    [say("Controller"), controller && `${controller.runtime}, ${decimal(controller.busyMicroseconds / 1000, 1)} ms`],
  ];
}

function provenance(part: PartRecord): HTMLElement {
  const { id, mastering } = part;
  const facts = factList([...partFacts(part), [say("Mastering"), mastering && dateAndTime(mastering.masteredAt)]]);
  const traces = element(
    "a",
    { href: apiUrl(`parts/${id}/traces`), download: `${id}.json` },
    say("Download the traces"),
  );
  return element("section", "card", element("h2", {}, say("Record")), facts, traces);
}

export function partPage(id: string): Page {
  const page = element("div", "page stored");
  const show = async (): Promise<void> => {
    const part = await ask<PartRecord>(`parts/${encodeURIComponent(id)}`);
    const report = element("a", { className: "button", href: `#/report/${encodeURIComponent(id)}` }, say("Report"));
    const heading = element("div", "toolbar", element("h2", {}, say("A stored part, from the history")), report);
    if (part.results.length === 0) return void fill(page, heading, partBanner(part), provenance(part));
    const checks = new ChecksView();
    checks.showResults(part.results);
    const body = element(
      "div",
      "part-body",
      checks.list,
      checks.plot,
      element("div", "side", checks.spectrum, provenance(part)),
    );
    fill(page, heading, partBanner(part), body, checks.notes);
    checks.showPictures(await askPictures(part.id), part.results, partName(part));
  };
  show().catch((error) => page.append(notice(error.message, "alarm")));
  return { element: page };
}
