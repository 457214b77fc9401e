// Writes one reply packet for the board to send.
import {
  CHECK_MARK,
  CRC_DIGITS,
  DIGIT_BITS,
  DIGIT_MASK,
  DIGIT_MORE,
  DIGIT_ZERO,
  LINE_END,
  MAX_WORD_DIGITS,
  REPLY_MARK,
} from "../../protocol/wire";
import { MAX_RESULT_WORDS } from "../limits";
import { CRC_START, crcDigit, crcStep } from "./crc";

const HEADER_WORDS = 4;
const MARK_BYTES = 4;

export const output = memory.data((MAX_RESULT_WORDS + HEADER_WORDS) * MAX_WORD_DIGITS + CRC_DIGITS + MARK_BYTES);
let length = 0;
let remainder: u32 = 0;

function writeByte(byte: u32): void {
  store<u8>(output + length++, byte);
  remainder = crcStep(remainder, byte);
}

export function writeWord(word: u32): void {
  for (; word > <u32>DIGIT_MASK; word >>= DIGIT_BITS) writeByte(DIGIT_ZERO + DIGIT_MORE + (word & DIGIT_MASK));
  writeByte(DIGIT_ZERO + word);
}

export function openReply(op: i32, job: u32, ticket: u32, nextStep: u32, status: i32): void {
  length = 0;
  remainder = CRC_START;
  writeByte(REPLY_MARK);
  writeByte(op);
  writeWord(job);
  writeWord(ticket);
  writeWord(nextStep);
  writeWord(status);
}

export function closeReply(): void {
  const crc = ~remainder;
  writeByte(CHECK_MARK);
  for (let place = 0; place < CRC_DIGITS; place++) writeByte(crcDigit(crc, place));
  writeByte(LINE_END);
}

/** The length of the reply that waits at `output`, once. */
export function takeReply(): i32 {
  const taken = length;
  length = 0;
  return taken;
}
