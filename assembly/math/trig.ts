// Problem: cosine and sine of an angle in units of 2⁻³² turn, without floating point.
// Method: the nearest of 256 table entries, turned by the remainder δ through sin δ ≈ δ − δ³/6 and cos δ ≈ 1 − δ²/2.
// Cost: eight multiplications. Error: δ⁴/24 and rounding, together under 6 · 2⁻³⁰.
import { Q30, SIXTH_Q32, mulHigh, roundToInt } from "./fixed";

const ENTRIES = 256;
const QUARTER_TURN = ENTRIES / 4;
const ENTRY_COSINE = 0.9996988186962042;
const ENTRY_SINE = 0.024541228522912288;
export const TURN_RADIANS_Q28 = 1686629713;

const sines = memory.data(ENTRIES * 4, 4);

/** A cosine and a sine in Q30, as one value so that a function can return both in registers. */
export type Bearing = u64;

/** @inline */
export function cosineOf(bearing: Bearing): i32 {
  return <i32>bearing;
}

/** @inline */
export function sineOf(bearing: Bearing): i32 {
  return <i32>(bearing >> 32);
}

export function initTrig(): void {
  let x = Q30;
  let y: f64 = 0;
  for (let i = 0; i < ENTRIES; i++) {
    store<i32>(i << 2, roundToInt(y), sines);
    const turned = x * ENTRY_COSINE - y * ENTRY_SINE;
    y = x * ENTRY_SINE + y * ENTRY_COSINE;
    x = turned;
  }
}

/** @inline */
function tableSine(entry: i32): i32 {
  return load<i32>((entry & (ENTRIES - 1)) << 2, sines);
}

export function bearingAt(angle: u32): Bearing {
  const entry = <i32>((angle + (1 << 23)) >> 24);
  const restQ32 = mulHigh((<i32>angle - (entry << 24)) << 4, TURN_RADIANS_Q28);
  const squareQ32 = mulHigh(restQ32, restQ32);
  const restSineQ32 = restQ32 - mulHigh(restQ32, mulHigh(squareQ32, SIXTH_Q32));
  const entrySine = tableSine(entry);
  const entryCosine = tableSine(entry + QUARTER_TURN);
  const cosine = entryCosine - mulHigh(entryCosine, squareQ32 >> 1) - mulHigh(entrySine, restSineQ32);
  const sine = entrySine - mulHigh(entrySine, squareQ32 >> 1) + mulHigh(entryCosine, restSineQ32);
  return ((<u64>(<u32>sine)) << 32) | (<u64>(<u32>cosine));
}
