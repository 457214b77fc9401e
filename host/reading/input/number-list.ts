import { MAX_POINTS } from "./limits.js";
import { counted, refuse } from "./refusal.js";

export function checkPointCount(points: number): void {
  if (points > MAX_POINTS)
    refuse(`there are more than the limit of ${counted(MAX_POINTS, "point")}`, "Thin the data out, or split it.");
}

/** A Float64Array that grows. */
export class NumberList {
  length = 0;
  private values = new Float64Array(1024);

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new Float64Array(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  /** A view, to spare a copy of a large file's numbers. */
  toArray(): Float64Array {
    return this.values.subarray(0, this.length);
  }
}
