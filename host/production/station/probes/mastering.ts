// Mastering: the probes read one master to set their zero, or two to set zero and gain. It holds for a stated time.
import { GaugeError } from "../../../common/errors.js";
import type { Store } from "../../store/database.js";
import { type Correction, isOnlyPlanSince, latestMastering, saveMastering } from "../../store/masterings.js";
import { HOUR_MS } from "../../store/period.js";
import type { PartMastering } from "../../store/records.js";
import type { Section } from "../layout.js";
import type { DeviceStatus, StationStatus } from "../status.js";
import { describeChannel } from "./channel.js";

const DEFAULT_HOURS = 8;
/** A gain outside these is the wrong master, the same master twice, or a probe that does not touch. */
const GAIN_RANGE = [0.5, 2];
/** A probe drifts, so the second master must follow the first within this. */
const SECOND_MASTER_MS = 15 * 60_000;

/** A zero that moves by more than this since the last mastering is more likely an empty gauge than a moved probe. */
const LARGEST_DRIFT_MM = 0.25;
/** A second reading that is this close confirms the move. */
const CONFIRMING_MM = 0.01;

export interface MasteredChannel extends Section {
  probe: string;
  channel: number;
  master: NonNullable<Section["master"]>;
  masterThermometer?: unknown;
}

/** What a mastering is made for. */
export interface MasteredFor {
  station: string;
  part: string;
  planDigest: string;
}

export class Mastering {
  readonly masters: number;
  private readonly corrections = new Map<Section, Correction | undefined>();
  private unconfirmedZerosMm?: number[];
  private first?: { readingsMm: number[]; celsius: (number | undefined)[]; atMs: number };

  constructor(
    readonly channels: MasteredChannel[],
    private readonly store: Store,
    private readonly owner: MasteredFor,
  ) {
    this.masters = Math.max(...channels.map(({ master }) => master.values.length));
    for (const channel of channels) {
      if (channel.master.values[0] === channel.master.values[1]) {
        throw new GaugeError(
          "plan",
          `The masters of ${describeChannel(channel)} are equal.`,
          "Give two different values, or one.",
        );
      }
      const found = latestMastering(store, this.setup(channel)) ?? this.unnamedMastering(channel);
      const lacksTemperature = channel.masterThermometer !== undefined && typeof found?.celsius !== "number";
      this.corrections.set(channel, lacksTemperature ? undefined : found);
    }
  }

  /** Which master is to be read next, from 1. */
  get next(): number {
    return this.first && Date.now() - this.first.atMs < SECOND_MASTER_MS ? 2 : 1;
  }

  /** Takes each channel's reading of a master. Nothing changes until the last one is read and found plausible. */
  async accept(
    step: number,
    readingsMm: number[],
    signal?: AbortSignal,
    celsius: (number | undefined)[] = [],
    log?: (text: string) => void,
  ): Promise<void> {
    if (step !== 1 && step !== this.next) {
      throw new GaugeError("usage", `Master ${step} is not next.`, "Begin with master 1.");
    }
    const first = step === 1 ? { readingsMm, celsius, atMs: Date.now() } : this.first!;
    this.first = step < this.masters ? first : undefined;
    if (this.first) return;
    const corrections = this.channels.map((channel, at) => {
      const [low, high] = channel.master.values;
      const gain = high === undefined ? 1 : (high - low) / (readingsMm[at] - first.readingsMm[at]);
      if (!(gain >= GAIN_RANGE[0] && gain <= GAIN_RANGE[1])) {
        const reason = `The masters give ${describeChannel(channel)} a gain of ${gain.toFixed(2)}.`;
        throw new GaugeError("probe", reason, "Check the masters, their order and `invert`, and master again.");
      }
      return { gain, zeroMm: low - gain * first.readingsMm[at], masteredAtMs: Date.now(), celsius: first.celsius[at] };
    });
    this.requireSteadyZeros(corrections.map(({ zeroMm }) => zeroMm));
    const found = this.channels.map((channel, at) => {
      const { zeroMm, gain } = corrections[at];
      return `${describeChannel(channel)}: zero ${zeroMm.toFixed(5)} mm, gain ${gain.toFixed(4)}`;
    });
    await this.store.whenFree(() => {
      this.channels.forEach((channel, at) => saveMastering(this.store, this.setup(channel), corrections[at]));
      log?.(found.join("; "));
    }, signal);
    this.channels.forEach((channel, at) => this.corrections.set(channel, corrections[at]));
  }

  correct(section: Section, readingMm: number): number {
    const correction = this.corrections.get(section);
    return correction ? correction.zeroMm + correction.gain * readingMm : readingMm;
  }

  correctionOf(section: Section): Correction | undefined {
    return this.corrections.get(section);
  }

  /** Undefined until every channel has been mastered. */
  record(): PartMastering | undefined {
    const corrections = this.channels.flatMap((channel) => this.corrections.get(channel) ?? []);
    if (corrections.length < this.channels.length) return undefined;
    return {
      masteredAt: new Date(Math.min(...corrections.map(({ masteredAtMs }) => masteredAtMs))).toISOString(),
      probes: this.channels.map((channel, at) => {
        const { zeroMm, gain, celsius } = corrections[at];
        const name = `${channel.probe} ${channel.channel}`;
        return { name, mastersMm: channel.master.values, zeroMm, gain, celsius: celsius ?? undefined };
      }),
    };
  }

  status(): { device: DeviceStatus; obstacle?: GaugeError; mastering: StationStatus["mastering"] } {
    const left = this.channels.map((channel) => {
      const ageMs = Date.now() - (this.corrections.get(channel)?.masteredAtMs ?? 0);
      // A clock that was set back must not make a mastering last longer.
      return ageMs < -60_000 ? 0 : (channel.master.hours ?? DEFAULT_HOURS) * HOUR_MS - ageMs;
    });
    const due = this.channels.find((_, at) => left[at] <= 0);
    const minutes = Math.ceil(Math.min(...left) / 60_000);
    const detail = due ? "due" : `holds for ${Math.floor(minutes / 60)} h ${minutes % 60} min`;
    const reason =
      due &&
      `The mastering of ${describeChannel(due)} ${this.corrections.get(due) ? "has expired" : `is not done for ${this.owner.part} as the plan has it`}.`;
    return {
      device: { name: "Mastering", ok: !due, detail },
      mastering: { masters: this.masters, next: this.next, minutesLeft: Math.max(minutes, 0) },
      obstacle: reason ? new GaugeError("probe", reason, "Put the master in the gauge and read it.") : undefined,
    };
  }

  private requireSteadyZeros(zerosMm: number[]): void {
    const before = this.unconfirmedZerosMm;
    const moves = this.channels.map(
      (channel, at) => zerosMm[at] - (this.corrections.get(channel)?.zeroMm ?? zerosMm[at]),
    );
    const moved = moves.findIndex((mm) => Math.abs(mm) > LARGEST_DRIFT_MM);
    const isConfirmed = before?.every((mm, at) => Math.abs(mm - zerosMm[at]) < CONFIRMING_MM);
    this.unconfirmedZerosMm = moved < 0 || isConfirmed ? undefined : zerosMm;
    if (!this.unconfirmedZerosMm) return;
    const reason = `The zero of ${describeChannel(this.channels[moved])} would move by ${Math.abs(moves[moved]).toFixed(3)} mm, as on an empty gauge.`;
    throw new GaugeError("probe", reason, "Put the master in. If the probe has been moved, read the master again.");
  }

  private setup({ probe, channel, invert = false, master, radius, z }: MasteredChannel): string {
    return JSON.stringify([this.owner.station, probe, channel, invert, master.values, this.owner.part, radius, z]);
  }

  /** The first release did not say which part a mastering was for, so one of its own holds only if no other plan has run. */
  private unnamedMastering({ probe, channel, invert = false, master }: MasteredChannel): Correction | undefined {
    const { station, planDigest } = this.owner;
    const found = latestMastering(this.store, JSON.stringify([station, probe, channel, invert, master.values]));
    return found && isOnlyPlanSince(this.store, station, planDigest, found.masteredAtMs) ? found : undefined;
  }
}
