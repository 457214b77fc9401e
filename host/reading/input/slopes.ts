// Levels and autocollimators give slopes, whose heights depend on how the steps were taken. No --unit makes them lengths.
import type { Heading } from "./headings.js";
import { quote, refuse } from "./refusal.js";
import type { Row } from "./types.js";
import { fold } from "./units.js";

const SLOPE_UNIT =
  /(?<!\p{L})(?:(?:[uμnæ]|micro|nano)-?rad(?:ians?)?|arc[ _-]?(?:sec|min)\p{L}*|(?:winkel|bogen)sekunden?|(?:[uμm]m|μ?in|thou) ?\/ ?(?:\d+ ?)?(?:m|mm|ft|in))(?![\p{L}/·*]| ?[k°])/u;
const SLOPE_WORD =
  /(?<!\p{L})(?:slopes?|tilt|inclination|gradient|neigung|steigung|pente|inclinaison|d[yzh] ?\/ ?d[xy])(?!\p{L})/u;
/** As in "tilt removed", which is said of heights. */
const TAKEN_OUT = /remov|correct|compens|subtract|without|free|korr|ohne|sans/;
const TO_HEIGHTS = "Sum the slopes to heights over their steps, and give those.";

/** By its unit, which leaves no doubt. */
function hasSlopeUnit({ text, unit }: Heading): boolean {
  return unit?.quantity === "angle" || SLOPE_UNIT.test(fold(text));
}

export function namesSlope({ text, resembles }: Heading): boolean {
  const words = fold(text);
  return SLOPE_WORD.test(words) && !TAKEN_OUT.test(words) && resembles !== "z" && resembles !== "deviation";
}

/** Refuses a column of lengths whose heading has a slope's unit or an angle's. */
export function checkNoSlopeUnit(heading: Heading | undefined): void {
  if (heading && hasSlopeUnit(heading))
    refuse(
      `the heading ${quote(heading.text)} has the unit of a slope or an angle, where a length belongs`,
      `${TO_HEIGHTS} If the column holds lengths, correct its heading.`,
    );
}

/** The same for a heading's words, and for titles above a column that states no unit. `ifLengths` is the way out. */
export function checkNotSlopes(heading: Heading | undefined, titles: Row[], ifLengths: string): void {
  checkNoSlopeUnit(heading);
  const remedy = `${TO_HEIGHTS} If they are lengths, ${ifLengths}.`;
  if (heading && (namesSlope(heading) || heading.name === "angle"))
    refuse(`the column ${quote(heading.text)} holds slopes or angles, not heights`, remedy);
  const title = heading?.unit ? undefined : titles.find(announcesSlopes);
  if (title) refuse(`line ${title.line}, ${quote(title.cells.join(" "))}, says that the values are slopes`, remedy);
}

/** With a number, as in "tilt: 12 arcsec", a title says nothing about the columns. */
function announcesSlopes({ cells }: Row): boolean {
  const text = fold(cells.join(" ").slice(0, 1000));
  if (/(?<![\p{L}\d/])\d/u.test(text) || TAKEN_OUT.test(text)) return false;
  return SLOPE_UNIT.test(text) || (SLOPE_WORD.test(text) && /\b(m?rad|deg)|°/.test(text));
}
