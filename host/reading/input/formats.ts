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

/** Each suits only some formats. One that would have no effect shows that the file is not the one that was meant. */
const LAYOUT_FLAGS = { columns: "--columns", pitch: "--pitch", sheet: "--sheet", pointSet: "--point-set" };
type LayoutOption = keyof typeof LAYOUT_FLAGS;

interface Format {
  /** As a message names such a file. */
  kind: string;
  recognises(bytes: Uint8Array): boolean;
  takes?: LayoutOption[];
  read(bytes: Uint8Array, options: ReadOptions): Promise<ProbeFile>;
}

/** The first that recognises a file reads it. */
const FORMATS: Format[] = [
  {
    kind: "a workbook",
    recognises: (bytes) => startsWith(bytes, "PK\x03\x04"),
    takes: ["columns", "pitch", "sheet"],
    read: async (bytes, options) =>
      readTable((await import("./readers/workbook.js")).workbookTable(bytes, options), options),
  },
  {
    kind: "a PLY file",
    recognises: (bytes) => /^ply/i.test(surfaceSignature(bytes) ?? ""),
    read: async (bytes, options) => (await import("./readers/ply.js")).readPly(bytes, options),
  },
  {
    kind: "an SDF file",
    recognises: (bytes) => surfaceSignature(bytes) !== undefined,
    read: async (bytes, options) =>
      (await import("./readers/sdf.js")).readSdf(bytes, surfaceSignature(bytes)!, options),
  },
  {
    kind: "an .smd profile",
    recognises: (bytes) => /^ISO[ _-]?5436[^\r\n]*[\s\0]+(PRF|SUR)\b/i.test(openingText(bytes)),
    read: async (bytes, options) => (await import("./readers/smd.js")).readSmd(bytes, options),
  },
  {
    kind: "a QIF or other XML file",
    recognises: (bytes) => /^<(\?xml|!--|!doctype|html|(\w+:)?QIFDocument)/i.test(openingText(bytes)),
    takes: ["pointSet"],
    async read(bytes, options) {
      const text = decodeText(bytes);
      if (!text.includes("QIFDocument")) refuse("this is XML or HTML, but not a QIF document", AS_CSV);
      return (await import("./readers/qif.js")).readQif(text, options);
    },
  },
  {
    kind: "a text file",
    recognises: () => true,
    takes: ["columns", "pitch"],
    read: async (bytes, options) => readTable(await delimitedTable(bytes, options), options),
  },
];

export async function parseProbeBytes(bytes: Uint8Array, options: ReadOptions): Promise<ProbeFile> {
  checkOptions(options);
  checkSize(bytes.length);
  for (const [signature, kind] of Object.entries(UNREAD_SIGNATURES))
    if (startsWith(bytes, signature)) refuse(`this is ${kind}, which is not read`, AS_CSV);
  const { kind, takes = [], read } = FORMATS.find((format) => format.recognises(bytes))!;
  for (const [name, flag] of Object.entries(LAYOUT_FLAGS) as [LayoutOption, string][])
    if (options[name] !== undefined && !takes.includes(name))
      refuse(`${flag} does not apply to ${kind}`, "Leave it out.");
  return read(bytes, options);
}

/** The opening of a PLY or an SDF file. */
export function surfaceSignature(bytes: Uint8Array): string | undefined {
  const signature = /^(ply(?=\s+(format|comment|obj_info)\s)|[ab](ISO|BCR)-\d\.\d)/i;
  // Binary numbers can make the first bytes look like UTF-16.
  return (signature.exec(String.fromCharCode(...bytes.subarray(0, 32))) ?? signature.exec(openingText(bytes)))?.[0];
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
