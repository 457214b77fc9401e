// Problem: the cosines and sines of a block of a trace's angles.
// Method: close, even angles are each the last one turned by the same small step. Others come from the table.
// Cost: four multiplications a sample, or eight. Error: each turning adds at most about one count.
import { BLOCK } from "../limits";
import { SIXTH_Q32, mulHigh } from "../math/fixed";
import { TURN_RADIANS_Q28, bearingAt, cosineOf, sineOf } from "../math/trig";
import { SampleSet } from "./sample-set";

/** In counts of Q30, of a cosine or a sine. */
export const BEARING_ERROR = 48;
/** Up to this step, 1/256 turn, two terms give its sine and its cosine. */
const WIDEST_STEP_Q64: u64 = (<u64>1) << 56;

/** One of a row of bearings, in Q30. */
@unmanaged
export class Direction {
  cosine: i32;
  sine: i32;

  @inline get next(): Direction {
    return changetype<Direction>(changetype<usize>(this) + offsetof<Direction>());
  }
}

const directions = changetype<Direction>(memory.data(BLOCK * <i32>offsetof<Direction>(), 4));

function put(direction: Direction, angle: u32): void {
  const bearing = bearingAt(angle);
  direction.cosine = cosineOf(bearing);
  direction.sine = sineOf(bearing);
}

/** Up to BLOCK of them, `stepQ64` of a turn apart. The row is good until the next call. */
export function evenDirections(first: u32, stepQ64: u64, count: i32): Direction {
  const radiansQ32 = <i32>((<i64>(stepQ64 >> 25) * TURN_RADIANS_Q28 + ((<i64>1) << 34)) >> 35);
  const halfSquareQ32 = (mulHigh(radiansQ32, radiansQ32) + 1) >> 1;
  const sixthQ32 = mulHigh(halfSquareQ32, SIXTH_Q32);
  const versineQ32 = halfSquareQ32 - mulHigh(halfSquareQ32, sixthQ32);
  const sineQ32 = radiansQ32 - ((mulHigh(radiansQ32, sixthQ32 << 2) + 1) >> 1);
  put(directions, first);
  let cosine = directions.cosine;
  let sine = directions.sine;
  for (let at = directions; --count > 0;) {
    // Two products that are rounded down leave the cosine one too large on average.
    const turned = cosine - mulHigh(cosine, versineQ32) - mulHigh(sine, sineQ32) - 1;
    sine += mulHigh(cosine, sineQ32) - mulHigh(sine, versineQ32);
    cosine = turned;
    at = at.next;
    at.cosine = cosine;
    at.sine = sine;
  }
  return directions;
}

export function turnsFinely(stepQ64: u64): bool {
  return stepQ64 < WIDEST_STEP_Q64;
}

/** Those of up to BLOCK samples of a trace. The row is good until the next call. */
export function directionsOf(set: SampleSet, first: i32, count: i32): Direction {
  if (set.isEven && turnsFinely(set.spacingQ32) && (first % set.period) + count <= set.period)
    return evenDirections(set.abscissa(first), set.spacingQ32, count);
  for (let at = directions, end = first + count; first < end; first++, at = at.next) put(at, set.abscissa(first));
  return directions;
}
