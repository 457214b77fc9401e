import type { Verdict } from "../common/types/results.js";

export const INK = "#1c2530";
export const MUTED = "#5b6775";
export const RULE = "#d5dbe2";
export const TRACE = "#14508c";
export const ZONE_EDGE = "#4a86c2";
export const TOLERANCE_FILL = "#dcf0e1";
export const TOLERANCE_EDGE = "#bf2620";
export const CONTACT = "#d9480f";
export const WARNING = "#8a5300";

export const VERDICT_COLOURS: Record<Verdict, string> = { pass: "#17753a", fail: "#bf2620", undecided: "#9a5d00" };

/** From the deepest valley to the highest peak. None is white, which means "not measured". */
export const HEIGHT_COLOURS = [
  "#27408b",
  "#3a6bb0",
  "#5f9bcc",
  "#95c6df",
  "#cbe5e6",
  "#f4f1c8",
  "#fbd98f",
  "#f7ad62",
  "#ec7846",
  "#d2432f",
  "#9e1426",
];
