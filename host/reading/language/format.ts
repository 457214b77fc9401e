// The canonical text of a specification: English words, decimal points, and the standard's order.
import type {
  DatumReference,
  DirectionFilter,
  Extent,
  Filter,
  FilterType,
  Specification,
} from "../../common/types/specification.js";
import { AUXILIARIES, circled, RELATIONS } from "./vocabulary.js";

/** Those that are present, with spaces between them. */
export function joinPresent(...texts: (string | false | undefined)[]): string {
  return texts.filter(Boolean).join(" ");
}

function typesOf({ longWavePass, shortWavePass, harmonic }: DirectionFilter): FilterType[] {
  if (harmonic !== undefined) return ["F"];
  return [longWavePass?.type, shortWavePass?.type].filter((type) => type !== undefined);
}

/** All that follows the direction's first type symbol. */
function formatIndices({ longWavePass: long, shortWavePass: short, harmonic }: DirectionFilter): string {
  if (harmonic !== undefined) return `${harmonic}`;
  if (long?.type === "H" && !short) return "0";
  const secondType = long && short && long.type !== short.type ? `${short.type}-` : "";
  return `${long?.index ?? ""}-${secondType}${short?.index ?? ""}`;
}

export function formatFilter(filter: Filter): string {
  const oneType = filter.length === 1 || new Set(filter.flatMap(typesOf)).size === 1;
  return filter.map((pass, order) => (order > 0 && oneType ? "" : typesOf(pass)[0]) + formatIndices(pass)).join("×");
}

export function formatExtent(extent: Extent): string {
  switch (extent.kind) {
    case "length":
      return `${extent.lengthMm}`;
    case "rectangle":
      return `${extent.lengthMm}×${extent.widthMm}`;
    case "circle":
      return `⌀${extent.diameterMm}`;
    case "angle":
      return `${extent.angleDeg}°`;
    case "length-angle":
      return `${extent.lengthMm}×${extent.angleDeg}°`;
    case "angle-angle":
      return `${extent.angleDeg}°×${extent.secondAngleDeg}°`;
  }
}

function signed(value: number): string {
  return value < 0 ? `${value}` : `+${value}`;
}

/** The indicator's second compartment. */
export function formatZone(spec: Specification): string {
  const { endToleranceMm, extent, zoneOffset, projected } = spec;
  const shape = { width: "", diameter: "⌀", sphere: "S⌀" }[spec.zoneShape];
  const width = endToleranceMm === undefined ? `${spec.toleranceMm}` : `${spec.toleranceMm}-${endToleranceMm}`;
  return joinPresent(
    shape + width + (extent ? `/${formatExtent(extent)}` : ""),
    spec.combination,
    zoneOffset &&
      `UZ${signed(zoneOffset.startMm)}${zoneOffset.endMm === undefined ? "" : `:${signed(zoneOffset.endMm)}`}`,
    spec.offsetFree && "OZ",
    spec.angleFree && "VA",
    spec.orientationOnly && "><",
    spec.filter && formatFilter(spec.filter),
    spec.associatedFeature && circled(spec.associatedFeature),
    spec.derived && "Ⓐ",
    projected && `Ⓟ${projected.toMm ?? ""}${projected.fromMm ? `-${projected.fromMm}` : ""}`,
    (spec.association ?? "") + (spec.parameter ?? ""),
    spec.material && circled(spec.material),
    spec.reciprocity && "Ⓡ",
    spec.freeState && "Ⓕ",
  );
}

export function formatDatum({ letters, material }: DatumReference): string {
  return joinPresent(letters.join("-"), material && circled(material));
}

/** What a drawing writes above the indicator. */
export function formatNotes(spec: Specification): string {
  return joinPresent(
    spec.featureCount !== undefined && `${spec.featureCount}×`,
    spec.united && "UF",
    spec.between?.join("↔"),
    spec.coverage?.replace("-", " "),
    spec.anyCrossSection && "ACS",
    spec.lineElement && "LE",
    spec.notConvex && "NC",
    spec.threadDiameter,
  );
}

/** Text that `parseSpecification` reads back to the same specification. */
export function formatSpecification(spec: Specification): string {
  const indicator = [spec.characteristic, formatZone(spec), ...spec.datums.map(formatDatum)].join(" | ");
  const indicators = AUXILIARIES.map(({ key, word }) => {
    if (!spec[key]) return undefined;
    const { relation, datum, angleDeg } = spec[key];
    return `[${joinPresent(word, RELATIONS[relation][0], datum, angleDeg !== undefined && `${angleDeg}°`)}]`;
  });
  return joinPresent(formatNotes(spec), indicator, ...indicators);
}
