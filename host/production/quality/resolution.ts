// The step in which readings were rounded, as far as they show it themselves.

/** Readings that are closer than this are the same but for the arithmetic. */
const SAME_MM = 1e-10;
const FINEST_DIVISION = 10;

/** The coarsest step, near the least gap, of which every length is a multiple within `slack` steps. */
function commonStep(lengths: number[], leastGap: number, slack: number): number | undefined {
  return Array.from({ length: FINEST_DIVISION }, (_, at) => leastGap / (at + 1)).find((step) =>
    lengths.every((length) => Math.abs(length / step - Math.round(length / step)) <= slack),
  );
}

/** 0 for readings that lie on no grid, and undefined for readings that never differ. */
export function stepOf(values: readonly number[]): number | undefined {
  const sorted = values.toSorted((one, other) => one - other);
  const gaps = sorted
    .slice(1)
    .map((value, at) => value - sorted[at])
    .filter((gap) => gap > SAME_MM);
  if (gaps.length === 0) return undefined;
  const leastGap = gaps.reduce((least, gap) => Math.min(least, gap));
  // A grid through zero tells a jump of several steps from one step. A mastered probe's grid lies anywhere.
  return commonStep([sorted[0], ...gaps], leastGap, 1e-4) ?? commonStep(gaps, leastGap, 0.02) ?? 0;
}
