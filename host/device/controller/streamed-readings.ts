import { READING_BITS } from "../../../protocol/operations.js";
import { openColumn, sealColumn, sendValues } from "./columns.js";
import type { RequestQueue } from "./requests.js";
import { type Quantised, shiftFor } from "./quantise.js";

/** The step must be chosen before the readings are known: 0.1 nm, which reaches 6.7 mm either side of the first. */
const STEPS_PER_MM = 1e7;
const BITS = READING_BITS - 1;

/** One probe's readings, sent while the part turns. If they do not suit, the trace is simply uploaded later. */
export class StreamedReadings {
  private readonly readingsMm: number[] = [];
  private largestSteps = 0;
  private usable = true;
  private sealed?: { column: Quantised; zeroMm: number };

  constructor(
    private readonly job: RequestQueue,
    readonly id: number,
    readonly capacity: number,
  ) {
    openColumn(job, id, capacity);
  }

  push(readingsMm: ArrayLike<number>): void {
    const first = this.readingsMm.length;
    for (let i = 0; i < readingsMm.length && this.usable; i++) {
      this.readingsMm.push(readingsMm[i]);
      this.largestSteps = Math.max(this.largestSteps, Math.abs(readingsMm[i] - this.readingsMm[0]) * STEPS_PER_MM);
      this.usable = this.readingsMm.length <= this.capacity && this.largestSteps < 2 ** BITS - 4;
    }
    if (this.usable) sendValues(this.job, this.id, first, this.stepsFrom(first));
  }

  matches(readingsMm: Float64Array, zeroMm: number): boolean {
    if (!this.usable || readingsMm.length !== this.readingsMm.length) return false;
    return (this.sealed?.zeroMm ?? zeroMm) === zeroMm && readingsMm.every((mm, i) => mm === this.readingsMm[i]);
  }

  /** A filter changes the column for good, so it serves only once more after `willChange`. */
  seal(willChange: boolean, zeroMm: number): Quantised {
    if (!this.sealed) {
      const shift = shiftFor(this.largestSteps + 1, 1 / STEPS_PER_MM, BITS);
      const stepMm = 1 / STEPS_PER_MM / 2 ** shift;
      this.sealed = {
        column: { values: this.stepsFrom(0), shift, originMm: this.readingsMm[0] + zeroMm, stepMm },
        zeroMm,
      };
      sealColumn(this.job, this.id, this.sealed.column);
    }
    if (willChange) this.usable = false;
    return this.sealed.column;
  }

  private stepsFrom(first: number): Int32Array {
    return Int32Array.from(this.readingsMm.slice(first), (mm) => Math.round((mm - this.readingsMm[0]) * STEPS_PER_MM));
  }
}
