// Reads the numbers of the current packet. A read that goes wrong returns 0 and marks the request as malformed.
import { DIGIT_BITS, DIGIT_MASK, DIGIT_MORE, DIGIT_ZERO } from "../../protocol/wire";
import { MAX_MAGNITUDE } from "../limits";
import { Frame } from "../math/frame";
import { Vector } from "../math/vector";
import { Ints } from "../memory/views";
import { PacketReader } from "./packets";

let cursor: usize = 0;
let bodyEnd: usize = 0;
let malformed = false;

/** Starts on a complete packet and returns its letter. */
export function readOp(reader: PacketReader): i32 {
  cursor = reader.bodyStart + 1;
  bodyEnd = reader.bodyEnd;
  malformed = false;
  return load<u8>(reader.bodyStart);
}

export function readWord(): u32 {
  let word: u32 = 0;
  for (let shift = 0; cursor < bodyEnd; shift += DIGIT_BITS) {
    const digit = <i32>load<u8>(cursor++) - DIGIT_ZERO;
    word |= (digit & DIGIT_MASK) << shift;
    if (digit < DIGIT_MORE) return word;
  }
  malformed = true;
  return 0;
}

/** A number from 0 to `most`. */
export function readUpTo(most: i32): i32 {
  const word = readWord();
  if (most >= 0 && word <= <u32>most) return word;
  malformed = true;
  return 0;
}

/** A member of an enum. `choices` has bit n set for each number n that is one. */
export function readOneOf(choices: i32): i32 {
  const word = readWord();
  if (word < 32 && ((choices >> word) & 1) != 0) return word;
  malformed = true;
  return 0;
}

export function readDouble(): f64 {
  const high = <u64>readWord();
  const value = reinterpret<f64>((high << 32) | (<u64>readWord()));
  if (abs(value) < MAX_MAGNITUDE) return value;
  malformed = true;
  return 0;
}

export function readVector(vector: Vector): void {
  for (let i = 0; i < 3; i++) vector.components[i] = readDouble();
}

export function readFrame(frame: Frame): void {
  readVector(frame.origin);
  readVector(frame.x);
  readVector(frame.z);
  frame.square();
}

function countBetween(first: Ints, end: Ints): i32 {
  return <i32>((changetype<usize>(end) - changetype<usize>(first)) >> 2);
}

/** Decodes the rest of the packet as zigzag differences, the first from zero. Returns how many it stored. */
export function readSamples(target: Ints, room: i32): i32 {
  const end = bodyEnd;
  let at = cursor;
  let value = 0;
  // Each number has a digit at least, so there is room for all that start before `safeEnd`.
  const first = target;
  for (let safeEnd = min(end, at + room); at < safeEnd; safeEnd = min(end, at + room - countBetween(first, target))) {
    do {
      let word = <i32>load<u8>(at) - DIGIT_ZERO;
      if (word >= DIGIT_MORE) {
        let digit = <i32>load<u8>(at, 1) - DIGIT_ZERO;
        word += (digit << DIGIT_BITS) - DIGIT_MORE;
        at++;
        for (let shift = 2 * DIGIT_BITS; digit >= DIGIT_MORE; shift += DIGIT_BITS) {
          digit = <i32>load<u8>(++at) - DIGIT_ZERO;
          // The one takes back the "more" bit of the digit before.
          word += (digit - 1) << shift;
        }
      }
      at++;
      value += (word >>> 1) ^ -(word & 1);
      target.value = value;
      target = target.next;
    } while (at < safeEnd);
  }
  cursor = at;
  return countBetween(first, target);
}

export function isWellFormedSoFar(): bool {
  return !malformed;
}

/** Whether every read succeeded and nothing is left over. */
export function isWellFormed(): bool {
  return !malformed && cursor == bodyEnd;
}
