// Every limit of the controller, and with them the bound of every loop that does not run over the samples.

export const MAX_COLUMNS: i32 = FULL_BUILD ? 64 : 8;
export const MAX_SETS: i32 = FULL_BUILD ? 24 : 3;
export const MAX_MEMBERS: i32 = FULL_BUILD ? 4096 : 1;
export const MAX_OFFSETS: i32 = FULL_BUILD ? 8 : 1;
/** Keeps every address below 2³¹. */
export const MAX_PAGES: i32 = 30000;
export const MAX_LINE_BYTES: i32 = 16384;
/** With seven digits a word, a reply stays within the protocol's 1,024 bytes. */
export const MAX_RESULT_WORDS: i32 = FULL_BUILD ? 128 : 56;
/** A request's numbers stay below this, so that their products cannot overflow. */
export const MAX_MAGNITUDE: f64 = 1e15;

/** Samples that an integer pass takes at a time. */
export const BLOCK: i32 = 32;
/** Points that a solver holds in f64, for each unknown and one more. */
export const ROWS_PER_UNKNOWN: i32 = 8;
export const MAX_PIVOTS: i32 = 400;
export const MAX_MINIMAX_STEPS: i32 = 300;
export const MAX_LEAST_SQUARES_STEPS: i32 = 400;
export const MAX_RESTARTS: i32 = 48;
export const MAX_JACOBI_SWEEPS: i32 = 12;
export const MAX_ROBUST_PASSES: i32 = 200;

/** A solver stops once it is this close to the optimum: 0.01 nm. */
export const RESOLUTION_MM: f64 = 1e-8;
/** The error that integer rounding may leave in a least-squares result before f64 takes over: 0.5 nm. */
export const INTEGER_ERROR_MM: f64 = 5e-7;
