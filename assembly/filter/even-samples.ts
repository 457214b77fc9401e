// Problem: present any profile as evenly spaced samples that go on past both ends.
// Method: uneven samples are joined by cubics whose slopes are those of the parabola through each sample and its
// neighbours, or of their secant where a close pair of noisy samples would make it swing.
// A closed profile repeats. An open one continues along the Gaussian-weighted line through
// each end, so a straight line stays straight and the last sample's noise is smoothed like any other's.
// Cost: constant for each sample when they are asked for in order.
import { BLOCK } from "../limits";
import { decay } from "../math/decay";
import { mulHigh, roundToInt } from "../math/fixed";
import { Doubles, Ints } from "../memory/views";
import { LARGEST_FILTERED, closed, count, even, positionAt, readingAt, readings, span } from "./profile";

/** An end's line is fitted over this many standard deviations. */
const END_REACH = 4;
/** A step this many times shorter than the next is too noisy to give a slope of its own. */
const LIKE_STEPS = 3;

export let evenCount = 0;
/** In the abscissa's counts. */
export let evenSpacing: f64 = 0;

const buffer = changetype<Ints>(memory.data(BLOCK * 4, 4));
/** For each end, the line's value there and its rise for each sample inwards. */
const endLines = changetype<Doubles>(memory.data(4 * 8, 8));
let spacingQ16: i64 = 0;

// The interval that interpolation is in, and its cubic about the interval's middle.
let interval = 0;
let intervalStart: i64 = 0;
let intervalEnd: i64 = 0;
let perLengthQ62: i64 = 0;
let constant = 0;
let linear = 0;
let quadratic = 0;
let cubic = 0;

/** An even profile is taken as it is, whatever `wantedCount` says. */
export function spaceEvenly(wantedCount: i32): void {
  evenCount = even ? count : wantedCount;
  evenSpacing = span / (closed ? evenCount : evenCount - 1);
  spacingQ16 = <i64>(evenSpacing * 65536);
  interval = 0;
  intervalStart = intervalEnd = 0;
}

/** The slope's rise over `length`, at the end of the current interval that the interval `beside` adjoins. */
function riseAt(beside: i32, rise: i32, length: i64): i32 {
  const otherLength = positionAt(beside + 1) - positionAt(beside);
  const otherRise = <i64>(readingAt(beside + 1) - readingAt(beside));
  if (otherLength * LIKE_STEPS < length) return <i32>(((otherRise + rise) * length) / (otherLength + length));
  return <i32>((rise * otherLength + ((otherRise * length) / otherLength) * length) / (otherLength + length));
}

function enterInterval(position: i64): void {
  while (positionAt(interval) > position) interval--;
  while (positionAt(interval + 1) <= position) interval++;
  intervalStart = positionAt(interval);
  intervalEnd = positionAt(interval + 1);
  const length = intervalEnd - intervalStart;
  const rise = readingAt(interval + 1) - readingAt(interval);
  const startRise = riseAt(interval - 1, rise, length);
  const endRise = riseAt(interval + 1, rise, length);
  perLengthQ62 = ((<i64>1) << 62) / length;
  cubic = startRise + endRise - 2 * rise;
  quadratic = (endRise - startRise) >> 1;
  linear = rise - (cubic >> 2);
  constant = readingAt(interval) + (rise >> 1) - (quadratic >> 2);
}

/** The reading at any position of an uneven profile, in counts from its first sample. */
export function interpolate(position: i64): i32 {
  if (!closed && position >= positionAt(count - 1)) return readings[count - 1];
  if (position < intervalStart || position >= intervalEnd) enterInterval(position);
  const t = (<i32>(((position - intervalStart) * perLengthQ62) >> 30)) ^ i32.MIN_VALUE;
  return constant + mulHigh(t, linear + mulHigh(t, quadratic + mulHigh(t, cubic)));
}

export function evenSample(index: i32): i32 {
  if (closed || (index >= 0 && index < evenCount))
    return even ? readingAt(index) : interpolate((<i64>index * spacingQ16) >> 16);
  const line = endLines.from(index < 0 ? 0 : 2);
  const value = roundToInt(line[0] + line[1] * (index < 0 ? index : evenCount - 1 - index));
  return min(max(value, -LARGEST_FILTERED), LARGEST_FILTERED);
}

/** Up to BLOCK samples from `first`. The view is good until the next call. */
export function evenSamples(first: i32, length: i32): Ints {
  for (let i = 0; i < length; i++) buffer[i] = evenSample(first + i);
  return buffer;
}

/** Prepares an open profile's continuation for a filter with this standard deviation, in even samples. */
export function fitEnds(sigma: f64): void {
  if (closed) return;
  sigma = max(sigma, 1);
  const reach = min(<i32>(END_REACH * sigma) + 1, evenCount);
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
      const weighted = weight * evenSample(end == 0 ? i : evenCount - 1 - i);
      total += weight;
      sumX += weight * x;
      sumXX += weight * x * x;
      sumY += weighted;
      sumXY += weighted * x;
      weight *= ratio;
      ratio *= ratioChange;
    }
    const rise = (total * sumXY - sumX * sumY) / (total * sumXX - sumX * sumX);
    endLines[2 * end] = (sumY - rise * sumX) / total;
    endLines[2 * end + 1] = rise;
  }
}
