import type { Pictures } from "../../../production/station/status.js";
import type { PartRecord } from "../../../production/store/records.js";
import { partBanner } from "./banner.js";
import { ChecksView } from "./checks.js";
import { element, fill, notice } from "./dom.js";
import { partName } from "./marks.js";
import { apiUrl, ask, type Page } from "./server.js";

function provenance({ id, station, part, controller, planDigest }: PartRecord): HTMLElement {
  const facts = {
    Part: part,
    Station: station,
    Id: id,
    Plan: planDigest.slice(0, 12),
    Module: controller && `${controller.moduleId} (${controller.build} build)`,
    Controller: controller && `${controller.runtime}, ${(controller.busyMicroseconds / 1000).toFixed(1)} ms`,
  };
  const entries = Object.entries(facts).flatMap(([name, value]) =>
    value ? [element("dt", {}, name), element("dd", {}, value)] : [],
  );
  const traces = element("a", { href: apiUrl(`parts/${id}/traces`), download: `${id}.json` }, "Download the traces");
  return element("section", "card", element("h2", {}, "Record"), element("dl", {}, ...entries), traces);
}

export function partPage(id: string): Page {
  const page = element("div", "page");
  const show = async (): Promise<void> => {
    const part = await ask<PartRecord>(`parts/${encodeURIComponent(id)}`);
    if (part.results.length === 0) return void fill(page, partBanner(part), provenance(part));
    const checks = new ChecksView();
    checks.showResults(part.results);
    const body = element(
      "div",
      "part-body",
      checks.list,
      checks.plot,
      element("div", "side", checks.spectrum, provenance(part)),
    );
    fill(page, partBanner(part), body, checks.notes);
    checks.showPictures(await ask<Pictures>(`parts/${part.id}/pictures`), part.results, partName(part));
  };
  show().catch((error) => page.append(notice(error.message, "alarm")));
  return { element: page };
}
