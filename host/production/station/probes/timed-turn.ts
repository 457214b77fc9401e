// Turns whose telegrams carry no angle: from one index mark to the next, or for as long as the stated speed says.
// The telegrams are spread evenly over the turn, so each check here looks for a reason why that would be false.
import type { Readings } from "./telegram.js";
import { Turn } from "./turn.js";

const SPEED_TOLERANCE = 0.1;
const SLOWEST_TURN_MS = 60_000;
/** Between index marks, a delay up to this is put down to the computer and the network, not to the probe. */
const DELIVERY_JITTER_MS = 150;

export class TimedTurn extends Turn {
  private waitingSinceMs?: number;
  private beganAtMs?: number;
  private readonly timesMs: number[] = [];
  private durationMs = 0;

  private get periodMs(): number | undefined {
    return this.rules.rpm && 60_000 / this.rules.rpm;
  }

  protected addIndex(atMs: number): void {
    if (this.beganAtMs === undefined || this.timesMs.length === 0) this.beganAtMs = atMs;
    else [this.complete, this.durationMs] = [true, atMs - this.beganAtMs];
  }

  protected addReadings({ values }: Readings, atMs: number): void {
    const { periodMs, rules } = this;
    this.waitingSinceMs ??= atMs;
    if (rules.angles === "speed" && periodMs) {
      this.beganAtMs ??= atMs;
      [this.complete, this.durationMs] = [atMs - this.beganAtMs >= periodMs, periodMs];
    } else if (atMs - (this.beganAtMs ?? this.waitingSinceMs) > (periodMs ?? SLOWEST_TURN_MS) + 1000 * rules.timeout) {
      this.refuse("sends readings but no index mark", "Check that the spindle turns, and the index sensor.");
    }
    if (this.beganAtMs === undefined || this.complete) return;
    for (const [channel, readingMm] of values) {
      // The telegram's place in the turn, until `finish` knows how many there are.
      this.traces.get(channel)?.angles.push(this.timesMs.length);
      this.traces.get(channel)?.readingsMm.push(readingMm);
    }
    this.timesMs.push(atMs - this.beganAtMs);
  }

  protected override finish(): void {
    this.checkTiming();
    for (const [channel, trace] of this.traces) {
      const angles = (trace.angles = trace.angles.map((place) => (360 * place) / this.timesMs.length));
      angles.forEach((angle, at) => {
        if ((angles[at + 1] ?? angles[0] + 360) - angle > this.rules.maxGap + 1e-6) {
          this.refuse(
            `has no reading on channel ${channel} after ${Math.round(angle)}°`,
            "Turn more slowly, or set maxGap.",
          );
        }
      });
    }
  }

  private checkTiming(): void {
    const { periodMs, durationMs, rules, timesMs } = this;
    if (periodMs && Math.abs(durationMs / periodMs - 1) > SPEED_TOLERANCE) {
      const problem = `shows a turn of ${(durationMs / 1000).toFixed(2)} s, which is not ${rules.rpm} rpm`;
      this.refuse(problem, "Check the drive and the index sensor.");
    }
    let [earliestMs, latestMs] = [0, 0];
    timesMs.forEach((timeMs, at) => {
      const lateMs = timeMs - (durationMs * at) / timesMs.length;
      [earliestMs, latestMs] = [Math.min(earliestMs, lateMs), Math.max(latestMs, lateMs)];
    });
    const allowedMs = (durationMs * rules.maxGap) / 360 + (rules.angles === "speed" ? 0 : DELIVERY_JITTER_MS);
    if (latestMs - earliestMs > allowedMs) {
      this.refuse("sent its readings too unevenly to give them angles", "Turn more slowly, or set maxGap.");
    }
  }
}
