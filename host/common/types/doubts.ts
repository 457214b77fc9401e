/** Each reason to doubt that a part is as good as its value says. docs/differences.md gives the remedies. */
export const DOUBT_CODES = [
  "unprobed-arc",
  "unprobed-zeros",
  "sparse-for-filter",
  "uneven-spacing",
  "no-height",
  "unsteady-fit",
  "far-face",
  "wrong-size",
  "wrong-type",
  "wrong-direction",
  "wrong-diameter",
  "own-datum",
  "part-turned",
  "no-opposite",
  "same-readings",
  "mixed-temperature",
] as const;

export type DoubtCode = (typeof DOUBT_CODES)[number];

export interface Doubt {
  /** Programs and plans go by this. The words may change between releases. */
  code: DoubtCode;
  text: string;
}
