import { GaugeError } from "../model/errors.js";
import { checkSize, readBytes } from "./bytes.js";
import { delimitedTable } from "./delimited.js";
import { counted, quote, readingFile } from "./refusal.js";
import { readTable } from "./table.js";
import { decodeText } from "./text.js";
import type { InputSummary, ProbeFile, ReadOptions } from "./types.js";

export type { InputSummary, ProbeFile, ReadOptions };

/** Reads probe data in any of the formats in docs/input.md. `-` is standard input. */
export function readProbeFile(path: string, options: ReadOptions = {}): Promise<ProbeFile> {
  return readingFile(path === "-" ? "standard input" : path, async () =>
    parseProbeBytes(await readBytes(path), options),
  );
}

/** The same for a file's contents. They alone decide the format; `name` is for messages. */
export function readProbeBytes(bytes: Uint8Array, name: string, options: ReadOptions = {}): Promise<ProbeFile> {
  return readingFile(name, () => parseProbeBytes(bytes, options));
}

/** One line that says what was read. */
export function describeInput({ points, columns, format, notes }: InputSummary): string {
  const described = columns.map(({ name, heading, unit }) => {
    const renamed = heading !== undefined && !heading.toLowerCase().startsWith(name);
    return `${name} (${unit}${renamed ? `, from ${quote(heading)}` : ""})`;
  });
  return [`${counted(points, "point")} from ${format}: ${described.join(", ")}`, ...notes].join("; ");
}

async function parseProbeBytes(bytes: Uint8Array, options: ReadOptions): Promise<ProbeFile> {
  checkOptions(options);
  checkSize(bytes.length);
  return readTable(await delimitedTable(decodeText(bytes), options), options);
}

function checkOptions({ pitch, columns, decimal }: ReadOptions): void {
  if (pitch && !(pitch.length === 2 && pitch.every((step) => Number.isFinite(step) && step > 0)))
    throw new GaugeError("usage", "A grid's pitch must be two lengths above 0.", "Give --pitch X,Y in millimetres.");
  if (pitch && columns)
    throw new GaugeError("usage", "A grid of heights has no columns to name.", "Give --pitch or --columns, not both.");
  if (decimal !== undefined && decimal !== "point" && decimal !== "comma")
    throw new GaugeError("usage", `${quote(String(decimal))} is not a decimal mark.`, "Use point or comma.");
}
