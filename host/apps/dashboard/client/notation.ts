// This screen's language and unit of length, and everything that is written in them.
import {
  fixed,
  type Judged,
  LENGTH_UNITS,
  lengthDigits,
  type Notation,
  valueAndLimit,
} from "../../../pictures/numbers.js";
import { translate } from "../../../pictures/phrases.js";
import { choice } from "./dom.js";
import { PHRASES } from "./phrasebook.js";

const LANGUAGES = { en: "English", de: "Deutsch", fr: "Français" };

function firstKnown<Key extends string>(known: Record<Key, unknown>, wishes: (string | null)[]): Key | undefined {
  return wishes.find((wish): wish is Key => wish !== null && Object.hasOwn(known, wish));
}

const spoken = navigator.languages.map((tag) => tag.slice(0, 2));
export const notation: Required<Notation> = {
  language: firstKnown(LANGUAGES, [localStorage.getItem("language"), ...spoken]) ?? "en",
  lengths: firstKnown(LENGTH_UNITS, [localStorage.getItem("lengths")]) ?? "mm",
};
export const UNIT = LENGTH_UNITS[notation.lengths];
/** The browser's own kind of that language, for the order of a date. */
export const LOCALE = navigator.languages.find((tag) => tag.startsWith(notation.language)) ?? notation.language;

export type Phrase = keyof typeof PHRASES;

export function say(english: Phrase, ...values: (string | number)[]): string {
  return translate(PHRASES, notation.language, english, values);
}

/** For the station's words, of which only some are in the phrasebook. */
export function sayIfKnown(english: string): string {
  return Object.hasOwn(PHRASES, english) ? say(english as Phrase) : english;
}

export function decimal(value: number, decimals: number): string {
  return fixed(value, decimals, notation);
}

export function length(lengthMm: number, decimalsInMm = 4): string {
  return `${lengthDigits(lengthMm, decimalsInMm, notation)} ${UNIT.symbol}`;
}

export function signedLength(lengthMm: number): string {
  return `${lengthMm > 0 ? "+" : ""}${length(lengthMm)}`;
}

export function againstLimits(result: Judged): ReturnType<typeof valueAndLimit> {
  return valueAndLimit(result, notation);
}

export function dateAndTime(iso: string): string {
  return new Date(iso).toLocaleString(LOCALE, { dateStyle: "medium", timeStyle: "medium" });
}

/** The browser keeps each choice, and the page is loaded again with it. */
export function notationChoices(): HTMLElement[] {
  const units = Object.entries(LENGTH_UNITS).map(([name, { symbol }]): [string, string] => [name, symbol]);
  const select = (name: keyof Notation, label: Phrase, options: [string, string][]): HTMLElement => {
    const made = Object.assign(choice(name, options, notation[name]), { ariaLabel: say(label) });
    made.onchange = () => (localStorage.setItem(name, made.value), location.reload());
    return made;
  };
  return [select("lengths", "Unit", units), select("language", "Language", Object.entries(LANGUAGES))];
}
