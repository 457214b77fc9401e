// Addition and subtraction. Part of float64.h.
#pragma once

// The sum of two magnitudes that passed a power of two. `top` is the sign and the old exponent, in place.
F64_INLINE double f64_after_carry(uint32_t top, uint32_t high, uint32_t low, uint32_t rest) {
  const uint32_t significand_high = high - top + F64_LEADING_ONE;
  return f64_round(top + (significand_high >> 1), significand_high << 31 | low >> 1, low << 31 | (rest != 0));
}

// The difference of two magnitudes that fell below a power of two. If it fell by more than one, it is exact.
F64_INLINE double f64_after_borrow(uint32_t top, uint32_t high, uint32_t low, uint32_t rest) {
  high = high - top + F64_LEADING_ONE;
  if (F64_RARE((int32_t)high < 0)) { // The operands were ordered by their high words alone.
    top ^= F64_SIGN;
    high = 0;
    low = -low;
  }
  high = high << 1 | low >> 31;
  low = low << 1 | rest >> 31;
  top -= 2 * F64_LEADING_ONE; // One for the shift, one for the leading one that is added to the exponent.
  if (high >= F64_LEADING_ONE) return f64_round(top + high, low, rest << 1);

  if ((high | low) == 0) return 0;
#define F64_RAISE(places)                                                                                              \
  high = high << (places) | low >> (32 - (places)), low <<= (places), top -= (places)*F64_LEADING_ONE
  while (high >> 5 == 0) F64_RAISE(16);
  if (high >> 13 == 0) F64_RAISE(8);
  if (high >> 17 == 0) F64_RAISE(4);
  if (high >> 19 == 0) F64_RAISE(2);
  if (high >> 20 == 0) F64_RAISE(1);
#undef F64_RAISE
  return f64_make(top + high, low);
}

F64_ROUTINE double f64_add_rare(double large, double small) {
  const bool unchanged = f64_is_zero(small) && f64_is_normal(f64_exponent(f64_high(large)));
  return unchanged ? large : large + small;
}

// `small` is shifted to the places of `large` and added to its packed bits: while the exponent stays, that is all.
F64_INLINE double f64_add_ordered(double large, double small) {
  enum { LOWEST_EXPONENT = 64, NEGLIGIBLE_GAP = 55 }; // No cancellation can take an exponent of 64 to a subnormal.
  const uint32_t large_high = f64_high(large), large_low = f64_low(large);
  const uint32_t large_exponent = f64_exponent(large_high), small_exponent = f64_exponent(f64_high(small));
  if (F64_RARE(small_exponent < LOWEST_EXPONENT || large_exponent >= F64_TOP_EXPONENT))
    return f64_add_rare(large, small);

  const uint32_t gap = large_exponent - small_exponent;
  uint32_t high = f64_significand_high(f64_high(small)), low = f64_low(small), rest = 0;
  if (F64_RARE(gap >= 32)) {
    if (gap >= NEGLIGIBLE_GAP) return large;
    const uint32_t places = gap - 32;
    rest = high << 1 << (31 - places) | low >> places | (low << 1 << (31 - places) != 0);
    low = high >> places;
    high = 0;
  } else if (gap != 0) {
    rest = low << (-gap & 31);
    low = high << (-gap & 31) | low >> gap;
    high >>= gap;
  }

  if ((int32_t)(large_high ^ f64_high(small)) >= 0) {
    low += large_low;
    high += large_high + (low < large_low);
    if ((high ^ large_high) >> 20) return f64_after_carry(large_high >> 20 << 20, high, low, rest);
    return f64_round(high, low, rest);
  }
  const uint32_t difference = large_low - low, borrow = rest != 0;
  high = large_high - high - (large_low < low) - (difference < borrow);
  low = difference - borrow;
  if ((high ^ large_high) >> 20) return f64_after_borrow(large_high >> 20 << 20, high, low, -rest);
  return f64_round(high, low, -rest);
}

F64_ROUTINE double f64_add(double a, double b) {
  return f64_high(a) << 1 >= f64_high(b) << 1 ? f64_add_ordered(a, b) : f64_add_ordered(b, a);
}

F64_INLINE double f64_subtract(double a, double b) { return f64_add(a, f64_make(f64_high(b) ^ F64_SIGN, f64_low(b))); }
