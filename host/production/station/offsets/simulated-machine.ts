// The simulator's machine: it changes its tools when they are spent, and cuts with the offsets that it has acknowledged.
import { steadyValue } from "../../../common/formula.js";
import type { Plan, PlanCheck } from "../../../common/types/plan.js";
import { effectOf, numberAfter } from "./rule.js";
import type { ToolOffsets } from "./tool-offsets.js";

/** How far each feature's readings move for each millimetre that the check's value does. */
function sharesOf(check: PlanCheck): [feature: string, share: number][] {
  const valueAt = (moved?: string): number =>
    check.kind === "formula" ? steadyValue(check.formula, (name) => Number(name === moved)) : moved ? 2 : 0;
  const slopes = check.features.map((name) => valueAt(name) - valueAt());
  const squares = slopes.reduce((sum, slope) => sum + slope ** 2, 0);
  return check.features.map((name, i) => [name, slopes[i] / squares || 0]);
}

export class SimulatedMachine {
  /** Without `acknowledges`, that is left to the PLC that is being tried. */
  constructor(
    private readonly plan: Plan,
    private readonly offsets: ToolOffsets,
    private readonly acknowledges: boolean,
  ) {}

  /** How far the offsets move each feature of the next part. */
  async cut(withNewTools: boolean, signal: AbortSignal): Promise<Map<string, number>> {
    const { offsets, plan } = this;
    for (const { tool, toolCount } of withNewTools ? offsets.status() : [])
      await offsets.obey({ tool, newTool: numberAfter(toolCount) }, signal);
    for (const { tool, sequence } of this.acknowledges ? offsets.status() : [])
      await offsets.obey({ tool, acknowledge: sequence }, signal);
    const shiftsMm = new Map<string, number>();
    offsets.status().forEach(({ check, total, step, pending }, i) => {
      const changeMm = effectOf(offsets.rules[i]) * (pending ? total - step : total);
      for (const [feature, share] of sharesOf(plan.checks.find(({ name }) => name === check)!))
        shiftsMm.set(feature, (shiftsMm.get(feature) ?? 0) + share * changeMm);
    });
    return shiftsMm;
  }
}
