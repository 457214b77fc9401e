// Problem: the spline wavelet filter of ISO 16610-29: the smooth component of a cubic lifting transform.
// Method: at each level predict the odd samples from the even ones, update the even ones with the details, and go on
// with the even ones; then come back with every detail set to zero. Cost: linear.
// Cut-offs come in octaves of twice the spacing, and the nearest is taken. The result depends a little on where the
// samples start, as any decimated transform does.
import { Status } from "../../protocol/wire";
import { MAX_WAVELET_LEVELS } from "../limits";
import { roundToInt } from "../math/fixed";
import { allocateDoubles, hasRefused } from "../memory/arena";
import { Doubles } from "../memory/views";
import { EvenSamples, evenSample, fitEnds } from "./even-samples";
import { SIGMA_PER_CUTOFF } from "./gaussian";

/** The transform there and back reaches nine of its coarsest steps. */
const MARGIN_STEPS = 10;

/** Adds `share` of the cubic through its four neighbours at `step` to every second value from `first`. */
function lift(line: Doubles, length: i32, first: i32, step: i32, share: f64, keep: bool): void {
  for (let i = first; i + 3 * step < length; i += 2 * step) {
    const cubic = 9 * (line[i - step] + line[i + step]) - line[i - 3 * step] - line[i + 3 * step];
    line[i] = (keep ? line[i] : 0) + cubic * share;
  }
}

/** `wavelength` is in samples. */
export function filterWavelet(samples: EvenSamples, wavelength: f64): Status {
  let coarsest = 1;
  for (let level = 0; level < MAX_WAVELET_LEVELS && 2 * Math.SQRT2 * coarsest < wavelength; level++) coarsest *= 2;
  const margin = MARGIN_STEPS * coarsest;
  const length = samples.count + 2 * margin;
  const line = allocateDoubles(length);
  if (hasRefused()) return Status.OutOfMemory;
  fitEnds(samples, wavelength * SIGMA_PER_CUTOFF);
  for (let i = 0; i < length; i++) line[i] = evenSample(samples, i - margin);
  for (let step = 1; step < coarsest; step *= 2) {
    lift(line, length, 3 * step, step, -1.0 / 16, true);
    lift(line, length, 4 * step, step, 1.0 / 32, true);
  }
  for (let step = coarsest >> 1; step >= 1; step >>= 1) lift(line, length, 3 * step, step, 1.0 / 16, false);
  for (let i = 0; i < samples.count; i++) samples.values[i] = roundToInt(line[margin + i]);
  return Status.Ok;
}
