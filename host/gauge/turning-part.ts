// A job that begins before its data is complete. Readings are kept here too, so that a lost job can send them again.
import type { ControllerJob } from "../device/controller/job.js";
import type { StreamedReadings } from "../device/controller/streamed-readings.js";
import { GaugeError } from "../common/errors.js";
import type { InspectOptions, LivePart } from "../common/types/gauge.js";
import type { Plan } from "../common/types/plan.js";
import type { InspectResult } from "../common/types/results.js";

/** For a feature that has not been seen before: an encoder's turn, or where memory is short a tenth of a degree. */
const [FIRST_CAPACITY, TIGHT_FIRST_CAPACITY] = [4096, 3600];
const TIGHT_BYTES = 56 * 1024;
/** An encoder gives the same count each time, and a clock does not. */
const GROWTH_MARGIN = 1.05;

/** Each feature's count of readings in the last part, and the room that the next part gets for them. */
export type ReadingCounts = Map<string, { last: number; capacity: number }>;

export class TurningPart implements LivePart {
  /** Set by `finish`. */
  order!: { plan: Plan; options: InspectOptions };

  private readonly readings = new Map<string, number[]>();
  private readonly result: Promise<InspectResult>;
  private readonly ended: Promise<void>;
  private end!: () => void;
  private over = false;
  private failed = false;
  private job?: ControllerJob;
  private streams = new Map<string, StreamedReadings | undefined>();

  constructor(
    private readonly counts: ReadingCounts,
    private readonly run: (part: TurningPart) => Promise<InspectResult>,
  ) {
    this.ended = new Promise((resolve) => (this.end = resolve));
    this.result = run(this);
    this.result.catch(() => (this.failed = true));
  }

  push(feature: string, readingsMm: ArrayLike<number>): void {
    const kept = this.readings.get(feature) ?? [];
    for (let i = 0; i < readingsMm.length; i++) kept.push(readingsMm[i]);
    this.readings.set(feature, kept);
    this.send(feature, readingsMm);
  }

  finish(plan: Plan, options: InspectOptions): Promise<InspectResult> {
    if (this.over) return Promise.reject(new GaugeError("usage", "This part is over.", "Call startPart() again."));
    this.over = true;
    this.order = { plan, options };
    for (const [feature, { length }] of this.readings) {
      const isSteady = this.counts.get(feature)?.last === length;
      this.counts.set(feature, { last: length, capacity: isSteady ? length : Math.ceil(length * GROWTH_MARGIN) });
    }
    this.end();
    // A link that failed while the part turned may be back by now.
    return this.failed ? this.run(this) : this.result;
  }

  async abandon(): Promise<void> {
    this.over = true;
    this.end();
    await this.result.catch(() => {});
  }

  /** Sends what has come so far, and then what comes, until the part is finished. Says whether it sent any. */
  async streamTo(job: ControllerJob): Promise<boolean> {
    this.streams = new Map();
    // Once the part is over, a plain upload is shorter and takes less memory.
    if (!this.over) {
      this.job = job;
      for (const [feature, kept] of this.readings) this.send(feature, kept);
      await job.waitFor(this.ended).finally(() => (this.job = undefined));
    }
    if (!this.order) throw new GaugeError("probe", "The part was abandoned.", "Measure it again.");
    return this.streams.size > 0;
  }

  private send(feature: string, readingsMm: ArrayLike<number>): void {
    if (!this.job || readingsMm.length === 0) return;
    if (!this.streams.has(feature)) {
      const first = this.job.info.capacityBytes < TIGHT_BYTES ? TIGHT_FIRST_CAPACITY : FIRST_CAPACITY;
      const capacity = this.counts.get(feature)?.capacity ?? first;
      this.streams.set(feature, this.job.store.openStream(capacity));
    }
    this.streams.get(feature)?.push(readingsMm);
  }
}
