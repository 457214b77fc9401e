// Problem: dilate or erode a profile by a disc or a horizontal segment (ISO 16610-41), or take its convex hull.
// Method: the element is centred on each sample, and a disc's own radius is taken off the result. As a disc moves on,
// its contact never moves back, so the middle sample's contact splits the search for the others. A segment's contact
// is the head of a queue of falling heights. Erosion is dilation upside down, which `sign` −1 asks for.
// Cost: n log n for a disc and n for the others, whatever the size. Samples may be uneven.
import { Status } from "../../protocol/wire";
import { roundToInt } from "../math/fixed";
import { allocateInts, hasRefused } from "../memory/arena";
import { Ints } from "../memory/views";
import { Profile } from "./profile";

/** An element that reaches a sample but for rounding reaches it. */
const ROUNDING = 1 + 1e-6;

/** @singleton */
@unmanaged
class Disc {
  /** In the abscissa's counts, each of which is as long as `stepsPerCount` steps of a reading. */
  radius: f64;
  stepsPerCount: f64;
  profile: Profile;
  swept: Ints;
  side: i32;
}

/** A closed profile's samples are met up to a turn beyond each end. */
function beyondEnds(profile: Profile): i32 {
  return profile.closed ? profile.count : 0;
}

function rollDisc(disc: Disc, first: i32, last: i32, lowestContact: i32, highestContact: i32): void {
  if (first > last) return;
  const profile = disc.profile;
  const radius = disc.radius;
  const side = disc.side;
  const middle = (first + last) >> 1;
  const place = profile.placeAt(middle);
  let contact = middle;
  let highest = -Infinity;
  for (let i = lowestContact; i <= highestContact; i++) {
    const apart = profile.placeAt(i) - place;
    if (apart > radius * ROUNDING) break;
    if (-apart > radius * ROUNDING) continue;
    const drop = (apart * apart) / (radius + sqrt(max(radius * radius - apart * apart, 0)) + 1e-30);
    const height = side * profile.readingAt(i) - drop * disc.stepsPerCount;
    if (height <= highest) continue;
    highest = height;
    contact = i;
  }
  disc.swept[middle] = side * roundToInt(max(highest, <f64>(side * profile.readings[middle])));
  rollDisc(disc, first, middle - 1, lowestContact, contact);
  rollDisc(disc, middle + 1, last, contact, highestContact);
}

/** `size` is in the abscissa's counts, each of which is as long as `scale` steps of a reading. */
export function sweepDisc(profile: Profile, size: f64, scale: f64, sign: i32): Status {
  const count = profile.count;
  const disc = changetype<Disc>(memory.data(<i32>offsetof<Disc>(), 8));
  disc.profile = profile;
  disc.swept = allocateInts(count);
  if (hasRefused()) return Status.OutOfMemory;
  disc.side = sign;
  disc.radius = size;
  disc.stepsPerCount = scale;
  rollDisc(disc, 0, count - 1, -beyondEnds(profile), count - 1 + beyondEnds(profile));
  profile.readings.copy(disc.swept, count);
  return Status.Ok;
}

/**
 * For each sample, the highest of `sign` times the readings within `reach` counts, times `sign` again.
 * The caller checks the arena for a refusal.
 */
export function extremesWithin(profile: Profile, reach: f64, sign: i32): Ints {
  const count = profile.count;
  const extremes = allocateInts(count);
  const queue = allocateInts(count + 2 * beyondEnds(profile));
  if (hasRefused()) return extremes;
  reach = min(reach, profile.span) * ROUNDING;
  const end = count + beyondEnds(profile);
  for (let i = 0, next = -beyondEnds(profile), head = 0, tail = 0; i < count; i++) {
    const place = profile.placeAt(i);
    for (; next < end && profile.placeAt(next) - place <= reach; next++) {
      const height = sign * profile.readingAt(next);
      while (tail > head && sign * profile.readingAt(queue[tail - 1]) <= height) tail--;
      queue[tail++] = next;
    }
    while (place - profile.placeAt(queue[head]) > reach) head++;
    extremes[i] = profile.readingAt(queue[head]);
  }
  return extremes;
}

export function sweepSegment(profile: Profile, length: f64, sign: i32): Status {
  const extremes = extremesWithin(profile, 0.5 * length, sign);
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
