import { GaugeError } from "../../common/errors.js";

const QUOTED_CHARACTERS = 40;

/** Refuses a file. `reason` has no full stop; `readingFile` puts the file's name before it. */
export function refuse(reason: string, remedy: string): never {
  throw new GaugeError("input", `${reason}.`, remedy);
}

/** Runs a reader, so that each of its refusals names the file. */
export async function readingFile<T>(name: string, read: () => T | Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof GaugeError) || error.code !== "input") throw error;
    throw new GaugeError("input", `${printable(name)}: ${error.reason}`, error.remedy);
  }
}

/** Text from a file as a message may show it: short, and without control codes for the terminal. */
export function quote(text: string): string {
  return `"${printable(text.slice(0, QUOTED_CHARACTERS))}${text.length > QUOTED_CHARACTERS ? "…" : ""}"`;
}

function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}]/gu, " ");
}

export function counted(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${count === 1 ? "" : "s"}`;
}

export function listed(items: string[], most = 8): string {
  return [...items.slice(0, most), ...(items.length > most ? ["…"] : [])].join(", ");
}
