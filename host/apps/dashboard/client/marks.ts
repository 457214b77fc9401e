// Small pieces that many pages show. A verdict always has a shape and a word, besides its colour.
import type { DeviceStatus } from "../../../production/station/status.js";
import type { Counts, EventKind, Outcome, SeriesName } from "../../../production/store/records.js";
import type { PartMark } from "../api.js";
import { element } from "./dom.js";
import { dateAndTime, decimal, length, LOCALE, say, sayIfKnown } from "./notation.js";

export const WORDS: Record<Outcome, string> = {
  pass: say("Pass"),
  fail: say("Fail"),
  undecided: say("Undecided"),
  "no-result": say("No result"),
};

export const EVENT_WORDS: Record<EventKind, string> = {
  "tool-change": say("Tool change"),
  note: say("Note"),
  mastering: say("Mastering"),
  "mastering-refused": say("Mastering refused"),
  "plan-change": say("Change of plan"),
  limits: say("Control limits"),
};

/** Drawn rather than typed, so that no font is needed. */
const STROKES: Record<Outcome | "idle", string> = {
  pass: "M4 13l5.500 5.500L20 6",
  fail: "M5 5l14 14M19 5L5 19",
  undecided: "M7.500 8a4.500 4.500 0 1 1 6.500 4c-1.500.8-2 1.500-2 3M12 20.500v.1",
  "no-result": "M12 3.500v11M12 20.500v.1",
  idle: "M4 12h.1M12 12h.1M20 12h.1",
};

export function glyph(kind: keyof typeof STROKES): SVGElement {
  const [svg, path] = ["svg", "path"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  path.setAttribute("d", STROKES[kind]);
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("class", "glyph");
  svg.ariaHidden = "true";
  svg.append(path);
  return svg as SVGElement;
}

export function verdictTag(verdict: Outcome): HTMLElement {
  return element("span", `tag ${verdict}`, glyph(verdict), WORDS[verdict]);
}

export function classTag(name: string): HTMLElement {
  return element("span", "tag size-class", say("Class {0}", name));
}

export function simulatedTag({ simulated }: SeriesName): HTMLElement | false {
  return simulated && element("span", "tag simulated", say("Simulated"));
}

export function partName({ id, serial }: PartMark): string {
  return serial ?? `…${id.slice(-8)}`;
}

export function partLink({ id }: PartMark): string {
  return `#/parts/${encodeURIComponent(id)}`;
}

export function timeOf({ measuredAt }: PartMark): string {
  return dateAndTime(measuredAt);
}

export function count(parts: number): string {
  return parts.toLocaleString(LOCALE);
}

export function gigabytes(bytes: number): string {
  return say("{0} GB", decimal(bytes / 1e9, bytes < 1e9 ? 2 : 1));
}

export function recentStrip(parts: PartMark[]): HTMLElement {
  const cells = parts.map((part) => {
    const title = `${partName(part)}: ${WORDS[part.verdict]}`;
    return element("a", { className: part.verdict, href: partLink(part), title }, glyph(part.verdict));
  });
  return element("div", "strip", ...cells);
}

/** The station words these in English and in millimetres. */
function deviceWords(english: string): string {
  return sayIfKnown(english)
    .replace(/^Probe /, () => `${say("Probe")} `)
    .replace(/^holds for /, () => `${say("holds for")} `)
    .replace(/(-?\d+\.(\d+)) mm\b/g, (_, lengthMm, decimals) => length(Number(lengthMm), decimals.length));
}

export function deviceList(devices: DeviceStatus[]): HTMLElement {
  const items = devices.map(({ name, ok, detail }) =>
    element(
      "li",
      ok ? "ok" : "down",
      glyph(ok ? "pass" : "no-result"),
      element("b", {}, deviceWords(name)),
      element("span", { title: detail }, deviceWords(detail)),
    ),
  );
  return element("ul", "devices", ...items);
}

export function figure(label: string, value: string, className = ""): HTMLElement {
  return element("div", `figure ${className}`, element("b", {}, value), element("span", {}, label));
}

/** Yield is of the parts that were judged. It is rounded down, so that one reject never shows as 100 %. */
export function yieldFigures(counts: Counts, period: string): HTMLElement[] {
  const rejects = counts.fail + counts.undecided;
  const judged = counts.pass + rejects;
  return [
    figure(
      say("Yield, {0}", period),
      judged ? `${decimal(Math.floor((1000 * counts.pass) / judged) / 10, 1)} %` : "–",
      "lead",
    ),
    figure(say("Passed"), count(counts.pass)),
    figure(say("Rejected"), count(rejects)),
    figure(say("No result"), count(counts["no-result"])),
  ];
}
