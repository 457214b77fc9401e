import type { DirectionFilter, Filter, FilterType } from "../../common/types/specification.js";
import { NUMBER, type Scanner, toNumber, WORD_END } from "./scanner.js";
import { FILTERS } from "./vocabulary.js";

const TYPE = `(?:${Object.keys(FILTERS).join("|")})`;
const INDEX_FOLLOWS = String.raw`(?=-?[.,]?\d)`;
// An X with no index after it is the maximum inscribed association, as in G50-X.
const NEXT_DIRECTION = `(?: *× *| +x +| *x|X)(?=[A-Za-z]{0,2}${INDEX_FOLLOWS})`;

function readType(scanner: Scanner): FilterType | undefined {
  return scanner.takeAdjacent(TYPE + INDEX_FOLLOWS)?.[0].toUpperCase() as FilterType | undefined;
}

function readDirection(scanner: Scanner, type: FilterType, start: number): DirectionFilter {
  const indices = scanner.takeAdjacent(`(${NUMBER})?(-)?(${NUMBER})?`) ?? [];
  const [, long, dash, short] = indices as (string | undefined)[];
  if (long === undefined) {
    if (short === undefined) scanner.fail("this is not a filter.", "Write a type and an index, such as G50-.");
    if (scanner.sees(`${TYPE}${NUMBER}-`))
      scanner.fail("in a band the long-wave pass comes first.", "Swap the two filters, as in G150-S-15.");
    return { shortWavePass: { type, index: toNumber(short) } };
  }
  const longWavePass = { type, index: toNumber(long) };
  if (!dash) {
    if (type === "F") return { harmonic: longWavePass.index };
    if (FILTERS[type].size) return { longWavePass };
    const remedy = `Write ${type}${long}- for a long-wave pass or ${type}-${long} for a short-wave pass.`;
    scanner.fail("a dash must say which side of the cut-off is kept.", remedy, scanner.since(start));
  }
  if (short !== undefined) return { longWavePass, shortWavePass: { type, index: toNumber(short) } };
  const other = scanner.take(`(${TYPE})-(${NUMBER})`);
  if (!other) return { longWavePass };
  return { longWavePass, shortWavePass: { type: other[1].toUpperCase() as FilterType, index: toNumber(other[2]) } };
}

/** Reads `G50-`, `G-15`, `G150-15`, `G150-S-15`, `F3`, `H0` or `G8-×15-`, if one comes next. */
export function readFilter(scanner: Scanner): Filter | undefined {
  const start = scanner.skipSpaces();
  const type = readType(scanner);
  if (!type) {
    // A bare G is the least-squares association.
    const bare = scanner.sees(`G${WORD_END}(?!-| +${NUMBER} *-)`) ? undefined : scanner.take(TYPE + WORD_END);
    if (!bare) return undefined;
    const symbol = bare[0].toUpperCase();
    const remedy = `Write it with no space, as in ${symbol === "H" ? "H0" : `${symbol}50-`}.${symbol === "F" ? " The free state is Ⓕ or (F)." : ""}`;
    scanner.fail("a filter's type must be followed by its nesting index (cut-off).", remedy, scanner.since(start));
  }
  const first = readDirection(scanner, type, start);
  if (!scanner.takeAdjacent(NEXT_DIRECTION, "")) return [first];
  const secondStart = scanner.position;
  const secondType = readType(scanner);
  if (!secondType && (first.shortWavePass?.type ?? type) !== type)
    scanner.fail("after a band of two types, the second direction must name its own.", `Put ${type} before it.`);
  return [first, readDirection(scanner, secondType ?? type, secondStart)];
}
