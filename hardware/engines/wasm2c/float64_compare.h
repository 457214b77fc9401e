// Comparisons, and conversions to and from integers. Part of float64.h.
#pragma once

F64_INLINE bool f64_both_finite(double a, double b) {
  return f64_high(a) << 1 < F64_INFINITY << 1 && f64_high(b) << 1 < F64_INFINITY << 1;
}

F64_INLINE bool f64_is_nan(double x) { return (f64_high(x) << 1 | (f64_low(x) != 0)) > F64_INFINITY << 1; }

F64_INLINE bool f64_unordered(double a, double b) {
  return F64_RARE(!f64_both_finite(a, b)) && (f64_is_nan(a) || f64_is_nan(b));
}

// For numbers that are not NaN. Of one sign, their bits are ordered as their magnitudes are.
F64_INLINE bool f64_precedes(double a, double b) {
  const uint32_t a_high = f64_high(a), b_high = f64_high(b);
  if ((int32_t)(a_high | b_high) >= 0) return a_high != b_high ? a_high < b_high : f64_low(a) < f64_low(b);
  if (a_high == b_high) return f64_low(a) > f64_low(b);
  return a_high > b_high && ((a_high | b_high) << 1 != 0 || (f64_low(a) | f64_low(b)) != 0);
}

F64_ROUTINE bool f64_less(double a, double b) { return f64_precedes(a, b) && !f64_unordered(a, b); }
F64_ROUTINE bool f64_less_or_equal(double a, double b) { return !f64_precedes(b, a) && !f64_unordered(a, b); }

F64_INLINE bool f64_equal(double a, double b) {
  if (f64_low(a) != f64_low(b)) return false;
  return f64_high(a) == f64_high(b) ? !f64_is_nan(a) : ((f64_high(a) | f64_high(b)) << 1 | f64_low(a)) == 0;
}

// As WebAssembly has them: NaN wins, and -0 is below +0.
F64_INLINE bool f64_bits_precede(double a, double b) {
  const uint64_t a_bits = f64_join(f64_high(a), f64_low(a)), b_bits = f64_join(f64_high(b), f64_low(b));
  return (int32_t)(f64_high(a) | f64_high(b)) >= 0 ? a_bits < b_bits : a_bits > b_bits;
}

F64_ROUTINE double f64_min(double a, double b) { return f64_unordered(a, b) ? NAN : f64_bits_precede(a, b) ? a : b; }
F64_ROUTINE double f64_max(double a, double b) { return f64_unordered(a, b) ? NAN : f64_bits_precede(a, b) ? b : a; }

// Towards zero, saturating; NaN gives 0.
F64_ROUTINE uint32_t f64_to_int32(double x) {
  const uint32_t high = f64_high(x), exponent = f64_exponent(high);
  if (exponent < F64_BIAS) return 0;
  if (F64_RARE(exponent >= F64_BIAS + 31)) return f64_is_nan(x) ? 0 : INT32_MAX + (high >> 31);
  const uint32_t magnitude = (high << 11 | f64_low(x) >> 21 | F64_SIGN) >> (F64_BIAS + 31 - exponent);
  return (int32_t)high < 0 ? -magnitude : magnitude;
}

F64_ROUTINE double f64_from_int32(uint32_t bits) {
  if (bits == 0) return 0;
  uint32_t magnitude = bits, top = F64_BIAS + 30; // The leading one adds the 31st.
  if ((int32_t)bits < 0) magnitude = -bits, top += F64_SIGN >> 20;
  if (magnitude >> 16 == 0) magnitude <<= 16, top -= 16;
  if (magnitude >> 24 == 0) magnitude <<= 8, top -= 8;
  if (magnitude >> 28 == 0) magnitude <<= 4, top -= 4;
  if (magnitude >> 30 == 0) magnitude <<= 2, top -= 2;
  if (magnitude >> 31 == 0) magnitude <<= 1, top -= 1;
  return f64_make((top << 20) + (magnitude >> 11), magnitude << 21);
}

F64_ROUTINE uint64_t f64_to_int64(double x) {
  const uint32_t high = f64_high(x), exponent = f64_exponent(high);
  if (exponent < F64_BIAS) return 0;
  if (F64_RARE(exponent >= F64_BIAS + 63)) return f64_is_nan(x) ? 0 : (uint64_t)INT64_MAX + (high >> 31);
  const uint64_t magnitude = f64_significand(x) << 11 >> (F64_BIAS + 63 - exponent);
  return (int32_t)high < 0 ? -magnitude : magnitude;
}
