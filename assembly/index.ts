// The module's exports. hardware/README.md says how a board calls them.
import { MIN_LINE_BYTES, Op, Status } from "../protocol/wire";
import { MAX_LINE_BYTES } from "./limits";
import { initCrc } from "./link/crc";
import { PacketReader, initPackets, takeBytes } from "./link/packets";
import { closeReply, openReply, output, takeReply } from "./link/reply";
import { abandonJob, announce, answerPacket, identity, pinBits } from "./link/session";
import { initTrig } from "./math/trig";
import { initArena, reserve } from "./memory/arena";

const reader = changetype<PacketReader>(memory.data(<i32>offsetof<PacketReader>(), 4));
let input: usize = 0;

export function boot(
  bootId: u32,
  runtime: u32,
  startCause: u32,
  windowBytes: u32,
  lineBytes: i32,
  pages: i32,
  pageLimit: i32,
): i32 {
  identity.bootId = bootId;
  identity.runtime = runtime;
  identity.startCause = startCause;
  identity.windowBytes = windowBytes;
  identity.lineBytes = min(max(lineBytes, MIN_LINE_BYTES), MAX_LINE_BYTES);
  initArena(__heap_base, pages, pageLimit);
  input = reserve(identity.lineBytes);
  initPackets(reader, identity.lineBytes);
  initCrc();
  initTrig();
  announce(Op.Booted, 0, 0);
  return takeReply();
}

export function inputPointer(): usize {
  return input;
}

export function inputCapacity(): i32 {
  return identity.lineBytes;
}

export function outputPointer(): usize {
  return output;
}

export function receive(from: u32, to: u32, busyMicroseconds: u32): u32 {
  if (from >= to || to > identity.lineBytes) return to;
  const next = takeBytes(reader, input + from, input + to);
  if (reader.complete) answerPacket(reader, busyMicroseconds);
  return <u32>(next - input);
}

export function takeOutput(): i32 {
  return takeReply();
}

export function heartbeat(): i32 {
  openReply(Op.Heartbeat, 0, 0, 0, Status.Ok);
  closeReply();
  return takeReply();
}

export function pins(): i32 {
  return pinBits;
}

export function abandon(): void {
  abandonJob();
}
