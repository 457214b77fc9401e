import { GaugeError } from "./errors.js";
import type { CheckResult, RefusedCheck } from "./types/results.js";

/** A part of which some check gave no value. The code and the words are those of one such check. */
export class IncompleteInspection extends GaugeError {
  readonly verdict = "no-result";

  /** `results` has an entry for each check, in the plan's order. */
  constructor(
    readonly part: string,
    readonly results: (CheckResult | RefusedCheck)[],
    { name, error }: RefusedCheck,
  ) {
    super(error.code, `Check "${name}": ${error.reason}`, error.remedy);
  }
}

/** For a `catch` that shows the other checks' results. With none to show, it throws as any refusal does. */
export function keepResults(error: unknown): IncompleteInspection {
  if (error instanceof IncompleteInspection && error.results.some(({ verdict }) => verdict !== "no-result"))
    return error;
  throw error;
}
