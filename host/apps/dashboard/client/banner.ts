// The verdict, large enough to read across the room.
import type { Outcome, PartRecord } from "../../../production/store/records.js";
import type { SeriesOverview } from "../api.js";
import { type Child, element } from "./dom.js";
import { glyph, partName, simulatedTag, timeOf, WORDS } from "./marks.js";
import { describeFault } from "./server.js";

export interface Headline {
  kind: Outcome | "idle";
  word: string;
  /** The reason, where the word is not the last part's verdict. */
  detail?: string;
}

export function verdictHeadline(verdict: Outcome): Headline {
  return { kind: verdict, word: WORDS[verdict] };
}

/** What to say in place of the last part's verdict, whenever that must not be taken for the part in the gauge. */
export function interruption({ status, recent }: SeriesOverview, connected: boolean): Headline | undefined {
  const detail = status?.obstacle && describeFault(status.obstacle);
  if (status?.phase === "stopped") return { kind: detail ? "no-result" : "idle", word: "Stopped", detail };
  if (!connected || !status || status.phase === "offline") return { kind: "idle", word: "Offline" };
  if (status.phase === "measuring" && status.start === "request") return { kind: "idle", word: "Measuring" };
  if (detail) return { kind: "no-result", word: "Not ready", detail };
  return status.phase === "ready" || recent.length === 0 ? { kind: "idle", word: "Ready" } : undefined;
}

export function banner({ kind, word }: Headline, ...about: Child[]): HTMLElement {
  const headline = element("div", { className: "word", role: "status" }, glyph(kind), word);
  return element("div", `banner ${kind}`, headline, element("div", "about", ...about));
}

export function partBanner(part: PartRecord): HTMLElement {
  const faults = part.results
    .filter(({ verdict }) => verdict !== "pass")
    .map(({ name, verdict, doubts }) =>
      verdict === "undecided" && doubts?.length ? `${name}: ${doubts[0].text}` : name,
    );
  const detail = part.error ? describeFault(part.error) : faults.join(" · ");
  const near = part.results.filter(({ nearLimit }) => nearLimit).map(({ name }) => name);
  const classes = part.results.flatMap((check) => check.class?.name ?? []);
  return banner(
    verdictHeadline(part.verdict),
    element("p", "serial", element("span", {}, partName(part)), simulatedTag(part)),
    classes.length > 0 && element("p", "classes", `Class ${classes.join(" / ")}`),
    part.verdict === "pass" && near.length > 0 && element("p", "near", `Near the limit: ${near.join(" · ")}`),
    detail !== "" && element("p", "detail", detail),
    element("p", {}, timeOf(part)),
  );
}
