// i64.extend_i32_s. Where GCC can tell that a word came from a 64-bit value it keeps that value, and a product of two
// words then takes five instructions instead of one mulh. The empty asm hides where the word came from.
#pragma once

#include <stdint.h>

static inline __attribute__((always_inline)) uint64_t widen_signed(uint32_t word) {
  __asm__("" : "+r"(word));
  return (uint64_t)(int64_t)(int32_t)word;
}
