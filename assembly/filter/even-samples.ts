// Problem: present any profile as evenly spaced samples that go on past both ends.
// Method: uneven samples are joined by cubics whose slopes are those of the parabola through each sample and its
// neighbours, or of their secant where a close pair of noisy samples would make it swing.
// A closed profile repeats. An open one continues along the Gaussian-weighted line through
// each end, so a straight line stays straight and the last sample's noise is smoothed like any other's.
// Cost: constant for each sample when they are asked for in order.
import { BLOCK } from "../limits";
import { decay } from "../math/decay";
import { mulHigh, roundToInt } from "../math/fixed";
import { Doubles, Ints, TAIL_PADDING, tailOf } from "../memory/views";
import { LARGEST_FILTERED, Profile } from "./profile";

/** An end's line is fitted over this many standard deviations. */
const END_REACH = 4;
/** A step this many times shorter than the next is too noisy to give a slope of its own. */
const LIKE_STEPS = 3;

/** @singleton */
@unmanaged
export class EvenSamples {
  /** In the abscissa's counts. */
  spacing: f64;
  spacingQ16: i64;
  // The interval that interpolation is in, and its cubic about the interval's middle.
  intervalStart: i64;
  intervalEnd: i64;
  /** Where the next interval ends. */
  nextEnd: i64;
  perLengthQ62: i64;
  interval: i32;
  constant: i32;
  linear: i32;
  quadratic: i32;
  cubic: i32;

  profile: Profile;
  count: i32;
  /** A copy of all of them, once `takeEvenValues` has made it. */
  values: Ints;

  /** For each end, the line's value there and its rise for each sample inwards. */
  @inline get endLines(): Doubles {
    return changetype<Doubles>(tailOf(this));
  }
}

/** An even profile is taken as it is, whatever `wantedCount` says. There is one such view at a time. */
export function spaceEvenly(profile: Profile, wantedCount: i32): EvenSamples {
  const samples = changetype<EvenSamples>(memory.data(<i32>offsetof<EvenSamples>() + TAIL_PADDING + 4 * 8, 8));
  samples.profile = profile;
  samples.count = profile.even ? profile.count : wantedCount;
  samples.spacing = profile.span / (profile.closed ? samples.count : samples.count - 1);
  samples.spacingQ16 = <i64>(samples.spacing * 65536);
  samples.interval = 0;
  samples.intervalStart = i64.MAX_VALUE;
  return samples;
}

/** The slope's rise over `length`, at the end of an interval that the other one adjoins. */
function riseAt(rise: i32, length: u32, otherRise: i32, otherLength: u32): i32 {
  // The lengths' ratios need only 15 bits, which spares a division in 64.
  const shift = max(16 - <i32>clz(length | otherLength), 0);
  length >>= shift;
  otherLength >>= shift;
  const shareQ16 = <i64>((length << 16) / (length + otherLength));
  if (otherLength * LIKE_STEPS < length) return <i32>(((otherRise + rise) * shareQ16) >> 16);
  const otherOverLength = (<i64>otherRise * <i32>((length << 16) / otherLength)) >> 16;
  return rise + <i32>(((otherOverLength - rise) * shareQ16) >> 16);
}

function enterInterval(samples: EvenSamples, position: i64): void {
  const profile = samples.profile;
  let interval = samples.interval;
  let start = samples.intervalStart;
  let end = samples.intervalEnd;
  let nextEnd = samples.nextEnd;
  if (position < start) {
    while (profile.positionAt(interval) > position) interval--;
    start = profile.positionAt(--interval);
    end = profile.positionAt(interval + 1);
    nextEnd = profile.positionAt(interval + 2);
  }
  let lengthBefore: u32;
  do {
    lengthBefore = <u32>(end - start);
    start = end;
    end = nextEnd;
    nextEnd = profile.positionAt(++interval + 2);
  } while (end <= position);
  const length = <u32>min(end - start, u32.MAX_VALUE);
  const reading = profile.readingAt(interval);
  const endReading = profile.readingAt(interval + 1);
  const rise = endReading - reading;
  const startRise = riseAt(rise, length, reading - profile.readingAt(interval - 1), lengthBefore);
  const endRise = riseAt(rise, length, profile.readingAt(interval + 2) - endReading, <u32>(nextEnd - end));
  samples.interval = interval;
  samples.intervalStart = start;
  samples.intervalEnd = end;
  samples.nextEnd = nextEnd;
  samples.perLengthQ62 = ((<u64>1) << 62) / length;
  samples.cubic = startRise + endRise - 2 * rise;
  samples.quadratic = (endRise - startRise) >> 1;
  samples.linear = rise - (samples.cubic >> 2);
  samples.constant = reading + (rise >> 1) - (samples.quadratic >> 2);
}

/** The reading at any position of an uneven profile, in counts from its first sample. */
export function interpolate(samples: EvenSamples, position: i64): i32 {
  if (position < samples.intervalStart || position >= samples.intervalEnd) {
    const profile = samples.profile;
    const last = profile.count - 1;
    if (!profile.closed && position >= profile.positionAt(last)) return profile.readings[last];
    enterInterval(samples, position);
  }
  const t = (<i32>(((position - samples.intervalStart) * samples.perLengthQ62) >> 30)) ^ i32.MIN_VALUE;
  return samples.constant + mulHigh(t, samples.linear + mulHigh(t, samples.quadratic + mulHigh(t, samples.cubic)));
}

export function evenSample(samples: EvenSamples, index: i32): i32 {
  const profile = samples.profile;
  if (profile.closed || <u32>index < <u32>samples.count) {
    return profile.even ? profile.readingAt(index) : interpolate(samples, (<i64>index * samples.spacingQ16) >> 16);
  }
  const line = samples.endLines.from(index < 0 ? 0 : 2);
  const value = roundToInt(line[0] + line[1] * (index < 0 ? index : samples.count - 1 - index));
  return min(max(value, -LARGEST_FILTERED), LARGEST_FILTERED);
}

/** Up to BLOCK samples from `first`. The view is good until the next call. */
export function evenBlock(samples: EvenSamples, first: i32, length: i32): Ints {
  const buffer = changetype<Ints>(memory.data(BLOCK * 4, 4));
  for (let i = 0; i < length; i++) buffer[i] = evenSample(samples, first + i);
  return buffer;
}

/** Prepares an open profile's continuation for a filter with this standard deviation, in even samples. */
export function fitEnds(samples: EvenSamples, sigma: f64): void {
  if (samples.profile.closed) return;
  sigma = max(sigma, 1);
  const reach = min(<i32>(END_REACH * sigma) + 1, samples.count);
  const ratioChange = decay(1 / (sigma * sigma));
  for (let end = 0; end < 2; end++) {
    let weight: f64 = 1;
    let ratio = sqrt(ratioChange);
    let total: f64 = 0;
    let sumX: f64 = 0;
    let sumXX: f64 = 0;
    let sumY: f64 = 0;
    let sumXY: f64 = 0;
    for (let i = 0; i < reach; i++) {
      const x = <f64>i;
      const weighted = weight * evenSample(samples, end == 0 ? i : samples.count - 1 - i);
      total += weight;
      sumX += weight * x;
      sumXX += weight * x * x;
      sumY += weighted;
      sumXY += weighted * x;
      weight *= ratio;
      ratio *= ratioChange;
    }
    const rise = (total * sumXY - sumX * sumY) / (total * sumXX - sumX * sumX);
    samples.endLines[2 * end] = (sumY - rise * sumX) / total;
    samples.endLines[2 * end + 1] = rise;
  }
}
