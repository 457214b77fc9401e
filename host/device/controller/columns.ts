// Columns of integers on their way to the controller.
import { CHECKSUM_FACTOR, DIGIT_BITS, MAX_WORD_DIGITS, Op } from "../../../protocol/wire.js";
import { Arguments, PACKET_OVERHEAD_BYTES, writeWord } from "../link/packets.js";
import type { RequestQueue } from "./requests.js";
import type { Quantised } from "./quantise.js";

export function openColumn(job: RequestQueue, id: number, capacity: number): void {
  job.send(Op.Column, new Arguments().words(id, capacity));
}

/** The digits of each word of up to two, and in the top byte their count. Noise makes that count a toss-up, and so a slow branch. */
function tabulateShortWords(): Int32Array {
  const digits = Buffer.alloc(2);
  return new Int32Array(1 << (2 * DIGIT_BITS)).map(
    (_, word) => (writeWord(digits, 0, word) << 24) | (digits[1] << 8) | digits[0],
  );
}

const SHORT_WORDS = tabulateShortWords();

/** Writes differences from `first` on until `digits` is nearly full. Returns the next index, and the digits' length. */
function writeChanges(digits: Uint8Array, at: number, values: Int32Array, first: number): [number, number] {
  const view = new DataView(digits.buffer, digits.byteOffset, digits.length);
  const [shortWords, count, lastStart] = [SHORT_WORDS, values.length, digits.length - MAX_WORD_DIGITS];
  let index = first;
  for (let previous = 0; index < count && at <= lastStart; index++) {
    const value = values[index];
    const change = (value - previous) | 0;
    const word = (change << 1) ^ (change >> 31);
    previous = value;
    if (word >= 0 && word < shortWords.length) {
      const entry = shortWords[word];
      view.setInt32(at, entry, true);
      at = (at + (entry >> 24)) | 0;
    } else at = writeWord(digits, at, word);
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
