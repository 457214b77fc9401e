// What the wasm2c engine needs from a board beyond board.h.
#pragma once

#include <stdint.h>

enum { GUARD_BYTES = 64 };

// The board makes every access to these GUARD_BYTES, aligned to their size, a fault (linear_memory.h says why).
void board_guard(const void *guard);

// For a board's fault handler: ends the call under way as a trap. Returns if there is none.
void engine_abort_call(const char *reason);
