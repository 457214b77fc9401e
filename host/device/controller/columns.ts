// Columns of integers on their way to the controller.
import { CHECKSUM_FACTOR, MAX_WORD_DIGITS, Op } from "../../../protocol/wire.js";
import { Arguments, PACKET_OVERHEAD_BYTES, writeWord } from "../link/packets.js";
import type { RequestQueue } from "./requests.js";
import type { Quantised } from "./quantise.js";

export function openColumn(job: RequestQueue, id: number, capacity: number): void {
  job.send(Op.Column, new Arguments().words(id, capacity));
}

/** Sends `values` as the column's entries from `first` on, in lines that are each complete in themselves. */
export function sendValues(job: RequestQueue, id: number, first: number, values: Int32Array): void {
  const lineDigits = job.info.lineBytes - PACKET_OVERHEAD_BYTES;
  for (let index = 0; index < values.length;) {
    const digits = Buffer.allocUnsafe(Math.min(lineDigits, (values.length - index + 3) * MAX_WORD_DIGITS));
    const lastStart = digits.length - MAX_WORD_DIGITS;
    let length = writeWord(digits, writeWord(digits, 0, id), first + index);
    for (let previous = 0; index < values.length && length <= lastStart; index++) {
      const change = (values[index] - previous) | 0;
      length = writeWord(digits, length, (change << 1) ^ (change >> 31));
      previous = values[index];
    }
    job.sendDigits(Op.Data, digits.subarray(0, length));
  }
}

export function sealColumn(job: RequestQueue, id: number, { values, shift, originMm, stepMm, turns }: Quantised): void {
  let checksum = values.length;
  for (let i = 0; i < values.length; i++) checksum = Math.imul((checksum + values[i]) | 0, CHECKSUM_FACTOR);
  job.send(Op.Seal, new Arguments().words(id, values.length, checksum, shift).doubles(originMm, stepMm));
  if (turns) job.send(Op.Angles, new Arguments().words(id).doubles(turns.start, turns.spacing, turns.unit));
}
