// Mastering: the probes read one master to set their zero, or two to set zero and gain. It holds for a stated time.
import { GaugeError } from "../../../common/errors.js";
import type { Store } from "../../store/database.js";
import { type Correction, latestMastering, saveMastering } from "../../store/masterings.js";
import { HOUR_MS } from "../../store/parts.js";
import type { Section } from "../layout.js";
import type { DeviceStatus } from "../status.js";

const DEFAULT_HOURS = 8;
/** A gain outside these is the wrong master, the same master twice, or a probe that does not touch. */
const GAIN_RANGE = [0.5, 2];
/** A probe drifts, so the second master must follow the first within this. */
const SECOND_MASTER_MS = 15 * 60_000;

export interface MasteredChannel extends Section {
  probe: string;
  channel: number;
  master: NonNullable<Section["master"]>;
}

export class Mastering {
  readonly masters: number;
  private readonly corrections = new Map<Section, Correction | undefined>();
  private first?: { readingsMm: number[]; atMs: number };

  constructor(
    readonly channels: MasteredChannel[],
    private readonly store: Store,
    private readonly station: string,
  ) {
    this.masters = Math.max(...channels.map(({ master }) => master.values.length));
    for (const channel of channels) {
      if (channel.master.values[0] === channel.master.values[1]) {
        throw new GaugeError(
          "plan",
          `The masters of ${describe(channel)} are equal.`,
          "Give two different values, or one.",
        );
      }
      this.corrections.set(channel, latestMastering(store, this.setup(channel)));
    }
  }

  /** Which master is to be read next, from 1. */
  get next(): number {
    return this.first && Date.now() - this.first.atMs < SECOND_MASTER_MS ? 2 : 1;
  }

  /** Takes each channel's reading of a master. Nothing changes until the last one is read and found plausible. */
  accept(step: number, readingsMm: number[]): void {
    if (step !== 1 && step !== this.next) {
      throw new GaugeError("usage", `Master ${step} is not next.`, "Begin with master 1.");
    }
    const first = step === 1 ? { readingsMm, atMs: Date.now() } : this.first!;
    this.first = step < this.masters ? first : undefined;
    if (this.first) return;
    const corrections = this.channels.map((channel, at) => {
      const [low, high] = channel.master.values;
      const gain = high === undefined ? 1 : (high - low) / (readingsMm[at] - first.readingsMm[at]);
      if (!(gain >= GAIN_RANGE[0] && gain <= GAIN_RANGE[1])) {
        const reason = `The masters give ${describe(channel)} a gain of ${gain.toFixed(2)}.`;
        throw new GaugeError("probe", reason, "Check the masters, their order and `invert`, and master again.");
      }
      return { gain, zeroMm: low - gain * first.readingsMm[at], masteredAtMs: Date.now() };
    });
    this.store.transaction(() =>
      this.channels.forEach((channel, at) => saveMastering(this.store, this.setup(channel), corrections[at])),
    );
    this.channels.forEach((channel, at) => this.corrections.set(channel, corrections[at]));
  }

  correct(section: Section, readingMm: number): number {
    const correction = this.corrections.get(section);
    return correction ? correction.zeroMm + correction.gain * readingMm : readingMm;
  }

  status(): { device: DeviceStatus; obstacle?: GaugeError } {
    const left = this.channels.map((channel) => {
      const ageMs = Date.now() - (this.corrections.get(channel)?.masteredAtMs ?? 0);
      // A clock that was set back must not make a mastering last longer.
      return ageMs < -60_000 ? 0 : (channel.master.hours ?? DEFAULT_HOURS) * HOUR_MS - ageMs;
    });
    const due = this.channels.find((_, at) => left[at] <= 0);
    const minutes = Math.ceil(Math.min(...left) / 60_000);
    const detail = due ? "due" : `holds for ${Math.floor(minutes / 60)} h ${minutes % 60} min`;
    const reason =
      due && `The mastering of ${describe(due)} ${this.corrections.get(due) ? "has expired" : "is not done"}.`;
    return {
      device: { name: "Mastering", ok: !due, detail },
      obstacle: reason ? new GaugeError("probe", reason, "Put the master in the gauge and read it.") : undefined,
    };
  }

  private setup({ probe, channel, invert = false, master }: MasteredChannel): string {
    return JSON.stringify([this.station, probe, channel, invert, master.values]);
  }
}

function describe({ probe, channel }: MasteredChannel): string {
  return `probe ${probe} channel ${channel}`;
}
