// The columns of a result that only some checks fill.
import type { CheckResult } from "../../common/types/results.js";
import type { CheckExtras, PartOffset } from "./records.js";

export const EXTRA_COLUMNS: Record<keyof CheckExtras, string> = {
  least: "least",
  greatest: "greatest",
  lowerWarning: "lower_warning",
  upperWarning: "upper_warning",
  nearLimit: "near_limit",
  class: "class",
  temperature: "temperature",
  offsetStep: "offset_step",
  offsetTotal: "offset_total",
  toolCount: "tool_count",
};

export const EXTRA_KEYS = Object.keys(EXTRA_COLUMNS) as (keyof CheckExtras)[];

/** By column. */
export function extrasOf(check: CheckResult, offsets: PartOffset[] = []): Record<string, unknown> {
  const offset = offsets.find((each) => each.check === check.name);
  const extras: CheckExtras = {
    ...check,
    ...{ lowerWarning: check.warningLimits?.lower, upperWarning: check.warningLimits?.upper, class: check.class?.name },
    ...{ offsetStep: offset?.step, offsetTotal: offset?.total, toolCount: offset?.toolCount },
  };
  return Object.fromEntries(EXTRA_KEYS.map((key) => [EXTRA_COLUMNS[key], extras[key]]));
}
