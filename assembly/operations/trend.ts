// Problem: add a ring's size and eccentricity to its readings, or take them off, so that a filter sees the form alone.
// Method: a circle of radius R about (a, b) reads a cos θ + b sin θ + √(R² − q²), where q = a sin θ − b cos θ. The root
// is a series in (q / R)². Cost: one integer pass. Error: a few steps, up to MOST_ECCENTRICITY.
import { MOST_ECCENTRICITY } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { LARGEST_FILTERED } from "../filter/profile";
import { BLOCK } from "../limits";
import { isWellFormed, readDouble, readUpTo } from "../link/request";
import { Q30, Q32, mulHigh, roundToInt } from "../math/fixed";
import { bearingAt, cosineOf, sineOf } from "../math/trig";
import { RUN_BYTES, Run, readTraceRun } from "./run";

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
  if (!(abs(constant) + abs(alongX) + abs(alongY) < (isCircle ? Q30 : 4 * Q30))) return Status.Overflow;
  const constantQ30 = <i64>((constant + 0.5) * Q30);
  const stepsX = <i64>alongX;
  const stepsY = <i64>alongY;
  const shareXQ32 = roundToInt(shareX * Q32);
  const shareYQ32 = roundToInt(shareY * Q32);
  for (let first = run.first, end = first + run.count; first < end; first += BLOCK) {
    const count = min(BLOCK, end - first);
    const angles = set.abscissae(first, count);
    const readings = set.readings.from(first);
    for (let i = 0; i < count; i++) {
      const bearing = bearingAt(angles[i]);
      const cosine = cosineOf(bearing);
      const sine = sineOf(bearing);
      let moved = readings[i] + ((constantQ30 + stepsX * cosine + stepsY * sine) >> 30);
      if (isCircle) {
        const acrossQ32 = (mulHigh(shareXQ32, sine) - mulHigh(shareYQ32, cosine)) << 2;
        const u = mulHigh(acrossQ32, acrossQ32);
        const beyondHalf = sagBeyondHalf(u);
        const twiceSag = mulHigh((mulHigh(<i32>stepsX, sine) - mulHigh(<i32>stepsY, cosine)) << 2, acrossQ32);
        moved -= (twiceSag >> 1) + mulHigh(twiceSag, beyondHalf);
        if (FULL_BUILD && square) moved -= (moved * ((u >> 1) + mulHigh(u, beyondHalf))) >> 32;
      }
      if (<u64>(moved + LARGEST_FILTERED) > 2 * LARGEST_FILTERED) return Status.Overflow;
      readings[i] = <i32>moved;
    }
  }
  return Status.Ok;
}
