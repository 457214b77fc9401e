// An indicator's text to a Specification. docs/indicators.md gives the syntax.
import type { Characteristic, DatumReference, Filter, Specification } from "../../common/types/specification.js";
import { Draft } from "./draft.js";
import { readFilter } from "./read-filter.js";
import { readAuxiliary, readNote } from "./read-notes.js";
import { readModifier, readZone } from "./read-zone.js";
import { findFault } from "./rules.js";
import { Scanner } from "./scanner.js";
import { foldWord, nearestWord, suggestion } from "./suggest.js";
import { findFilterFault } from "./values.js";
import { ASSOCIATIONS, CHARACTERISTICS, MODIFIER_WORDS, NAME } from "./vocabulary.js";

const EXAMPLE = 'An indicator reads like "roundness | 0.005 G50-" or "position | ⌀0.1 (M) | A | B".';
const CHARACTERISTIC_NAMES = Object.entries(CHARACTERISTICS).flatMap(([characteristic, { names }]) =>
  [characteristic, ...names].map((name) => ({ name, characteristic: characteristic as Characteristic })),
);

function bareName(name: string): string {
  return foldWord(name).replace(/[ '_-]/g, "");
}

/** The longest symbol or name that comes next, and whether it was a symbol. */
function readCharacteristic(scanner: Scanner): [Characteristic, boolean] {
  const start = scanner.skipSpaces();
  for (const length of [2, 1])
    for (const [characteristic, { symbols }] of Object.entries(CHARACTERISTICS))
      if (symbols.some((symbol) => symbol.length === length && scanner.take(symbol)))
        return [characteristic as Characteristic, true];

  // Where the first bar is left out, the words may run on into the zone's shape.
  const phrase = (/^\p{L}+(?:[ '_-]+\p{L}+)*/u.exec(scanner.rest)?.[0] ?? "").replace(/ +(?:S|(?:S *)?dia\w*)$/i, "");
  const known = CHARACTERISTIC_NAMES.find(({ name }) => bareName(name) === bareName(phrase));
  if (known) {
    scanner.position += phrase.length;
    return [known.characteristic, false];
  }
  if (scanner.atEnd()) scanner.fail("the characteristic is missing.", EXAMPLE);
  const names = CHARACTERISTIC_NAMES.map(({ name }) => name);
  const listed = `Begin with one of ${Object.keys(CHARACTERISTICS).join(", ")}, or its symbol.`;
  const remedy = suggestion(phrase, names, suggestion(scanner.nextWord, names, listed));
  const span = phrase ? { start, end: start + phrase.length } : undefined;
  return scanner.fail("this is not a geometrical characteristic.", remedy, span);
}

function readDatumModifier(scanner: Scanner): DatumReference["material"] {
  const start = scanner.skipSpaces();
  const letter = scanner.takeCircled() ?? scanner.take("><")?.[0];
  if (letter === undefined || letter === "M" || letter === "L") return letter;
  const remedy = "If it concerns the toleranced feature, put it after the tolerance.";
  return scanner.fail("only Ⓜ and Ⓛ are supported after a datum letter.", remedy, scanner.since(start));
}

/** Reads `A`, `A Ⓜ`, `A-B`, `(A-B) Ⓜ` or `AⓂ-BⓂ`. */
function readDatum(scanner: Scanner): DatumReference {
  const start = scanner.skipSpaces();
  const bracketed = scanner.take(String.raw`\((?= *${NAME} *-)`);
  const letters: string[] = [];
  const materials: DatumReference["material"][] = [];
  do {
    const name = scanner.take(NAME) ?? scanner.fail("a datum letter is missing.", "Write it as in A, B Ⓜ or A-B.");
    letters.push(name[0].toUpperCase());
    materials.push(readDatumModifier(scanner));
  } while (scanner.take("[-—]"));
  if (bracketed && !scanner.take(String.raw`\)`)) scanner.fail('a closing ")" is missing.', "Write it as in (A-B) Ⓜ.");
  const material = materials.pop() ?? (bracketed && readDatumModifier(scanner));
  if (materials.some((other) => other !== undefined && other !== material)) {
    const reason = "the features of a common datum must share one material requirement.";
    scanner.fail(reason, "Write it once, at the end, as in A-B Ⓜ.", scanner.since(start));
  }
  return material ? { letters, material } : { letters };
}

function readDatums(draft: Draft): void {
  const { scanner } = draft;
  const datums: DatumReference[] = [];
  const start = scanner.position + (/^ *\| */.exec(scanner.rest)?.[0].length ?? 0);
  // A bar may also close the indicator.
  while (scanner.take(String.raw`\|`) && !scanner.atEnd() && !readNote(draft) && !readAuxiliary(draft))
    datums.push(readDatum(scanner));
  draft.set("datums", datums, start);
}

function refuseLeftover({ scanner, values }: Draft): never {
  const word = scanner.nextWord;
  const reason = "this is not an element that can stand here.";
  const material = /^([ML])(?:M[CR])?$/i.exec(word)?.[1].toUpperCase();
  if (material) scanner.fail(reason, `A material requirement is a circled letter: type (${material}).`);
  if (values.datums?.length && MODIFIER_WORDS.includes(word.toUpperCase()))
    scanner.fail(reason, "Put it after the tolerance, before the datums.");
  if (/^[a-z]$/i.test(word)) scanner.fail(reason, `A datum needs a compartment of its own: write "| ${word}".`);
  const known = [...MODIFIER_WORDS, ...Object.keys(ASSOCIATIONS), "all around", "all over", "between", "common zone"];
  const nearest = /^\p{L}/u.test(word) && (nearestWord(scanner.rest, known) ?? nearestWord(word, known));
  return scanner.fail(reason, nearest && nearest !== word ? `Did you mean "${nearest}"?` : EXAMPLE);
}

/** Reads a tolerance indicator and holds it to the standard's rules. Throws a GaugeError with code "indicator". */
export function parseSpecification(text: string): Specification {
  const scanner = new Scanner(text);
  const draft = new Draft(scanner);
  while (readNote(draft));
  scanner.take(String.raw`\|`);
  const start = scanner.skipSpaces();
  const [characteristic, bySymbol] = readCharacteristic(scanner);
  draft.set("characteristic", characteristic, start);
  scanner.take(String.raw`\|`);
  readZone(draft);
  while (readNote(draft) || readModifier(draft));
  readDatums(draft);
  while (readNote(draft) || readAuxiliary(draft));
  if (!scanner.atEnd()) refuseLeftover(draft);

  const spec = draft.values as Specification;
  if (characteristic === "coaxiality" || characteristic === "concentricity") {
    // Their zone can only be round, so a ⌀ that was left out is understood. The two share one symbol.
    if (spec.zoneShape === "width") spec.zoneShape = "diameter";
    if (bySymbol && (spec.anyCrossSection || spec.zoneShape === "sphere")) spec.characteristic = "concentricity";
  }
  const fault = findFault(spec);
  if (fault) scanner.fail(fault.reason, fault.remedy, draft.spans[fault.element]);
  return spec;
}

/** Reads a filter on its own, such as a drawing's default. */
export function parseFilter(text: string): Filter {
  const scanner: Scanner = new Scanner(text);
  const start = scanner.skipSpaces();
  const filter = readFilter(scanner);
  if (!filter || !scanner.atEnd()) scanner.fail("this is not a filter.", "Write it as in G50-, S0.8- or G8-x15-.");
  const fault = findFilterFault(filter);
  if (fault) scanner.fail(fault.reason, fault.remedy, scanner.since(start));
  return filter;
}
