// The tools of all a station's plans. Each can be answered for at any time, whichever plan is in use.
import { GaugeError } from "../../../common/errors.js";
import type { OffsetOrder } from "../offsets/tool-offsets.js";
import type { OffsetStatus } from "../status.js";
import type { StationPlan } from "./station-plan.js";

/** Plan after plan, so that a change of plan never gives a tool's registers to another. */
export function toolsOf(plans: StationPlan[]): (OffsetStatus & { part: string })[] {
  return plans.flatMap(({ part, setup }) => setup.offsets.status().map((offset) => ({ ...offset, part })));
}

export function planOfTool(plans: StationPlan[], { part, tool }: OffsetOrder): StationPlan {
  const [plan, another] = plans.filter(
    (one) => (part ?? one.part) === one.part && one.setup.offsets.rules.some((rule) => rule.tool === tool),
  );
  if (!plan) throw new GaugeError("usage", "The plan has no offset for this tool.", "Name one of station.offsets.");
  if (another) throw new GaugeError("usage", "Several plans have this tool.", "Name the part too.");
  return plan;
}
