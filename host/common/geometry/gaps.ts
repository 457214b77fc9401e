// Gaps in a turn, and which of them a plan means.
import type { PlanFeature } from "../types/plan.js";
import { wrapDegrees } from "./vector.js";

/** An arc's first and last point may each lie this far inside it. */
const ARC_END_DEG = 2.5;

export const coversAngle = ([from, to]: readonly [number, number], degrees: number): boolean =>
  wrapDegrees(degrees - from + 1e-9) <= wrapDegrees(to - from) + 2e-9;

/** A gap wider than this is more than a stated arc leaves. */
export const unmeantFromDeg = (arcDeg?: number): number => (arcDeg === undefined ? 0 : 360 - arcDeg + 2 * ARC_END_DEG);

export interface Gap {
  fromDeg: number;
  widthDeg: number;
}

/** The gap after each distinct angle, widest first, without what the plan's exclusions take out of them. */
export function unmeantGaps(
  angleDeg: ArrayLike<number>,
  { exclude = [], arc }: Pick<PlanFeature, "exclude" | "arc">,
): Gap[] {
  const sorted = Float64Array.from(angleDeg, wrapDegrees).sort();
  const ranges = exclude.filter((range) => range !== "auto");
  const gaps: Gap[] = [];
  sorted.forEach((fromDeg, i) => {
    const wholeDeg = (sorted[i + 1] ?? sorted[0] + 360) - fromDeg;
    const excludedDeg = ranges.reduce((sum, [from, to]) => {
      const [startDeg, spanDeg] = [wrapDegrees(from - fromDeg), wrapDegrees(to - from)];
      const overlapDeg = (at: number): number => Math.max(Math.min(at + spanDeg, wholeDeg) - Math.max(at, 0), 0);
      return sum + overlapDeg(startDeg) + overlapDeg(startDeg - 360);
    }, 0);
    if (wholeDeg > 1e-6) gaps.push({ fromDeg, widthDeg: Math.max(wholeDeg - excludedDeg, 0) });
  });
  gaps.sort((a, b) => b.widthDeg - a.widthDeg);
  return gaps[0]?.widthDeg <= unmeantFromDeg(arc) ? gaps.slice(1) : gaps;
}
