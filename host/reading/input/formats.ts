// Tells the formats of probe data apart by their contents, and loads only the reader that is needed.
import { GaugeError } from "../../common/errors.js";
import { checkSize, startsWith } from "./bytes.js";
import { delimitedTable } from "./delimited.js";
import { quote, refuse } from "./refusal.js";
import { readTable } from "./table.js";
import { decodeText, openingText } from "./text.js";
import type { ProbeFile, ReadOptions } from "./types.js";

const AS_CSV = "Save the points as CSV or .xlsx.";
const UNREAD_SIGNATURES = {
  "\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
  "\x1f\x8b": "a gzip archive",
  "%PDF": "a PDF document",
};

export async function parseProbeBytes(bytes: Uint8Array, options: ReadOptions): Promise<ProbeFile> {
  checkOptions(options);
  checkSize(bytes.length);
  for (const [signature, kind] of Object.entries(UNREAD_SIGNATURES))
    if (startsWith(bytes, signature)) refuse(`this is ${kind}, which is not read`, AS_CSV);
  if (startsWith(bytes, "PK\x03\x04")) {
    rejectOptions(options, "a workbook", ["pointSet"]);
    return readTable((await import("./workbook.js")).workbookTable(bytes, options), options);
  }
  const signature = surfaceSignature(bytes);
  if (signature) {
    const isPly = /^ply/i.test(signature);
    rejectOptions(options, isPly ? "a PLY file" : "an SDF file", ["columns", "pitch", "sheet", "pointSet"]);
    if (isPly) return (await import("./ply.js")).readPly(bytes, options);
    return (await import("./sdf.js")).readSdf(bytes, signature, options);
  }
  const opening = openingText(bytes);
  if (/^ISO[ _-]?5436[^\r\n]*[\s\0]+(PRF|SUR)\b/i.test(opening)) {
    rejectOptions(options, "an .smd profile", ["columns", "pitch", "sheet", "pointSet"]);
    return (await import("./smd.js")).readSmd(bytes, options);
  }
  if (/^<(\?xml|!--|!doctype|html|(\w+:)?QIFDocument)/i.test(opening)) {
    const text = decodeText(bytes);
    if (!text.includes("QIFDocument")) refuse("this is XML or HTML, but not a QIF document", AS_CSV);
    rejectOptions(options, "a QIF file", ["columns", "pitch", "sheet"]);
    return (await import("./qif.js")).readQif(text, options);
  }
  rejectOptions(options, "a text file", ["sheet", "pointSet"]);
  return readTable(await delimitedTable(bytes, options), options);
}

/** The opening of a PLY or an SDF file. */
export function surfaceSignature(bytes: Uint8Array): string | undefined {
  const signature = /^(ply(?=\s+(format|comment|obj_info)\s)|[ab](ISO|BCR)-\d\.\d)/i;
  // Binary numbers can make the first bytes look like UTF-16.
  return (signature.exec(String.fromCharCode(...bytes.subarray(0, 32))) ?? signature.exec(openingText(bytes)))?.[0];
}

/** An option that would have no effect shows that the file is not the one that was meant. */
function rejectOptions(options: ReadOptions, kind: string, names: (keyof ReadOptions)[]): void {
  const given = names.find((name) => options[name] !== undefined);
  if (given) refuse(`--${given.replace("Set", "-set")} does not apply to ${kind}`, "Leave it out.");
}

function checkOptions({ pitch, columns, decimal }: ReadOptions): void {
  if (pitch && !(pitch.length === 2 && pitch.every((step) => Number.isFinite(step) && step > 0)))
    throw new GaugeError("usage", "A grid's pitch must be two lengths above 0.", "Give --pitch X,Y in millimetres.");
  if (pitch && columns && !/^(_,)*z$/i.test(columns.map((name) => name.trim()).join()))
    throw new GaugeError(
      "usage",
      "A grid of heights has no columns to name.",
      "Leave out --pitch or --columns. With --pitch, --columns is z, or _,z to skip a column of labels.",
    );
  if (decimal !== undefined && decimal !== "point" && decimal !== "comma")
    throw new GaugeError("usage", `${quote(String(decimal))} is not a decimal mark.`, "Use point or comma.");
}
