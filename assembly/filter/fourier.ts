// Problem: keep the waves down to a wavelength, or one wave alone.
// Method: transform, drop terms, transform back. An open profile is mirrored at its ends for a long-wave pass, so that
// they make no step; for one wave it is taken as one period. Cost: n log n.
import { Status } from "../../protocol/wire";
import { prepareTransform, signal, transform } from "../math/fft";
import { roundToInt } from "../math/fixed";
import { evenCount } from "./even-samples";
import { values } from "./even-values";
import { closed } from "./profile";

/** A limit that is a whole harmonic but for rounding includes it. */
const ROUNDING = 1 + 1e-8;

/** Leaves the transform of the values, mirrored up to `period`, in `signal`. False if there is no room. */
export function transformValues(period: i32): bool {
  if (!prepareTransform(period)) return false;
  for (let i = 0; i < period; i++) {
    signal[2 * i] = values[i < evenCount ? i : period - i];
    signal[2 * i + 1] = 0;
  }
  transform();
  return true;
}

/** `wavelength` is in samples. */
export function filterFourier(wavelength: f64, single: bool): Status {
  const period = closed || single ? evenCount : 2 * (evenCount - 1);
  if (!transformValues(period)) return Status.OutOfMemory;
  const highest = single ? roundToInt(period / wavelength) : <i32>((ROUNDING * period) / wavelength);
  for (let k = 0; k < period; k++) {
    const harmonic = min(k, period - k);
    const share = (single ? harmonic == highest : harmonic <= highest) ? 1 / <f64>period : 0;
    // The conjugate's transform is the inverse's conjugate, and the result is real.
    signal[2 * k] *= share;
    signal[2 * k + 1] *= -share;
  }
  transform();
  for (let i = 0; i < evenCount; i++) values[i] = roundToInt(signal[2 * i]);
  return Status.Ok;
}
