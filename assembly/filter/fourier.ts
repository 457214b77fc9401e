// Problem: keep the waves down to a wavelength, or one wave alone.
// Method: transform, drop terms, transform back. An open profile is mirrored at its ends for a long-wave pass, so that
// they make no step; for one wave it is taken as one period. Cost: n log n.
import { Status } from "../../protocol/wire";
import { TRANSFORM_BYTES, Transform, prepareTransform, transform } from "../math/fft";
import { roundToInt } from "../math/fixed";
import { EvenSamples } from "./even-samples";

/** A limit that is a whole harmonic but for rounding includes it. */
const ROUNDING = 1 + 1e-8;

/** Leaves the transform of the values, mirrored up to `period`, in the signal. False if there is no room. */
function transformValues(samples: EvenSamples, fft: Transform, period: i32): bool {
  if (!prepareTransform(fft, period)) return false;
  const signal = fft.signal;
  for (let i = 0; i < period; i++) {
    signal[2 * i] = samples.values[i < samples.count ? i : period - i];
    signal[2 * i + 1] = 0;
  }
  transform(fft);
  return true;
}

/** `wavelength` is in samples. */
export function filterFourier(samples: EvenSamples, wavelength: f64, single: bool): Status {
  const fft = changetype<Transform>(memory.data(TRANSFORM_BYTES, 4));
  const period = samples.profile.closed || single ? samples.count : 2 * (samples.count - 1);
  if (!transformValues(samples, fft, period)) return Status.OutOfMemory;
  const signal = fft.signal;
  const highest = single ? roundToInt(period / wavelength) : <i32>((ROUNDING * period) / wavelength);
  for (let k = 0; k < period; k++) {
    const harmonic = min(k, period - k);
    const share = (single ? harmonic == highest : harmonic <= highest) ? 1 / <f64>period : 0;
    // The conjugate's transform is the inverse's conjugate, and the result is real.
    signal[2 * k] *= share;
    signal[2 * k + 1] *= -share;
  }
  transform(fft);
  for (let i = 0; i < samples.count; i++) samples.values[i] = roundToInt(signal[2 * i]);
  return Status.Ok;
}
