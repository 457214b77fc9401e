// A size with its limits, as it stands on the drawing: 25 H7, ⌀20 ±0.01, 20 +0.02/-0.01 Ⓔ.
import { GaugeError } from "../../common/errors.js";
import { SIZE_MODIFIERS, type SizeModifier, type SizeRule } from "../../common/types/sizes.js";
import { deviationsUm } from "./iso286.js";

export interface DrawnLimits {
  limitsMm: [least: number, greatest: number];
  rule?: SizeRule;
  /** Known only from a class of ISO 286. */
  internal?: boolean;
}

const NUMBER = String.raw`\d+(?:[.,]\d+)?|\.\d+`;
const MODIFIER = SIZE_MODIFIERS.join("|");
const DEVIATION = String.raw`([+-] ?(?:${NUMBER})|0(?:[.,]0+)?)(?: ?\(?(${MODIFIER})\)?)?`;
const SIZE = new RegExp(String.raw`^(?:S?[⌀Øø∅] ?|dia ?)?(${NUMBER})(?![\d.,])( ?.*)$`);
const RULE = new RegExp(String.raw`^(.*?) ?(?:\((E|${MODIFIER})\)|(?<![A-Za-z])(E|${MODIFIER}))$`);
const CLASS = /^ ?([A-Za-z]{1,2}) ?([1-9]\d?)$/;
const SYMMETRIC = new RegExp(`^ ?± ?(${NUMBER})$`);
const DEVIATIONS = new RegExp(`^(?: |(?=[+-]))${DEVIATION}(?: ?/ ?| |(?=[+-]))${DEVIATION}$`);
const SPAN = new RegExp(`^ to (${NUMBER})$`);
const LONGEST_TEXT = 100;

const toNumber = (text: string): number => Number(text.replace(",", ".").replace(" ", ""));
/** Sums of decimals are rounded, so that a limit prints as it would be written. */
const tidy = (lengthMm: number): number => Number(lengthMm.toFixed(9));

/** `1,250` is 1.25 in Germany and 1250 in England. */
export const mayGroupThousands = (text: string): boolean => /^[-+−]?[1-9]\d{0,2},\d{3}$/.test(text);

function refuse(text: string, complaint: string): never {
  const remedy = "Write it as in 25 H7, ⌀20 ±0.01 or 20 +0.02/-0.01 Ⓔ, or as [least, greatest].";
  throw new GaugeError("plan", `${JSON.stringify(text.slice(0, LONGEST_TEXT))} ${complaint}.`, remedy);
}

/** `rest` follows the size, and has no modifier for both limits. */
function readTolerance(sizeMm: number, rest: string): DrawnLimits | undefined {
  const between = (...deviationsMm: number[]): DrawnLimits["limitsMm"] => [
    tidy(sizeMm + Math.min(...deviationsMm)),
    tidy(sizeMm + Math.max(...deviationsMm)),
  ];
  const [code, symmetric, pair, span] = [CLASS, SYMMETRIC, DEVIATIONS, SPAN].map((form) => form.exec(rest));
  if (code) {
    const [lowerUm, upperUm] = deviationsUm(code[1], Number(code[2]), sizeMm);
    return { limitsMm: between(lowerUm / 1000, upperUm / 1000), internal: /^[A-Z]/.test(code[1]) };
  }
  if (symmetric) return { limitsMm: between(-toNumber(symmetric[1]), toNumber(symmetric[1])) };
  if (span) return { limitsMm: between(0, toNumber(span[1]) - sizeMm) };
  if (!pair) return undefined;
  const [lower, upper] = [1, 3]
    .map((at) => ({ mm: toNumber(pair[at]), modifier: pair[at + 1] as SizeModifier | undefined }))
    .sort((one, other) => one.mm - other.mm);
  const rule = { lower: lower.modifier ?? "LP", upper: upper.modifier ?? "LP" };
  return { limitsMm: between(lower.mm, upper.mm), ...((lower.modifier ?? upper.modifier) && { rule }) };
}

export function parseLimits(written: string): DrawnLimits {
  if (written.length > LONGEST_TEXT) refuse(written, "is too long for a size");
  const text = written
    .replace(/[−–]/g, "-")
    .replace(/\+\/?-/g, "±")
    .replace(/[Ⓔⓔ]/g, "(E)")
    .replace(/\s+/g, " ")
    .trim();
  const [, size, rest] = SIZE.exec(text) ?? refuse(written, "does not begin with a size");
  if (mayGroupThousands(size) && !rest.includes(","))
    refuse(written, "has a comma that may mark decimals or thousands");
  // A modifier at the end is for both limits, unless the first deviation has its own.
  const [, before, bracketed, bare] = RULE.exec(rest) ?? [];
  const shared = before === undefined ? undefined : readTolerance(toNumber(size), before);
  const drawn =
    shared && !shared.rule
      ? { ...shared, rule: (bracketed ?? bare) as SizeRule }
      : (readTolerance(toNumber(size), rest) ?? refuse(written, "has no limits that can be read"));
  if (!(drawn.limitsMm[0] < drawn.limitsMm[1])) refuse(written, "leaves no room between its limits");
  return drawn;
}
