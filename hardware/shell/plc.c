#include "plc.h"

#include "board.h"
#include "constants.h"

static uint32_t changed_ms, toggle;

uint32_t plc_wait_ms(uint32_t hold_ms) {
  const uint32_t held_ms = board_milliseconds() - changed_ms;
  // The clock counts whole milliseconds, so the change may have come nearly one later than it says.
  return hold_ms == 0 || held_ms > hold_ms ? 0 : hold_ms + 1 - held_ms;
}

uint32_t plc_change(uint32_t pins) {
  changed_ms = board_milliseconds();
  if (pins & (PIN_PASS | PIN_FAIL)) toggle ^= PIN_TOGGLE;
  return pins | toggle;
}
