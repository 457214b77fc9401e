// Problem: the taps of a symmetric filter with the Gaussian's gain, less what the stages around it already take.
// Method: sample the wanted gain at 2K + 1 frequencies and transform it. Unlike a sampled bell curve this keeps the
// gain right up to half the sampling rate, and the taps sum to exactly one. Cost: K² table look-ups.
import { decay } from "../math/decay";
import { Q30, Q32, mulHigh, roundToInt } from "../math/fixed";
import { Bearing, bearingAt, cosineOf, sineOf } from "../math/trig";
import { allocateInts, hasRefused } from "../memory/arena";
import { Ints } from "../memory/views";

/** Beyond this many standard deviations lies 7e-6 of the weight. */
const REACH = 4.5;
/** Below this standard deviation the gain has not died out by half the sampling rate, and the taps fall off slowly. */
const UNDERSAMPLED_SIGMA = 1.25;
const UNDERSAMPLED_REACH = 96;
/** The variance of two cubic B-splines, in their nodes' spacing. */
const SPLINE_VARIANCE = 2.0 / 3;

@unmanaged
export class Kernel {
  /** In Q30, from the middle outwards. */
  taps: Ints;
  halfWidth: i32;
}

export const KERNEL_BYTES = <i32>offsetof<Kernel>();

/** The bearing π f, for a frequency f of at most ½. */
function halfCycleAt(frequency: f64): Bearing {
  return bearingAt(<u32>(frequency * (0.5 * Q32)));
}

/** sin(π f) / (π f). */
export function sinc(frequency: f64): f64 {
  return sineOf(halfCycleAt(frequency)) / (frequency * (Math.PI * Q30));
}

/** The gain of the cubics that join uneven samples, at a frequency in cycles per sample. */
export function interpolationGain(frequency: f64): f64 {
  frequency = min(frequency, 0.5);
  const s = sinc(frequency);
  return s * s * s * (3 * s - cosineOf(halfCycleAt(frequency)) * (2 / Q30));
}

/**
 * `sigma` is in the spacing of the values to be convolved. `splined` undoes a B-spline on each side of the convolution,
 * and a nonzero `sampleSpacing` the interpolation of samples that far apart. The caller checks the arena for a refusal.
 */
export function designKernel(kernel: Kernel, sigma: f64, splined: bool, sampleSpacing: f64): void {
  const ownSigma = splined ? sqrt(sigma * sigma - SPLINE_VARIANCE) : sigma;
  const halfWidth = sigma < UNDERSAMPLED_SIGMA ? UNDERSAMPLED_REACH : <i32>(REACH * ownSigma + 0.5) + (splined ? 0 : 1);
  const length = 2 * halfWidth + 1;
  const taps = allocateInts(halfWidth + 1);
  kernel.taps = taps;
  kernel.halfWidth = halfWidth;
  if (hasRefused()) return;
  taps.clear(halfWidth + 1);
  const turnPerTap = <u32>(Q32 / length);
  const exponent = 2 * Math.PI * Math.PI * sigma * sigma;
  for (let j = 1; j <= halfWidth; j++) {
    const frequency = <f64>j / length;
    let gain = decay(exponent * frequency * frequency);
    if (gain < 1e-9) break;
    if (splined) {
      let loss = sinc(frequency);
      for (let squarings = 0; squarings < 3; squarings++) loss *= loss;
      gain /= sampleSpacing > 0 ? loss * interpolationGain(frequency * sampleSpacing) : loss;
    }
    const shareQ31 = roundToInt((gain * Q32) / length);
    for (let k = 1; k <= halfWidth; k++) {
      const cosine = cosineOf(bearingAt(<u32>((j * k) % length) * turnPerTap));
      taps[k] += (mulHigh(shareQ31, cosine) << 1) + 1;
    }
  }
  taps[0] = 1 << 30;
  for (let k = 1; k <= halfWidth; k++) {
    taps[k] += (1 << 30) / length;
    taps[0] -= 2 * taps[k];
  }
}

export function complementKernel(kernel: Kernel): void {
  const taps = kernel.taps;
  const halfWidth = kernel.halfWidth;
  for (let k = 0; k <= halfWidth; k++) taps[k] = (k == 0 ? 1 << 30 : 0) - taps[k];
}

/** target[i] is the result centred on source[i + halfWidth], so `target` may be `source`. */
export function convolve(kernel: Kernel, source: Ints, target: Ints, count: i32): void {
  const taps = kernel.taps;
  const reach = kernel.halfWidth;
  const middleTap = taps[0];
  const lastTap = taps.from(reach);
  // Each product is rounded down by half a count on average.
  const rounding = (reach + 1) << 1;
  for (
    let middle = source.from(reach), end = target.from(count);
    target != end;
    target = target.next, middle = middle.next
  ) {
    let sum = mulHigh(middle.value, middleTap);
    let left = middle;
    let right = middle;
    let tap = taps;
    do {
      left = left.from(-1);
      right = right.next;
      tap = tap.next;
      sum += mulHigh(left.value + right.value, tap.value);
    } while (tap != lastTap);
    target.value = (sum << 2) + rounding;
  }
}
