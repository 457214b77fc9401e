// The header of an ISO 25178-71 surface data file, or of its forerunner from the BCR. Its scales are in metres.
import { NUMBER_TYPES, type NumberType, viewOf } from "../binary-numbers.js";
import { MAX_LINE_CHARACTERS } from "../limits.js";
import { checkPointCount } from "../number-list.js";
import { parsePlain, requireInRange } from "../numbers.js";
import { quote, refuse } from "../refusal.js";
import { METRE } from "../units.js";

export interface SdfHeader {
  /** Points in a profile, along x. */
  width: number;
  profiles: number;
  pitchMm: [number, number];
  /** What a stored 1 stands for. */
  heightStepMm: number;
  type: NumberType;
  /** The whole number that stands for a point that was not measured. */
  missingMark?: number;
  /** In bytes or characters. */
  dataStart: number;
}

export const EXPORT_SDF_AGAIN = "Copy or export the SDF file again.";
const { int8, uint8, int16, uint16, int32, uint32, float32, float64 } = NUMBER_TYPES;
/** By DataType. */
const TYPES: NumberType[] = [uint8, uint16, uint32, float32, int8, int16, int32, float64];
/** After the version, the maker and two dates. */
const FIRST_NUMBER_BYTE = 8 + 10 + 12 + 12;

export function binarySdfHeader(bytes: Uint8Array, version: string): SdfHeader {
  const countType = version === "ISO-2.0" ? uint32 : uint16;
  const layout: [string, NumberType][] = [
    ["numpoints", countType],
    ["numprofiles", countType],
    ...["xscale", "yscale", "zscale", "zresolution"].map((name): [string, NumberType] => [name, float64]),
    ...["compression", "datatype", "checktype"].map((name): [string, NumberType] => [name, uint8]),
  ];
  const fields = new Map<string, string>();
  let at = FIRST_NUMBER_BYTE;
  for (const [name, type] of layout) {
    if (at + type.bytes > bytes.length) refuse("the SDF file is cut short in its header", EXPORT_SDF_AGAIN);
    fields.set(name, String(type.read(viewOf(bytes), at, true)));
    at += type.bytes;
  }
  return headerOf(fields, version, at);
}

export function asciiSdfHeader(text: string, version: string): SdfHeader {
  const end = /^[ \t]*\*/m.exec(text.slice(0, MAX_LINE_CHARACTERS));
  if (!end) refuse("the SDF header does not end with *, so the file is cut short or damaged", EXPORT_SDF_AGAIN);
  const fields = new Map<string, string>();
  for (const [, name, value] of text.slice(0, end.index).matchAll(/^[ \t]*(\w+)[ \t]*=([^;\r\n]*)/gm)) {
    if (fields.has(name.toLowerCase())) refuse(`the SDF header gives ${quote(name)} twice`, EXPORT_SDF_AGAIN);
    fields.set(name.toLowerCase(), value.trim());
  }
  return headerOf(fields, version, end.index + end[0].length);
}

function headerOf(fields: Map<string, string>, version: string, dataStart: number): SdfHeader {
  const field = (name: string, parse: (text: string) => number): number => {
    const text = fields.get(name.toLowerCase()) ?? refuse(`the SDF header lacks ${name}`, EXPORT_SDF_AGAIN);
    const value = parse(text);
    if (!Number.isFinite(value)) refuse(`the SDF header's ${name} cannot be ${quote(text)}`, EXPORT_SDF_AGAIN);
    return value;
  };
  const count = (text: string): number => (/^\+?0*[1-9]\d*$/.test(text) ? Number(text) : NaN);
  const scaleMm = (text: string): number => {
    const valueMm = parsePlain(text, ".", METRE);
    return valueMm > 0 ? valueMm : NaN;
  };
  for (const name of ["Compression", "CheckType"])
    if (!/^(0+|null|none)$/i.test(fields.get(name.toLowerCase()) ?? "0"))
      refuse(`an SDF file with a ${name} other than 0 is not read`, "Export it without compression or checksum.");

  const [width, profiles] = [field("NumPoints", count), field("NumProfiles", count)];
  checkPointCount(width * profiles);
  // A lone profile has no spacing across it.
  const pitchMm: [number, number] = [field("Xscale", scaleMm), profiles > 1 ? field("Yscale", scaleMm) : 0];
  requireInRange(Math.max(pitchMm[0] * (width - 1), pitchMm[1] * (profiles - 1)), "the surface's size");
  const type = TYPES[field("DataType", (text) => (/^[0-7]$/.test(text) ? Number(text) : NaN))];
  // ISO marks with a signed type's least value, and the BCR with any type's greatest.
  const missingMark = version.startsWith("BCR") ? type.limits?.[1] : type.limits?.[0] || undefined;
  return { width, profiles, pitchMm, heightStepMm: field("Zscale", scaleMm), type, missingMark, dataStart };
}
