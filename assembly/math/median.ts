import { Ints } from "../memory/views";

/** The median of the values' sizes, found bit by bit: 31 counting passes, and no scratch space. */
export function medianSize(values: Ints, count: i32): i32 {
  let median = 0;
  for (let bit = 30; bit >= 0; bit--) {
    const trial = median | (1 << bit);
    let below = 0;
    for (let i = 0; i < count; i++) below += <i32>(abs(values[i]) < trial);
    if (below <= count >> 1) median = trial;
  }
  return median;
}
