// Problem: add a ring's size and eccentricity to its readings, or take them off, so that a filter sees the form alone.
// Method: a circle of radius R about (a, b) reads a cos θ + b sin θ + √(R² − q²), where q = a sin θ − b cos θ. The root
// is a series in (q / R)². Cost: one integer pass. Error: a few steps, up to MOST_ECCENTRICITY.
import { MOST_ECCENTRICITY } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { LARGEST_FILTERED } from "../filter/profile";
import { BLOCK } from "../limits";
import { isWellFormed, readDouble, readUpTo } from "../link/request";
import { Q30, Q32, mulHigh, roundToInt } from "../math/fixed";
import { directionsOf } from "../store/bearings";
import { RUN_BYTES, Run, readTraceRun } from "./run";

/** Below this (q / R)² in Q32, the series adds less than a step to its first term. */
const LEAST_FOR_SERIES = 1 << 12;

/** (1 − √(1 − u)) / u − ½. Both are in Q32. @inline */
function sagBeyondHalf(u: i32): i32 {
  return mulHigh(u, (1 << 29) + mulHigh(u, (1 << 28) + mulHigh(u, 5 << 25)));
}

/** AddTrend, or with `isCircle` AddCircle. */
export function addTrend(isCircle: bool): Status {
  const run = changetype<Run>(memory.data(RUN_BYTES, 4));
  if (!readTraceRun(run)) return Status.BadRequest;
  const set = run.set;
  const perStep = 1 / set.stepMm;
  const constant = readDouble() * perStep;
  const alongX = readDouble() * perStep;
  const alongY = readDouble() * perStep;
  const curvature = isCircle ? readDouble() * set.stepMm : 0;
  const square = isCircle && readUpTo(FULL_BUILD) == 1;
  const shareX = alongX * curvature;
  const shareY = alongY * curvature;
  if (!isWellFormed() || !(shareX * shareX + shareY * shareY <= MOST_ECCENTRICITY * MOST_ECCENTRICITY))
    return Status.BadRequest;
  const reach = abs(constant) + abs(alongX) + abs(alongY);
  const furthest = isCircle ? 0.5 * Q30 : 3.5 * Q30;
  if (!(reach < furthest)) return Status.Overflow;
  // A short arc's trend may be far larger than what it leaves. Such sums wrap, and come out right.
  const coarseness = reach < 0.5 * Q30 ? 0 : 3;
  const scale = 4 / <f64>(1 << coarseness);
  const steps = <i32>(<i64>(constant + 1));
  const x = roundToInt(alongX * scale);
  const y = roundToInt(alongY * scale);
  const shareXQ32 = roundToInt(shareX * Q32);
  const shareYQ32 = roundToInt(shareY * Q32);
  for (let first = run.first, end = first + run.count; first < end; first += BLOCK) {
    const count = min(BLOCK, end - first);
    let direction = directionsOf(set, first, count);
    let reading = set.readings.from(first);
    for (const last = reading.from(count); reading != last; reading = reading.next, direction = direction.next) {
      const cosine = direction.cosine;
      const sine = direction.sine;
      let moved = reading.value + steps + ((mulHigh(x, cosine) + mulHigh(y, sine)) << coarseness);
      if (isCircle) {
        const acrossQ32 = (mulHigh(shareXQ32, sine) - mulHigh(shareYQ32, cosine)) << 2;
        const u = mulHigh(acrossQ32, acrossQ32);
        const twiceSag = mulHigh(mulHigh(x, sine) - mulHigh(y, cosine), acrossQ32);
        let versineQ32 = u >> 1;
        moved -= twiceSag >> 1;
        if (u >= LEAST_FOR_SERIES) {
          const beyondHalf = sagBeyondHalf(u);
          moved -= mulHigh(twiceSag, beyondHalf);
          versineQ32 += mulHigh(u, beyondHalf);
        }
        if (FULL_BUILD && square) moved -= mulHigh(moved, versineQ32);
      }
      if (<u32>(moved + LARGEST_FILTERED) > <u32>(2 * LARGEST_FILTERED)) return Status.Overflow;
      reading.value = moved;
    }
  }
  return Status.Ok;
}
