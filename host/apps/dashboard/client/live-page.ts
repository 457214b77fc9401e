import type { PartRecord } from "../../../production/store/records.js";
import { banner, type Headline, interruption, partBanner } from "./banner.js";
import { ChecksView } from "./checks.js";
import { controls } from "./controls.js";
import { element, fill, fillIfChanged, notice } from "./dom.js";
import { jobCard } from "./job.js";
import { partName, timeOf, WORDS, yieldFigures } from "./marks.js";
import { say } from "./notation.js";
import { offsetsCard } from "./offsets.js";
import { recentCard } from "./recent.js";
import { ask, askPictures, following, type Page, type Situation } from "./server.js";

const PICTURE_REST_MS = 500;

export function livePage(): Page {
  const checks = new ChecksView();
  const [verdict, tally] = [element("div"), element("section", "card tally")];
  const notices = element("div", "notices");
  const panel = controls();
  const job = jobCard();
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
    const headline: Headline | undefined =
      interruption(series, connected) ?? (behind ? { kind: "idle", word: say("Measuring") } : undefined);
    body.classList.toggle("past", headline !== undefined);
    fillIfChanged(verdict, [headline, part?.id], () => {
      if (!headline) return [part && partBanner(part)];
      const last = own && say("Last part: {0}", [partName(own), WORDS[own.verdict], timeOf(own)].join(", "));
      return [
        banner(
          headline,
          headline.hint && element("p", "hint", headline.hint),
          headline.detail && element("p", "detail", headline.detail),
          last && element("p", {}, last),
        ),
      ];
    });
  };
  const loadPictures = following<PartRecord | undefined>(PICTURE_REST_MS, async (shown) => {
    if (!shown) return checks.showPictures({ checks: [] }, [], "");
    checks.showPictures(await askPictures(shown.id), shown.results, partName(shown));
  });
  const loadPart = following<string | undefined>(0, async (id) => {
    part = id === undefined ? undefined : await ask<PartRecord>(`parts/${id}`);
    checks.showResults(part?.results ?? []);
    showVerdict();
    loadPictures(part);
  });

  return {
    element: element(
      "div",
      "live",
      element("div", "top", verdict, tally),
      element("div", "desk", panel.element, job.element),
      offsets.element,
      notices,
      body,
    ),
    update(next) {
      const { series, overview, connected, mayOperate } = (situation = next);
      if (!series) return void fill(verdict, notice(say("No station has been heard yet.")));
      const isInCharge = overview.role === "station" && mayOperate;
      loadPart(series.recent.at(-1)?.id);
      showVerdict();
      panel.update(isInCharge && connected ? series.status : undefined);
      job.update(connected ? series.status : undefined, isInCharge);
      offsets.update((connected && series.status?.offsets) || [], isInCharge);
      fillIfChanged(tally, series.day, () => yieldFigures(series.day, "24 h"));
      const standing = (connected && series.status?.notices) || [];
      fillIfChanged(notices, standing, () => standing.map((text) => notice(text, "warning")));
      recent.update(series);
    },
    leave: recent.leave,
  };
}
