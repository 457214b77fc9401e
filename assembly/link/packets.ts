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

/** @singleton */
@unmanaged
export class PacketReader {
  stage: Stage;
  remainder: u32;
  checkedDigits: i32;
  buffer: usize;
  bufferBytes: usize;
  /** A complete packet's text between its marks. The check mark follows it, and stops any number. */
  bodyStart: usize;
  bodyEnd: usize;
  complete: bool;
}

export function initPackets(reader: PacketReader, lineBytes: i32): void {
  reader.stage = Stage.Outside;
  reader.buffer = reserve(lineBytes);
  reader.bufferBytes = lineBytes;
}

/** The hot loop: checks digits up to the first byte that is none. */
function takeDigits(reader: PacketReader, from: usize, to: usize): usize {
  const start = from;
  const stop = min(to, from + (reader.bufferBytes - 1 - (reader.bodyEnd - reader.bodyStart)));
  let running = reader.remainder;
  for (; from + 4 <= stop; from += 4) {
    const a = <u32>load<u8>(from);
    const b = <u32>load<u8>(from, 1);
    const c = <u32>load<u8>(from, 2);
    const d = <u32>load<u8>(from, 3);
    if (a < <u32>DIGIT_ZERO || b < <u32>DIGIT_ZERO || c < <u32>DIGIT_ZERO || d < <u32>DIGIT_ZERO) break;
    running = crcStep(crcStep(crcStep(crcStep(running, a), b), c), d);
  }
  for (; from < stop && load<u8>(from) >= <u8>DIGIT_ZERO; from++) running = crcStep(running, load<u8>(from));
  reader.remainder = running;
  if (reader.bodyStart == reader.buffer) memory.copy(reader.bodyEnd, start, from - start);
  reader.bodyEnd += from - start;
  return from;
}

/** A packet is read where it arrived. Only one that is still unfinished must move, before the next bytes overwrite it. */
function keepUnfinished(reader: PacketReader): void {
  if (reader.stage == Stage.Outside || reader.bodyStart == reader.buffer) return;
  const length = reader.bodyEnd - reader.bodyStart;
  memory.copy(reader.buffer, reader.bodyStart, length);
  store<u8>(reader.buffer + length, CHECK_MARK);
  reader.bodyStart = reader.buffer;
  reader.bodyEnd = reader.buffer + length;
}

/** Consumes bytes up to the end of the first good packet, and returns where it stopped. */
export function takeBytes(reader: PacketReader, from: usize, to: usize): usize {
  reader.complete = false;
  while (from < to && !reader.complete) {
    if (reader.stage == Stage.Body) {
      from = takeDigits(reader, from, to);
      if (from == to) break;
    }
    const byte = <i32>load<u8>(from++);
    if (byte == REQUEST_MARK) {
      reader.stage = Stage.Body;
      reader.bodyStart = reader.bodyEnd = from;
      reader.remainder = crcStep(CRC_START, byte);
    } else if (reader.stage == Stage.Body && byte == CHECK_MARK) {
      store<u8>(reader.bodyEnd, byte);
      reader.stage = Stage.Check;
      reader.checkedDigits = 0;
    } else if (reader.stage == Stage.Check && reader.checkedDigits < CRC_DIGITS) {
      if (byte != <i32>crcDigit(~reader.remainder, reader.checkedDigits++)) reader.stage = Stage.Outside;
    } else if (reader.stage != Stage.Check || byte != CARRIAGE_RETURN) {
      reader.complete = reader.stage == Stage.Check && byte == LINE_END && reader.bodyEnd > reader.bodyStart;
      reader.stage = Stage.Outside;
    }
  }
  keepUnfinished(reader);
  return from;
}
