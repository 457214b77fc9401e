// Fixed-point helpers. "Qn" is an integer that holds a value times 2ⁿ.

export const Q27: f64 = 134217728;
export const Q30: f64 = 1073741824;
export const Q32: f64 = 4294967296;

export const SIXTH_Q32 = 715827883;

/** a · b / 2³², rounded down: one instruction on RV32 and Xtensa. @inline */
export function mulHigh(a: i32, b: i32): i32 {
  return <i32>((<i64>a * <i64>b) >> 32);
}

/** The same for a factor that was widened before the loop, which spares an interpreter a step. @inline */
export function mulHighWide(a: i32, wide: i64): i32 {
  return <i32>((<i64>a * wide) >> 32);
}

/** value · factor, for a Q30 factor that may exceed 32 bits. @inline */
export function mulQ30(value: i32, factorQ30: i64): i32 {
  return <i32>((<i64>value * factorQ30) >> 30);
}

/** Saturates. */
export function roundToInt(value: f64): i32 {
  return <i32>(value + copysign(0.5, value));
}
