// Problem: the two-point sizes of a ring, each along a line through a centre that is e from the spindle's axis.
// Method: seen from the spindle, the point opposite angle θ lies at θ + 180° + 2 (e / R) sin(θ − φ). Its reading is
// interpolated between its neighbours, and the chord is shorter than the two radii by (e² / R) sin²(θ − φ). A chord is
// longest through the centre, so a rough sine will do, and may serve several samples.
// Cost: one pass, in which the opposite place goes round once too.
// Failure modes: the series holds while e is below R / 100. A sample whose opposite lies in a gap gives no size.
import { SQUARED_SHIFT } from "../../protocol/gauging";
import { mulHigh } from "../math/fixed";
import { Ints, NO_INTS } from "../memory/views";
import { Run } from "../operations/run";
import { putTally } from "./tally";

const HALF_TURN: u32 = 1 << 31;
/** A third of a degree. */
const SWING_HOLDS: u32 = 1 << 22;
/** A parabola y becomes a sine, within 0.001, as y · (0.775 + 0.225 |y|). */
const PARABOLA_SHARE_Q30 = 832149914;
const SQUARE_SHARE_Q32 = 966367642;

/** @inline */
function roughSineQ30(angle: i32): i32 {
  const parabolaQ30 = mulHigh(angle, i32.MAX_VALUE - (angle ^ (angle >> 31))) << 2;
  return mulHigh(parabolaQ30, PARABOLA_SHARE_Q30 + mulHigh(abs(parabolaQ30), SQUARE_SHARE_Q32)) << 2;
}

/** @inline */
function angleOf(index: i32, listed: Ints, start: u32, spacing: u32, spacingRest: u32): u32 {
  return listed.present ? listed[index] : start + spacing * index + <u32>((<u64>spacingRest * <u32>index) >> 32);
}

/**
 * Angles are in 2⁻³² turn: `direction` is φ, and `swing` 2 e / R. `shortening` is e² / R in the readings' steps. Puts the
 * tally, and returns the sizes' sum of squares, or −1 if the angles do not rise round one turn.
 */
export function tallyTwoPointSizes(
  run: Run,
  direction: u32,
  swing: i32,
  shortening: i32,
  longestStep: u32,
  withSums: bool,
): i64 {
  const set = run.set;
  const count = run.count;
  const readings = set.readings.from(run.first);
  // Even angles are counted up here, which is several times quicker than asking the set for each.
  const listed = set.first.present ? set.first.from(run.first) : NO_INTS;
  const spacing = <u32>(set.spacingQ32 >> 32);
  const spacingRest = <u32>set.spacingQ32;
  const start = set.abscissa(run.first);
  // The step in which the opposite place lies ends at the sample `ahead`.
  let ahead = 0;
  let from = start;
  let step: u32 = 0;
  let before = 0;
  let after = readings[0];
  let turnsLeft = 3;
  let swungAt = start - SWING_HOLDS;
  let across: u32 = 0;
  let shorter = 0;
  let least = i32.MAX_VALUE;
  let greatest = i32.MIN_VALUE;
  let sum: i64 = 0;
  let squares: i64 = 0;
  let unpaired = 0;
  for (let i = 0; i < count; i++) {
    const angle = angleOf(i, listed, start, spacing, spacingRest);
    if (angle - swungAt >= SWING_HOLDS) {
      const sineQ30 = roughSineQ30(angle - direction);
      swungAt = angle;
      across = HALF_TURN + mulHigh(sineQ30, swing << 2);
      shorter = mulHigh(mulHigh(sineQ30, sineQ30), shortening << 4);
    }
    const opposite = angle + across;
    while (opposite - from >= step) {
      if (++ahead == count) {
        if (--turnsLeft == 0) return -1;
        ahead = 0;
      }
      from += step;
      step = angleOf(ahead, listed, start, spacing, spacingRest) - from;
      before = after;
      after = readings[ahead];
    }
    if (step > longestStep) {
      unpaired++;
      continue;
    }
    const shareQ15 = <i32>(((opposite - from) << 4) / ((step >> 11) + 1));
    const size = readings[i] + before + mulHigh((after - before) << 1, shareQ15 << 16) - shorter;
    if (size < least) least = size;
    if (size > greatest) greatest = size;
    if (!withSums) continue;
    const coarse = (size + (1 << (SQUARED_SHIFT - 1))) >> SQUARED_SHIFT;
    squares += <i64>coarse * coarse;
    sum += size;
  }
  putTally(count - unpaired, least, greatest, sum);
  return squares;
}
