import fc from "fast-check";
import { findFault } from "../../../host/reading/language/rules.js";
import { CHARACTERISTICS, FILTERS } from "../../../host/reading/language/vocabulary.js";
import type { Specification } from "../../../host/common/types/specification.js";

const { constant, constantFrom, oneof, tuple } = fc;
const record = (fields, requiredKeys?) => fc.record(fields, { requiredKeys, noNullPrototype: true });
const size = oneof(
  fc.integer({ min: 1, max: 9999 }).map((n) => n / 100),
  fc.double({ min: 1e-9, max: 170, noNaN: true }),
);
const signed = oneof(
  size,
  size.map((n) => -n),
);
const flag = constant(true);
const letter = constantFrom("A", "B", "C", "G", "M", "P", "X", "AA", "D1");
const stage = record({ type: constantFrom(...Object.keys(FILTERS)), index: size }).map((stage) =>
  stage.type === "H" ? { type: "H", index: 0 } : stage,
);
const direction = oneof(record({ harmonic: size }), record({ longWavePass: stage, shortWavePass: stage }, []));
const auxiliary = oneof(
  record({ relation: constantFrom("parallel", "perpendicular", "including", "runout"), datum: letter }),
  record({ relation: constant("angled"), datum: letter, angleDeg: size }),
);
const datum = record({ letters: fc.array(letter, { minLength: 1, maxLength: 2 }), material: constantFrom("M", "L") }, [
  "letters",
]);
const point = constantFrom("J", "K", "x", "start", "P1", "LE");

export const optionalElements = {
  endToleranceMm: size,
  extent: oneof(
    record({ kind: constant("length"), lengthMm: size }),
    record({ kind: constant("rectangle"), lengthMm: size, widthMm: size }),
    record({ kind: constant("circle"), diameterMm: size }),
    record({ kind: constant("angle"), angleDeg: size }),
    record({ kind: constant("length-angle"), lengthMm: size, angleDeg: size }),
    record({ kind: constant("angle-angle"), angleDeg: size, secondAngleDeg: size }),
  ),
  combination: constantFrom("CZ", "SZ"),
  zoneOffset: record({ startMm: signed, endMm: signed }, ["startMm"]),
  offsetFree: flag,
  angleFree: flag,
  orientationOnly: flag,
  filter: fc.array(direction, { minLength: 1, maxLength: 2 }),
  derived: flag,
  projected: oneof(constant({ fromMm: 0 }), record({ fromMm: oneof(constant(0), size), toMm: size })),
  material: constantFrom("M", "L"),
  associatedFeature: constantFrom("C", "G", "N", "T", "X"),
  association: constantFrom("C", "CE", "CI", "G", "GE", "GI", "N", "X"),
  parameter: constantFrom("T", "P", "V", "Q"),
  reciprocity: flag,
  freeState: flag,
  coverage: constantFrom("all-around", "all-over"),
  intersectionPlane: auxiliary,
  orientationPlane: auxiliary,
  directionFeature: auxiliary,
  collectionPlane: auxiliary,
  featureCount: fc.integer({ min: 1, max: 99 }),
  united: flag,
  between: tuple(point, point),
  anyCrossSection: flag,
  lineElement: flag,
  notConvex: flag,
  threadDiameter: constantFrom("LD", "MD", "PD"),
};

const bare = record({
  characteristic: constantFrom(...Object.keys(CHARACTERISTICS)),
  zoneShape: constantFrom("width", "width", "diameter", "sphere"),
  toleranceMm: size,
  datums: oneof(constant([]), fc.array(datum, { minLength: 1, maxLength: 3 })),
}).filter((spec) => !findFault(spec));

/** Any specification that the rules allow: a bare one, with each of some random elements that suits it. */
export const anySpecification = tuple(bare, record(optionalElements, [])).map(
  ([spec, extras]) =>
    Object.entries(extras).reduce(
      (kept, [key, value]) => (findFault({ ...kept, [key]: value }) ? kept : { ...kept, [key]: value }),
      spec,
    ) as Specification,
);
