// Finds request packets in the received bytes. Anything else, of any length, is dropped without a reply.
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
let buffer: usize = 0;
let bufferBytes: usize = 0;

/** A complete packet's text between its marks. The check mark follows it, and stops any number. */
export let bodyStart: usize = 0;
export let bodyEnd: usize = 0;
export let packetComplete = false;

export function initPackets(lineBytes: i32): void {
  buffer = reserve(lineBytes);
  bufferBytes = lineBytes;
}

/** The hot loop: checks digits up to the first byte that is none. */
function takeDigits(from: usize, to: usize): usize {
  const start = from;
  const stop = min(to, from + (bufferBytes - 1 - (bodyEnd - bodyStart)));
  let running = remainder;
  for (; from + 4 <= stop; from += 4) {
    const a = <u32>load<u8>(from);
    const b = <u32>load<u8>(from, 1);
    const c = <u32>load<u8>(from, 2);
    const d = <u32>load<u8>(from, 3);
    if (a < <u32>DIGIT_ZERO || b < <u32>DIGIT_ZERO || c < <u32>DIGIT_ZERO || d < <u32>DIGIT_ZERO) break;
    running = crcStep(crcStep(crcStep(crcStep(running, a), b), c), d);
  }
  for (; from < stop && load<u8>(from) >= <u8>DIGIT_ZERO; from++) running = crcStep(running, load<u8>(from));
  remainder = running;
  if (bodyStart == buffer) memory.copy(bodyEnd, start, from - start);
  bodyEnd += from - start;
  return from;
}

/** A packet is read where it arrived. Only one that is still unfinished must move, before the next bytes overwrite it. */
function keepUnfinished(): void {
  if (stage == Stage.Outside || bodyStart == buffer) return;
  const length = bodyEnd - bodyStart;
  memory.copy(buffer, bodyStart, length);
  store<u8>(buffer + length, CHECK_MARK);
  bodyStart = buffer;
  bodyEnd = buffer + length;
}

/** Consumes bytes up to the end of the first good packet, and returns where it stopped. */
export function takeBytes(from: usize, to: usize): usize {
  packetComplete = false;
  while (from < to && !packetComplete) {
    if (stage == Stage.Body) {
      from = takeDigits(from, to);
      if (from == to) break;
    }
    const byte = <i32>load<u8>(from++);
    if (byte == REQUEST_MARK) {
      stage = Stage.Body;
      bodyStart = bodyEnd = from;
      remainder = crcStep(CRC_START, byte);
    } else if (stage == Stage.Body && byte == CHECK_MARK) {
      store<u8>(bodyEnd, byte);
      stage = Stage.Check;
      checkedDigits = 0;
    } else if (stage == Stage.Check && checkedDigits < CRC_DIGITS) {
      if (byte != <i32>crcDigit(~remainder, checkedDigits++)) stage = Stage.Outside;
    } else if (stage != Stage.Check || byte != CARRIAGE_RETURN) {
      packetComplete = stage == Stage.Check && byte == LINE_END && bodyEnd > bodyStart;
      stage = Stage.Outside;
    }
  }
  keepUnfinished();
  return from;
}
