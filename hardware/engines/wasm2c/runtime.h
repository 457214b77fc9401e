// The functions that wasm2c's output calls. Part of engine.c, which defines trap().
#pragma once

#include <stdarg.h>
#include <string.h>

#include "wasm-rt.h"

static _Noreturn __attribute__((cold, noinline)) void wasm_rt_trap(wasm_rt_trap_t kind) {
  static const char *const reasons[] = {
      [WASM_RT_TRAP_OOB] = "out of bounds memory access",
      [WASM_RT_TRAP_INT_OVERFLOW] = "integer overflow",
      [WASM_RT_TRAP_DIV_BY_ZERO] = "integer divide by zero",
      [WASM_RT_TRAP_INVALID_CONVERSION] = "invalid conversion to integer",
      [WASM_RT_TRAP_UNREACHABLE] = "unreachable",
      [WASM_RT_TRAP_CALL_INDIRECT] = "invalid indirect call",
  };
  trap(reasons[kind]);
}

#include "linear_memory.h"

static inline bool wasm_rt_is_initialized(void) { return true; }

// Equal signatures must get equal numbers and others must not, so each is kept as one number and looked up.
static inline uint32_t wasm_rt_register_func_type(uint32_t parameter_count, uint32_t result_count, ...) {
  enum { MOST_TYPES = 24 };
  static uint64_t known[FUNCTION_TYPE_COUNT];
  if (parameter_count + result_count > MOST_TYPES) trap("a function has too many parameters");
  uint64_t signature = result_count + 1;
  va_list types;
  va_start(types, result_count);
  for (uint32_t index = 0; index < parameter_count + result_count; index++)
    signature = signature * 4 + (uint32_t)va_arg(types, int);
  va_end(types);
  signature = signature * (MOST_TYPES + 1) + parameter_count + result_count;
  uint32_t slot = 0;
  while (known[slot] != 0 && known[slot] != signature) slot++;
  known[slot] = signature;
  return slot;
}

static inline uint32_t wasm_rt_grow_memory(wasm_rt_memory_t *memory, uint32_t added_pages) {
  const uint32_t old_pages = memory->pages;
  if (added_pages > MEMORY_PAGES - old_pages) return UINT32_MAX;
  memset(memory->data + memory->size, 0, added_pages * PAGE_BYTES);
  memory->pages += added_pages;
  memory->size = memory->pages * PAGE_BYTES;
  return old_pages;
}

static inline void wasm_rt_allocate_memory(wasm_rt_memory_t *memory, uint32_t pages, uint32_t most_pages) {
  (void)most_pages;
  *memory = (wasm_rt_memory_t){.data = linear_memory};
  if (wasm_rt_grow_memory(memory, pages) == UINT32_MAX) trap("the module needs more pages than the firmware has");
}

static inline void wasm_rt_allocate_funcref_table(wasm_rt_funcref_table_t *table, uint32_t size, uint32_t most) {
  static wasm_rt_funcref_t entries[TABLE_ENTRY_COUNT];
  (void)most;
  *table = (wasm_rt_funcref_table_t){.data = entries, .size = size};
}

#define wasm_rt_free_memory(memory) (void)(memory)
#define wasm_rt_free_funcref_table(table) (void)(table)
