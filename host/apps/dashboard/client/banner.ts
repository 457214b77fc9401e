// The verdict, large enough to read across the room.
import type { Outcome, PartRecord } from "../../../production/store/records.js";
import type { SeriesOverview } from "../api.js";
import { type Child, element } from "./dom.js";
import { glyph, partName, simulatedTag, timeOf, WORDS } from "./marks.js";
import { say } from "./notation.js";
import { describeFault, nowMs } from "./server.js";

/** After this long, the part in the gauge is unlikely to be the one that was judged. */
const VERDICT_SHOWN_MS = 5 * 60_000;

export interface Headline {
  kind: Outcome | "idle";
  word: string;
  /** The reason, where the word is not the last part's verdict. */
  detail?: string;
  /** What the operator can do about it, in the screen's language. */
  hint?: string;
}

export function verdictHeadline(verdict: Outcome): Headline {
  return { kind: verdict, word: WORDS[verdict] };
}

/** What to say in place of the last part's verdict, whenever that must not be taken for the part in the gauge. */
export function interruption({ status, recent }: SeriesOverview, connected: boolean): Headline | undefined {
  const detail = status?.obstacle && describeFault(status.obstacle);
  if (status?.phase === "stopped") return { kind: detail ? "no-result" : "idle", word: say("Stopped"), detail };
  if (!connected || !status || status.phase === "offline") return { kind: "idle", word: say("Offline") };
  if (status.phase === "measuring" && status.start === "request") return { kind: "idle", word: say("Measuring") };
  const cause =
    status.plans && !status.plans.some(({ chosen }) => chosen)
      ? "Choose the part"
      : status.mastering?.minutesLeft === 0 && !status.probeFault && "Mastering is due";
  if (detail) return { kind: "no-result", word: say("Not ready"), detail, hint: cause ? say(cause) : undefined };
  const last = recent.at(-1);
  const isOld = !last || nowMs() - Date.parse(last.measuredAt) > VERDICT_SHOWN_MS;
  return status.phase === "ready" || isOld ? { kind: "idle", word: say("Ready") } : undefined;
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
    classes.length > 0 && element("p", "classes", say("Class {0}", classes.join(" / "))),
    part.verdict === "pass" && near.length > 0 && element("p", "near", say("Near the limit: {0}", near.join(" · "))),
    detail !== "" && element("p", "detail", detail),
    element("p", {}, timeOf(part)),
  );
}
