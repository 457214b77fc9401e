// Which elements may be combined, whatever the feature. What depends on the feature is refused when it is evaluated.
import { GaugeError } from "../../common/errors.js";
import type { Characteristic, Filter, Specification } from "../../common/types/specification.js";
import type { Element } from "./draft.js";
import { type Fault, findValueFault } from "./values.js";
import { AUXILIARIES, FORM, LOCATION, ORIENTATION, PARAMETERS, PROFILE, RUNOUT } from "./vocabulary.js";

const SURFACES: Characteristic[] = ["flatness", "cylindricity", "surface-profile", "total-runout"];
const MEDIAN: Characteristic[] = ["straightness", "flatness", ...ORIENTATION, ...LOCATION];
const ROUND_ZONES: Characteristic[] = ["position", "concentricity", "coaxiality"];

function fault(element: Element, reason: string, remedy = "Remove it."): Fault {
  return { element, reason, remedy };
}

/** Whether a filter leaves a feature where it is, as one must under a datum. */
export function keepsLocation(filter: Filter): boolean {
  return filter.every(({ shortWavePass, harmonic }) => shortWavePass === undefined && harmonic === undefined);
}

function* datumFaults(spec: Specification): Generator<Fault> {
  const { characteristic, datums } = spec;
  if (datums.length > 0 && FORM.includes(characteristic))
    yield fault("datums", `${characteristic} is a form tolerance, which takes no datum (ISO 1101, Table 2).`);
  if (datums.length === 0 && ![...FORM, ...PROFILE, "position"].includes(characteristic))
    yield fault("characteristic", `${characteristic} needs a datum (ISO 1101, Table 2).`, 'Add one, as in "| A".');
  // One letter twice, as in P-P, is a pattern.
  const compartments = datums.map(({ letters }) => letters.toSorted().join());
  if (
    new Set(compartments).size < datums.length ||
    datums.some(({ letters }) => new Set(letters).size < letters.length && letters.length > 2)
  )
    yield fault("datums", "a datum is named twice.", "Give each datum feature its own letter, and name it once.");
  if (RUNOUT.includes(characteristic) && datums.some(({ material }) => material))
    yield fault("datums", "a run-out's datum takes no material requirement (ISO 2692).", "Remove the Ⓜ or Ⓛ.");
}

function* zoneFaults(spec: Specification): Generator<Fault> {
  const { characteristic, zoneShape, extent } = spec;
  const shapes = {
    width: !["concentricity", "coaxiality"].includes(characteristic),
    diameter: [...ROUND_ZONES, ...ORIENTATION, "straightness", "line-profile"].includes(characteristic),
    sphere: ROUND_ZONES.includes(characteristic),
  };
  if (!shapes[zoneShape]) {
    const remedy = zoneShape === "width" ? "Make it a diameter." : `Remove the ${zoneShape === "sphere" ? "S⌀" : "⌀"}.`;
    yield fault("zoneShape", `the zone of ${characteristic} cannot have this shape (ISO 1101, clause 17).`, remedy);
  }
  if (spec.toleranceMm === 0 && !spec.material)
    yield fault("toleranceMm", "a tolerance of 0 is possible only with Ⓜ or Ⓛ (ISO 2692).", "Give a value above 0.");
  const isArea = extent && extent.kind !== "length" && extent.kind !== "angle";
  if (isArea && ["straightness", "roundness", "line-profile", "circular-runout"].includes(characteristic))
    yield fault("extent", `${characteristic} applies to lines, which have no area.`, "Give one length or one angle.");
  if (extent?.kind === "angle" && characteristic === "straightness")
    yield fault("extent", "a straight line has no angular extent.", "Give a length, as in /100.");

  const hasOffsets = [...PROFILE, "position"].includes(characteristic) && zoneShape === "width";
  const offsets = { zoneOffset: "UZ", offsetFree: "OZ", angleFree: "VA" };
  for (const [element, symbol] of Object.entries(offsets) as [Element, string][])
    if (spec[element] && !hasOffsets)
      yield fault(element, `${symbol} is for a profile or a position whose zone is a width (ISO 1101, 8.2.2.1).`);
  if (spec.orientationOnly && (spec.datums.length === 0 || ![...PROFILE, ...LOCATION].includes(characteristic)))
    yield fault("orientationOnly", ">< needs a zone that datums would otherwise locate (ISO 1101, 8.2.2.1.4.3).");
}

function* featureFaults(spec: Specification): Generator<Fault> {
  const { characteristic, projected } = spec;
  if (spec.filter && spec.datums.length > 0 && !keepsLocation(spec.filter)) {
    const reason = "a short-wave pass, a band or one harmonic is for form only, without datums (ISO 1101, 8.2.2.2.1).";
    yield fault("filter", reason, "Use a long-wave pass, such as G50-.");
  }
  if (spec.associatedFeature) {
    const subject = "an associated toleranced feature";
    const clause = "(ISO 1101, 8.2.2.2.2).";
    if (spec.datums.length === 0) {
      const remedy = "To choose the reference feature of a form tolerance, write the letter without its circle.";
      yield fault("associatedFeature", `${subject} needs a specification with a datum ${clause}`, remedy);
    }
    const rivals = { association: "an association", parameter: "a parameter", material: "a material requirement" };
    for (const [element, name] of Object.entries(rivals) as [Element, string][])
      if (spec[element]) yield fault(element, `${name} cannot go with ${subject} ${clause}`, "Remove one of the two.");
  }
  if (spec.derived && [...RUNOUT, "cylindricity"].includes(characteristic))
    yield fault("derived", `${characteristic} applies to the surface itself, not to a median feature.`);
  if (projected && ![...ORIENTATION, ...LOCATION].includes(characteristic))
    yield fault("projected", "Ⓟ is for orientation and location tolerances (ISO 1101, clause 12).");
  if (projected && (projected.toMm === undefined ? projected.fromMm !== 0 : projected.toMm <= projected.fromMm))
    yield fault("projected", "a projected zone must end beyond its start.", "Give the far end first, as in Ⓟ32-7.");
}

function* characteristicFaults(spec: Specification): Generator<Fault> {
  const { characteristic, association = "C", parameter = "T" } = spec;
  const unconstrained = association === "C" || association === "G";
  const onOneSide = parameter === "P" || parameter === "V";
  if (onOneSide && !unconstrained) {
    const reason = `peak height and valley depth are defined only for the associations C and G (ISO 1101, 8.2.2.3.2).`;
    yield fault("parameter", reason, `For the ${PARAMETERS[parameter]}, write C${parameter} or G${parameter}.`);
  }
  if ((association === "N" || association === "X") && ["straightness", "flatness"].includes(characteristic))
    yield fault("association", "N and X need a feature of linear size (ISO 1101, 8.2.2.3.1).", "Use C or G.");
  if ((spec.zoneShape !== "width" || spec.derived) && (onOneSide || /^.[EI]$/.test(association)))
    yield fault(onOneSide ? "parameter" : "association", "a median feature has no inside or outside of the material.");
  if (spec.material && !MEDIAN.includes(characteristic))
    yield fault("material", `a material requirement needs a median feature, which ${characteristic} lacks (ISO 2692).`);
  if (spec.material && (association !== "C" || parameter !== "T"))
    yield fault("material", "a material requirement is a boundary, with no association or parameter (ISO 2692).");
  if (spec.reciprocity && !spec.material)
    yield fault("reciprocity", "Ⓡ only adds to a material requirement (ISO 2692).", "Put Ⓜ or Ⓛ before it.");
}

function* noteFaults(spec: Specification): Generator<Fault> {
  const { characteristic, between } = spec;
  if (spec.orientationPlane && spec.directionFeature)
    yield fault("directionFeature", "an orientation plane and a direction feature exclude each other (ISO 1101, 8.3).");
  for (const { key } of AUXILIARIES)
    if (spec[key] && (spec[key].relation === "angled") !== (spec[key].angleDeg !== undefined))
      yield fault(key, "the relation ∠, and only that, takes an angle.", "Write it as in ∠ A 30° or ∥ A.");
  if (spec.orientationPlane && spec.zoneShape === "sphere")
    yield fault("orientationPlane", "a spherical zone has no orientation.");
  if (spec.directionFeature && spec.zoneShape !== "width")
    yield fault("directionFeature", "a direction feature turns a zone's width, and a round zone has none.");
  if (spec.collectionPlane && spec.coverage !== "all-around")
    yield fault("collectionPlane", 'a collection plane serves "all around" (ISO 1101, 3.6).', 'Add "all around".');
  if (between && spec.coverage)
    yield fault("between", '"between" cannot go with "all around" or "all over".', "Remove one of the two.");
  if (between && between[0] === between[1]) yield fault("between", '"between" needs two points.', "Name both ends.");
  for (const element of ["anyCrossSection", "lineElement"] as const)
    if (spec[element] && SURFACES.includes(characteristic))
      yield fault(element, `${characteristic} applies to a whole surface, not to its lines or sections.`);
  if (spec.lineElement && spec.zoneShape !== "width")
    yield fault("lineElement", "LE means the lines of a surface, whose zone is a width.");
}

/** The first rule that a specification breaks. */
export function findFault(spec: Specification): Fault | undefined {
  const groups = [datumFaults, zoneFaults, featureFaults, characteristicFaults, noteFaults];
  return findValueFault(spec) ?? groups.flatMap((faults) => [...faults(spec)])[0];
}

/** Holds a ready-made specification to the same rules as a parsed one. Throws a GaugeError with code "indicator". */
export function checkSpecification(spec: Specification): void {
  if (typeof spec !== "object" || spec === null)
    throw new GaugeError("indicator", "A specification must be text or an object.", 'Try "flatness | 0.05".');
  const found = findFault(spec);
  if (found)
    throw new GaugeError("indicator", `At "${found.element}" in the specification: ${found.reason}`, found.remedy);
}
