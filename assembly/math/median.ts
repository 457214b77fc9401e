// Problem: the median of the values' sizes, to a part in 4,096, with no room to sort them.
// Method: each counting pass finds six more bits of it. Cost: three or four passes.
import { Ints } from "../memory/views";

const BITS_PER_PASS = 6;
const BINS = 1 << BITS_PER_PASS;
const KEPT_BITS = 12;

/** No size exceeds this, and one is more than half of it. */
export function sizeBound(values: Ints, count: i32): i32 {
  let bound = 0;
  for (const end = values.from(count); values != end; values = values.next) bound |= abs(values.value);
  return bound;
}

export function medianSize(values: Ints, count: i32): i32 {
  const bins = changetype<Ints>(memory.data(BINS * 4, 4));
  let median = 0;
  let rank = count >> 1;
  for (
    let unknownBits = 32 - clz(sizeBound(values, count));
    unknownBits > 0 && median >> unknownBits < 1 << KEPT_BITS;
  ) {
    unknownBits = max(unknownBits - BITS_PER_PASS, 0);
    bins.clear(BINS);
    for (let at = values, end = values.from(count); at != end; at = at.next) {
      const bin = (abs(at.value) - median) >>> unknownBits;
      if (<u32>bin < <u32>BINS && abs(at.value) >= median) bins[bin]++;
    }
    let bin = 0;
    for (; bin < BINS - 1 && rank >= bins[bin]; bin++) rank -= bins[bin];
    median += bin << unknownBits;
  }
  return median;
}
