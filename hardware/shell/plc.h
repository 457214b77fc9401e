// The pins as a PLC needs them: no state is too short for its scan, and a toggle tells a new verdict from an old one.
#pragma once

#include <stdint.h>

enum {
  PIN_TOGGLE = 8,
  // Two scans of 10 ms, one to see a change and one to read the verdict, and 10 ms for the inputs' filters to differ.
  PLC_HOLD_MS = 30,
};

// How much longer the pins must stay as they are, for each state to last `hold_ms`.
uint32_t plc_wait_ms(uint32_t hold_ms);

// Call this as the pins change. Returns `pins` with PIN_TOGGLE, which flips at each new pass or fail.
uint32_t plc_change(uint32_t pins);
