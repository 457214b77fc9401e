// Every limit of the controller. A loop either runs over a sized collection (samples, unknowns, rows, a kernel's taps,
// a packet's bytes, a word's bits, a tree's levels) or has its bound here.
import { CORE_COLUMNS, CORE_RESULT_WORDS, FULL_COLUMNS, FULL_RESULT_WORDS } from "../protocol/wire";

export const MAX_COLUMNS: i32 = FULL_BUILD ? FULL_COLUMNS : CORE_COLUMNS;
export const MAX_SETS: i32 = FULL_BUILD ? 24 : 3;
export const MAX_MEMBERS: i32 = FULL_BUILD ? 4096 : 1;
export const MAX_OFFSETS: i32 = FULL_BUILD ? 8 : 1;
/** Keeps every address below 2³¹. */
export const MAX_PAGES: i32 = 30000;
export const MAX_LINE_BYTES: i32 = 16384;
export const MAX_RESULT_WORDS: i32 = FULL_BUILD ? FULL_RESULT_WORDS : CORE_RESULT_WORDS;
/** A request's numbers stay below this, so that their products cannot overflow. */
export const MAX_MAGNITUDE: f64 = 1e15;

/** Samples that an integer pass takes at a time. */
export const BLOCK: i32 = 32;
/** Points that a solver holds in f64, for each unknown and one more. */
export const ROWS_PER_UNKNOWN: i32 = 8;
export const MAX_PIVOTS: i32 = 400;
export const MAX_MINIMAX_STEPS: i32 = 300;
export const MAX_RESTARTS: i32 = 48;
/** Times that a mesh's zone is solved for a shortlist of its samples, and then checked against all. */
export const MAX_SHORTLIST_ROUNDS: i32 = 24;
export const MAX_LEAST_SQUARES_STEPS: i32 = 400;
/** Of those, the steps that may sum in integers. */
export const MAX_INTEGER_STEPS: i32 = 12;
/** Integer passes in search of a member's extremes. One in f64 follows if they leave a doubt. */
export const MAX_SCREENED_PASSES: i32 = 3;
/** Steps that a fit or a zone may take on a few samples of a ring, before it looks at all of them. */
export const MAX_SKIMMED_STEPS: i32 = 5;
/** Exchanges among the candidates for a ring's first contacts. */
export const MAX_RING_EXCHANGES: i32 = 24;
export const MAX_JACOBI_SWEEPS: i32 = 12;

/** A guess picks so many points, from among so many. */
export const MAX_PICKS: i32 = 32;
export const MAX_CANDIDATES: i32 = 512;
/** Directions in each of the two grids that the search for an axis may try. */
export const GRID_DIRECTIONS: i32 = 96;
/** Of a grid, how many are refined when there are enough points to trust a good fit. */
export const USUAL_REFINEMENTS: i32 = 12;
/** Fits about different axes that the search compares. */
export const MAX_CONTENDERS: i32 = 12;
/** Least-squares steps in one refinement. */
export const MAX_SUBSET_STEPS: i32 = 40;

export const MAX_ROBUST_PASSES: i32 = 200;
/** Each level doubles the step, so no profile in memory needs more. */
export const MAX_WAVELET_LEVELS: i32 = 30;
/** Quickselect needs about log n rounds; a split that is not finished by then only makes the tree looser. */
export const MAX_SELECT_ROUNDS: i32 = 96;
/** Enough to bring the largest exponent of `decay`, 32, down to 1/16. */
export const MAX_DECAY_HALVINGS: i32 = 9;

/** A solver stops once it is this close to the optimum: 0.01 nm. */
export const RESOLUTION_MM: f64 = 1e-8;
/** The error that integer rounding may leave in a least-squares result before f64 takes over: 0.5 nm. */
export const INTEGER_ERROR_MM: f64 = 5e-7;
/** Where samples tie in great numbers, an integer pass may stand for f64 if it is in doubt by no more than this: 0.7 nm. */
export const TOLERATED_BLUR_MM: f64 = 7e-7;
