// Problem: the height of a surface's convex hull over each of its samples.
// Method: the hull grows from one triangle far outside and far below, by samples taken in a shuffled order. One that
// lies above its facet replaces the facets that it sees by a fan. Each facet lists the samples under it.
// Cost: n log n expected, and 100 bytes a sample. Sides are told exactly, in integers, so rounding in the heights can
// at worst choose between facets that are all but level with each other.
import { Status } from "../../protocol/wire";
import { roundToInt } from "../math/fixed";
import { allocateInts, hasRefused } from "../memory/arena";
import { Ints } from "../memory/views";
import { count, heights, xs, ys } from "./surface";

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

let facets = changetype<Ints>(0);
let firstFree = 0;
/** For each sample, the next in its facet's list, and that facet. */
let next = changetype<Ints>(0);
let home = changetype<Ints>(0);
/** The facets that the new sample sees; the edges round them, as start, end and outer facet; each start's new facet. */
let seen = changetype<Ints>(0);
let rim = changetype<Ints>(0);
let fanFrom = changetype<Ints>(0);
let side = 0;

function facetAt(number: i32): Facet {
  return changetype<Facet>(facets.from(number * FACET_WORDS));
}

function xOf(i: i32): i64 {
  return i < count ? xs[i] >> PLACE_SHIFT : (i - count - 1) * FAR;
}

function yOf(i: i32): i64 {
  return i < count ? ys[i] >> PLACE_SHIFT : i == count + 1 ? -FAR : FAR;
}

/** Twice the triangle's, positive if it runs anticlockwise. */
function area(a: i32, b: i32, c: i32): i64 {
  const x = xOf(c);
  const y = yOf(c);
  return (xOf(a) - x) * (yOf(b) - y) - (xOf(b) - x) * (yOf(a) - y);
}

/** How far a sample lies above a facet's plane. */
function riseOver(facet: Facet, i: i32): f64 {
  const corners = facet.corners;
  let sum: f64 = 0;
  for (let k = 0; k < 3; k++) {
    const height = corners[k] < count ? <f64>(side * heights[corners[k]]) : DEEP;
    sum += <f64>area(corners[(k + 1) % 3], corners[(k + 2) % 3], i) * (side * heights[i] - height);
  }
  return sum / <f64>area(corners[0], corners[1], corners[2]);
}

/** Also takes in any facet that the fan could not otherwise cover. Returns their number. */
function findSeen(i: i32): i32 {
  let total = 1;
  seen[0] = home[i];
  facetAt(home[i]).seenBy = i;
  for (let done = 0; done < total; done++) {
    const facet = facetAt(seen[done]);
    for (let k = 0; k < 3; k++) {
      const number = facet.beyond[k];
      if (number == NONE || facetAt(number).seenBy == i) continue;
      if (area(facet.corners[k], facet.corners[(k + 1) % 3], i) > 0 && riseOver(facetAt(number), i) <= 0) continue;
      facetAt(number).seenBy = i;
      seen[total++] = number;
    }
  }
  return total;
}

function addFacet(a: i32, b: i32, c: i32, outer: i32): void {
  const number = firstFree;
  const facet = facetAt(number);
  firstFree = facet.first;
  facet.first = facet.seenBy = NONE;
  facet.corners[0] = a;
  facet.corners[1] = b;
  facet.corners[2] = c;
  facet.beyond[0] = outer;
  facet.beyond[1] = facet.beyond[2] = NONE;
  fanFrom[a] = number;
  if (outer == NONE) return;
  for (let k = 0; k < 3; k++) if (facetAt(outer).corners[k] == b) facetAt(outer).beyond[k] = number;
}

function settle(i: i32, number: i32): void {
  home[i] = number;
  next[i] = facetAt(number).first;
  facetAt(number).first = i;
}

/** A fan goes once round its apex, so turning towards a sample from any of its facets finds the sample's own. */
function findInFan(i: i32, number: i32, fanFacets: i32): i32 {
  for (let turned = 0; turned < fanFacets; turned++) {
    const facet = facetAt(number);
    const apex = facet.corners[2];
    if (area(facet.corners[1], apex, i) < 0) number = facet.beyond[1];
    else if (area(apex, facet.corners[0], i) < 0) number = facet.beyond[2];
    else break;
  }
  return number;
}

function raiseTo(apex: i32): void {
  const total = findSeen(apex);
  let rimWords = 0;
  let homeless = NONE;
  for (let done = 0; done < total; done++) {
    const facet = facetAt(seen[done]);
    for (let k = 0; k < 3; k++) {
      if (facet.beyond[k] != NONE && facetAt(facet.beyond[k]).seenBy == apex) continue;
      rim[rimWords++] = facet.corners[k];
      rim[rimWords++] = facet.corners[(k + 1) % 3];
      rim[rimWords++] = facet.beyond[k];
    }
    while (facet.first != NONE) {
      const i = facet.first;
      facet.first = next[i];
      next[i] = homeless;
      homeless = i;
    }
    facet.first = firstFree;
    firstFree = seen[done];
  }
  for (let k = 0; k < rimWords; k += 3) addFacet(rim[k], rim[k + 1], apex, rim[k + 2]);
  for (let k = 0; k < rimWords; k += 3) {
    facetAt(fanFrom[rim[k]]).beyond[1] = fanFrom[rim[k + 1]];
    facetAt(fanFrom[rim[k + 1]]).beyond[2] = fanFrom[rim[k]];
  }
  for (let number = fanFrom[rim[0]]; homeless != NONE;) {
    const i = homeless;
    homeless = next[i];
    number = findInFan(i, number, rimWords / 3);
    settle(i, number);
  }
}

export function takeSurfaceHull(sign: i32): Status {
  if (count > 1 << 24) return Status.OutOfMemory;
  const mostFacets = 2 * count + 1;
  const order = allocateInts(count);
  facets = allocateInts(mostFacets * FACET_WORDS);
  next = allocateInts(count);
  home = allocateInts(count);
  seen = allocateInts(mostFacets);
  rim = allocateInts(3 * (count + 3));
  fanFrom = allocateInts(count + 3);
  if (hasRefused()) return Status.OutOfMemory;
  side = sign;
  firstFree = 0;
  for (let number = 0; number < mostFacets; number++) facetAt(number).first = number + 1;
  addFacet(count, count + 1, count + 2, NONE);
  for (let i = 0, random: u32 = 1; i < count; i++) {
    random = random * 1664525 + 1013904223;
    const other = <i32>((<u64>random * (i + 1)) >> 32);
    order[i] = order[other];
    order[other] = i;
    settle(i, 0);
  }
  for (let k = 0; k < count; k++) if (riseOver(facetAt(home[order[k]]), order[k]) > 0.5) raiseTo(order[k]);
  for (let i = 0; i < count; i++) order[i] = heights[i] + sign * roundToInt(max(-riseOver(facetAt(home[i]), i), 0));
  heights.copy(order, count);
  return Status.Ok;
}
