// Problem: the Gaussian profile filter of ISO 16610-21, gain 2^−(λc/λ)², in place and at a cost free of the cut-off.
// Method: spread the samples with cubic B-splines onto nodes half a standard deviation apart, convolve the nodes, and
// read the result back through the same B-splines. A cut-off too short for that is convolved directly.
// Cost: six multiplications a sample and a dozen a node. Error: aliasing, under 0.03 % of a wave's amplitude.
import { Status } from "../../protocol/wire";
import { BLOCK } from "../limits";
import { FORTY_EIGHTH_Q32, innerEvenOf, innerOddOf, outerEvenOf, outerOddOf } from "../math/b-spline";
import { Q32, SIXTH_Q32, mulHigh, mulHighWide } from "../math/fixed";
import { allocateInts, hasRefused } from "../memory/arena";
import { Ints } from "../memory/views";
import { EvenSamples, evenBlock, evenSample, fitEnds, spaceEvenly } from "./even-samples";
import { KERNEL_BYTES, Kernel, complementKernel, convolve, designKernel } from "./kernel";
import { Profile } from "./profile";

/** √(ln 2 / 2) / π. */
export const SIGMA_PER_CUTOFF = 0.1873906251292776;
/** With fewer, the splines would alias a visible share of the eccentricity. */
const FEWEST_NODES = 64;
const CHUNK = 128;

function convolveDirectly(samples: EvenSamples, sigma: f64, shortWave: bool): Status {
  const readings = samples.profile.readings;
  const count = samples.profile.count;
  const kernel = changetype<Kernel>(memory.data(KERNEL_BYTES, 4));
  designKernel(kernel, sigma, false, 0);
  const reach = kernel.halfWidth;
  const window = allocateInts(CHUNK + 2 * reach);
  const beyond = allocateInts(reach);
  if (hasRefused()) return Status.OutOfMemory;
  if (shortWave) complementKernel(kernel);
  for (let i = 0; i < reach; i++) beyond[i] = evenSample(samples, count + i);
  for (let i = 0; i < 2 * reach; i++) window[i] = evenSample(samples, i - reach);
  for (let first = 0; first < count; first += CHUNK) {
    const length = min(CHUNK, count - first);
    for (let i = 0, index = first + reach; i < length; i++, index++) {
      window[2 * reach + i] = index < count ? readings[index] : beyond[index - count];
    }
    convolve(kernel, window, readings.from(first), length);
    window.copy(window.from(length), 2 * reach);
  }
  return Status.Ok;
}

/** A cell holds `width` samples, at t from −½ to ½, and feeds the four nodes around it through their moments in t. */
function spread(samples: EvenSamples, nodes: Ints, firstCell: i32, cells: i32, width: i32): void {
  const readings = samples.profile.readings;
  const tStep = <i32>(<u32>(Q32 / width));
  const meanQ31 = tStep >>> 1;
  const wideMeanQ31 = <i64>meanQ31;
  const ownCount = samples.profile.even ? samples.count : 0;
  let first = firstCell * width;
  // The sums so far of the three nodes that later cells still feed.
  let behind = 0;
  let left = 0;
  let right = 0;
  for (let cell = 0; cell < cells; cell++) {
    let t = i32.MIN_VALUE + meanQ31;
    let m0 = width >> 1;
    let m1 = m0;
    let m2 = m0;
    let m3 = m0;
    for (let remaining = width; remaining > 0; remaining -= BLOCK) {
      const length = min(remaining, BLOCK);
      let sample = first >= 0 && first + length <= ownCount ? readings.from(first) : evenBlock(samples, first, length);
      const end = sample.from(length);
      do {
        const wideT = <i64>t;
        let term = mulHighWide(sample.value << 1, wideMeanQ31);
        m0 += term;
        m1 += term = mulHighWide(term, wideT);
        m2 += term = mulHighWide(term, wideT);
        m3 += mulHighWide(term, wideT);
        sample = sample.next;
        t += tStep;
      } while (sample != end);
      first += length;
    }
    const outerEven = outerEvenOf(m0, m2);
    const outerOdd = outerOddOf(m1, m3);
    const innerEven = innerEvenOf(m0, outerEven);
    const innerOdd = innerOddOf(m1, outerOdd);
    nodes[cell] = behind + outerEven - outerOdd;
    behind = left + innerEven - innerOdd;
    left = right + innerEven + innerOdd;
    right = outerEven + outerOdd;
  }
}

// The cubic in t across the cell between the second and third of four nodes.

/** @inline */
function bendOf(nodes: Ints): i32 {
  return nodes[0] + nodes[3] - nodes[1] - nodes[2];
}

/** @inline */
function twistOf(nodes: Ints): i32 {
  return nodes[3] - nodes[0] - 3 * (nodes[2] - nodes[1]);
}

/** @inline */
function constantOf(nodes: Ints, bend: i32): i32 {
  return ((nodes[1] + nodes[2]) >> 1) + mulHigh(bend, FORTY_EIGHTH_Q32) + 1;
}

/** @inline */
function linearOf(nodes: Ints, twist: i32): i32 {
  return nodes[2] - nodes[1] + (twist >> 3);
}

function gatherEven(profile: Profile, nodes: Ints, width: i32, shortWave: bool): void {
  const tStep = <i32>(<u32>(Q32 / width));
  const kept = shortWave ? -1 : 0;
  const sign = shortWave ? -1 : 1;
  let reading = profile.readings;
  for (let remaining = profile.count; remaining > 0; remaining -= width, nodes = nodes.next) {
    const bend = bendOf(nodes);
    const twist = twistOf(nodes);
    const constant = sign * constantOf(nodes, bend);
    const linear = sign * linearOf(nodes, twist);
    const quadratic = sign * (bend >> 2);
    const cubic = sign * mulHigh(twist, SIXTH_Q32);
    const end = reading.from(min(width, remaining));
    let t = i32.MIN_VALUE + (tStep >>> 1);
    do {
      const wideT = <i64>t;
      const slope = linear + mulHighWide(quadratic + mulHighWide(cubic, wideT), wideT);
      reading.value = (reading.value & kept) + constant + mulHighWide(slope, wideT);
      reading = reading.next;
      t += tStep;
    } while (reading != end);
  }
}

function gatherUneven(samples: EvenSamples, nodes: Ints, width: i32, shortWave: bool): void {
  const profile = samples.profile;
  const readings = samples.profile.readings;
  const count = samples.profile.count;
  const cellsPerTurn = Q32 / (samples.spacing * width);
  const set = profile.samples;
  const firstIndex = profile.firstIndex;
  const firstAbscissa = profile.firstAbscissa;
  const whole = <u32>cellsPerTurn;
  const fractionQ32 = <u32>((cellsPerTurn - <f64>whole) * Q32);
  const startQ32 = <u64>((0.5 * Q32) / width);
  for (let i = 0; i < count; i++) {
    const position = <u64>(set.abscissa(firstIndex + i) - firstAbscissa);
    const placeQ32 = startQ32 + position * whole + ((position * fractionQ32) >> 32);
    const cell = nodes.from(<i32>(placeQ32 >> 32));
    const bend = bendOf(cell);
    const twist = twistOf(cell);
    const t = (<i32>placeQ32) ^ i32.MIN_VALUE;
    const slope = linearOf(cell, twist) + mulHigh(t, (bend >> 2) + mulHigh(t, mulHigh(twist, SIXTH_Q32)));
    const smooth = constantOf(cell, bend) + mulHigh(t, slope);
    readings[i] = shortWave ? readings[i] - smooth : smooth;
  }
}

/** `cutoff` is a wavelength in the abscissa's counts, no longer than the profile. */
export function filterGaussian(profile: Profile, cutoff: f64, shortWave: bool): Status {
  // Far below the spacing a cut-off changes nothing, but would make the nodes countless.
  const sigmaCounts = max(cutoff * SIGMA_PER_CUTOFF, profile.even ? 0 : profile.spacing * 0.125);
  const samples = spaceEvenly(
    profile,
    <i32>max(max(2.0 * profile.count, (4.01 * profile.span) / sigmaCounts), 2 * FEWEST_NODES) + 2,
  );
  const sigma = sigmaCounts / samples.spacing;
  const width = min(<i32>(sigma * 0.5), samples.count / FEWEST_NODES);
  fitEnds(samples, sigma);
  if (width < 2) return convolveDirectly(samples, sigma, shortWave);

  const kernel = changetype<Kernel>(memory.data(KERNEL_BYTES, 4));
  designKernel(kernel, sigma / width, true, profile.even ? 0 : profile.spacing / (samples.spacing * width));
  // The gather reads one node before its cells and two after; a node is complete three cells after the spread starts.
  const smoothed = samples.count / width + 4;
  const cells = smoothed + 2 * kernel.halfWidth + 3;
  const nodes = allocateInts(cells);
  if (hasRefused()) return Status.OutOfMemory;
  spread(samples, nodes, -kernel.halfWidth - 3, cells, width);
  convolve(kernel, nodes.from(3), nodes, smoothed);
  if (profile.even) gatherEven(profile, nodes, width, shortWave);
  else gatherUneven(samples, nodes, width, shortWave);
  return Status.Ok;
}
