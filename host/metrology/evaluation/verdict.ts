// The decision rule of ISO 14253-1: with an uncertainty, a verdict needs 95 % probability. And which
// of several results is the worst.
import { largest } from "../../common/geometry/series.js";
import type { Evaluation, Verdict } from "../../common/types/results.js";
import { Logbook } from "../features/logbook.js";

export const ONE_SIDED_FACTOR = 1.645;
const TWO_SIDED_FACTOR = 1.96;
/** Limits closer than this many uncertainties both matter at once. */
const CLOSE_LIMITS = 5.5;
/** A value that equals its limit must not fail by the last digit of a sum. */
const ROUNDING_MM = 1e-9;

export function decide(value: number, upper: number, uncertainty = 0, lower = -Infinity): Verdict {
  const marginMm = Math.min(upper - value, value - lower) + ROUNDING_MM;
  const factor = upper - lower < CLOSE_LIMITS * uncertainty ? TWO_SIDED_FACTOR : ONE_SIDED_FACTOR;
  if (marginMm >= factor * uncertainty) return "pass";
  return marginMm <= -ONE_SIDED_FACTOR * uncertainty ? "fail" : "undecided";
}

/** How much of its tolerance a result uses. A size uses none at the middle of its limits. */
const shareUsed = ({ value, tolerance, lowerLimit, least = value, greatest = value }: Evaluation): number =>
  lowerLimit === undefined
    ? value / Math.max(tolerance, 1e-9)
    : Math.max(2 * greatest - tolerance - lowerLimit, tolerance + lowerLimit - 2 * least) /
      Math.max(tolerance - lowerLimit, 1e-9);

export const SEVERITY: Record<Verdict, number> = { pass: 0, undecided: 1, fail: 2 };

export const worstVerdict = (verdicts: Verdict[]): Verdict => largest(verdicts, (verdict) => SEVERITY[verdict]);

/** Of those with the worst verdict, the one that uses most of its tolerance. */
export function worstResult<Result extends Evaluation>(results: Result[]): Result {
  const worst = worstVerdict(results.map(({ verdict }) => verdict));
  return largest(
    results.filter(({ verdict }) => verdict === worst),
    shareUsed,
  );
}

export const DECISION_WORDS =
  "Decision: pass and fail each need 95 % probability, given the standard uncertainty (ISO 14253-1).";

export function notesOf(
  logbook: Logbook,
  uncertainty?: number,
): Pick<Evaluation, "conventions" | "warnings" | "doubts" | "uncertainty"> {
  if (uncertainty) logbook.conventions.add(DECISION_WORDS);
  return { uncertainty, ...logbook.entries() };
}
