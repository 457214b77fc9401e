// An instrument's inch key changes its digits and names no unit: 30 µm then reads as 1.2. Only the decimals show it.
import type { ProbeSettings } from "../../../reading/plan/station-schema.js";
import type { Store } from "../../store/database.js";
import { recall, remember } from "../../store/memory.js";
import type { TraceFault } from "../trace-faults.js";
import { FORMAT_DEFAULTS } from "./formats.js";

/** The fewest and the most decimals among a channel's readings. */
export type Decimals = [fewest: number, most: number];

export class UnitWatch {
  private readonly key: unknown[];
  private usual?: number;

  constructor(
    private readonly store: Store,
    name: [station: string, probe: string, channel: number],
    private readonly settings: ProbeSettings,
  ) {
    this.key = ["decimals", ...name, settings.format, settings.pattern, settings.unit];
    this.usual = settings.decimals ?? recall(store, this.key);
  }

  faultOf(seen?: Decimals): TraceFault | undefined {
    if (!seen) return undefined;
    const { format, unit = "mm", decimals } = this.settings;
    const [fewest, most] = seen;
    const remedy = `Set it to ${unit}. If it is, give the probe decimals: ${most}.`;
    const mostInMm = unit === "mm" && decimals === undefined ? FORMAT_DEFAULTS[format].mostDecimalsInMm : undefined;
    if (most > (mostInMm ?? Infinity)) return [`sends ${most} decimals, as when it is switched to inches`, remedy];
    // A sender that drops trailing zeros shows nothing by its digits, unless the plan states them.
    const isUnusual = this.usual !== undefined && (fewest === most ? most !== this.usual : most > this.usual);
    return isUnusual
      ? [`sends ${most} decimals in place of ${this.usual}, as when its unit is switched`, remedy]
      : undefined;
  }

  /** After a turn with no fault. */
  learn(seen?: Decimals): void {
    if (this.usual === undefined && seen && seen[0] === seen[1])
      void remember(this.store, this.key, (this.usual = seen[0]));
  }
}

export function widened(seen: Decimals | undefined, decimals: number): Decimals {
  return [Math.min(seen?.[0] ?? decimals, decimals), Math.max(seen?.[1] ?? decimals, decimals)];
}
