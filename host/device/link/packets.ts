// The host's side of the wire format: numbers to digits, digits to numbers, and packets with their CRC. No I/O.
import { crc32 } from "node:zlib";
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
  REQUEST_MARK,
  type Op,
  type Status,
} from "../../../protocol/wire.js";

/** The most that a packet adds to its arguments: two marks, the letter, three words, the CRC and the line's end. */
export const PACKET_OVERHEAD_BYTES = 4 + 3 * MAX_WORD_DIGITS + CRC_DIGITS;

const HEX_DIGITS = "0123456789ABCDEF";
const MARK = String.fromCharCode(REPLY_MARK);
const LAST_LETTER = "~".charCodeAt(0);
/** A reply's job, ticket, next step and status. */
const HEAD_WORDS = 4;
const bits = new DataView(new ArrayBuffer(8));

/** A nonzero number of 30 bits, for boot ids and job tags. */
export function randomTag(): number {
  return 1 + Math.floor(Math.random() * (2 ** 30 - 1));
}

/** Writes a 32-bit word at `at` and returns the position after it. */
export function writeWord(target: Uint8Array, at: number, word: number): number {
  for (; word >>> DIGIT_BITS !== 0; word >>>= DIGIT_BITS) target[at++] = DIGIT_ZERO + DIGIT_MORE + (word & DIGIT_MASK);
  target[at] = DIGIT_ZERO + word;
  return at + 1;
}

const crcDigit = (crc: number, place: number): number => HEX_DIGITS.charCodeAt((crc >>> (28 - 4 * place)) & 15);
const digitsIn = (word: number): number => (((31 - Math.clz32(word | 1)) / DIGIT_BITS) | 0) + 1;

/** A request's arguments. */
export class Arguments {
  private readonly list: number[] = [];

  words(...values: (number | boolean)[]): this {
    for (const value of values) this.list.push(Number(value));
    return this;
  }

  doubles(...values: number[]): this {
    for (const value of values) {
      bits.setFloat64(0, value);
      this.list.push(bits.getUint32(0), bits.getUint32(4));
    }
    return this;
  }

  encode(): Uint8Array {
    const digits = Buffer.allocUnsafe(this.list.reduce((count, word) => count + digitsIn(word), 0));
    this.list.reduce((at, word) => writeWord(digits, at, word), 0);
    return digits;
  }
}

export function encodeRequest(op: Op, job: number, ticket: number, step: number, digits: Uint8Array): Buffer {
  const unusedDigits = 3 * MAX_WORD_DIGITS - digitsIn(job) - digitsIn(ticket) - digitsIn(step);
  const packet = Buffer.allocUnsafe(PACKET_OVERHEAD_BYTES - unusedDigits + digits.length);
  packet[0] = REQUEST_MARK;
  packet[1] = op;
  let length = writeWord(packet, writeWord(packet, writeWord(packet, 2, job), ticket), step);
  packet.set(digits, length);
  length += digits.length;
  const crc = crc32(packet.subarray(0, length));
  packet[length++] = CHECK_MARK;
  for (let place = 0; place < CRC_DIGITS; place++) packet[length++] = crcDigit(crc, place);
  packet[length] = LINE_END;
  return packet;
}

/** A reply that passed its CRC but ends before its results do. */
export class ShortReply extends Error {}

/** Reads a reply's results in order. */
export class Results {
  constructor(
    private readonly list: readonly number[],
    private next = 0,
  ) {}

  get remaining(): number {
    return this.list.length - this.next;
  }

  word(): number {
    if (this.remaining === 0) throw new ShortReply();
    return this.list[this.next++];
  }

  signed(): number {
    const word = this.word();
    return (word >>> 1) ^ -(word & 1);
  }

  double(): number {
    bits.setUint32(0, this.word());
    bits.setUint32(4, this.word());
    const value = bits.getFloat64(0);
    if (!Number.isFinite(value)) throw new ShortReply();
    return value;
  }
}

export interface Reply {
  op: Op;
  job: number;
  ticket: number;
  nextStep: number;
  status: Status;
  results: Results;
}

/** The packet that ends this line, or nothing if the line is log text or damaged. The line is Latin-1. */
export function decodeReply(line: string): Reply | undefined {
  const start = line.includes(MARK, 1) ? line.lastIndexOf(MARK) : 0;
  const end = line.endsWith("\r") ? line.length - 1 : line.length;
  const bodyEnd = end - CRC_DIGITS - 1;
  const op = line.charCodeAt(start + 1);
  const isFramed = line.charCodeAt(start) === REPLY_MARK && line.charCodeAt(bodyEnd) === CHECK_MARK;
  if (!isFramed || !(op >= DIGIT_ZERO && op <= LAST_LETTER)) return undefined;
  const words: number[] = [];
  let word = 0;
  let digits = 0;
  for (let at = start + 2; at < bodyEnd; at++) {
    const digit = line.charCodeAt(at) - DIGIT_ZERO;
    word |= (digit & DIGIT_MASK) << (DIGIT_BITS * digits++);
    if (digit < 0 || digit > DIGIT_MORE + DIGIT_MASK || digits > MAX_WORD_DIGITS) return undefined;
    if (digit >= DIGIT_MORE) continue;
    words.push(word >>> 0);
    word = digits = 0;
  }
  if (digits > 0 || words.length < HEAD_WORDS) return undefined;
  const crc = crc32(line.slice(start, bodyEnd));
  for (let place = 0; place < CRC_DIGITS; place++)
    if (line.charCodeAt(bodyEnd + 1 + place) !== crcDigit(crc, place)) return undefined;
  const [job, ticket, nextStep, status] = words;
  return { op, job, ticket, nextStep, status, results: new Results(words, HEAD_WORDS) };
}
