// What an integer screen hands to a solver for one block of samples.
// A score stands for d + curvature · d² / 2, where d is the distance out of the shifted shape. That is (ρ² − R²) / 2R
// on a round shape, which needs no root and orders points as d does.
import { BLOCK } from "../limits";
import { Ints } from "../memory/views";

/** Scores stay within this, either way. */
export const SCORE_LIMIT = 1 << 30;

/** How much a screen tells of a block. */
export enum Detail {
  /** The lowest and highest score. */
  Extremes,
  /** Every score, and the extremes. */
  Scores,
  /** Every score and place, and the extremes. */
  Places,
}

@unmanaged
class Block {
  /** What one count of a score is worth. */
  unitMm: f64;
  curvaturePerMm: f64;
  /** A bound on a score's error, in counts. */
  margin: i32;
  lowest: i32;
  highest: i32;
}

export const block = changetype<Block>(memory.data(<i32>offsetof<Block>(), 8));
export const scores = changetype<Ints>(memory.data(BLOCK * 4, 4));

/**
 * For least squares, each sample's place in the model's frame, in Q27. On a plane u and v are shares of the lever.
 * On a round shape they are shares of its radius, and w is a share of the lever.
 */
export const localU = changetype<Ints>(memory.data(BLOCK * 4, 4));
export const localV = changetype<Ints>(memory.data(BLOCK * 4, 4));
export const localW = changetype<Ints>(memory.data(BLOCK * 4, 4));
