// Reads the numbers of the current frame. A read that goes wrong returns 0 and marks the request as malformed.
import { DIGIT_BITS, DIGIT_MASK, DIGIT_MORE, DIGIT_ZERO } from "../../protocol/wire";
import { MAX_MAGNITUDE } from "../limits";
import { Frame } from "../math/frame";
import { Vector } from "../math/vector";
import { Ints } from "../memory/views";
import { bodyEnd, bodyStart } from "./framer";

let cursor: usize = 0;
let malformed = false;

/** Starts on the frame and returns its letter. */
export function readOp(): i32 {
  cursor = bodyStart + 1;
  malformed = false;
  return load<u8>(bodyStart);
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

export function readDouble(): f64 {
  const high = <u64>readWord();
  const value = reinterpret<f64>((high << 32) | (<u64>readWord()));
  if (abs(value) < MAX_MAGNITUDE) return value;
  malformed = true;
  return 0;
}

export function readVector(vector: Vector): void {
  for (let i = 0; i < 3; i++) vector.parts[i] = readDouble();
}

export function readFrame(frame: Frame): void {
  readVector(frame.origin);
  readVector(frame.x);
  readVector(frame.z);
  frame.square();
}

/** Decodes the rest of the frame as zigzag differences, the first from zero. Returns how many it stored. */
export function readSamples(target: Ints, room: i32): i32 {
  const end = bodyEnd;
  let at = cursor;
  let value = 0;
  let count = 0;
  while (at < end && count < room) {
    let digit = <i32>load<u8>(at++) - DIGIT_ZERO;
    let word = digit & DIGIT_MASK;
    for (let shift = DIGIT_BITS; digit >= DIGIT_MORE; shift += DIGIT_BITS) {
      digit = <i32>load<u8>(at++) - DIGIT_ZERO;
      word |= (digit & DIGIT_MASK) << shift;
    }
    value += (word >>> 1) ^ -(word & 1);
    target[count++] = value;
  }
  cursor = at;
  return count;
}

export function isWellFormedSoFar(): bool {
  return !malformed;
}

/** Whether every read succeeded and nothing is left over. */
export function isWellFormed(): bool {
  return !malformed && cursor == bodyEnd;
}
