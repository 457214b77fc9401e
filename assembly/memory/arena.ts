// The memory above the static data: a stack of columns, and above them the scratch space of one operation or model.
import { PAGE_BYTES } from "../../protocol/board";
import { MAX_PAGES } from "../limits";
import { Doubles, Ints } from "./views";

let floor: usize = 0;
let kept: usize = 0;
let top: usize = 0;
let ceiling: usize = 0;
let highestTop: usize = 0;
/** What the last refused request would have brought the arena to. Zero while nothing is refused. */
let wantedBytes: u32 = 0;
/** Changes whenever the scratch space is given up, so that a model can tell that it is gone. */
export let scratchEpoch: i32 = 1;

/** A board's `pages` and `pageLimit` are equal. Only inside a host's process does memory grow with the job. */
export function initArena(start: usize, pages: i32, pageLimit: i32): void {
  const grown = pages <= memory.size() || memory.grow(min(pages, MAX_PAGES) - memory.size()) >= 0;
  ceiling = <usize>(grown ? max(min(pageLimit, MAX_PAGES), memory.size()) : memory.size()) * PAGE_BYTES;
  floor = kept = top = (start + 7) & ~7;
}

/** Takes memory for good, at boot. */
export function reserve(bytes: i32): usize {
  const address = allocate(bytes);
  floor = kept = top;
  return address;
}

export function capacityBytes(): u32 {
  return <u32>(ceiling - floor);
}

/** The most that was held since the last call. */
export function takePeakBytes(): u32 {
  const bytes = <u32>(max(highestTop, top) - floor);
  highestTop = 0;
  return bytes;
}

/** Whether a request has found no room since the scratch space was last given up. */
export function hasRefused(): bool {
  return wantedBytes != 0;
}

export function refusedBytes(): u32 {
  return wantedBytes;
}

/** Returns 0 when there is no room. The refusal lasts, so a caller may check once after several requests. */
export function allocate(bytes: u64): usize {
  const end = (<u64>top + bytes + 7) & ~7;
  const missingPages = <i32>((end + PAGE_BYTES - 1) >> 16) - memory.size();
  if (wantedBytes != 0 || end > ceiling || (missingPages > 0 && memory.grow(missingPages) < 0)) {
    wantedBytes = <u32>min<u64>(wantedBytes != 0 ? bytes + wantedBytes : end - floor, u32.MAX_VALUE);
    return 0;
  }
  const address = top;
  top = <usize>end;
  highestTop = max(highestTop, top);
  return address;
}

export function hasRoomFor(bytes: u32): bool {
  return <u64>top + bytes + 7 <= ceiling;
}

export function allocateDoubles(count: i32): Doubles {
  return changetype<Doubles>(allocate((<u64>(<u32>count)) << 3));
}

export function allocateInts(count: i32): Ints {
  return changetype<Ints>(allocate((<u64>(<u32>count)) << 2));
}

export function dropScratch(): void {
  top = kept;
  wantedBytes = 0;
  scratchEpoch++;
}

/** Everything allocated so far outlives the next `dropScratch`. */
export function keepAllocations(): void {
  kept = top;
}

/** Gives up everything from `address` on; 0 means all. */
export function releaseFrom(address: usize): void {
  kept = address != 0 ? address : floor;
  dropScratch();
}
