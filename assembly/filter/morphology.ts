// Problem: dilate or erode a profile by a disc or a horizontal segment (ISO 16610-41), or take its convex hull.
// Method: the element is centred on each sample, and a disc's own radius is taken off the result. As a disc moves on,
// its contact never moves back, so the middle sample's contact splits the search for the others. A segment's contact
// is the head of a queue of falling heights. Erosion is dilation upside down, which `sign` −1 asks for.
// Cost: n log n for a disc and n for the others, whatever the size. Samples may be uneven.
import { Status } from "../../protocol/wire";
import { roundToInt } from "../math/fixed";
import { allocateInts, hasRefused } from "../memory/arena";
import { Ints } from "../memory/views";
import { closed, count, placeAt, readingAt, readings, span } from "./profile";

/** An element that reaches a sample but for rounding reaches it. */
const ROUNDING = 1 + 1e-6;

let swept = changetype<Ints>(0);
let side = 0;
let radius: f64 = 0;
let stepsPerCount: f64 = 0;

/** A closed profile's samples are met up to a turn beyond each end. */
function beyondEnds(): i32 {
  return closed ? count : 0;
}

function rollDisc(first: i32, last: i32, lowestContact: i32, highestContact: i32): void {
  if (first > last) return;
  const middle = (first + last) >> 1;
  const place = placeAt(middle);
  let contact = middle;
  let highest = -Infinity;
  for (let i = lowestContact; i <= highestContact; i++) {
    const apart = placeAt(i) - place;
    if (apart > radius * ROUNDING) break;
    if (-apart > radius * ROUNDING) continue;
    const drop = (apart * apart) / (radius + sqrt(max(radius * radius - apart * apart, 0)) + 1e-30);
    const height = side * readingAt(i) - drop * stepsPerCount;
    if (height <= highest) continue;
    highest = height;
    contact = i;
  }
  swept[middle] = side * roundToInt(max(highest, <f64>(side * readings[middle])));
  rollDisc(first, middle - 1, lowestContact, contact);
  rollDisc(middle + 1, last, contact, highestContact);
}

/** `size` is in the abscissa's counts, each of which is as long as `scale` steps of a reading. */
export function sweepDisc(size: f64, scale: f64, sign: i32): Status {
  swept = allocateInts(count);
  if (hasRefused()) return Status.OutOfMemory;
  side = sign;
  radius = size;
  stepsPerCount = scale;
  rollDisc(0, count - 1, -beyondEnds(), count - 1 + beyondEnds());
  readings.copy(swept, count);
  return Status.Ok;
}

/**
 * For each sample, the highest of `sign` times the readings within `reach` counts, times `sign` again.
 * The caller checks the arena for a refusal.
 */
export function extremesWithin(reach: f64, sign: i32): Ints {
  const extremes = allocateInts(count);
  const queue = allocateInts(count + 2 * beyondEnds());
  if (hasRefused()) return extremes;
  reach = min(reach, span) * ROUNDING;
  for (let i = 0, next = -beyondEnds(), head = 0, tail = 0; i < count; i++) {
    const place = placeAt(i);
    for (; next < count + beyondEnds() && placeAt(next) - place <= reach; next++) {
      while (tail > head && sign * readingAt(queue[tail - 1]) <= sign * readingAt(next)) tail--;
      queue[tail++] = next;
    }
    while (place - placeAt(queue[head]) > reach) head++;
    extremes[i] = readingAt(queue[head]);
  }
  return extremes;
}

export function sweepSegment(length: f64, sign: i32): Status {
  const extremes = extremesWithin(0.5 * length, sign);
  if (hasRefused()) return Status.OutOfMemory;
  readings.copy(extremes, count);
  return Status.Ok;
}

// Round a turn, the radius at reading 0, in the readings' steps.
let zeroRadius: f64 = 0;

/** The straight line between two samples, as a reading at a third. Round a turn it spans less than half. */
function chordAt(from: i32, to: i32, index: i32): f64 {
  const before = placeAt(index) - placeAt(from);
  const after = placeAt(to) - placeAt(index);
  const first = <f64>readingAt(from);
  const last = <f64>readingAt(to);
  if (before + after == 0) return max(side * first, side * last) * side;
  if (!closed) return first + (before / (before + after)) * (last - first);
  if (before + after >= 0.5 * span) return -Infinity;
  const radiansPerCount = (2 * Math.PI) / span;
  const perRadius =
    Math.sin(before * radiansPerCount) / (zeroRadius + last) + Math.sin(after * radiansPerCount) / (zeroRadius + first);
  return Math.sin((before + after) * radiansPerCount) / perRadius - zeroRadius;
}

/** A closed profile is a shaft, whose radius in the middle of its readings is `middleRadius` steps. */
export function takeHull(sign: i32, middleRadius: f64): Status {
  const corners = allocateInts(count + 1);
  if (hasRefused()) return Status.OutOfMemory;
  side = sign;
  let start = 0;
  if (closed) {
    let least = readings[0];
    for (let i = 1; i < count; i++) {
      if (readings[i] > readings[start]) start = i;
      least = min(least, readings[i]);
    }
    zeroRadius = middleRadius - 0.5 * (<f64>readings[start] + least);
    if (sign < 0 || !(zeroRadius + least > 0)) return Status.BadRequest;
  }
  let kept = 0;
  for (let i = start; i < start + count + <i32>closed; i++) {
    while (kept >= 2 && sign * (chordAt(corners[kept - 2], i, corners[kept - 1]) - readingAt(corners[kept - 1])) >= 0)
      kept--;
    corners[kept++] = i;
  }
  for (let k = 1; k < kept; k++) {
    for (let i = corners[k - 1] + 1; i < corners[k]; i++)
      readings[i % count] = roundToInt(chordAt(corners[k - 1], corners[k], i));
  }
  return Status.Ok;
}
