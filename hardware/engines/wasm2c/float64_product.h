// Multiplication, division and the square root. Part of float64.h.
#pragma once

// Exponents whose product or quotient is sure to be normal: 2^-510 to 2^509.
F64_INLINE bool f64_is_moderate(uint32_t exponent) { return exponent - (F64_BIAS - 510) < 1020; }
F64_INLINE uint32_t f64_product_sign(double a, double b) { return (f64_high(a) ^ f64_high(b)) & F64_SIGN; }
F64_INLINE bool f64_is_zero_beside_normal(double zero, double normal) {
  return f64_is_zero(zero) && f64_is_normal(f64_exponent(f64_high(normal)));
}

F64_ROUTINE double f64_multiply_rare(double a, double b) {
  const bool zero = f64_is_zero_beside_normal(a, b) || f64_is_zero_beside_normal(b, a);
  return zero ? f64_make(f64_product_sign(a, b), 0) : a * b;
}

F64_ROUTINE double f64_multiply(double a, double b) {
  const uint32_t a_exponent = f64_exponent(f64_high(a)), b_exponent = f64_exponent(f64_high(b));
  if (F64_RARE(!f64_is_moderate(a_exponent) || !f64_is_moderate(b_exponent))) return f64_multiply_rare(a, b);
  uint32_t top = f64_product_sign(a, b) + ((a_exponent + b_exponent - F64_BIAS) << 20);

  // With a's significand moved up to fill 64 bits, the product's upper 64 bits have 52 or 53 significant ones.
  const uint32_t a1 = f64_high(a) << 11 | f64_low(a) >> 21 | F64_SIGN, a0 = f64_low(a) << 11;
  const uint32_t b1 = f64_significand_high(f64_high(b)), b0 = f64_low(b);
  const uint32_t first = a0 * b1, second = a1 * b0;
  const uint32_t partial = f64_multiply_high(a0, b0) + first;
  uint32_t rest = partial + second;
  const uint32_t small_carry = f64_multiply_high(a0, b1) + (partial < first) + (rest < second);
  const uint32_t large_carry = f64_multiply_high(a1, b0);
  const uint32_t middle = a1 * b1 + small_carry;
  uint32_t low = middle + large_carry;
  uint32_t high = f64_multiply_high(a1, b1) + (middle < small_carry) + (low < large_carry);
  if (high >> 20 == 0) {
    high = high << 1 | low >> 31;
    low = low << 1 | rest >> 31;
    rest <<= 1;
    top -= F64_LEADING_ONE;
  }
  if ((int32_t)rest < 0 && (rest << 1 != 0 || a0 * b0 != 0 || (low & 1)) && F64_RARE(++low == 0)) high++;
  return f64_make(top + high, low);
}

// For 2^31 <= x < 2^32: at most 2^63 / (x + 1), and short of it by under 2^-27 of its value. A 16-bit division, then
// one Newton step; every rounding is downwards.
F64_INLINE uint32_t f64_reciprocal(uint32_t x) {
  const uint32_t rough = 0xfffff000u / ((x >> 16) + 1) << 15;
  return rough + f64_multiply_high(rough, -2 * f64_multiply_high(rough, x) - 4);
}

// From the floor of twice a significand. A quotient or a root is never exactly half-way, so that bit decides.
F64_INLINE double f64_round_doubled(uint32_t top, uint64_t doubled) {
  const uint64_t significand = (doubled + 1) >> 1;
  return f64_make(top - F64_LEADING_ONE + (uint32_t)(significand >> 32), (uint32_t)significand);
}

F64_ROUTINE double f64_divide_rare(double a, double b) {
  return f64_is_zero_beside_normal(a, b) ? f64_make(f64_product_sign(a, b), 0) : a / b;
}

// Long division in two digits of 27 bits. Each is estimated from below; the remainders are exact.
F64_ROUTINE double f64_divide(double a, double b) {
  const uint32_t a_exponent = f64_exponent(f64_high(a)), b_exponent = f64_exponent(f64_high(b));
  if (F64_RARE(!f64_is_moderate(a_exponent) || !f64_is_moderate(b_exponent))) return f64_divide_rare(a, b);
  uint32_t top = f64_product_sign(a, b) + ((a_exponent - b_exponent + F64_BIAS) << 20);
  const uint64_t divisor = f64_significand(b);
  uint64_t remainder = f64_significand(a);
  if (remainder < divisor) {
    remainder <<= 1;
    top -= F64_LEADING_ONE;
  }
  const uint32_t reciprocal = f64_reciprocal((uint32_t)(divisor >> 21));
  const uint32_t upper = f64_multiply_high((uint32_t)(remainder >> 22), reciprocal) >> 4;
  remainder = (remainder << 26) - upper * divisor;
  uint32_t lower = f64_multiply_high((uint32_t)(remainder >> 23), reciprocal) >> 2;
  for (remainder = (remainder << 27) - lower * divisor; remainder >= divisor; remainder -= divisor) lower++;
  return f64_round_doubled(top, ((uint64_t)upper << 27) + lower);
}

// Newton's method to 16, 27 and 54 bits, then steps of one until the exact remainder shows the floor.
F64_ROUTINE double f64_sqrt(double x) {
  const uint32_t exponent = f64_high(x) >> 20; // With the sign, so that a negative number is not normal.
  if (F64_RARE(!f64_is_normal(exponent))) return f64_is_zero(x) ? x : sqrt(x);
  const uint64_t square = exponent & 1 ? f64_significand(x) : f64_significand(x) << 1;
  const uint32_t leading = (uint32_t)(square >> 22);

  uint32_t root16 = leading / 98304 + 23200; // A straight line within 4.2 % of the root.
  root16 = (root16 + leading / root16) >> 1;
  root16 = ((root16 + leading / root16) >> 1) - 1;
  uint32_t root27 = (root16 << 11) + ((leading - root16 * root16) << 10) / root16;
  root27 -= root27 >> 27;
  const int32_t excess = (int32_t)((uint32_t)square - root27 * root27);
  const int32_t step = (int32_t)((int64_t)excess * f64_reciprocal(root27 << 5) >> 32);

  int64_t root = ((int64_t)root27 << 27) + step;
  int64_t remainder = (int64_t)((square << 54) - (uint64_t)root * (uint64_t)root);
  while (remainder < 0) remainder += 2 * --root + 1;
  while (remainder > 2 * root) remainder -= 2 * root++ + 1;
  return f64_round_doubled((exponent + F64_BIAS) >> 1 << 20, (uint64_t)root);
}
