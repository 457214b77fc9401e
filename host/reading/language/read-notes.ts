// What stands outside the indicator: notes, and the plane and feature indicators.
import type { Auxiliary, Specification } from "../../common/types/specification.js";
import type { Draft, Element } from "./draft.js";
import { NUMBER, type Scanner, toNumber, WORD_END } from "./scanner.js";
import { foldWord, suggestion } from "./suggest.js";
import { AUXILIARIES, NAME, RELATIONS } from "./vocabulary.js";

export const DEGREES = `(?:°|deg(?:rees)?${WORD_END})`;
export const COUNT = String.raw`(\d+) *(?:×|x${WORD_END})`;

const NOTES: { [Key in Element]: [string, Key, Specification[Key]] }[Element][] = [
  ["UF", "united", true],
  ["ACS", "anyCrossSection", true],
  ["LE", "lineElement", true],
  ["NC", "notConvex", true],
  ["LD", "threadDiameter", "LD"],
  ["MD", "threadDiameter", "MD"],
  ["PD", "threadDiameter", "PD"],
  ["all[ -]*around|tout +autour", "coverage", "all-around"],
  ["all[ -]*over", "coverage", "all-over"],
  ["(?:common|combined)[ -]*zone|zone +commune", "combination", "CZ"],
  ["separate[ -]*zones", "combination", "SZ"],
];

/** Reads one note, if one comes next. */
export function readNote(draft: Draft): boolean {
  const { scanner } = draft;
  const start = scanner.skipSpaces();
  const between =
    scanner.take(`(${NAME}) *(?:↔|⟷|<-+>|→|->) *(${NAME})`) ??
    scanner.take(`(?:between|entre) +(${NAME}) +(?:(?:and|et) +)?(${NAME})`);
  if (between) return draft.set("between", [between[1], between[2]], start);
  const count = scanner.take(COUNT);
  if (count) return draft.set("featureCount", Number(count[1]), start);
  const note = NOTES.find((entry) => scanner.take(`(?:${entry?.[0]})${WORD_END}(?![0-9_])`));
  return note !== undefined && draft.set(note[1], note[2], start);
}

function readRelation(scanner: Scanner): Auxiliary["relation"] {
  const start = scanner.skipSpaces();
  const typed = scanner.take(String.raw`//|[A-Za-zÀ-ÿ-]+|[^\] ]`)?.[0] ?? "";
  for (const [relation, spellings] of Object.entries(RELATIONS))
    if (spellings.map(foldWord).includes(foldWord(typed))) return relation as Auxiliary["relation"];
  const known = Object.keys(RELATIONS);
  const remedy = suggestion(typed, known, `Use one of ${known.join(", ")}, or its symbol.`);
  return scanner.fail("this is not a relation to a datum.", remedy, scanner.since(start));
}

/** Reads one indicator such as `[direction ∠ C 30°]`, if one comes next. */
export function readAuxiliary(draft: Draft): boolean {
  const scanner: Scanner = draft.scanner;
  const start = scanner.skipSpaces();
  if (!scanner.take(String.raw`\[`)) return false;
  const kind = AUXILIARIES.find(({ word, noun }) => scanner.take(`${word}(?:[ -]+${noun})?${WORD_END}`));
  if (!kind) {
    const words = AUXILIARIES.map(({ word }) => word);
    const otherwise = `Begin with ${words.join(", ")}. The datum modifiers of ISO 5459, such as [PL], are not supported.`;
    scanner.fail("this is not a plane or feature indicator.", suggestion(scanner.nextWord, words, otherwise));
  }
  scanner.take("[|:]");
  const relation = readRelation(scanner);
  scanner.take(String.raw`\||to +`);
  const example = `Write it as in [${kind.word} ∥ A] or [${kind.word} ∠ A 30°].`;
  const datum = scanner.take(NAME)?.[0].toUpperCase() ?? scanner.fail("a datum letter is missing.", example);
  const angle = scanner.take(`(${NUMBER}) *${DEGREES}?`);
  if (!scanner.take(String.raw`\]`)) scanner.fail('a closing "]" should follow the one datum letter.', example);
  return draft.set(kind.key, { relation, datum, ...(angle && { angleDeg: toNumber(angle[1]) }) }, start);
}
