// Options that a feature was given and that nothing uses.
import type { Filter, Specification } from "../../common/types/specification.js";
import type { Named } from "../datums/drawing.js";
import { titleOf } from "../features/feature.js";
import type { Logbook } from "../features/logbook.js";
import { type ProbedPart, toleranceChecksOf } from "../callouts/callout.js";
import { withDefaults } from "./defaults.js";

const hasSpline = (filter: Filter | undefined): boolean =>
  (filter ?? []).some(({ longWavePass, shortWavePass }) =>
    [longWavePass, shortWavePass].some((stage) => stage?.type === "S" || stage?.type === "RS"),
  );

export const idleTensionText = (feature: Named): string =>
  `The tension of ${titleOf(feature)} has no effect: it is for the spline filters S and RS, and none is used.`;

/** `own` are indicators that the plan does not list. */
export function noteIdleTension(logbook: Logbook, part: ProbedPart, feature: Named, own: Specification[] = []): void {
  if (feature.tension === undefined) return;
  const specs = [...own, ...toleranceChecksOf(part, feature)];
  if (!specs.some((spec) => hasSpline(withDefaults(spec, part.plan.defaults, [feature]).filter)))
    logbook.remarks.add(idleTensionText(feature));
}
