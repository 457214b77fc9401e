import { GaugeError } from "../../common/errors.js";
import { quote } from "./refusal.js";

export type Quantity = "length" | "angle";

/** One unit is `factor` × 10^`power` mm or degrees. The power stands apart so that decimals convert exactly. */
export interface Unit {
  symbol: string;
  quantity: Quantity;
  factor: number;
  power: number;
}

const length = (symbol: string, factor: number, power: number): Unit => ({ symbol, quantity: "length", factor, power });
const angle = (symbol: string, factor: number, power: number): Unit => ({ symbol, quantity: "angle", factor, power });

export const MILLIMETRE = length("mm", 1, 0);
export const METRE = length("m", 1, 3);
export const DEGREE = angle("deg", 1, 0);

const LONGEST_SPELLING = 30;

// "æm" and "ø" are µm and ° in the DOS code pages, and "¡" is ° in the Mac's, each read as Windows-1252.
// "mil" is left out, since shops use it for both the millimetre and the thousandth of an inch.
const SPELLINGS: [RegExp, Unit][] = [
  [/^(mm|millimet(er|re)s?)$/, MILLIMETRE],
  [/^([uμæ]m|μ|mum|mi[ck]rons?|mi[ck]romet(er|re)s?)$/, length("µm", 1, -3)],
  [/^(nm|nanomet(er|re)s?)$/, length("nm", 1, -6)],
  [/^(cm|[cz]entimet(er|re)s?)$/, length("cm", 1, 1)],
  [/^(m|met(er|re)s?)$/, METRE],
  [/^(in|inch(es)?|zoll|pouces?|"|′′)$/, length("in", 254, -1)],
  [/^thou$/, length("thou", 254, -4)],
  [/^([uμ]|micro)in(ch(es)?)?$/, length("µin", 254, -7)],
  [/^([°ø¡]|degs?|degrees?|degres?|grad)$/, DEGREE],
  [/^(rad|radians?|radiant|bogenmaß)$/, angle("rad", 180 / Math.PI, 0)],
  [/^(mrad|milliradians?)$/, angle("mrad", 180 / Math.PI, -3)],
  [/^gon$/, angle("gon", 9, -1)],
];

/** Degrees, for a unit of angle. */
export function millimetresIn({ factor, power }: Unit): number {
  return factor * 10 ** power;
}

/** Lower case without accents, with one code for each look-alike sign. */
export function fold(text: string): string {
  return text
    .replace(/Â(?=[µ°])/g, "")
    .replaceAll("º", "°")
    .normalize("NFKD")
    .replace(/[\p{M}\p{Cf}]/gu, "")
    .toLowerCase()
    .trim();
}

export function findUnit(text: string): Unit | undefined {
  if (text.length > LONGEST_SPELLING) return undefined;
  const spelling = fold(text).replace(/\.$/, "");
  return SPELLINGS.find(([pattern]) => pattern.test(spelling))?.[1];
}

/** The unit that `--unit` or `--angle-unit` names. */
export function optionUnit(text: string | undefined, quantity: Quantity): Unit | undefined {
  if (text === undefined) return undefined;
  const unit = findUnit(text);
  if (unit?.quantity === quantity) return unit;
  const known = SPELLINGS.filter(([, other]) => other.quantity === quantity).map(([, other]) => other.symbol);
  throw new GaugeError("usage", `${quote(text)} is not a known unit of ${quantity}.`, `Use ${known.join(", ")}.`);
}

export const UNIT_FLAGS = { length: "--unit", angle: "--angle-unit" };
