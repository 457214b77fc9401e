// What passes between the module and the board that hosts it. hardware/README.md describes the calls.

/** What executes the module. */
export enum Runtime {
  Node = 0,
  Wasm2cRv32 = 1,
  WamrLinux = 2,
  WamrEsp32 = 3,
  Wasm2cEsp32 = 4,
  WamrAotLinux = 5,
  WamrAotEsp32 = 6,
}

export enum StartCause {
  PowerOn = 0,
  Trap = 1,
}

/** Bits of `pins()`. None set means "no result". */
export enum Pin {
  Busy = 1,
  Pass = 2,
  Fail = 4,
}

export const PAGE_BYTES = 65536;
/** How often a board repeats the heartbeat line while a call into the module lasts. */
export const HEARTBEAT_MS = 50;
/** A board abandons an open job after this long without a byte, so that the busy pin cannot stick. */
export const ABANDON_MS = 10000;
