// Problem: a section's form from three probes, while the spindle moves as it likes.
// Method: a weighted sum of the three holds no motion, and harmonic k of the form times W(k) = Σ weight · e^(ik · angle).
// The sum and the first probe go through one transform, as its real and imaginary component. Each harmonic is the sum's over
// W, or the first probe's own where W is too small. The way back is a transform of half the length, as the form is real.
// Cost: one and a half transforms, and 8 bytes of scratch space a sample.
// Failure modes: the probes' noise grows by 1 / |W|, and a hidden harmonic keeps the spindle's motion. Harmonics 0 and 1
// come out as 0, and so does the highest, whose phase the samples cannot show.
import { Status } from "../../protocol/wire";
import { LARGEST_FILTERED } from "../filter/profile";
import { mulHigh } from "../math/fixed";
import { bearingAt, cosineOf, sineOf } from "../math/trig";
import { Ints } from "../memory/views";
import { transformIntegers } from "./integer-transform";

const HALF_Q32: i64 = 1 << 31;

/** The probes' angles from the first, in 2⁻³² turn, and weights in Q30 whose magnitudes add up to at most 1. */
@unmanaged
export class Layout {
  firstWeight: i32;
  secondWeight: i32;
  thirdWeight: i32;
  secondAngle: u32;
  thirdAngle: u32;
  /** The least |W|², in Q28, of a harmonic that is not hidden. */
  leastPower: i32;
}

/** Leaves harmonic k of the form in the place of the transform's own. */
function recoverHarmonic(layout: Layout, spectrum: Ints, k: i32, count: i32): void {
  const own = spectrum.from(2 * k);
  const mirror = spectrum.from(2 * (count - k));
  const second = bearingAt(layout.secondAngle * k);
  const third = bearingAt(layout.thirdAngle * k);
  const cosinesQ28 = mulHigh(cosineOf(second), layout.secondWeight) + mulHigh(cosineOf(third), layout.thirdWeight);
  const gainReal = layout.firstWeight + (cosinesQ28 << 2);
  const gainImaginary =
    (mulHigh(sineOf(second), layout.secondWeight) + mulHigh(sineOf(third), layout.thirdWeight)) << 2;
  const powerQ28 = mulHigh(gainReal, gainReal) + mulHigh(gainImaginary, gainImaginary);
  if (powerQ28 < layout.leastPower) {
    const real = (own[1] + mirror[1]) / 2;
    own[1] = (mirror[0] - own[0]) / 2;
    own[0] = real;
    return;
  }
  // These are twice the sum's harmonic.
  const real = <i64>(own[0] + mirror[0]);
  const imaginary = <i64>(own[1] - mirror[1]);
  const inverseQ17 = <i64>(((<u64>1) << 45) / <u32>powerQ28);
  own[0] = <i32>((((real * gainReal + imaginary * gainImaginary) >> 16) * inverseQ17 + HALF_Q32) >> 32);
  own[1] = <i32>((((imaginary * gainReal - real * gainImaginary) >> 16) * inverseQ17 + HALF_Q32) >> 32);
}

/** The spectrum whose values are the form's even samples as real components, and its odd ones as imaginary. */
function fold(spectrum: Ints, folded: Ints, half: i32): void {
  const stepQ32 = u64.MAX_VALUE / <u64>(2 * half);
  for (let k = 0; k < half; k++) {
    const own = spectrum.from(2 * k);
    const mirror = spectrum.from(2 * (half - k));
    const bearing = bearingAt(<u32>((stepQ32 * k) >> 32));
    const x = (own[0] - mirror[0]) << 2;
    const y = (own[1] + mirror[1]) << 2;
    folded[2 * k] = own[0] + mirror[0] - mulHigh(x, sineOf(bearing)) - mulHigh(y, cosineOf(bearing)) - 1;
    folded[2 * k + 1] = own[1] - mirror[1] + mulHigh(x, cosineOf(bearing)) - mulHigh(y, sineOf(bearing));
  }
}

/** `readings` are three turns of `count` each, an even number. The form replaces the first, and the others are lost. */
export function separateForm(layout: Layout, readings: Ints, count: i32, values: Ints): Status {
  for (let i = 0; i < count; i++) {
    values[2 * i] =
      mulHigh(readings[i] << 2, layout.firstWeight) +
      mulHigh(readings[count + i] << 2, layout.secondWeight) +
      mulHigh(readings[2 * count + i] << 2, layout.thirdWeight);
    values[2 * i + 1] = readings[i];
  }
  const spare = readings.from(count);
  const spectrum = transformIntegers(values, spare, count, true);
  const folded = spectrum == values ? spare : values;
  const half = count >> 1;
  for (let k = 2; k < half; k++) recoverHarmonic(layout, spectrum, k, count);
  spectrum.clear(4);
  spectrum.from(count).clear(2);
  fold(spectrum, folded, half);
  const form = transformIntegers(folded, spectrum, half, false);
  for (let i = 0; i < count; i++)
    if (<u32>(form[i] + LARGEST_FILTERED) > <u32>(2 * LARGEST_FILTERED)) return Status.Overflow;
  readings.copy(form, count);
  return Status.Ok;
}
