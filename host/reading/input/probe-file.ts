import { readBytes } from "./bytes.js";
import { parseProbeBytes } from "./formats.js";
import { counted, quote, readingFile } from "./refusal.js";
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
