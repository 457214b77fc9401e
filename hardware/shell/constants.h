// The C copy of protocol/board.ts. test/boards/sources.test.ts fails when the two differ.
#pragma once

enum {
  RUNTIME_WASM2C_RV32 = 1,
  RUNTIME_WAMR_LINUX = 2,
  RUNTIME_WAMR_ESP32 = 3,
  RUNTIME_WASM2C_ESP32 = 4,
  RUNTIME_WAMR_AOT_LINUX = 5,
  RUNTIME_WAMR_AOT_ESP32 = 6,

  START_CAUSE_POWER_ON = 0,
  START_CAUSE_TRAP = 1,

  PIN_BUSY = 1,
  PIN_PASS = 2,
  PIN_FAIL = 4,

  PAGE_BYTES = 65536,
  HEARTBEAT_MS = 50,
  ABANDON_MS = 10000,
};
