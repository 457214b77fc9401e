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
const HALF_SHARE_BITS = 11;
const LENGTH_BITS = 32 - HALF_SHARE_BITS;

/** @singleton */
@unmanaged
export class EvenSamples {
  /** In the abscissa's counts. */
  spacing: f64;
  spacingQ16: i64;
  // The interval that interpolation is in, the next one's end and readings, and the cubic about the interval's middle.
  intervalStart: i64;
  intervalEnd: i64;
  nextEnd: i64;
  interval: i32;
  /** Its length is `length << lengthShift`. */
  length: u32;
  lengthShift: i32;
  endReading: i32;
  nextRise: i32;
  nextStartRise: i32;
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

/** The slope's rise over `length`, at the end of an interval that the other one adjoins. The lengths have 16 bits. */
function riseAt(rise: i32, length: u32, otherRise: i32, otherLength: u32): i32 {
  if (length == 0) return rise;
  const shareQ31 = <i32>(min((length << 16) / (length + otherLength), 0xffff) << 15);
  if (otherLength * LIKE_STEPS < length) return mulHigh((otherRise + rise) << 1, shareQ31);
  const otherOverLength = mulHigh(otherRise << 1, ((length << 16) / otherLength) << 13);
  return rise + (mulHigh(otherOverLength - (rise >> 2), shareQ31) << 3);
}

function enterNextInterval(samples: EvenSamples): void {
  const profile = samples.profile;
  const reading = samples.endReading;
  const rise = samples.nextRise;
  const startRise = samples.nextStartRise;
  const next = ++samples.interval + 2;
  const start = (samples.intervalStart = samples.intervalEnd);
  const end = (samples.intervalEnd = samples.nextEnd);
  const nextEnd = (samples.nextEnd = profile.positionAt(next));
  const nextRise = (samples.nextRise = profile.readingAt(next) - reading - rise);
  const length = <u32>(end - start);
  const nextLength = <u32>(nextEnd - end);
  // The lengths' ratio needs few bits, which spares divisions in 64.
  const shift = max(16 - <i32>clz(length | nextLength), 0);
  const endRise = riseAt(rise, length >> shift, nextRise, nextLength >> shift);
  samples.nextStartRise = riseAt(nextRise, nextLength >> shift, rise, length >> shift);
  samples.endReading = reading + rise;
  samples.lengthShift = length >> LENGTH_BITS ? HALF_SHARE_BITS - <i32>clz(length) : 0;
  samples.length = max(length >> samples.lengthShift, 1);
  const cubic = (samples.cubic = startRise + endRise - 2 * rise);
  const quadratic = (samples.quadratic = (endRise - startRise) >> 1);
  samples.linear = rise - (cubic >> 2);
  samples.constant = reading + (rise >> 1) - (quadratic >> 2);
}

/** Goes back to well before the position, for an interval's slopes come from the two before it. */
function rewind(samples: EvenSamples, position: i64): void {
  const profile = samples.profile;
  let interval = samples.interval;
  while (profile.positionAt(interval) > position) interval--;
  samples.interval = interval -= 2;
  samples.intervalEnd = profile.positionAt(interval + 1);
  samples.nextEnd = profile.positionAt(interval + 2);
  samples.endReading = profile.readingAt(interval + 1);
  samples.nextRise = profile.readingAt(interval + 2) - samples.endReading;
}

/** The reading at any position of an uneven profile, in counts from its first sample. */
export function interpolate(samples: EvenSamples, position: i64): i32 {
  if (position < samples.intervalStart) rewind(samples, position);
  while (position >= samples.intervalEnd) {
    const profile = samples.profile;
    if (!profile.closed && samples.interval + 2 >= profile.count) return profile.readings[profile.count - 1];
    enterNextInterval(samples);
  }
  // A long division in two steps gives 22 bits of the share.
  const length = samples.length;
  const scaled = ((<u32>(position - samples.intervalStart)) >> samples.lengthShift) << HALF_SHARE_BITS;
  const shareQ22 = ((scaled / length) << HALF_SHARE_BITS) + ((scaled % length) << HALF_SHARE_BITS) / length;
  const t = (<i32>(min(shareQ22, (1 << 22) - 1) << 10)) ^ i32.MIN_VALUE;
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
  const isInside = !samples.profile.even && first >= 0 && first + length <= samples.count;
  const spacingQ16 = samples.spacingQ16;
  let positionQ16 = first * spacingQ16;
  for (let at = buffer, end = at.from(length); at != end; at = at.next, positionQ16 += spacingQ16)
    at.value = isInside ? interpolate(samples, positionQ16 >> 16) : evenSample(samples, first++);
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
