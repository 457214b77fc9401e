// What an engine gives the shell: one instance of the module that the firmware was built with.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum {
  EXPORT_BOOT,
  EXPORT_INPUT_POINTER,
  EXPORT_INPUT_CAPACITY,
  EXPORT_OUTPUT_POINTER,
  EXPORT_RECEIVE,
  EXPORT_TAKE_OUTPUT,
  EXPORT_HEARTBEAT,
  EXPORT_PINS,
  EXPORT_ABANDON,
  EXPORT_COUNT,
} module_export;

// Drops any earlier instance and makes a fresh one.
bool engine_start(void);

// Calls an export with as many arguments as it takes. Returns false if it traps.
bool engine_call(module_export function, const uint32_t *arguments, uint32_t *result);

// A range of the module's memory, valid until the next call; NULL if any of it lies outside.
uint8_t *engine_memory(uint32_t pointer, uint32_t count);

// Why the last start or call failed.
const char *engine_fault(void);
