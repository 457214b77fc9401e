// Problem: the first K harmonics of one turn, for any count of samples, and by the angles about the part's own centre.
// Method: quintic B-splines spread the samples, each at its own angle, onto 8 K nodes or more, a power of two. The nodes
// are transformed, and the splines' gain is divided out. Uneven samples are first joined by cubics, whose gain is too.
// Cost: linear in the samples, and K log K, in 32 to 64 bytes for each harmonic. Error: aliasing, under 10⁻⁵ of a wave.
import { Status } from "../../protocol/wire";
import { BLOCK } from "../limits";
import { Q32, SIXTH_Q32, mulHigh, roundToInt } from "../math/fixed";
import { imaginaryOf, realOf, termOf, transformReals } from "../math/integer-fft";
import { sizeBound } from "../math/median";
import { allocateInts, hasRefused } from "../memory/arena";
import { Ints } from "../memory/views";
import { evenDirections, turnsFinely } from "../store/bearings";
import { EvenSamples, evenBlock, spaceEvenly } from "./even-samples";
import { interpolationGain, sinc } from "./kernel";
import { Profile } from "./profile";

const NODES_PER_HARMONIC = 8;
const FEWEST_NODE_BITS = 8;
/** Readings are scaled to so many bits, which leaves room for the cubics' overshoot and the weights. */
const VALUE_BITS = 28;
const TURNS_PER_RADIAN_Q32 = 683565276;
const THREE_FORTIETHS_Q32 = 322122547;
/** A step this many times the mean is a gap. */
const GAP_STEPS = 4;
/** The spline's pieces have whole factors in units of 1/3,840. */
const UNIT_Q32 = 1118481;
/** In a block, how far a term's angle lies behind it. */
const ANGLE = BLOCK;

@unmanaged
class Spreading {
  nodes: Ints;
  bits: i32;
  /** A reading is shifted left by this, and multiplied by the share, so that no node's sum overflows. */
  shift: i32;
  shareQ31: i32;
  /** The part's centre over its radius. */
  xQ32: i32;
  yQ32: i32;
}

/** Three moments times their factors in one piece of the spline. @inline */
function partOf(low: i32, middle: i32, high: i32, lowFactor: i32, middleFactor: i32, highFactor: i32): i32 {
  return (
    mulHigh(low, lowFactor * UNIT_Q32) + mulHigh(middle, middleFactor * UNIT_Q32) + mulHigh(high, highFactor * UNIT_Q32)
  );
}

/** @inline */
function feedPair(nodes: Ints, mask: i32, cell: i32, away: i32, even: i32, odd: i32): void {
  nodes[(cell - away) & mask] += even - odd;
  nodes[(cell + away + 1) & mask] += even + odd;
}

/** Gives the six nodes around a cell their shares of its samples, from their moments in t, which runs from −½ to ½. */
function feed(spreading: Spreading, cell: i32, m0: i32, m1: i32, m2: i32, m3: i32, m4: i32, m5: i32): void {
  const nodes = spreading.nodes;
  const mask = (1 << spreading.bits) - 1;
  feedPair(nodes, mask, cell, 2, partOf(m0, m2, m4, 1, 40, 80), partOf(m1, m3, m5, 10, 80, 32));
  feedPair(nodes, mask, cell, 1, partOf(m0, m2, m4, 237, 840, -240), partOf(m1, m3, m5, 750, 240, -160));
  feedPair(nodes, mask, cell, 0, partOf(m0, m2, m4, 1682, -880, 160), partOf(m1, m3, m5, 1540, -1120, 320));
}

/** Gives each of a block's terms its angle about the part's own centre, and weighs it by how much of that turn it stands for. */
function recentre(spreading: Spreading, terms: Ints, length: i32, spacingQ32: u64): void {
  const xQ32 = spreading.xQ32;
  const yQ32 = spreading.yQ32;
  const isFine = turnsFinely(spacingQ32);
  let direction = evenDirections(terms[ANGLE], spacingQ32, length);
  for (const end = terms.from(length); terms != end; terms = terms.next, direction = direction.next) {
    if (!isFine) direction = evenDirections(terms[ANGLE], 0, 1);
    const across = (mulHigh(xQ32, direction.sine) - mulHigh(yQ32, direction.cosine)) << 2;
    const along = (mulHigh(xQ32, direction.cosine) + mulHigh(yQ32, direction.sine)) << 2;
    const square = mulHigh(across, across);
    const arcSine = across + mulHigh(across, mulHigh(square, SIXTH_Q32 + mulHigh(square, THREE_FORTIETHS_Q32)));
    terms[ANGLE] += mulHigh(arcSine, TURNS_PER_RADIAN_Q32);
    terms.value += mulHigh(terms.value, along + mulHigh(along, square >> 1));
  }
}

function feedBlock(spreading: Spreading, terms: Ints, length: i32): void {
  const bits = spreading.bits;
  for (const end = terms.from(length); terms != end;) {
    const cell = terms[ANGLE] >>> (32 - bits);
    let m0 = 0;
    let m1 = 0;
    let m2 = 0;
    let m3 = 0;
    let m4 = 0;
    let m5 = 0;
    do {
      const t = (terms[ANGLE] << bits) ^ i32.MIN_VALUE;
      let term = terms.value;
      m0 += term;
      m1 += term = mulHigh(term, t);
      m2 += term = mulHigh(term, t);
      m3 += term = mulHigh(term, t);
      m4 += term = mulHigh(term, t);
      m5 += mulHigh(term, t);
      terms = terms.next;
    } while (terms != end && terms[ANGLE] >>> (32 - bits) == cell);
    feed(spreading, cell, m0, m1, m2, m3, m4, m5);
  }
}

function spread(samples: EvenSamples, spreading: Spreading): void {
  const profile = samples.profile;
  const terms = changetype<Ints>(memory.data(2 * BLOCK * 4, 4));
  const shift = spreading.shift;
  const shareQ31 = spreading.shareQ31;
  const spacingQ32 = u64.MAX_VALUE / <u64>samples.count;
  let angleQ32 = (<u64>profile.firstAbscissa) << 32;
  for (let first = 0; first < samples.count; first += BLOCK) {
    const length = min(BLOCK, samples.count - first);
    let sample = profile.even ? profile.readings.from(first) : evenBlock(samples, first, length);
    for (let at = terms, end = at.from(length); at != end; at = at.next, sample = sample.next, angleQ32 += spacingQ32) {
      at.value = mulHigh(sample.value << shift, shareQ31);
      at[ANGLE] = <i32>(angleQ32 >> 32);
    }
    if (spreading.xQ32 | spreading.yQ32) recentre(spreading, terms, length, spacingQ32);
    feedBlock(spreading, terms, length);
  }
}

/** The mean step in turns, leaving gaps out. */
function usualStep(profile: Profile): f64 {
  const longest = <i64>(GAP_STEPS * profile.spacing);
  let total: i64 = 0;
  let steps = 0;
  for (let i = 1, last: i64 = 0; i <= profile.count; i++) {
    const step = profile.positionAt(i) - last;
    last += step;
    if (step > longest) continue;
    total += step;
    steps++;
  }
  return <f64>total / (steps * Q32);
}

/**
 * Replaces the first readings by the cosine and sine terms of harmonics 1, 2, … about angle 0. There are fewer than half
 * as many as samples. `x` and `y` are the part's centre over its radius.
 */
export function takeSpectrum(profile: Profile, harmonics: i32, x: f64, y: f64): Status {
  const spreading = changetype<Spreading>(memory.data(<i32>offsetof<Spreading>(), 4));
  const bits = (spreading.bits = max(32 - clz(max(NODES_PER_HARMONIC * harmonics - 1, 0)), FEWEST_NODE_BITS));
  const nodes = (spreading.nodes = allocateInts(1 << min(bits, 30)));
  if (hasRefused()) return Status.OutOfMemory;
  const samples = spaceEvenly(profile, 2 * profile.count);
  const nodesPerSample = <f64>(1 << bits) / samples.count;
  spreading.shift = max(clz(sizeBound(profile.readings, profile.count) | 1) - (32 - VALUE_BITS), 0);
  spreading.shareQ31 = roundToInt(min(nodesPerSample, 1) * (0.5 * Q32));
  spreading.xQ32 = roundToInt(x * Q32);
  spreading.yQ32 = roundToInt(y * Q32);
  nodes.clear(1 << bits);
  spread(samples, spreading);
  transformReals(nodes, bits);
  const scale = (2 * Q32 * nodesPerSample) / (<f64>spreading.shareQ31 * <f64>(1 << spreading.shift));
  const perNode = 1 / <f64>(1 << bits);
  const step = profile.even ? 0 : usualStep(profile);
  for (let k = 1; k <= harmonics; k++) {
    const term = termOf(nodes, bits, k);
    const single = sinc(k * perNode);
    const cubed = single * single * single;
    const factor = scale / (profile.even ? cubed * cubed : cubed * cubed * interpolationGain(k * step));
    profile.readings[2 * k - 2] = roundToInt(realOf(term) * factor);
    profile.readings[2 * k - 1] = roundToInt(-imaginaryOf(term) * factor);
  }
  return Status.Ok;
}
