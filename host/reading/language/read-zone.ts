// The indicator's second compartment: the zone, the toleranced feature and the characteristic.
import type { AssociatedFeature, Association, Extent, Parameter } from "../../common/types/specification.js";
import type { Draft } from "./draft.js";
import { readFilter } from "./read-filter.js";
import { COUNT, DEGREES } from "./read-notes.js";
import { NUMBER, type Scanner, toNumber, WORD_END } from "./scanner.js";
import { ASSOCIATED_FEATURES, ASSOCIATIONS, PARAMETERS } from "./vocabulary.js";

const DIAMETER = String.raw`(?:⌀|dia(?:meter)?(?:\.(?= ))?)`;
const ASSOCIATION = `(?:${Object.keys(ASSOCIATIONS).join("|")})`;
const PARAMETER = `[${Object.keys(PARAMETERS).join("")}]`;

function readExtent(scanner: Scanner): Extent {
  const missing = (): never =>
    scanner.fail("a restricted extent needs a size.", "Write it as in /100, /75×75, /⌀4 or /30°.");
  const readSide = (): [number, boolean] => [scanner.takeNumber() ?? missing(), scanner.take(DEGREES) !== undefined];
  if (scanner.take(DIAMETER)) return { kind: "circle", diameterMm: scanner.takeNumber() ?? missing() };
  const [first, firstIsAngle] = readSide();
  if (!scanner.take(String.raw`×|[x*](?= *[.,]?\d)`))
    return firstIsAngle ? { kind: "angle", angleDeg: first } : { kind: "length", lengthMm: first };
  const [second, secondIsAngle] = readSide();
  if (firstIsAngle && secondIsAngle) return { kind: "angle-angle", angleDeg: first, secondAngleDeg: second };
  if (firstIsAngle) return { kind: "length-angle", lengthMm: second, angleDeg: first };
  if (secondIsAngle) return { kind: "length-angle", lengthMm: first, angleDeg: second };
  return { kind: "rectangle", lengthMm: first, widthMm: second };
}

/** Reads the zone's shape, its width and its extent. */
export function readZone(draft: Draft): void {
  const scanner: Scanner = draft.scanner;
  let start = scanner.skipSpaces();
  const shape = scanner.take(`(S *)?${DIAMETER}`);
  draft.set("zoneShape", shape ? (shape[1] ? "sphere" : "diameter") : "width", start);

  start = scanner.skipSpaces();
  if (scanner.take(`(?:[-+±]|\\+/-) *${NUMBER}`))
    scanner.fail("a tolerance is the zone's whole width, with no sign.", "Remove the sign.", scanner.since(start));
  const width = scanner.takeNumber();
  if (width === undefined)
    scanner.fail("the tolerance is missing.", 'Give it in millimetres, as in "flatness | 0.05".');
  draft.set("toleranceMm", width, start);

  start = scanner.skipSpaces();
  const end = scanner.take(`- *(${NUMBER})`);
  if (end) draft.set("endToleranceMm", toNumber(end[1]), start);
  scanner.take(`mm${WORD_END}`);
  if (scanner.sees(`(?:[µμu]m|microns?|in(?:ch)?)${WORD_END}`))
    scanner.fail("an indicator's lengths are always millimetres.", "Convert the value: 5 µm is 0.005.");

  start = scanner.skipSpaces();
  if (scanner.take("/")) draft.set("extent", readExtent(scanner), start);
  scanner.take(`mm${WORD_END}`);
}

function readOffset(draft: Draft, start: number): true {
  const { scanner } = draft;
  const readSigned = (): number => {
    const match = scanner.take(`([-+]) *(${NUMBER})`);
    const remedy = "Write UZ+0.1 for out of the material, or UZ-0.1 for into it.";
    if (!match) return scanner.fail("UZ needs an offset with its sign.", remedy, scanner.since(start));
    return toNumber(match[1] + match[2]);
  };
  const startMm = readSigned();
  return draft.set("zoneOffset", scanner.take(":") ? { startMm, endMm: readSigned() } : { startMm }, start);
}

function readCircled(draft: Draft, letter: string, start: number): true {
  const { scanner } = draft;
  if (letter in ASSOCIATED_FEATURES) return draft.set("associatedFeature", letter as AssociatedFeature, start);
  if (letter === "M" || letter === "L") return draft.set("material", letter, start);
  if (letter === "A") return draft.set("derived", true, start);
  if (letter === "R") return draft.set("reciprocity", true, start);
  if (letter === "F") return draft.set("freeState", true, start);
  if (letter === "P") {
    const reach = scanner.sees(COUNT) ? undefined : scanner.take(`(${NUMBER})(?: *- *(${NUMBER}))?`);
    const projected = reach ? { fromMm: toNumber(reach[2] ?? "0"), toMm: toNumber(reach[1]) } : { fromMm: 0 };
    return draft.set("projected", projected, start);
  }
  const remedies: Record<string, string> = {
    E: "The envelope requirement belongs to a size: in a plan, write size: 25 h6 Ⓔ and add a check of that size.",
    U: "ASME's unequal zone is a different quantity from ISO's: write UZ and the offset of the zone's middle.",
  };
  const remedy = remedies[letter] ?? "The circled letters are A, C, F, G, L, M, N, P, R, T and X.";
  return scanner.fail("this circled letter is not part of an ISO 1101 indicator.", remedy, scanner.since(start));
}

/** Reads one of the elements that follow the tolerance, if one comes next. */
export function readModifier(draft: Draft): boolean {
  const { scanner } = draft;
  const start = scanner.skipSpaces();
  const letter = scanner.takeCircled();
  if (letter) return readCircled(draft, letter, start);
  if (scanner.take("><")) return draft.set("orientationOnly", true, start);

  const word = scanner.take(`(?:CZ|SZ|UZ|OZ|VA)${WORD_END}`)?.[0].toUpperCase();
  if (word === "CZ" || word === "SZ") return draft.set("combination", word, start);
  if (word === "UZ") return readOffset(draft, start);
  if (word) return draft.set(word === "OZ" ? "offsetFree" : "angleFree", true, start);

  const filter = readFilter(scanner);
  if (filter && draft.values.association) {
    const reason = "the filter must come before the association (ISO 1101, 8.2.2.3.1).";
    scanner.fail(reason, "Swap them, as in G50- N.", scanner.since(start));
  }
  if (filter) return draft.set("filter", filter, start);

  const association = scanner.take(`${ASSOCIATION}(?=${PARAMETER}?${WORD_END})`)?.[0].toUpperCase();
  if (association) return draft.set("association", association as Association, start);
  const parameter = scanner.take(PARAMETER + WORD_END)?.[0].toUpperCase();
  return parameter !== undefined && draft.set("parameter", parameter as Parameter, start);
}
