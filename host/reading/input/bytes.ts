import { open } from "node:fs/promises";
import { MAX_FILE_BYTES } from "./limits.js";
import { refuse } from "./refusal.js";

const SYSTEM_FAULTS: Record<string, [string, string] | undefined> = {
  ENOENT: ["there is no such file", "Check its name and folder."],
  EISDIR: ["this is a folder", "Name a file in it."],
  EACCES: ["permission to read it is denied", "Check the file's permissions."],
  EBUSY: ["another program has the file locked", "Close it there and try again."],
};

export function checkSize(bytes: number, limitBytes = MAX_FILE_BYTES): void {
  if (bytes > limitBytes)
    refuse(`the file is larger than the limit of ${limitBytes / 1e6} MB`, "Export less, or split the file.");
}

/** A whole file, or standard input for `-`. No more than the limit is ever read. */
export async function readBytes(path: string, limitBytes = MAX_FILE_BYTES): Promise<Uint8Array> {
  try {
    if (path === "-") return await readStream(process.stdin, limitBytes);
    const file = await open(path);
    try {
      const status = await file.stat();
      if (!status.isFile()) return await readStream(file.createReadStream({ autoClose: false }), limitBytes);
      checkSize(status.size, limitBytes);
      return await file.readFile();
    } finally {
      await file.close();
    }
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "input") throw error;
    refuse(...(SYSTEM_FAULTS[code ?? ""] ?? [`the file cannot be read (${code})`, "Check the path and the drive."]));
  }
}

async function readStream(stream: AsyncIterable<Buffer>, limitBytes: number): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    checkSize((size += chunk.length), limitBytes);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The same bytes, not a copy. */
export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Whether the file opens with these bytes, each given as a character. */
export function startsWith(bytes: Uint8Array, signature: string): boolean {
  return [...signature].every((character, index) => bytes[index] === character.charCodeAt(0));
}
