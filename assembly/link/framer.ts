// Finds request frames in the received bytes. Anything else, of any length, is dropped without a reply.
import { CHECK_MARK, CRC_DIGITS, DIGIT_ZERO, LINE_END, REQUEST_MARK } from "../../protocol/wire";
import { reserve } from "../memory/arena";
import { CRC_START, crcDigit, crcStep } from "./crc";

const CARRIAGE_RETURN = 0x0d;

enum Stage {
  Outside,
  Body,
  Check,
}

let stage = Stage.Outside;
let remainder: u32 = 0;
let checkedDigits = 0;
let bufferEnd: usize = 0;

/** A complete frame's text between its marks. The check mark follows it, and stops any number. */
export let bodyStart: usize = 0;
export let bodyEnd: usize = 0;
export let frameComplete = false;

export function initFramer(lineBytes: i32): void {
  bodyStart = reserve(lineBytes);
  bufferEnd = bodyStart + lineBytes - 1;
}

/** The hot loop: copies and checks digits up to the first byte that is none. */
function takeDigits(from: usize, to: usize): usize {
  const stop = min(to, from + (bufferEnd - bodyEnd));
  const distance = bodyEnd - from;
  let running = remainder;
  for (; from < stop; from++) {
    const byte = <u32>load<u8>(from);
    if (byte < <u32>DIGIT_ZERO) break;
    store<u8>(from + distance, byte);
    running = crcStep(running, byte);
  }
  remainder = running;
  bodyEnd = from + distance;
  return from;
}

/** Consumes bytes up to the end of the first good frame, and returns where it stopped. */
export function takeBytes(from: usize, to: usize): usize {
  frameComplete = false;
  while (from < to && !frameComplete) {
    if (stage == Stage.Body) {
      from = takeDigits(from, to);
      if (from == to) break;
    }
    const byte = <i32>load<u8>(from++);
    if (byte == REQUEST_MARK) {
      stage = Stage.Body;
      bodyEnd = bodyStart;
      remainder = crcStep(CRC_START, byte);
    } else if (stage == Stage.Body && byte == CHECK_MARK) {
      store<u8>(bodyEnd, byte);
      stage = Stage.Check;
      checkedDigits = 0;
    } else if (stage == Stage.Check && checkedDigits < CRC_DIGITS) {
      if (byte != <i32>crcDigit(~remainder, checkedDigits++)) stage = Stage.Outside;
    } else if (stage != Stage.Check || byte != CARRIAGE_RETURN) {
      frameComplete = stage == Stage.Check && byte == LINE_END && bodyEnd > bodyStart;
      stage = Stage.Outside;
    }
  }
  return from;
}
