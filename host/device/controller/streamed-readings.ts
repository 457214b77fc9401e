import { READING_BITS } from "../../../protocol/operations.js";
import { sealColumn, sendValues } from "./columns.js";
import type { RequestQueue } from "./requests.js";
import { type Quantised, shiftFor } from "./quantise.js";

/** The step must be chosen before the readings are known: 0.1 nm, which reaches 6.7 mm either side of the first. */
const STEPS_PER_MM = 1e7;
const BITS = READING_BITS - 1;

/** One probe's readings, sent while the part turns. If they do not suit, the trace is simply uploaded later. */
export class StreamedReadings {
  /** False once the readings have outgrown the column, or its range. */
  usable = true;
  private readonly readingsMm: number[] = [];
  private largestSteps = 0;

  constructor(
    private readonly job: RequestQueue,
    private readonly id: number,
    private readonly capacity: number,
  ) {}

  push(readingsMm: ArrayLike<number>): void {
    const first = this.readingsMm.length;
    for (let i = 0; i < readingsMm.length && this.usable; i++) {
      this.readingsMm.push(readingsMm[i]);
      this.largestSteps = Math.max(this.largestSteps, Math.abs(readingsMm[i] - this.readingsMm[0]) * STEPS_PER_MM);
      this.usable = this.readingsMm.length <= this.capacity && this.largestSteps < 2 ** BITS - 4;
    }
    if (this.usable) sendValues(this.job, this.id, first, this.stepsFrom(first));
  }

  matches(readingsMm: Float64Array): boolean {
    if (!this.usable || readingsMm.length !== this.readingsMm.length) return false;
    return readingsMm.every((mm, i) => mm === this.readingsMm[i]);
  }

  seal(zeroMm: number): Quantised {
    const shift = shiftFor(this.largestSteps + 1, 1 / STEPS_PER_MM, BITS);
    const stepMm = 1 / STEPS_PER_MM / 2 ** shift;
    const column = { values: this.stepsFrom(0), shift, originMm: this.readingsMm[0] + zeroMm, stepMm };
    sealColumn(this.job, this.id, column);
    return column;
  }

  private stepsFrom(first: number): Int32Array {
    return Int32Array.from(this.readingsMm.slice(first), (mm) => Math.round((mm - this.readingsMm[0]) * STEPS_PER_MM));
  }
}
