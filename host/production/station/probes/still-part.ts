// A part that stands still has no shape to show that a probe touches it, so its readings must be steady instead, and differ
// now and then from those of the parts before.
import { meanOf, spanOf } from "../../../common/geometry/series.js";
import type { Plan } from "../../../common/types/plan.js";
import { limitsOf } from "../../../reading/plan/grading.js";
import type { StationSettings, StillSettings } from "../../../reading/plan/station-schema.js";
import { type Channel, placeFault, rangeFault, refuseChannel } from "./channel.js";

export type StillRules = Required<StillSettings>;

export function stillRules(plan: Plan, { still }: StationSettings): StillRules | undefined {
  if (!still) return undefined;
  const tolerancesMm = plan.checks.flatMap((check) => limitsOf(plan, check)).map(([from = 0, to]) => to - from);
  const defaults = { seconds: 0.5, readings: 3, maxSpread: Math.min(...tolerancesMm) / 2, maxRepeats: 25 };
  return still === true ? defaults : { ...defaults, ...still };
}

export class StillPart {
  private readonly runs = new Map<Channel, { readingMm: number; parts: number }>();

  constructor(readonly rules: StillRules) {}

  /** The corrected mean, or a refusal. */
  readingOf(channel: Channel, readingsMm: number[], correct: (readingMm: number) => number): number {
    const [meanMm, spreadMm] = [meanOf(readingsMm), spanOf(readingsMm)];
    const fault = rangeFault(channel, readingsMm) ?? placeFault(channel, correct(meanMm));
    if (fault) refuseChannel(channel, fault);
    if (spreadMm > this.rules.maxSpread + 1e-9) {
      const problem = `moved by ${Number(spreadMm.toPrecision(2))} mm while it was read`;
      refuseChannel(channel, [problem, "Let the part settle before the start, or set maxSpread."]);
    }
    const before = this.runs.get(channel);
    const parts = spreadMm > 0 ? 0 : before?.readingMm === meanMm ? before.parts + 1 : 1;
    this.runs.set(channel, { readingMm: meanMm, parts });
    if (parts >= this.rules.maxRepeats) {
      const problem = `has given the very same reading for ${parts} parts, as if stuck`;
      refuseChannel(channel, [problem, "Check that it moves and that the parts change, or set maxRepeats."]);
    }
    return correct(meanMm);
  }
}
