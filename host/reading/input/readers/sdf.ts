// ISO 25178-71 surface data files: a header, the heights profile by profile, and a trailer of free text.
import { series } from "../../../common/geometry/series.js";
import { viewOf } from "../binary-numbers.js";
import { checkAgreement, givenUnit } from "../column-units.js";
import { NumberList } from "../number-list.js";
import { parsePlain, requireInRange } from "../numbers.js";
import { counted, quote, refuse } from "../refusal.js";
import { EXPORT_SDF_AGAIN, type SdfHeader, asciiSdfHeader, binarySdfHeader } from "./sdf-header.js";
import { decodeText, wordsOf } from "../text.js";
import type { ProbeFile, ReadOptions } from "../types.js";
import { METRE } from "../units.js";

/** The ends of the floating-point types, which mark a point that was not measured. */
const LEAST_FLOAT_MARK = 3.4e38;
/** Tab, line feed, carriage return and Ctrl-Z. */
const TEXT_CODES = [9, 10, 13, 26];
const VERSIONS = ["ISO-1.0", "ISO-2.0", "BCR-1.0"];

/** `signature` is the file's first word, such as aISO-1.0, where a is for ASCII and b for binary. */
export function readSdf(bytes: Uint8Array, signature: string, options: ReadOptions): ProbeFile {
  const version = signature.slice(1).toUpperCase();
  if (!VERSIONS.includes(version))
    refuse(`SDF version ${quote(version)} is not read`, `Export it as one of ${VERSIONS.join(", ")}.`);
  checkAgreement([METRE], givenUnit("length", options));
  if (/^b/i.test(signature)) {
    const header = binarySdfHeader(bytes, version);
    return surfaceOf(header, binaryValues(bytes, header), "binary SDF");
  }
  const text = decodeText(bytes);
  const header = asciiSdfHeader(text, version);
  return surfaceOf(header, asciiValues(text, header), "ASCII SDF");
}

function refuseCount({ width, profiles }: SdfHeader, fault: string): never {
  refuse(`the SDF header announces ${width} × ${profiles} heights, but ${fault}`, EXPORT_SDF_AGAIN);
}

function binaryValues(bytes: Uint8Array, header: SdfHeader): Float64Array {
  const { width, profiles, type, dataStart } = header;
  const end = dataStart + width * profiles * type.bytes;
  if (end > bytes.length) refuseCount(header, "the file is cut short");
  if (!mayBeText(bytes.subarray(end))) refuseCount(header, "more data follows them");
  const view = viewOf(bytes);
  return series(width * profiles, (index) => type.read(view, dataStart + index * type.bytes, true));
}

/** Text has no control codes, and runs of zero bytes only at its end. */
function mayBeText(bytes: Uint8Array): boolean {
  return bytes.every(
    (byte, at) =>
      byte === 0 || ((byte >= 32 || TEXT_CODES.includes(byte)) && (bytes[at - 1] !== 0 || bytes[at - 2] !== 0)),
  );
}

function asciiValues(text: string, header: SdfHeader): Float64Array {
  const count = header.width * header.profiles;
  const linesAbove = text.slice(0, header.dataStart).split(/\r\n?|\n/).length - 1;
  const values = new NumberList();
  let commentLine = 0;
  let ended = /\s/.test(text.at(-1)!);
  for (const { word, line } of wordsOf(text.slice(header.dataStart))) {
    if (word[0] === ";") commentLine = line;
    if (line === commentLine) continue;
    if (word[0] === "*") {
      ended = true;
      break;
    }
    if (values.length === count) refuseCount(header, `line ${linesAbove + line} has more`);
    const value = parsePlain(word, ".");
    if (Number.isNaN(value) && !/^(bad|[+-]?nan)$/i.test(word))
      refuse(`line ${linesAbove + line}: ${quote(word)} is not a number`, EXPORT_SDF_AGAIN);
    values.push(value);
  }
  if (values.length < count) refuseCount(header, `the file has ${values.length}`);
  if (!ended) refuse("the SDF file seems cut short: no * follows its heights", EXPORT_SDF_AGAIN);
  return values.toArray();
}

function surfaceOf(header: SdfHeader, values: Float64Array, format: string): ProbeFile {
  const { width, profiles, pitchMm, heightStepMm, missingMark } = header;
  const [x, y, z] = [new NumberList(), new NumberList(), new NumberList()];
  values.forEach((value, index) => {
    if (!(Math.abs(value) < LEAST_FLOAT_MARK) || value === missingMark) return;
    x.push((index % width) * pitchMm[0]);
    y.push(Math.floor(index / width) * pitchMm[1]);
    z.push(requireInRange(value * heightStepMm, `height ${index + 1}`));
  });
  if (z.length === 0) refuse("there are no data points: every height is marked as not measured", "Measure again.");
  const missing = values.length - z.length;
  return {
    data: { x: x.toArray(), y: y.toArray(), z: z.toArray() },
    summary: {
      points: z.length,
      columns: (["x", "y", "z"] as const).map((name) => ({ name, unit: METRE.symbol })),
      format,
      notes: [
        `a grid of ${width} × ${profiles} heights, ${pitchMm[0]} × ${pitchMm[1]} mm apart`,
        ...(missing > 0 ? [`${counted(missing, "point")} marked as not measured, and left out`] : []),
      ],
    },
  };
}
