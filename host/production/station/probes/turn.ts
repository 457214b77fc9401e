import { GaugeError } from "../../../common/errors.js";
import type { ProbeSettings } from "../../../reading/plan/station-schema.js";
import type { Trace } from "../layout.js";
import type { Telegram, Readings } from "./telegram.js";

const MAX_READINGS = 200_000;

export type TurnRules = Required<Pick<ProbeSettings, "minReadings" | "maxGap" | "maxFrozen" | "timeout">> &
  Pick<ProbeSettings, "index" | "rpm">;

export function turnRules(settings: ProbeSettings): TurnRules {
  const { minReadings = 50, maxGap = 15, maxFrozen = 180, timeout = 5, index, rpm } = settings;
  return { minReadings, maxGap, maxFrozen, timeout, index, rpm };
}

/** Gathers one probe's telegrams into one whole turn, or refuses. It does no I/O and reads no clock. */
export abstract class Turn {
  complete = false;
  serial?: string;
  /** By channel. All readings but the last are final. */
  readonly traces: ReadonlyMap<number, Trace>;

  constructor(
    protected readonly probe: string,
    protected readonly rules: TurnRules,
    channels: readonly number[],
  ) {
    this.traces = new Map(channels.map((channel) => [channel, { angles: [], readingsMm: [] }]));
  }

  add(telegram: Telegram, atMs: number): void {
    if (telegram.kind === "fault")
      this.refuse(`sent ${telegram.reason}`, "Check the probe and its cable, and measure again.");
    if (telegram.kind === "index") this.addIndex(atMs);
    else {
      this.serial ??= telegram.serial;
      if (telegram.serial !== this.serial) this.refuse("changed its serial number within a turn", "Measure again.");
      this.addReadings(telegram, atMs);
    }
    for (const [channel, { readingsMm }] of this.traces) {
      const count = readingsMm.length;
      if (count > MAX_READINGS) this.refuse(`sent over ${MAX_READINGS} readings in a turn`, "Lower its rate.");
      if (this.complete && count < this.rules.minReadings) {
        const problem = `gave ${count} readings on channel ${channel} in a turn, fewer than ${this.rules.minReadings}`;
        this.refuse(problem, "Turn more slowly, or set minReadings.");
      }
    }
    if (this.complete) this.finish?.();
  }

  refuse(problem: string, remedy: string): never {
    throw new GaugeError("probe", `Probe ${this.probe} ${problem}.`, remedy);
  }

  protected abstract addIndex(atMs: number): void;
  protected abstract addReadings(readings: Readings, atMs: number): void;
  protected finish?(): void;
}
