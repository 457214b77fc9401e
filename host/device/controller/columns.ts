// Columns of integers on their way to the controller.
import { CHECKSUM_FACTOR, DIGIT_BITS, DIGIT_MASK, DIGIT_ZERO, MAX_WORD_DIGITS, Op } from "../../../protocol/wire.js";
import { Arguments, PACKET_OVERHEAD_BYTES, writeWord } from "../link/packets.js";
import type { RequestQueue } from "./requests.js";
import type { Quantised } from "./quantise.js";

export function openColumn(job: RequestQueue, id: number, capacity: number): void {
  job.send(Op.Column, new Arguments().words(id, capacity));
}

/** Writes differences from `first` on until `digits` is nearly full. Returns the next index, and the digits' length. */
function writeChanges(digits: Uint8Array, at: number, values: Int32Array, first: number): [number, number] {
  // An imported constant would be looked up for every sample.
  const [zero, bits, mask] = [DIGIT_ZERO | 0, DIGIT_BITS | 0, DIGIT_MASK | 0];
  const lastStart = digits.length - MAX_WORD_DIGITS;
  let index = first;
  for (let previous = 0; index < values.length && at <= lastStart; index++) {
    const change = (values[index] - previous) | 0;
    const word = (change << 1) ^ (change >> 31);
    previous = values[index];
    const second = word >>> bits;
    const third = second >>> bits;
    if (third > mask) {
      at = writeWord(digits, at, word);
      continue;
    }
    // Noise makes a word's length a toss-up, so the short ones are written without a branch.
    const hasSecond = (0 - second) >>> 31;
    const hasThird = (0 - third) >>> 31;
    digits[at] = zero + (word & mask) + (hasSecond << bits);
    digits[at + 1] = zero + (second & mask) + (hasThird << bits);
    digits[at + 2] = zero + third;
    at += 1 + hasSecond + hasThird;
  }
  return [index, at];
}

/** Sends `values` as the column's entries from `first` on, in lines that are each complete in themselves. */
export function sendValues(job: RequestQueue, id: number, first: number, values: Int32Array): void {
  const lineDigits = job.info.lineBytes - PACKET_OVERHEAD_BYTES;
  for (let index = 0, length; index < values.length;) {
    const digits = Buffer.allocUnsafe(Math.min(lineDigits, (values.length - index + 3) * MAX_WORD_DIGITS));
    [index, length] = writeChanges(digits, writeWord(digits, writeWord(digits, 0, id), first + index), values, index);
    job.sendDigits(Op.Data, digits.subarray(0, length));
  }
}

function checksumOf(values: Int32Array): number {
  const factor = CHECKSUM_FACTOR | 0;
  let checksum = values.length | 0;
  for (let i = 0; i < values.length; i++) checksum = Math.imul((checksum + values[i]) | 0, factor);
  return checksum;
}

export function sealColumn(job: RequestQueue, id: number, { values, shift, originMm, stepMm, turns }: Quantised): void {
  job.send(Op.Seal, new Arguments().words(id, values.length, checksumOf(values), shift).doubles(originMm, stepMm));
  if (turns) job.send(Op.Angles, new Arguments().words(id).doubles(turns.start, turns.spacing, turns.unit));
}
