import { GaugeError } from "../../../common/errors.js";
import type { ProbeSettings, StationSettings } from "../../../reading/plan/station-schema.js";
import type { Trace } from "../layout.js";
import type { Telegram, Readings } from "./telegram.js";
import { type Decimals, widened } from "./unit-watch.js";

const MAX_READINGS = 200_000;

export interface TurnRules extends Required<Pick<ProbeSettings, "minReadings" | "maxGap" | "timeout">> {
  /** What gives the readings their angles. */
  angles: "data" | "encoder" | "index" | "speed";
  rpm?: number;
}

/** The station's index or encoder serves each probe that brings no angles or marks of its own. */
export function turnRules(
  settings: ProbeSettings,
  station: Pick<StationSettings, "index" | "encoder"> = {},
): TurnRules {
  const { minReadings = 50, maxGap = 15, timeout = 5, index, rpm, pattern } = settings;
  const limits = { minReadings, maxGap, timeout, rpm };
  if (pattern?.includes("{angle}")) return { ...limits, angles: "data" };
  if (index !== undefined || station.index) return { ...limits, angles: "index" };
  return { ...limits, angles: station.encoder ? "encoder" : rpm === undefined ? "data" : "speed" };
}

/** Gathers one probe's telegrams into one whole turn, or refuses. It does no I/O and reads no clock. */
export abstract class Turn {
  complete = false;
  serial?: string;
  /** By channel. All readings but the last are final. */
  readonly traces: ReadonlyMap<number, Trace>;
  readonly decimals = new Map<number, Decimals>();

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
      telegram.decimals?.forEach((count, channel) =>
        this.decimals.set(channel, widened(this.decimals.get(channel), count)),
      );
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
