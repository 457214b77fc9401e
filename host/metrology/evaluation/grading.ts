// Warning limits and classes. Neither changes a verdict.
import type { PlanCheck, WarningBand } from "../../common/types/plan.js";
import type { Evaluation } from "../../common/types/results.js";

/** A value on a boundary must not cross it by the last digit of a sum. */
const ROUNDING_MM = 1e-9;

function warningLimitsOf({ tolerance, lowerLimit }: Evaluation, band: WarningBand): Evaluation["warningLimits"] & {} {
  if (!("share" in band)) return { ...(band.lowerMm !== undefined && { lower: band.lowerMm }), upper: band.upperMm };
  if (lowerLimit === undefined) return { upper: band.share * tolerance };
  const marginMm = ((1 - band.share) * (tolerance - lowerLimit)) / 2;
  return { lower: lowerLimit + marginMm, upper: tolerance - marginMm };
}

function nearLimitOf(result: Evaluation, band: WarningBand): Evaluation["nearLimit"] {
  if (result.parts) return result.parts.map((each) => nearLimitOf(each, band)).find(Boolean);
  const { value, least = value, greatest = value } = result;
  const { lower = -Infinity, upper } = warningLimitsOf(result, band);
  if (Math.max(greatest - upper, lower - least) <= ROUNDING_MM) return undefined;
  return greatest - upper >= lower - least ? "upper" : "lower";
}

/** A value on the boundary between two classes is of the upper one. */
export function graded<Result extends Evaluation>(result: Result, { warn, classes }: PlanCheck): Result {
  const passes = result.verdict === "pass";
  const nearLimit = warn && passes ? nearLimitOf(result, warn) : undefined;
  const reached = classes?.findLastIndex(({ limitsMm }) => result.value + ROUNDING_MM >= limitsMm[0]) ?? 0;
  const place = Math.max(reached, 0);
  return {
    ...result,
    ...(warn && { warningLimits: warningLimitsOf(result, warn) }),
    ...(nearLimit && { nearLimit }),
    ...(classes && passes && { class: { name: classes[place].name, number: place + 1 } }),
  };
}

/** A part that may not be shipped must not be sorted into a class either. */
export function withdrawClasses(outcomes: { verdict: string; class?: Evaluation["class"] }[]): void {
  if (outcomes.some(({ verdict }) => verdict !== "pass")) for (const outcome of outcomes) delete outcome.class;
}
