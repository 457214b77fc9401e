// What a board gives the shell: bytes in, bytes out, a clock and the verdict pins.
#pragma once

#include <stddef.h>
#include <stdint.h>

// Returns what has arrived. Waits for a first byte, but returns 0 after about HEARTBEAT_MS without one.
size_t board_read(uint8_t *bytes, size_t capacity);

// Sends all of the bytes, and lets no other call's bytes in between.
void board_write(const void *bytes, size_t count);

// Real time from any origin. It may wrap.
uint32_t board_milliseconds(void);

// The clock by which work is reported. Only differences are used.
uint64_t board_work_nanoseconds(void);

// Drives the PIN_ bits.
void board_set_pins(uint32_t pins);

// The memory that the module may have. Asked once per start, when the instance holds its first page.
uint32_t board_pages(void);
