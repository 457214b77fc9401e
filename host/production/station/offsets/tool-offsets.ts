// The tools' offsets. Their state is in the database alone, and changes in the transaction that stores a part or an
// acknowledgement, so nothing is ever published that a restart could take back.
import { z } from "zod";
import type { Store } from "../../store/database.js";
import { logEvent } from "../../store/events.js";
import { note, recall } from "../../store/memory.js";
import type { PartOffset, PartRecord, SeriesName } from "../../store/records.js";
import type { OffsetStatus } from "../status.js";
import {
  FIRST_STATE,
  type OffsetRule,
  type ToolState,
  afterAcknowledgement,
  afterPart,
  afterToolChange,
} from "./rule.js";

/** One wild part may be a chip under a probe. */
const WILD_PARTS_FOR_NOTICE = 3;

const tool = z.string().max(200);
const number = z.int().min(0);
const part = z.string().max(1000).optional();

/** What a machine says over HTTP or MQTT. `part` names the plan, where several have the tool. */
export const offsetOrder = z.union([
  z.strictObject({ part, tool, acknowledge: number }),
  z.strictObject({ part, tool, newTool: number }),
]);
export type OffsetOrder = z.infer<typeof offsetOrder>;

/** With the rule that its window was filled by. */
type Stored = ToolState & { rule: string };

export class ToolOffsets {
  /** Orders that wait for another program's lock, which a PLC repeats on every scan. */
  private readonly waiting = new Map<string, Promise<void>>();

  constructor(
    readonly rules: readonly OffsetRule[],
    private readonly series: SeriesName,
    private readonly store: Store,
  ) {}

  status(): OffsetStatus[] {
    return this.rules.map((rule) => {
      const { sequence, pending, stepMm, totalMm, toolCount, changeDue } = this.stateOf(rule);
      const { tool, check, per, positive, maxTotal } = rule;
      return {
        tool,
        check,
        per,
        positive,
        sequence,
        pending,
        step: stepMm,
        total: totalMm,
        maxTotal,
        toolCount,
        changeDue,
      };
    });
  }

  notices(): string[] {
    return this.rules.flatMap((rule) => {
      const { changeDue, wildInARow } = this.stateOf(rule);
      if (changeDue)
        return `Change tool ${rule.tool}: its offset would pass ${rule.maxTotal} mm, so none is sent any more.`;
      if (wildInARow < WILD_PARTS_FOR_NOTICE) return [];
      return `Check tool ${rule.tool} and the probes: ${rule.check} is too far off to correct from, part after part.`;
    });
  }

  /** Only within the transaction that stores the part. */
  learnFrom(part: Pick<PartRecord, "serial" | "verdict" | "results">): PartOffset[] {
    return this.rules.map((rule) => {
      const before = this.stateOf(rule);
      const { sequence, stepMm, totalMm, toolCount } = this.save(rule, afterPart(rule, before, part));
      const step = sequence === before.sequence ? 0 : stepMm;
      return { tool: rule.tool, check: rule.check, sequence, step, total: totalMm, toolCount };
    });
  }

  /** Resolves once the order is on the disk, or at once if it changes nothing. The tool is one of the rules'. */
  obey(order: OffsetOrder, signal?: AbortSignal): Promise<void> {
    const rule = this.rules.find(({ tool }) => tool === order.tool)!;
    const changed = (state: ToolState): ToolState =>
      "newTool" in order ? afterToolChange(state, order.newTool) : afterAcknowledgement(rule, state, order.acknowledge);
    const [state, key] = [this.stateOf(rule), JSON.stringify(order)];
    if (changed(state) !== state && !this.waiting.has(key)) {
      const stored = this.store.whenFree(() => {
        const before = this.stateOf(rule);
        if (this.save(rule, changed(before)).toolCount !== before.toolCount)
          logEvent(this.store, this.series, { kind: "tool-change", text: rule.tool, source: "machine" });
      }, signal);
      this.waiting.set(
        key,
        stored.finally(() => this.waiting.delete(key)),
      );
    }
    return this.waiting.get(key) ?? Promise.resolve();
  }

  private keyOf({ tool }: OffsetRule): unknown[] {
    return ["offset", this.series.station, this.series.part, this.series.simulated, tool];
  }

  private stateOf(rule: OffsetRule): ToolState {
    const stored = recall<Stored>(this.store, this.keyOf(rule));
    if (!stored) return FIRST_STATE;
    // An edited plan keeps the total, which the machine still holds, and judges afresh whether the tool is spent.
    return stored.rule === JSON.stringify(rule) ? stored : { ...stored, valuesMm: [], changeDue: false, wildInARow: 0 };
  }

  private save(rule: OffsetRule, state: ToolState): ToolState {
    note(this.store, this.keyOf(rule), { ...state, rule: JSON.stringify(rule) });
    return state;
  }
}
