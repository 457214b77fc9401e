import { CRC_POLYNOMIAL } from "../../protocol/wire";

export const CRC_START: u32 = 0xffffffff;

/** The compiler keeps the first KiB free, so that it may fold additions into addresses. The table fills it exactly. */
const table: usize = 0;

export function initCrc(): void {
  for (let byte = 0; byte < 256; byte++) {
    let remainder = <u32>byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >> 1) ^ (remainder & 1 ? <u32>CRC_POLYNOMIAL : 0);
    store<u32>(byte << 2, remainder, table);
  }
}

/** The CRC is the complement of the last remainder. @inline */
export function crcStep(remainder: u32, byte: u32): u32 {
  return load<u32>(((remainder ^ byte) & 0xff) << 2, table) ^ (remainder >> 8);
}

/** The character for digit `place` of a CRC, the most significant first. */
export function crcDigit(crc: u32, place: i32): u32 {
  const nibble = (crc >> (28 - 4 * place)) & 15;
  return nibble + (nibble < 10 ? 0x30 : 0x37);
}
