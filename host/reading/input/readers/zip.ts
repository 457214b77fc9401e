// The little of ZIP that a workbook needs, on Node's zlib. Unlike the small ZIP libraries, it stops inflating at the
// declared size and checks each part's CRC: a damaged digit must not pass for a reading.
import { crc32, inflateRawSync } from "node:zlib";
import { bufferOf } from "../bytes.js";
import { refuse } from "../refusal.js";

export interface ZipEntry {
  /** Unpacked bytes. */
  size: number;
  unpack(): Buffer;
}

const END = "PK\x05\x06";
const END_64 = "PK\x06\x06";
const ENTRY = "PK\x01\x02";
const SEE_64 = 0xffffffff;
const STORED = 0;
const MOST_ENTRIES = 65_535;

/** The archive's parts, by their names in lower case. */
export function zipEntries(bytes: Uint8Array): Map<string, ZipEntry> {
  const zip = bufferOf(bytes);
  return unlessDamaged(() => {
    const entries = new Map<string, ZipEntry>();
    let at = zip.readUInt32LE(find(zip, END) + 16);
    if (at === SEE_64) at = Number(zip.readBigUInt64LE(find(zip, END_64) + 48));
    while (zip.toString("latin1", at, at + 4) === ENTRY && entries.size < MOST_ENTRIES) {
      const nameEnd = at + 46 + zip.readUInt16LE(at + 28);
      const extra = zip.subarray(nameEnd, nameEnd + zip.readUInt16LE(at + 30));
      entries.set(
        zip
          .toString("utf8", at + 46, nameEnd)
          .replaceAll("\\", "/")
          .toLowerCase(),
        entryAt(zip, at, extra),
      );
      at = nameEnd + extra.length + zip.readUInt16LE(at + 32);
    }
    return entries;
  });
}

function find(zip: Buffer, signature: string): number {
  const at = zip.lastIndexOf(signature, undefined, "latin1");
  if (at < 0) throw new RangeError("no directory");
  return at;
}

function entryAt(zip: Buffer, at: number, extra: Buffer): ZipEntry {
  // Fields too large for 32 bits follow in this order, in the extra field of type 1.
  let wide = 0;
  const [size, packedSize, header] = [24, 20, 42].map((field) => {
    const value = zip.readUInt32LE(at + field);
    if (value !== SEE_64) return value;
    let start = 0;
    while (extra.readUInt16LE(start) !== 1) start += 4 + extra.readUInt16LE(start + 2);
    return Number(extra.readBigUInt64LE(start + 4 + 8 * wide++));
  });
  const unpack = (): Buffer => {
    const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
    const packed = zip.subarray(start, start + packedSize);
    const room = { maxOutputLength: size + 1, chunkSize: size + 64 };
    const part = zip.readUInt16LE(at + 10) === STORED ? packed : inflateRawSync(packed, room);
    if (part.length !== size || crc32(part) !== zip.readUInt32LE(at + 16)) throw new RangeError("wrong checksum");
    return part;
  };
  return { size, unpack: () => unlessDamaged(unpack) };
}

function unlessDamaged<T>(read: () => T): T {
  try {
    return read();
  } catch {
    refuse("the workbook is damaged or cut short", "Save or copy it again.");
  }
}
