import { GaugeError } from "../../common/errors.js";
import { uncircled } from "./vocabulary.js";

const LONGEST_TEXT = 500;

/** An unsigned number with a decimal point or comma, as a pattern. */
export const NUMBER = String.raw`(?:\d+(?:[.,]\d+)?|[.,]\d+)(?:[eE][-+]?\d+)?`;
/** Goes after a word in a pattern, so that the start of a longer word does not match. */
export const WORD_END = "(?![A-Za-zÀ-ÖÙ-öù-ÿ])";

/** What keyboards, word processors and PDFs put in place of our characters. Each keeps the text's length. */
const LOOKALIKES: [RegExp, string][] = [
  [/[Øø∅ϕφΦ]/g, "⌀"],
  [/[‐‑‒–−]/g, "-"],
  [/[│｜¦∣]/g, "|"],
  [/[º˚]/g, "°"],
  [/[✕⨯]/g, "×"],
  [/[’‘]/g, "'"],
  [/©/g, "Ⓒ"],
  [/®/g, "Ⓡ"],
];

const compiled = new Map<string, Map<string, RegExp>>();

/** Patterns come from the grammar and never from the text, so there are few to keep. */
function anchored(pattern: string, flags: string): RegExp {
  const known = compiled.get(flags) ?? compiled.set(flags, new Map()).get(flags)!;
  return known.get(pattern) ?? known.set(pattern, new RegExp(`^(?:${pattern})`, flags)).get(pattern)!;
}

export interface Span {
  start: number;
  end: number;
}

export function toNumber(digits: string): number {
  // Adding 0 turns -0 into 0.
  return Number(digits.replace(",", ".")) + 0;
}

/** A cursor over an indicator's text, whose errors point at the offending text. */
export class Scanner {
  position = 0;
  private readonly shown: string;
  private readonly text: string;

  constructor(typed: string) {
    if (typeof typed !== "string" || typed.length > LONGEST_TEXT) {
      const reason = `An indicator must be text of at most ${LONGEST_TEXT} characters.`;
      throw new GaugeError("indicator", reason, 'Give one indicator, such as "flatness | 0.05".');
    }
    const visible = typed.normalize("NFC").replace(/\p{Cf}|\p{Variation_Selector}/gu, "");
    this.shown = visible.replace(/\s/g, " ").replace(/\p{Cc}/gu, "�");
    this.text = LOOKALIKES.reduce((text, [from, to]) => text.replace(from, to), this.shown);
  }

  get rest(): string {
    return this.text.slice(this.position);
  }

  /** Moves past any spaces, and gives the position reached. */
  skipSpaces(): number {
    while (this.text[this.position] === " ") this.position++;
    return this.position;
  }

  atEnd(): boolean {
    return this.skipSpaces() === this.text.length;
  }

  /** Consumes `pattern` if it stands exactly at the cursor. */
  takeAdjacent(pattern: string, flags = "i"): RegExpExecArray | undefined {
    const match = anchored(pattern, flags).exec(this.rest) ?? undefined;
    this.position += match?.[0].length ?? 0;
    return match;
  }

  /** Consumes `pattern`, in any case, if it comes next. Otherwise the cursor stays. */
  take(pattern: string): RegExpExecArray | undefined {
    const before = this.position;
    this.skipSpaces();
    const match = this.takeAdjacent(pattern);
    if (!match) this.position = before;
    return match;
  }

  sees(pattern: string): boolean {
    return anchored(` *(?:${pattern})`, "i").test(this.rest);
  }

  takeNumber(): number | undefined {
    const match = this.take(NUMBER);
    return match && toNumber(match[0]);
  }

  /** `Ⓜ` or `(M)`, as a plain capital. */
  takeCircled(): string | undefined {
    const match = this.take(String.raw`([Ⓐ-Ⓩ])|\( *([A-Z]) *\)`);
    if (!match) return undefined;
    return match[1] ? uncircled(match[1].toUpperCase()) : match[2].toUpperCase();
  }

  since(start: number): Span {
    return { start, end: this.position };
  }

  /** The word, or else the one character, that comes next. */
  get nextWord(): string {
    return /^ *([\p{L}\p{N}.,_]+|.)/u.exec(this.rest)?.[1] ?? "";
  }

  /** Refuses the text, pointing at `span` or else at the next word. */
  fail(reason: string, remedy: string, span?: Span): never {
    const start = span?.start ?? this.skipSpaces();
    const excerpt = this.shown.slice(start, span?.end ?? start + this.nextWord.length).trim();
    const place = excerpt ? `At "${excerpt}" (column ${start + 1}) in` : "At the end of";
    throw new GaugeError("indicator", `${place} "${this.shown}": ${reason}`, remedy);
  }
}
