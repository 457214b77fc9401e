import type { Pictures } from "../../../production/station/status.js";
import type { PartRecord } from "../../../production/store/records.js";
import { banner, interruption, partBanner } from "./banner.js";
import { ChecksView } from "./checks.js";
import { controls } from "./controls.js";
import { element, fill, fillIfChanged, notice } from "./dom.js";
import { deviceList, partName, timeOf, WORDS, yieldFigures } from "./marks.js";
import { offsetsCard } from "./offsets.js";
import { recentCard } from "./recent.js";
import { ask, following, type Page, type Situation } from "./server.js";

const PICTURE_REST_MS = 500;

export function livePage(): Page {
  const checks = new ChecksView();
  const [verdict, tally, footer] = [element("div"), element("section", "card tally"), element("footer")];
  const notices = element("div", "notices");
  const panel = controls();
  const offsets = offsetsCard();
  const recent = recentCard();
  const body = element(
    "div",
    "part-body",
    checks.list,
    checks.plot,
    element("div", "side", checks.spectrum, recent.element),
  );
  checks.onChoice = recent.choose;
  let part: PartRecord | undefined;
  let situation: Situation;

  const showVerdict = (): void => {
    const { series, connected } = situation;
    if (!series) return;
    const own = series.recent.some(({ id }) => id === part?.id) ? part : undefined;
    // After a start signal, the part before must not show again while the new one is being fetched.
    const behind = series.status?.start === "request" && part?.id !== series.recent.at(-1)?.id;
    const headline = interruption(series, connected) ?? (behind ? { kind: "idle", word: "Measuring" } : undefined);
    body.classList.toggle("past", headline !== undefined);
    fillIfChanged(verdict, [headline, part?.id], () => {
      if (!headline) return [part && partBanner(part)];
      const last = own && `Last part: ${partName(own)}, ${WORDS[own.verdict].toLowerCase()}, ${timeOf(own)}`;
      return [
        banner(headline, headline.detail && element("p", "detail", headline.detail), last && element("p", {}, last)),
      ];
    });
  };
  const loadPictures = following<PartRecord>(PICTURE_REST_MS, async (shown) => {
    checks.showPictures(await ask<Pictures>(`parts/${shown.id}/pictures`), shown.results, partName(shown));
  });
  const loadPart = following<string | undefined>(0, async (id) => {
    part = id === undefined ? undefined : await ask<PartRecord>(`parts/${id}`);
    checks.showResults(part?.results ?? []);
    showVerdict();
    if (part) loadPictures(part);
  });

  return {
    element: element(
      "div",
      "live",
      element("div", "top", verdict, tally),
      panel.element,
      offsets.element,
      notices,
      body,
      footer,
    ),
    update(next) {
      const { series, overview, connected } = (situation = next);
      if (!series) return void fill(verdict, notice("No station has been heard yet."));
      const devices = (connected && series.status?.devices) || [];
      loadPart(series.recent.at(-1)?.id);
      showVerdict();
      panel.update(overview.role === "station" && connected ? series.status : undefined);
      offsets.update((connected && series.status?.offsets) || [], overview.role === "station");
      fillIfChanged(tally, series.day, () => yieldFigures(series.day, "24 h"));
      const standing = (connected && series.status?.notices) || [];
      fillIfChanged(notices, standing, () => standing.map((text) => notice(text, "warning")));
      recent.update(series);
      fillIfChanged(footer, devices, () => [deviceList(devices)]);
    },
    leave: recent.leave,
  };
}
