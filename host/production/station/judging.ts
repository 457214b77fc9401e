// How a station judges: nobody reads warnings there, so a doubt withholds the pass.
import { IncompleteInspection } from "../../common/incomplete-inspection.js";
import { GaugeError } from "../../common/errors.js";
import type { DoubtCode } from "../../common/types/doubts.js";
import type { DoubtOptions } from "../../common/types/gauge.js";
import type { Plan } from "../../common/types/plan.js";
import type { CheckResult } from "../../common/types/results.js";
import type { Fault, PartRecord } from "../store/records.js";

/** True of every part that a set-up measures, so they stand as notices and withhold nothing. */
const SET_UP_DOUBTS: DoubtCode[] = ["sparse-for-filter"];

export const AT_A_STATION: DoubtOptions = { strict: true, accept: SET_UP_DOUBTS };

/** Otherwise its readings are corrected or combined first, and sending them ahead would only take up memory. */
export function isJudgedAsRead({ features, checks }: Plan, name: string): boolean {
  const users = checks.filter((check) => check.features.includes(name));
  const isOnlyInFormulas = users.length > 0 && users.every(({ kind }) => kind === "formula");
  return features.has(name) && features.get(name)!.temperature === undefined && !isOnlyInFormulas;
}

export function setUpNotices(results: CheckResult[]): [key: string, notice: string][] {
  return results.flatMap(({ name, acceptedDoubts = [] }) =>
    acceptedDoubts
      .filter(({ code }) => SET_UP_DOUBTS.includes(code))
      .map(({ code, text }): [string, string] => [`${code} ${name}`, `${name}: ${text}`]),
  );
}

export function toFault(error: unknown): Fault {
  if (error instanceof GaugeError) return { code: error.code, reason: error.reason, remedy: error.remedy };
  return { code: "unsupported", reason: `Internal error: ${String(error)}.`, remedy: "Please report it." };
}

/** A part with no result keeps the values that its other checks gave. */
export function withoutResult(error: unknown): Pick<PartRecord, "verdict" | "results" | "refusedChecks" | "error"> {
  const outcomes = error instanceof IncompleteInspection ? error.results : [];
  const results = outcomes.filter((check) => check.verdict !== "no-result");
  const refused = outcomes.flatMap((check, position) => (check.verdict === "no-result" ? { ...check, position } : []));
  return {
    verdict: "no-result",
    results,
    ...(results.length > 0 && { refusedChecks: refused }),
    error: toFault(error),
  };
}
