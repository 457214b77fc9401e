// The module's memory, at a fixed address and of a fixed size (MEMORY_PAGES), so that an access is one compare, one
// add and one load or store.
//
// Every access is checked. A small constant offset is left out of the comparison, so that the fields of a record or
// the steps of an unrolled loop share one; whatever such an access reaches past the end lies in the guard, which holds
// nothing and which the board's hardware watches. Until boot has grown the memory, the check is against its final size.
//
// WebAssembly allows misaligned accesses. All four ESP32 chips and QEMU carry them out in hardware; a port to a chip
// that does not must make the struct in ACCESS `packed`.
#pragma once

#include "constants.h"
#include "guard.h"

#define MEMORY_BYTES ((uint32_t)MEMORY_PAGES * PAGE_BYTES)

#ifndef MEMORY_ATTRIBUTES
#define MEMORY_ATTRIBUTES
#endif

static MEMORY_ATTRIBUTES _Alignas(GUARD_BYTES) uint8_t linear_memory[MEMORY_BYTES + GUARD_BYTES];

static inline __attribute__((always_inline)) void *checked(uint32_t address, uint32_t offset, uint32_t width) {
  const uint64_t reach = (uint64_t)offset + width;
  const bool outside =
      reach <= GUARD_BYTES ? address >= MEMORY_BYTES : reach > MEMORY_BYTES || address > MEMORY_BYTES - (uint32_t)reach;
  if (UNLIKELY(outside)) wasm_rt_trap(WASM_RT_TRAP_OOB);
  return linear_memory + address + offset;
}

#define ACCESS(type, address, offset)                                                                                  \
  (((struct __attribute__((may_alias)) { type value; } *)checked(address, offset, sizeof(type)))->value)
