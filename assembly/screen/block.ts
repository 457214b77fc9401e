// What an integer screen hands to a solver for one block of samples.
// A score stands for d + curvature · d² / 2, where d is the distance out of the shifted shape. That is (ρ² − R²) / 2R
// on a round shape, which needs no root and orders points as d does.
import { BLOCK } from "../limits";
import { Q32, mulHigh } from "../math/fixed";
import { Ints, TAIL_PADDING, tailOf } from "../memory/views";

/** Scores stay within this, either way. */
export const SCORE_LIMIT = 1 << 30;

/** How far a sample's places, and a spare value, lie behind its score. One pointer then serves a loop over them all. */
export const U = BLOCK;
export const V = 2 * BLOCK;
export const W = 3 * BLOCK;
export const SPARE = 4 * BLOCK;

/** How much a screen tells of a block. */
export enum Detail {
  /** The lowest and highest score. */
  Extremes,
  /** Every score, and the extremes. */
  Scores,
  /** Every score and place, and the extremes. */
  Places,
}

/** What a screen is prepared for. */
export enum Purpose {
  /** The least work. Detail.Extremes has a margin of up to a thousand counts. */
  Speed,
  /** A margin of a few counts. */
  Precision,
  /** The same, and Detail.Places. */
  Places,
}

/** @singleton */
@unmanaged
class Block {
  /** What one count of a score is worth. */
  unitMm: f64;
  curvaturePerMm: f64;
  /** A bound on the error of Detail.Extremes, in counts, and on that of every score. */
  margin: i32;
  scoreMargin: i32;
  lowest: i32;
  highest: i32;

  @inline get scores(): Ints {
    return changetype<Ints>(tailOf(this));
  }

  /**
   * For least squares, each sample's place in the model's frame, in Q27. On a plane u and v are shares of the lever.
   * On a round shape they are shares of its radius, and w is a share of the lever.
   */
  @inline get localU(): Ints {
    return this.scores.from(U);
  }

  @inline get localV(): Ints {
    return this.scores.from(V);
  }

  @inline get localW(): Ints {
    return this.scores.from(W);
  }

  findExtremes(count: i32): void {
    let lowest = i32.MAX_VALUE;
    let highest = i32.MIN_VALUE;
    for (let at = this.scores, end = at.from(count); at != end; at = at.next) {
      if (at.value < lowest) lowest = at.value;
      if (at.value > highest) highest = at.value;
    }
    this.lowest = lowest;
    this.highest = highest;
  }

  /** One count over the radius. It saturates. */
  get bendQ48(): i32 {
    return <i32>(this.curvaturePerMm * this.unitMm * (65536 * Q32));
  }

  /** The score of a point this far out of the shape. An infinite distance gives one beyond all scores. */
  scoreOf(distanceMm: f64): i32 {
    const bend = distanceMm * this.curvaturePerMm;
    const score = (isFinite(distanceMm) && bend > -1 ? distanceMm * (1 + 0.5 * bend) : distanceMm) / this.unitMm;
    return <i32>min(max(score, -1.5 * SCORE_LIMIT), 1.5 * SCORE_LIMIT);
  }
}

/** The distance that a score stands for, in its counts. `bendQ48` is the curvature in those. @inline */
export function straightened(score: i32, bendQ48: i32): i32 {
  return score - (mulHigh(score, bendAt(score, bendQ48)) >> 1);
}

/** A score over the radius, in Q32. @inline */
export function bendAt(score: i32, bendQ48: i32): i32 {
  return <i32>((<i64>score * bendQ48) >> 16);
}

/** It is not passed: at a fixed address its arrays need no bounds checks, which cost a least-squares fit 6 %. */
export const block = changetype<Block>(memory.data(<i32>offsetof<Block>() + TAIL_PADDING + 5 * BLOCK * 4, 8));
