// Problem: the spline filter where every sample weighs the same, in place and in integers.
// Method: its operator 1 + τ u + σ u², with u = δ δ̄ and δ a backward difference, is the product of 1 + A δ + B δ² and its
// mirror image. So one recursion runs forwards and then backwards. On a closed profile each first runs in from far enough
// round. At an open end, a spline without tension goes on as a straight line, which a recursion that arrives there shows.
// Cost: four multiplications a sample. It declines an open profile that is short, or that has tension.
import { Q30, roundToInt } from "../math/fixed";
import { Ints } from "../memory/views";
import { EvenSamples } from "./even-samples";
import { wrapped } from "./even-values";

/** @singleton */
@unmanaged
class Recursion {
  /** The last result, and 1 + A times its last step. */
  levelQ31: i64;
  leadQ31: i64;
  /** (1 + A) / (1 + A + B), and 1 / (1 + A). */
  pullQ31: i32;
  followQ31: i32;
  values: Ints;
  count: i32;
}

/** Takes `length` values from `first` on, each `way` from the last, and overwrites them if `writes`. */
function recur(recursion: Recursion, first: i32, length: i32, way: i32, writes: bool): void {
  const values = recursion.values;
  const count = recursion.count;
  const pullQ31 = recursion.pullQ31;
  const followQ31 = recursion.followQ31;
  let levelQ31 = recursion.levelQ31;
  let leadQ31 = recursion.leadQ31;
  for (let index = first; length > 0; length--, index += way) {
    if (<u32>index >= <u32>count) index = wrapped(index, count);
    leadQ31 += <i64>(values[index] - <i32>((levelQ31 + leadQ31) >> 31)) * pullQ31;
    levelQ31 += <i64>(<i32>(leadQ31 >> 31)) * followQ31;
    if (writes) values[index] = <i32>(levelQ31 >> 31);
  }
  recursion.levelQ31 = levelQ31;
  recursion.leadQ31 = leadQ31;
}

/** Starts at rest `length` values before `end`, and runs up to it without writing. */
function runIn(recursion: Recursion, end: i32, length: i32, way: i32): void {
  const first = end - way * length;
  recursion.levelQ31 = (<i64>recursion.values[wrapped(first, recursion.count)]) << 31;
  recursion.leadQ31 = 0;
  recur(recursion, first, length, way, false);
}

/** At an open end: the state of a recursion that comes back along the spline's straight continuation. */
function turnBack(recursion: Recursion): void {
  recursion.levelQ31 += recursion.leadQ31;
  recursion.leadQ31 = -recursion.leadQ31;
}

/** `tautness` and `stiffness` weigh first and second differences. An end's influence is gone after `reach` values. */
export function filterSteadySpline(samples: EvenSamples, tautness: f64, stiffness: f64, reach: i32): bool {
  const count = samples.count;
  const closed = samples.profile.closed;
  if (!closed && (tautness != 0 || 2 * count < reach)) return false;
  const root = sqrt(1 + 4 * tautness + 16 * stiffness);
  const onePlusA = sqrt(0.5 * (root + 1) + tautness);
  const b = 0.25 * (root + 1) - 0.5 * onePlusA;
  const recursion = changetype<Recursion>(memory.data(<i32>offsetof<Recursion>(), 8));
  recursion.values = samples.values;
  recursion.count = count;
  recursion.pullQ31 = roundToInt((2 * Q30 * onePlusA) / (onePlusA + b));
  recursion.followQ31 = roundToInt((2 * Q30) / onePlusA);
  if (closed) runIn(recursion, 0, reach, 1);
  else {
    runIn(recursion, -1, min(reach, count), -1);
    // The forward recursion lags A steps behind the spline.
    recursion.levelQ31 += recursion.leadQ31 - (recursion.leadQ31 >> 31) * recursion.followQ31;
    turnBack(recursion);
  }
  recur(recursion, 0, count, 1, true);
  if (closed) runIn(recursion, -1, reach, -1);
  else turnBack(recursion);
  recur(recursion, count - 1, count, -1, true);
  return true;
}
