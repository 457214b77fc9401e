// Problem: the Fourier transform of 2ⁿ real integers, in place.
// Method: they are taken in pairs as half as many complex numbers, and radix-2 stages that each halve the result leave
// those transformed in bit-reversed order. A term of the real transform comes from two of them.
// Cost: about 2ⁿ n multiplications. Error: a few counts. The values lie within ±2²⁹.
import { Ints } from "../memory/views";
import { mulHigh } from "./fixed";
import { bearingAt, cosineOf, sineOf } from "./trig";

@unmanaged
class Pair {
  real: i32;
  imaginary: i32;
}

/** A real and an imaginary part as one value, like a Bearing. */
export type Term = u64;

/** @inline */
export function realOf(term: Term): i32 {
  return <i32>term;
}

/** @inline */
export function imaginaryOf(term: Term): i32 {
  return <i32>(term >> 32);
}

export function transformReals(values: Ints, bits: i32): void {
  const end = values.from(1 << bits);
  for (let stage = bits - 1; stage >= 1; stage--) {
    const apart = 1 << stage;
    for (let first = 0; first < apart; first += 2) {
      const bearing = bearingAt((<u32>first) << (31 - stage));
      const cosine = cosineOf(bearing);
      const sine = sineOf(bearing);
      for (let low = values.from(first); changetype<usize>(low) < changetype<usize>(end); low = low.from(2 * apart)) {
        const sum = changetype<Pair>(low);
        const difference = changetype<Pair>(low.from(apart));
        const real = sum.real - difference.real;
        const imaginary = sum.imaginary - difference.imaginary;
        sum.real -= real >> 1;
        sum.imaginary -= imaginary >> 1;
        difference.real = ((mulHigh(real, cosine) + mulHigh(imaginary, sine)) << 1) + 2;
        difference.imaginary = (mulHigh(imaginary, cosine) - mulHigh(real, sine)) << 1;
      }
    }
  }
}

function pairAt(values: Ints, bits: i32, index: i32): Pair {
  let reversed = 0;
  for (let bit = 1; bit < bits; bit++, index >>= 1) reversed = (reversed << 1) | (index & 1);
  return changetype<Pair>(values.from(2 * reversed));
}

/** After `transformReals`: the mean of value · e^(−2πi · k · place / count), for k from 1 to below half the count. */
export function termOf(values: Ints, bits: i32, k: i32): Term {
  const own = pairAt(values, bits, k);
  const mirror = pairAt(values, bits, (1 << (bits - 1)) - k);
  const bearing = bearingAt((<u32>k) << (32 - bits));
  const oddReal = own.imaginary + mirror.imaginary;
  const oddImaginary = mirror.real - own.real;
  const real =
    ((own.real + mirror.real) >> 2) + mulHigh(oddReal, cosineOf(bearing)) + mulHigh(oddImaginary, sineOf(bearing));
  const imaginary =
    ((own.imaginary - mirror.imaginary) >> 2) +
    mulHigh(oddImaginary, cosineOf(bearing)) -
    mulHigh(oddReal, sineOf(bearing));
  return ((<u64>(<u32>imaginary)) << 32) | (<u64>(<u32>real));
}
