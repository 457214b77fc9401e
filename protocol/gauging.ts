// The codes that Tally takes. README.md in this folder gives their arguments.

export enum TallyKind {
  TwoPointSizes = 0,
  Formula = 1,
}

/** A formula is a program for a stack of values, which is run for every instant. */
export enum FormulaStep {
  /** Pushes a constant and a weighted reading, added up. */
  Push = 0,
  /** Adds a weighted reading to the top value. */
  AddReading = 1,
  // These make one value of the top two.
  Sum = 2,
  Least = 3,
  Greatest = 4,
}

export const MAX_FORMULA_STEPS = 64;
export const MAX_FORMULA_DEPTH = 6;
/** A weighted reading is weight · reading / 2^FORMULA_WEIGHT_BITS. */
export const FORMULA_WEIGHT_BITS = 32;
/** A formula's values must stay within ±2^FORMULA_VALUE_BITS. */
export const FORMULA_VALUE_BITS = 26;
/** Two-point sizes are squared in units of 2^SQUARED_SHIFT steps. */
export const SQUARED_SHIFT = 8;
/** In 2⁻³² turn: the longest step that an opposite point is sought in, and the furthest that it swings from half a turn. */
export const LONGEST_PAIRING_STEP = 1 << 27;
export const LARGEST_SWING = 1 << 24;
