// Problem: the discrete Fourier transform of integers, at any length and without floating point.
// Method: one self-sorting stage for each prime factor. The largest go first, so that few of the turning factors serve
// short rows. Cost: the length times the sum of its prime factors, so a large prime is slow.
// Failure modes: values must stay within ±2²⁹. Each stage rounds by about one unit.
import { mulHigh } from "../math/fixed";
import { bearingAt, cosineOf, sineOf } from "../math/trig";
import { Ints } from "../memory/views";

function largestFactor(count: i32): i32 {
  for (let factor = 2; factor * factor <= count; factor++)
    while (count > factor && count % factor == 0) count /= factor;
  return count;
}

/** Rows k and k + `rows` of the result, from two rows of `length` values each: their sum and their difference. */
function joinPairs(source: Ints, target: Ints, rows: i32, length: i32, stepQ32: u64, shift: i32): void {
  const half = 2 * rows * length;
  for (let row = 0; row < rows; row++) {
    const bearing = bearingAt(<u32>((stepQ32 * row) >> 32));
    const cosine = cosineOf(bearing);
    const sine = sineOf(bearing);
    for (const end = target.from(2 * length); target != end; target = target.from(2)) {
      const x = source[2 * length] << 2;
      const y = source[2 * length + 1] << 2;
      const real = mulHigh(x, cosine) - mulHigh(y, sine);
      const imaginary = mulHigh(x, sine) + mulHigh(y, cosine) + 1;
      const ownReal = source[0];
      const ownImaginary = source[1];
      target[0] = (ownReal + real) >> shift;
      target[1] = (ownImaginary + imaginary) >> shift;
      target[half] = (ownReal - real + shift) >> shift;
      target[half + 1] = (ownImaginary - imaginary + shift) >> shift;
      source = source.from(2);
    }
    source = source.from(2 * length);
  }
}

/** Each row of the result sums an odd `factor` of rows of `length` values, turned and divided by `divisor`. */
function joinRows(source: Ints, target: Ints, rows: i32, length: i32, stepQ32: u64, factor: i32, divisor: i32): void {
  const width = 2 * length;
  for (let row = 0; row < rows * factor; row++) {
    const end = target.from(width);
    let term = source.from((row % rows) * factor * width);
    for (let rank = 1; rank < factor; rank += 2) {
      // The first row is not turned, and starts the sum.
      let soFar = rank == 1 ? term : target;
      const shareQ30 = (1 << 30) / (rank == 1 ? divisor : 1);
      term = term.from(width);
      const own = bearingAt(<u32>((stepQ32 * row * rank) >> 32));
      const next = bearingAt(<u32>((stepQ32 * row * (rank + 1)) >> 32));
      const cosine = cosineOf(own) / divisor;
      const sine = sineOf(own) / divisor;
      const nextCosine = cosineOf(next) / divisor;
      const nextSine = sineOf(next) / divisor;
      for (let sum = target; sum != end; sum = sum.from(2)) {
        const x = term[0] << 2;
        const y = term[1] << 2;
        const nextX = term[width] << 2;
        const nextY = term[width + 1] << 2;
        const real = mulHigh(x, cosine) - mulHigh(y, sine) + mulHigh(nextX, nextCosine) - mulHigh(nextY, nextSine);
        const imaginary = mulHigh(x, sine) + mulHigh(y, cosine) + mulHigh(nextX, nextSine) + mulHigh(nextY, nextCosine);
        sum[0] = mulHigh(soFar[0] << 2, shareQ30) + real;
        sum[1] = mulHigh(soFar[1] << 2, shareQ30) + imaginary + 2;
        term = term.from(2);
        soFar = soFar.from(2);
      }
    }
    target = end;
  }
}

/**
 * `values` are `count` pairs of a real and an imaginary component. Forward gives their spectrum over `count`, and backward
 * the values of a spectrum. Returns whichever of `values` and `spare` holds the result.
 */
export function transformIntegers(values: Ints, spare: Ints, count: i32, forward: bool): Ints {
  for (let rows = 1; rows < count;) {
    const factor = largestFactor(count / rows);
    const length = count / rows / factor;
    const stepQ32 = u64.MAX_VALUE / <u64>(rows * factor);
    const turnQ32 = forward ? 0 - stepQ32 : stepQ32;
    if (factor == 2) joinPairs(values, spare, rows, length, turnQ32, forward ? 1 : 0);
    else joinRows(values, spare, rows, length, turnQ32, factor, forward ? factor : 1);
    const done = spare;
    spare = values;
    values = done;
    rows *= factor;
  }
  return values;
}
