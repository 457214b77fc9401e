// Parts that follow each other as fast as shell/plc.c lets them, in simulated time: plc-check HOLD_MS PINS…
// Prints the microsecond and the pins of each change.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "board.h"
#include "plc.h"

static uint64_t now_us;

// The clock wraps early in the run.
uint32_t board_milliseconds(void) { return (uint32_t)(now_us / 1000) - 100; }

int main(int argument_count, char **arguments) {
  const uint32_t hold_ms = arguments[1][0] == '-' ? PLC_HOLD_MS : (uint32_t)atoi(arguments[1]);
  for (int index = 2; index < argument_count; index++) {
    now_us += (uint64_t)index * index * 37 % 2000; // The job, or the host's pause between two.
    while (plc_wait_ms(hold_ms) > 0) now_us += 10;
    printf("%" PRIu64 " %" PRIu32 "\n", now_us, plc_change((uint32_t)atoi(arguments[index])));
  }
}
