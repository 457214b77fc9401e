// What each element may hold, taken on its own. Ready-made objects come from untyped code too, so nothing is assumed.
import type { DirectionFilter, Filter, Specification } from "../../common/types/specification.js";
import type { Element } from "./draft.js";
import { suggestion } from "./suggest.js";
import {
  ASSOCIATED_FEATURES,
  ASSOCIATIONS,
  AUXILIARIES,
  CHARACTERISTICS,
  FILTERS,
  MODIFIER_WORDS,
  NAME,
  PARAMETERS,
  THREAD_DIAMETERS,
} from "./vocabulary.js";

export interface Fault {
  element: Element;
  reason: string;
  remedy: string;
}

type Test = (value: unknown) => boolean;

const LARGEST = 1e6;
const WHOLE_NAME = new RegExp(`^${NAME}$`);

const isSigned: Test = (value) => typeof value === "number" && Math.abs(value) <= LARGEST;
const isSize: Test = (value) => isSigned(value) && Number(value) >= 0;
const isPositive: Test = (value) => isSize(value) && value !== 0;
const isAngle: Test = (value) => isPositive(value) && Number(value) <= 360;
const isName: Test = (value) => typeof value === "string" && WHOLE_NAME.test(value);
const isDatumName: Test = (value) =>
  isName(value) && value === String(value).toUpperCase() && !MODIFIER_WORDS.includes(value as string);

function oneOf(values: readonly unknown[]): Test {
  return (value) => values.includes(value);
}

function optional(test: Test): Test {
  return (value) => value === undefined || test(value);
}

function listOf(test: Test, fewest: number, most: number): Test {
  return (value) => Array.isArray(value) && value.length >= fewest && value.length <= most && [...value].every(test);
}

/** An object with these fields and no others. */
function fields(tests: Record<string, Test>): Test {
  return (value) =>
    typeof value === "object" &&
    value !== null &&
    Object.keys(value).every((key) => Object.hasOwn(tests, key)) &&
    Object.entries(tests).every(([key, test]) => test((value as Record<string, unknown>)[key]));
}

const EXTENTS = Object.entries<Record<string, Test>>({
  length: { lengthMm: isPositive },
  rectangle: { lengthMm: isPositive, widthMm: isPositive },
  circle: { diameterMm: isPositive },
  angle: { angleDeg: isAngle },
  "length-angle": { lengthMm: isPositive, angleDeg: isAngle },
  "angle-angle": { angleDeg: isAngle, secondAngleDeg: isAngle },
}).map(([kind, sizes]) => fields({ kind: oneOf([kind]), ...sizes }));

const isStage = optional(fields({ type: oneOf(Object.keys(FILTERS)), index: isSize }));
const isDirection = fields({ longWavePass: isStage, shortWavePass: isStage, harmonic: optional(isSize) });
const isMaterial = oneOf(["M", "L"]);

function choice(values: string[]): [Test, string] {
  return [oneOf(values), `this element is one of ${values.join(", ")}`];
}

const FLAG: [Test, string] = [oneOf([true]), "this element is either true or absent"];

function auxiliary({ word, noun, relations }: (typeof AUXILIARIES)[number]): [Test, string] {
  const angleDeg = optional((value) => isPositive(value) && Number(value) < 180);
  return [
    fields({ relation: oneOf(relations), datum: isDatumName, angleDeg }),
    `the ${word} ${noun} takes one of the relations ${relations.join(", ")}, a datum, and any angle between 0° and 180°`,
  ];
}

const ELEMENTS: Record<Element, [Test, string]> = {
  characteristic: choice(Object.keys(CHARACTERISTICS)),
  zoneShape: choice(["width", "diameter", "sphere"]),
  toleranceMm: [isSize, `a tolerance is from 0 to ${LARGEST} mm`],
  endToleranceMm: [isPositive, `a variable zone's second tolerance is above 0 and at most ${LARGEST} mm`],
  extent: [
    (value) => EXTENTS.some((test) => test(value)),
    `a restricted extent is above 0, and at most ${LARGEST} mm or 360°`,
  ],
  combination: choice(["CZ", "SZ"]),
  zoneOffset: [fields({ startMm: isSigned, endMm: optional(isSigned) }), `an offset is within ±${LARGEST} mm`],
  offsetFree: FLAG,
  angleFree: FLAG,
  orientationOnly: FLAG,
  filter: [listOf(isDirection, 1, 2), `a filter has one or two directions, with indices up to ${LARGEST}`],
  associatedFeature: choice(Object.keys(ASSOCIATED_FEATURES)),
  derived: FLAG,
  projected: [fields({ fromMm: isSize, toMm: optional(isSize) }), `a projected length is at most ${LARGEST} mm`],
  association: choice(Object.keys(ASSOCIATIONS)),
  parameter: choice(Object.keys(PARAMETERS)),
  material: [isMaterial, "a material requirement is M or L"],
  reciprocity: FLAG,
  freeState: FLAG,
  datums: [
    listOf(fields({ letters: listOf(isDatumName, 1, Infinity), material: optional(isMaterial) }), 0, 3),
    "a datum system has at most three compartments, of capital letters that are not a modifier such as CZ",
  ],
  intersectionPlane: auxiliary(AUXILIARIES[0]),
  orientationPlane: auxiliary(AUXILIARIES[1]),
  directionFeature: auxiliary(AUXILIARIES[2]),
  collectionPlane: auxiliary(AUXILIARIES[3]),
  featureCount: [(value) => isPositive(value) && Number.isInteger(value), `a count is a whole number, 1 to ${LARGEST}`],
  united: FLAG,
  between: [listOf(isName, 2, 2), '"between" takes the names of two points'],
  coverage: choice(["all-around", "all-over"]),
  anyCrossSection: FLAG,
  lineElement: FLAG,
  notConvex: FLAG,
  threadDiameter: choice(Object.keys(THREAD_DIAMETERS)),
};

const REQUIRED: Element[] = ["characteristic", "zoneShape", "toleranceMm", "datums"];

function directionFault({ longWavePass, shortWavePass, harmonic }: DirectionFilter): [string, string] | undefined {
  const stages = [longWavePass, shortWavePass].filter((stage) => stage !== undefined);
  if ((harmonic === undefined) === (stages.length === 0))
    return ["each direction has either one harmonic or its passes.", "Give one of the two."];
  if (stages.some(({ type, index }) => type === "H" && index !== 0))
    return ["the only hull that is defined is the convex one, with index 0.", "Write H0."];
  if (harmonic === 0 || stages.some(({ type, index }) => type !== "H" && index === 0))
    return ["a nesting index (cut-off) must be above 0.", "For no filter, leave the filter out."];
  if (!longWavePass || longWavePass.type !== shortWavePass?.type) return undefined;
  if (FILTERS[longWavePass.type].size)
    return ["a morphological filter takes one nesting index, not a band.", "Remove the second index."];
  if (longWavePass.index === shortWavePass.index)
    return ["a band needs two different nesting indices.", "For one harmonic alone, write it as in F3."];
  return undefined;
}

export function findFilterFault(filter: Filter): Fault | undefined {
  const [test, expected] = ELEMENTS.filter;
  const found = test(filter) ? filter.map(directionFault).find(Boolean) : [`${expected}.`, "Correct it."];
  return found && { element: "filter", reason: found[0], remedy: found[1] };
}

/** The first element that is unknown, missing or out of its range. */
export function findValueFault(spec: Specification): Fault | undefined {
  for (const element of new Set([...REQUIRED, ...(Object.keys(spec) as Element[])])) {
    if (!Object.hasOwn(ELEMENTS, element))
      return {
        element,
        reason: "no such element exists.",
        remedy: suggestion(element, Object.keys(ELEMENTS), "Remove it."),
      };
    const [test, expected] = ELEMENTS[element];
    const absent = spec[element] === undefined && !REQUIRED.includes(element);
    if (!absent && !test(spec[element])) return { element, reason: `${expected}.`, remedy: "Correct it." };
  }
  return spec.filter && findFilterFault(spec.filter);
}
