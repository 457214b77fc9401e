// Problem: the height of a surface's convex hull over each of its samples.
// Method: the hull grows from one triangle far outside and far below, by samples taken in a shuffled order. One that
// lies above its facet replaces the facets that it sees by a fan. Each facet lists the samples under it.
// Cost: n log n expected, and 100 bytes a sample. Sides are told exactly, in integers, so rounding in the heights can
// at worst choose between facets that are all but level with each other.
import { Status } from "../../protocol/wire";
import { roundToInt } from "../math/fixed";
import { allocateInts, hasRefused } from "../memory/arena";
import { Ints } from "../memory/views";
import { Surface } from "./surface";

/** Places lose three bits, so that areas out to the far corners fit in 64. */
const PLACE_SHIFT = 3;
const FAR = 1 << 30;
const DEEP: f64 = -1e4 * FAR;
const NONE = -1;
const FACET_WORDS = 8;

@unmanaged
class Facet {
  /** The first of its samples, or the next free facet. */
  first: i32;
  /** The last sample that saw it. */
  seenBy: i32;

  /** Anticlockwise. The three far corners are numbered from `count`. */
  @inline get corners(): Ints {
    return changetype<Ints>(this).from(2);
  }

  /** The facet beyond the edge that leaves each corner. */
  @inline get beyond(): Ints {
    return changetype<Ints>(this).from(5);
  }
}

/** @singleton */
@unmanaged
class Hull {
  // The surface's.
  xs: Ints;
  ys: Ints;
  heights: Ints;
  count: i32;

  side: i32;
  facets: Ints;
  firstFree: i32;
  /** For each sample, the next in its facet's list, and that facet. */
  next: Ints;
  home: Ints;
  /** The facets that the new sample sees; the edges round them, as start, end and outer facet; each start's new facet. */
  seen: Ints;
  rim: Ints;
  fanFrom: Ints;

  @inline facetAt(number: i32): Facet {
    return changetype<Facet>(this.facets.from(number * FACET_WORDS));
  }
}

/** @inline */
function xOf(xs: Ints, count: i32, i: i32): i64 {
  return i < count ? xs[i] >> PLACE_SHIFT : (i - count - 1) * FAR;
}

/** @inline */
function yOf(ys: Ints, count: i32, i: i32): i64 {
  return i < count ? ys[i] >> PLACE_SHIFT : i == count + 1 ? -FAR : FAR;
}

/** Twice the triangle's, positive if it runs anticlockwise. */
function area(hull: Hull, a: i32, b: i32, c: i32): i64 {
  const xs = hull.xs;
  const ys = hull.ys;
  const count = hull.count;
  const x = xOf(xs, count, c);
  const y = yOf(ys, count, c);
  return (xOf(xs, count, a) - x) * (yOf(ys, count, b) - y) - (xOf(xs, count, b) - x) * (yOf(ys, count, a) - y);
}

/** How far a sample lies above a facet's plane. */
function riseOver(hull: Hull, facet: Facet, i: i32): f64 {
  const heights = hull.heights;
  const count = hull.count;
  const side = hull.side;
  const corners = facet.corners;
  let sum: f64 = 0;
  for (let k = 0; k < 3; k++) {
    const height = corners[k] < count ? <f64>(side * heights[corners[k]]) : DEEP;
    sum += <f64>area(hull, corners[(k + 1) % 3], corners[(k + 2) % 3], i) * (side * heights[i] - height);
  }
  return sum / <f64>area(hull, corners[0], corners[1], corners[2]);
}

/** Also takes in any facet that the fan could not otherwise cover. Returns their number. */
function findSeen(hull: Hull, i: i32): i32 {
  let total = 1;
  hull.seen[0] = hull.home[i];
  hull.facetAt(hull.home[i]).seenBy = i;
  for (let done = 0; done < total; done++) {
    const facet = hull.facetAt(hull.seen[done]);
    for (let k = 0; k < 3; k++) {
      const number = facet.beyond[k];
      if (number == NONE || hull.facetAt(number).seenBy == i) continue;
      if (
        area(hull, facet.corners[k], facet.corners[(k + 1) % 3], i) > 0 &&
        riseOver(hull, hull.facetAt(number), i) <= 0
      )
        continue;
      hull.facetAt(number).seenBy = i;
      hull.seen[total++] = number;
    }
  }
  return total;
}

function addFacet(hull: Hull, a: i32, b: i32, c: i32, outer: i32): void {
  const number = hull.firstFree;
  const facet = hull.facetAt(number);
  hull.firstFree = facet.first;
  facet.first = facet.seenBy = NONE;
  facet.corners[0] = a;
  facet.corners[1] = b;
  facet.corners[2] = c;
  facet.beyond[0] = outer;
  facet.beyond[1] = facet.beyond[2] = NONE;
  hull.fanFrom[a] = number;
  if (outer == NONE) return;
  for (let k = 0; k < 3; k++) if (hull.facetAt(outer).corners[k] == b) hull.facetAt(outer).beyond[k] = number;
}

function settle(hull: Hull, i: i32, number: i32): void {
  hull.home[i] = number;
  hull.next[i] = hull.facetAt(number).first;
  hull.facetAt(number).first = i;
}

/** A fan goes once round its apex, so turning towards a sample from any of its facets finds the sample's own. */
function findInFan(hull: Hull, i: i32, number: i32, fanFacets: i32): i32 {
  for (let turned = 0; turned < fanFacets; turned++) {
    const facet = hull.facetAt(number);
    const apex = facet.corners[2];
    if (area(hull, facet.corners[1], apex, i) < 0) number = facet.beyond[1];
    else if (area(hull, apex, facet.corners[0], i) < 0) number = facet.beyond[2];
    else break;
  }
  return number;
}

function raiseTo(hull: Hull, apex: i32): void {
  const total = findSeen(hull, apex);
  let rimWords = 0;
  let homeless = NONE;
  for (let done = 0; done < total; done++) {
    const facet = hull.facetAt(hull.seen[done]);
    for (let k = 0; k < 3; k++) {
      if (facet.beyond[k] != NONE && hull.facetAt(facet.beyond[k]).seenBy == apex) continue;
      hull.rim[rimWords++] = facet.corners[k];
      hull.rim[rimWords++] = facet.corners[(k + 1) % 3];
      hull.rim[rimWords++] = facet.beyond[k];
    }
    while (facet.first != NONE) {
      const i = facet.first;
      facet.first = hull.next[i];
      hull.next[i] = homeless;
      homeless = i;
    }
    facet.first = hull.firstFree;
    hull.firstFree = hull.seen[done];
  }
  for (let k = 0; k < rimWords; k += 3) addFacet(hull, hull.rim[k], hull.rim[k + 1], apex, hull.rim[k + 2]);
  for (let k = 0; k < rimWords; k += 3) {
    hull.facetAt(hull.fanFrom[hull.rim[k]]).beyond[1] = hull.fanFrom[hull.rim[k + 1]];
    hull.facetAt(hull.fanFrom[hull.rim[k + 1]]).beyond[2] = hull.fanFrom[hull.rim[k]];
  }
  for (let number = hull.fanFrom[hull.rim[0]]; homeless != NONE;) {
    const i = homeless;
    homeless = hull.next[i];
    number = findInFan(hull, i, number, rimWords / 3);
    settle(hull, i, number);
  }
}

export function takeSurfaceHull(surface: Surface, sign: i32): Status {
  const heights = surface.heights;
  const count = surface.count;
  if (count > 1 << 24) return Status.OutOfMemory;
  const mostFacets = 2 * count + 1;
  const order = allocateInts(count);
  const hull = changetype<Hull>(memory.data(<i32>offsetof<Hull>(), 8));
  hull.facets = allocateInts(mostFacets * FACET_WORDS);
  hull.next = allocateInts(count);
  hull.home = allocateInts(count);
  hull.seen = allocateInts(mostFacets);
  hull.rim = allocateInts(3 * (count + 3));
  hull.fanFrom = allocateInts(count + 3);
  if (hasRefused()) return Status.OutOfMemory;
  hull.xs = surface.xs;
  hull.ys = surface.ys;
  hull.heights = heights;
  hull.count = count;
  hull.side = sign;
  hull.firstFree = 0;
  for (let number = 0; number < mostFacets; number++) hull.facetAt(number).first = number + 1;
  addFacet(hull, count, count + 1, count + 2, NONE);
  for (let i = 0, random: u32 = 1; i < count; i++) {
    random = random * 1664525 + 1013904223;
    const other = <i32>((<u64>random * (i + 1)) >> 32);
    order[i] = order[other];
    order[other] = i;
    settle(hull, i, 0);
  }
  for (let k = 0; k < count; k++)
    if (riseOver(hull, hull.facetAt(hull.home[order[k]]), order[k]) > 0.5) raiseTo(hull, order[k]);
  for (let i = 0; i < count; i++)
    order[i] = heights[i] + sign * roundToInt(max(-riseOver(hull, hull.facetAt(hull.home[i]), i), 0));
  heights.copy(order, count);
  return Status.Ok;
}
