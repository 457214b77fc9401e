// Live temperatures. One that shares a probe's connection is averaged over the part's own telegrams, which may lie queued
// behind the present. One with a connection of its own is read all the time, and its latest reading counts while it is fresh.
import { GaugeError } from "../../../common/errors.js";
import { meanOf, rangeOf } from "../../../common/geometry/series.js";
import { TEMPERATURE_REMEDY, implausibility } from "../../../common/temperature.js";
import type { ChannelSettings, ProbeSettings } from "../../../reading/plan/station-schema.js";
import { Probe } from "./probe.js";
import { type Telegram, UNITS_MM } from "./telegram.js";
import { turnRules } from "./turn.js";

/** A part does not change by more within a cycle, but a loose contact does. */
const LARGEST_CHANGE_KELVIN = 2;

const keyOf = (probe: string, channel: number): string => JSON.stringify([probe, channel]);

export class Thermometers {
  /** The connections that carry nothing else. */
  readonly connections: Probe[];
  private readonly ofCycle = new Map<string, number[]>();
  private readonly latest = new Map<string, { celsius: number; atMs: number }>();

  constructor(
    private readonly wanted: ChannelSettings[],
    private readonly settings: Record<string, ProbeSettings>,
    gaugingProbes: string[],
  ) {
    const own = [...new Set(wanted.map(({ probe }) => probe))].filter((name) => !gaugingProbes.includes(name));
    this.connections = own.map((name) => {
      const connection = new Probe(name, settings[name], this.channelsOf(name), false);
      connection.celsiusChannels = connection.channels;
      connection.onTelegram = ({ telegram }) => {
        if (telegram.kind === "fault")
          for (const channel of connection.channels) this.latest.delete(keyOf(name, channel));
        for (const [key, celsius] of this.readingsIn(name, telegram))
          this.latest.set(key, { celsius, atMs: performance.now() });
      };
      return connection;
    });
  }

  channelsOf(name: string): number[] {
    return [...new Set(this.wanted.flatMap(({ probe, channel = 1 }) => (probe === name ? channel : [])))];
  }

  beginCycle(): void {
    this.ofCycle.clear();
  }

  hear(probe: string, telegram: Telegram): void {
    for (const [key, celsius] of this.readingsIn(probe, telegram))
      if (!this.ofCycle.get(key)?.push(celsius)) this.ofCycle.set(key, [celsius]);
  }

  hasHeard(probe: string): boolean {
    return this.channelsOf(probe).every((channel) => this.ofCycle.has(keyOf(probe, channel)));
  }

  /** Throws unless there is a temperature that can be believed. */
  celsiusOf({ probe, channel = 1 }: ChannelSettings, range?: readonly number[]): number {
    const refuse = (problem: string, remedy: string): never => {
      throw new GaugeError("probe", `The thermometer on probe ${probe} channel ${channel} ${problem}.`, remedy);
    };
    const latest = this.latest.get(keyOf(probe, channel));
    const isFresh = latest && performance.now() - latest.atMs <= 1000 * turnRules(this.settings[probe]).timeout;
    const readings = this.ofCycle.get(keyOf(probe, channel)) ?? (isFresh ? [latest.celsius] : undefined);
    if (!readings) return refuse("gave no temperature", "Check that it is sending.");
    const { least, greatest } = rangeOf(readings);
    const fault = implausibility(least, range) ?? implausibility(greatest, range);
    if (fault) refuse(`reads ${fault}`, TEMPERATURE_REMEDY);
    if (greatest - least > LARGEST_CHANGE_KELVIN)
      refuse(`moved by ${(greatest - least).toFixed(1)} K during the cycle`, "Let it settle, and check its contact.");
    return meanOf(readings);
  }

  /** A telegram's reader has taken every number for a length in the connection's unit. */
  private readingsIn(probe: string, telegram: Telegram): [key: string, celsius: number][] {
    if (telegram.kind !== "readings" || this.wanted.length === 0) return [];
    const unitMm = UNITS_MM[this.settings[probe].unit ?? "mm"];
    return this.channelsOf(probe).flatMap((channel): [string, number][] => {
      const asLength = telegram.values.get(channel);
      return asLength === undefined ? [] : [[keyOf(probe, channel), asLength / unitMm]];
    });
  }
}
