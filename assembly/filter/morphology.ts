// Problem: dilate or erode a profile by a disc or a horizontal segment (ISO 16610-41), or take its convex hull.
// Method: the element is centred on each sample, and a disc's own radius is taken off the result. As a disc moves on,
// its contact never moves back, so the middle sample's contact splits the search for the others. A segment's contact
// is the head of a queue of falling heights. Erosion is dilation upside down, which `sign` −1 asks for.
// Cost: n for all but a disc, which is up to n log n where it reaches far. Samples may be uneven.
import { Status } from "../../protocol/wire";
import { Q30, Q32, mulHigh, mulQ30, roundToInt } from "../math/fixed";
import { allocateInts, hasRefused } from "../memory/arena";
import { Ints } from "../memory/views";
import { Profile } from "./profile";

/** An element that reaches a sample but for rounding reaches it. */
const ROUNDING = 1 + 1e-6;
/** Up to this share of a disc's radius, a series in integers gives its height. */
const SERIES_SHARE = 0.25;

/** @singleton */
@unmanaged
class Disc {
  /** In the abscissa's counts, each of which is as long as `stepsPerCount` steps of a reading. */
  radius: f64;
  stepsPerCount: f64;
  /** No sample further off than this can touch. */
  reach: i64;
  /** The series holds up to this distance, where a parabola has dropped by `nearDrop` steps. */
  near: i64;
  perNearQ62: i64;
  nearDrop: i32;
  /** (near / radius)². */
  nearSquareQ32: i32;
  profile: Profile;
  swept: Ints;
  side: i32;
}

/** A closed profile's samples are met up to a turn beyond each end. */
function beyondEnds(profile: Profile): i32 {
  return profile.closed ? profile.count : 0;
}

/** How far the disc's rim lies below its top, `apart` counts to the side, in steps. */
function dropAt(disc: Disc, apart: i64): i32 {
  if (apart >= disc.near) {
    const square = <f64>apart * <f64>apart;
    const radius = disc.radius;
    return roundToInt((disc.stepsPerCount * square) / (radius + sqrt(max(radius * radius - square, 0)) + 1e-30));
  }
  const shareQ31 = <i32>((apart * disc.perNearQ62) >> 31);
  const squareQ30 = mulHigh(shareQ31, shareQ31);
  const parabola = mulQ30(squareQ30, disc.nearDrop);
  const u = mulQ30(squareQ30, disc.nearSquareQ32);
  return (
    parabola +
    mulHigh(parabola, mulHigh(u, (1 << 30) + mulHigh(u, (1 << 29) + mulHigh(u, (5 << 26) + mulHigh(u, 7 << 25)))))
  );
}

function rollDisc(disc: Disc, first: i32, last: i32, lowestContact: i32, highestContact: i32): void {
  const profile = disc.profile;
  const side = disc.side;
  const middle = (first + last) >> 1;
  const position = profile.positionAt(middle);
  const nearest = min(max(middle, lowestContact), highestContact);
  let contact = nearest;
  let highest = i32.MIN_VALUE;
  // Down from the nearest candidate and then up, so that the lowest of equal contacts counts.
  for (let way = -1; way <= 1; way += 2) {
    for (let i = nearest + max(way, 0); i >= lowestContact && i <= highestContact; i += way) {
      const apart = abs(profile.positionAt(i) - position);
      if (apart > disc.reach) break;
      const height = side * profile.readingAt(i) - dropAt(disc, apart);
      if (height < highest + max(way, 0)) continue;
      highest = height;
      contact = i;
    }
  }
  disc.swept[middle] = side * max(highest, side * profile.readings[middle]);
  if (first < middle) rollDisc(disc, first, middle - 1, lowestContact, contact);
  if (middle < last) rollDisc(disc, middle + 1, last, contact, highestContact);
}

/** `size` is in the abscissa's counts, each of which is as long as `scale` steps of a reading. */
export function sweepDisc(profile: Profile, size: f64, scale: f64, sign: i32): Status {
  const count = profile.count;
  const disc = changetype<Disc>(memory.data(<i32>offsetof<Disc>(), 8));
  disc.profile = profile;
  disc.swept = allocateInts(count);
  if (hasRefused()) return Status.OutOfMemory;
  let least = i32.MAX_VALUE;
  let greatest = i32.MIN_VALUE;
  for (let i = 0; i < count; i++) {
    least = min(least, profile.readings[i]);
    greatest = max(greatest, profile.readings[i]);
  }
  const depth = min(<f64>(greatest - least) / scale, size);
  const reach = min(sqrt(depth * (2 * size - depth)) * ROUNDING, 2 * profile.span);
  const near = floor(min(reach, SERIES_SHARE * size));
  disc.side = sign;
  disc.radius = size;
  disc.stepsPerCount = scale;
  disc.reach = <i64>reach;
  disc.near = <i64>near;
  disc.perNearQ62 = <i64>((Q32 * Q30) / near);
  disc.nearDrop = roundToInt((0.5 * scale * near * near) / size);
  disc.nearSquareQ32 = roundToInt((Q32 * near * near) / (size * size));
  rollDisc(disc, 0, count - 1, -beyondEnds(profile), count - 1 + beyondEnds(profile));
  profile.readings.copy(disc.swept, count);
  return Status.Ok;
}

/**
 * Finds for each sample the highest of `sign` times the readings within `reach` counts, and stores that reading in
 * `extremes` if it is present. Returns the most that it stands above its sample. The caller checks the arena for a refusal.
 */
export function extremesWithin(profile: Profile, reach: f64, sign: i32, extremes: Ints): i32 {
  const count = profile.count;
  // A ring of indices. Their heights fall strictly, so no sample is in it twice.
  const queue = allocateInts(count + 1);
  if (hasRefused()) return 0;
  const within = <i64>(min(reach, profile.span) * ROUNDING) + 1;
  const end = count + beyondEnds(profile);
  let next = 0;
  while (next > -beyondEnds(profile) && -profile.positionAt(next - 1) <= within) next--;
  let most = 0;
  for (let i = 0, head = 0, tail = 0; i < count; i++) {
    const position = profile.positionAt(i);
    for (; next < end && profile.positionAt(next) - position <= within; next++) {
      const height = sign * profile.readingAt(next);
      while (tail > head && sign * profile.readingAt(queue[(tail - 1) % (count + 1)]) <= height) tail--;
      queue[tail++ % (count + 1)] = next;
    }
    while (position - profile.positionAt(queue[head % (count + 1)]) > within) head++;
    const extreme = profile.readingAt(queue[head % (count + 1)]);
    most = max(most, sign * (extreme - profile.readings[i]));
    if (extremes.present) extremes[i] = extreme;
  }
  return most;
}

export function sweepSegment(profile: Profile, length: f64, sign: i32): Status {
  const extremes = allocateInts(profile.count);
  extremesWithin(profile, 0.5 * length, sign, extremes);
  if (hasRefused()) return Status.OutOfMemory;
  profile.readings.copy(extremes, profile.count);
  return Status.Ok;
}

/**
 * The straight line between two samples, as a reading at a third. Round a turn it spans less than half, and
 * `zeroRadius` is the radius at reading 0, in the readings' steps.
 */
function chordAt(profile: Profile, side: i32, zeroRadius: f64, from: i32, to: i32, index: i32): f64 {
  const place = profile.placeAt(index);
  const before = place - profile.placeAt(from);
  const after = profile.placeAt(to) - place;
  const first = <f64>profile.readingAt(from);
  const last = <f64>profile.readingAt(to);
  if (before + after == 0) return max(side * first, side * last) * side;
  if (!profile.closed) return first + (before / (before + after)) * (last - first);
  if (before + after >= 0.5 * profile.span) return -Infinity;
  const radiansPerCount = (2 * Math.PI) / profile.span;
  const perRadius =
    Math.sin(before * radiansPerCount) / (zeroRadius + last) + Math.sin(after * radiansPerCount) / (zeroRadius + first);
  return Math.sin((before + after) * radiansPerCount) / perRadius - zeroRadius;
}

/** Whether the line between two samples passes outside a third, or through it. */
function isCovered(profile: Profile, side: i32, zeroRadius: f64, from: i32, to: i32, index: i32): bool {
  const chord = chordAt(profile, side, zeroRadius, from, to, index);
  const reading = <f64>profile.readingAt(index);
  return side > 0 ? chord >= reading : chord <= reading;
}

/** A closed profile is a shaft, whose radius in the middle of its readings is `middleRadius` steps. */
export function takeHull(profile: Profile, sign: i32, middleRadius: f64): Status {
  const count = profile.count;
  const corners = allocateInts(count + 1);
  if (hasRefused()) return Status.OutOfMemory;
  let zeroRadius: f64 = 0;
  let start = 0;
  if (profile.closed) {
    let least = profile.readings[0];
    for (let i = 1; i < count; i++) {
      if (profile.readings[i] > profile.readings[start]) start = i;
      least = min(least, profile.readings[i]);
    }
    zeroRadius = middleRadius - 0.5 * (<f64>profile.readings[start] + least);
    if (sign < 0 || !(zeroRadius + least > 0)) return Status.BadRequest;
  }
  let kept = 0;
  for (let i = start; i < start + count + <i32>profile.closed; i++) {
    while (kept >= 2 && isCovered(profile, sign, zeroRadius, corners[kept - 2], i, corners[kept - 1])) kept--;
    corners[kept++] = i;
  }
  for (let k = 1; k < kept; k++) {
    for (let i = corners[k - 1] + 1; i < corners[k]; i++)
      profile.readings[i % count] = roundToInt(chordAt(profile, sign, zeroRadius, corners[k - 1], corners[k], i));
  }
  return Status.Ok;
}
