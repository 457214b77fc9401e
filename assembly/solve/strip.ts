// Problem: the width of the narrowest strip that holds a line's points, which is its minimum-zone straightness.
// Method: one side of that strip lies along an edge of the convex hull. The hull's two chains come from one sweep each,
// and as an edge moves along one chain, the corner furthest from it only moves back along the other.
// Cost: linear, in exact integers, with a root for each edge. The positions must rise.
import { Ints } from "../memory/views";

/** Point i is at positions[i · positionStride], and as high as heights[i · heightStride]. Both are within ±2³⁰. */
@unmanaged
export class Line {
  positionStepMm: f64;
  heightStepMm: f64;
  positions: Ints;
  heights: Ints;
  positionStride: i32;
  heightStride: i32;
  count: i32;

  runBetween(from: i32, to: i32): i64 {
    return <i64>this.positions[to * this.positionStride] - this.positions[from * this.positionStride];
  }

  riseBetween(from: i32, to: i32): i64 {
    return <i64>this.heights[to * this.heightStride] - this.heights[from * this.heightStride];
  }

  /** How far a point lies above the edge, times the edge's run. */
  above(from: i32, to: i32, point: i32): i64 {
    return (
      this.runBetween(from, to) * this.riseBetween(from, point) -
      this.riseBetween(from, to) * this.runBetween(from, point)
    );
  }
}

export function rises(line: Line): bool {
  for (let i = 1; i < line.count; i++) if (line.runBetween(i - 1, i) <= 0) return false;
  return true;
}

/** The hull's upper corners for `side` +1, or its lower ones. Returns their number. */
function chainOf(line: Line, side: i64, corners: Ints): i32 {
  let kept = 0;
  for (let i = 0; i < line.count; i++) {
    while (kept >= 2 && side * line.above(corners[kept - 2], i, corners[kept - 1]) <= 0) kept--;
    corners[kept++] = i;
  }
  return kept;
}

function narrowestAlongMm(line: Line, side: i64, own: Ints, ownCount: i32, other: Ints, otherCount: i32): f64 {
  let narrowestMm = Infinity;
  for (let edge = 1, far = otherCount - 1; edge < ownCount; edge++) {
    const from = own[edge - 1];
    const to = own[edge];
    while (far > 0 && side * line.above(from, to, other[far - 1]) <= side * line.above(from, to, other[far])) far--;
    const runMm = <f64>line.runBetween(from, to) * line.positionStepMm;
    const riseMm = <f64>line.riseBetween(from, to) * line.heightStepMm;
    const area = abs(<f64>line.above(from, to, other[far])) * line.positionStepMm * line.heightStepMm;
    narrowestMm = min(narrowestMm, area / sqrt(runMm * runMm + riseMm * riseMm));
  }
  return narrowestMm;
}

/** `scratch` has room for twice the line's points. */
export function stripWidthMm(line: Line, scratch: Ints): f64 {
  const upper = scratch;
  const lower = scratch.from(line.count);
  const upperCount = chainOf(line, 1, upper);
  const lowerCount = chainOf(line, -1, lower);
  return min(
    narrowestAlongMm(line, 1, upper, upperCount, lower, lowerCount),
    narrowestAlongMm(line, -1, lower, lowerCount, upper, upperCount),
  );
}
