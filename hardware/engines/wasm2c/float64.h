// IEEE 754 double arithmetic, rounded to nearest, for 32-bit chips with no hardware for it.
//
// Each routine handles zero and numbers well inside the normal range in 32-bit integer operations, and hands
// everything else (subnormals, infinities, NaN, results near either end of the range) to the C library. Results are
// the same bits as hardware gives: test/boards/float64.test.ts compares them. The cost is in hardware/README.md.
//
// A significand is the 53-bit integer with its leading one. `rest` holds the 32 bits below a result's last place,
// with its lowest bit set if anything further down is not zero.
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#define F64_ROUTINE static __attribute__((const, noinline, unused))
#define F64_INLINE static inline __attribute__((always_inline, unused))
#define F64_RARE(condition) __builtin_expect(!!(condition), 0)

#define F64_SIGN 0x80000000u
#define F64_LEADING_ONE 0x100000u
#define F64_INFINITY 0x7ff00000u
enum { F64_BIAS = 1023, F64_TOP_EXPONENT = 2046 };

typedef union {
  double value;
  uint64_t bits;
} f64_view;

F64_INLINE uint64_t f64_join(uint32_t high, uint32_t low) { return (uint64_t)high << 32 | low; }
F64_INLINE uint32_t f64_high(double x) { return (uint32_t)((f64_view){.value = x}.bits >> 32); }
F64_INLINE uint32_t f64_low(double x) { return (uint32_t)(f64_view){.value = x}.bits; }
F64_INLINE double f64_make(uint32_t high, uint32_t low) { return (f64_view){.bits = f64_join(high, low)}.value; }
F64_INLINE uint32_t f64_exponent(uint32_t high) { return high << 1 >> 21; }
F64_INLINE uint32_t f64_significand_high(uint32_t high) { return (high << 12 >> 12) | F64_LEADING_ONE; }
F64_INLINE uint64_t f64_significand(double x) { return f64_join(f64_significand_high(f64_high(x)), f64_low(x)); }
F64_INLINE uint32_t f64_multiply_high(uint32_t a, uint32_t b) { return (uint32_t)((uint64_t)a * b >> 32); }
F64_INLINE bool f64_is_zero(double x) { return (f64_high(x) << 1 | f64_low(x)) == 0; }
F64_INLINE bool f64_is_normal(uint32_t exponent) { return exponent - 1 < F64_TOP_EXPONENT; }
F64_INLINE double f64_abs(double x) { return f64_make(f64_high(x) & ~F64_SIGN, f64_low(x)); }

// A carry out of the fraction raises the exponent, which is what rounding up to a power of two needs.
F64_INLINE double f64_round(uint32_t high, uint32_t low, uint32_t rest) {
  if ((int32_t)rest < 0 && (rest << 1 != 0 || (low & 1)) && F64_RARE(++low == 0)) high++;
  return f64_make(high, low);
}

#include "float64_compare.h"
#include "float64_product.h"
#include "float64_sum.h"
