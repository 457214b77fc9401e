// Compares float64.h with this machine's hardware doubles on seeded operands. Usage: float64-check ROUNDS
// Prints each difference, then the number of comparisons.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "float64.h"

static uint64_t comparisons, differences;

static uint64_t random_bits(void) {
  static uint64_t state = 1101;
  state = state * 6364136223846793005u + 1442695040888963407u;
  const uint64_t mixed = (state ^ state >> 32) * 0xd6e8feb86659fd93u;
  return mixed ^ mixed >> 32;
}

static uint64_t below(uint64_t limit) { return random_bits() % limit; }
static uint64_t bits_of(double x) { return (f64_view){.value = x}.bits; }
static double from_bits(uint64_t bits) { return (f64_view){.bits = bits}.value; }

// Long runs of zeros and ones provoke the ties, carries and borrows that uniform bits almost never reach.
static uint64_t fraction(void) {
  switch (below(6)) {
  case 0:
    return random_bits();
  case 1:
    return random_bits() << below(64);
  case 2:
    return random_bits() >> below(64);
  case 3:
    return ~(random_bits() >> below(64));
  case 4:
    return ((uint64_t)1 << below(53)) - ((uint64_t)1 << below(53)) + below(3) - 1;
  default:
    return below(3) - 1;
  }
}

static uint64_t exponent(void) {
  static const uint64_t edges[] = {0, 0, 1, 54, 64, 513, 1023, 1054, 1086, 1533, 2046, 2047, 2047};
  if (below(4) == 0) return edges[below(sizeof edges / sizeof *edges)] + (below(2) ? 0 : below(5) - 2);
  return below(4) ? F64_BIAS - 40 + below(80) : below(2048);
}

static double with_exponent(uint64_t biased) {
  return from_bits(below(2) << 63 | (biased & 2047) << 52 | (fraction() << 12 >> 12));
}

static double partner(double a) {
  switch (below(4)) {
  case 0:
    return from_bits((bits_of(a) + (fraction() >> below(64))) ^ below(2) << 63);
  case 1:
    return with_exponent((bits_of(a) >> 52) + below(121) - 60);
  default:
    return with_exponent(exponent());
  }
}

static void compare(const char *name, double a, double b, double got, double expected) {
  comparisons++;
  if (bits_of(got) == bits_of(expected) || (isnan(got) && isnan(expected))) return;
  if (differences++ < 20) printf("%s(%a, %a) gave %a, not %a\n", name, a, b, got, expected);
}

static double minimum(double a, double b) { return isunordered(a, b) ? NAN : a < b || (a == b && signbit(a)) ? a : b; }
static double saturated(double a) { return isnan(a) ? 0 : (int32_t)fmax(fmin(a, INT32_MAX), INT32_MIN); }

static void compare_all(double a, double b) {
  compare("add", a, b, f64_add(a, b), a + b);
  compare("subtract", a, b, f64_subtract(a, b), a - b);
  compare("multiply", a, b, f64_multiply(a, b), a * b);
  compare("divide", a, b, f64_divide(a, b), a / b);
  compare("sqrt", a, 0, f64_sqrt(a), sqrt(a));
  compare("less", a, b, f64_less(a, b), a < b);
  compare("less_or_equal", a, b, f64_less_or_equal(a, b), a <= b);
  compare("equal", a, b, f64_equal(a, b), a == b);
  compare("min", a, b, f64_min(a, b), minimum(a, b));
  compare("max", a, b, f64_max(a, b), -minimum(-a, -b));
  compare("to_int32", a, 0, (int32_t)f64_to_int32(a), saturated(a));
  const int64_t truncated = isnan(a) ? 0 : a >= 0x1p63 ? INT64_MAX : a < -0x1p63 ? INT64_MIN : (int64_t)a;
  compare("to_int64 is exact", a, 0, (int64_t)f64_to_int64(a) == truncated, true);
  const int32_t whole = (int32_t)(uint32_t)fraction() >> below(32);
  compare("from_int32", whole, 0, f64_from_int32((uint32_t)whole), whole);
}

int main(int argument_count, char **arguments) {
  for (long rounds = argument_count > 1 ? atol(arguments[1]) : 0; rounds > 0; rounds--) {
    const double a = with_exponent(exponent()), b = partner(a);
    compare_all(a, b);
    // Quotients and roots that are exact, or a hair from it.
    compare_all(from_bits(bits_of(a * b) + below(3) - 1), b);
    compare_all(from_bits(bits_of(a * a) + below(3) - 1), a);
  }
  printf("%" PRIu64 " comparisons, %" PRIu64 " differences\n", comparisons, differences);
  return 0;
}
