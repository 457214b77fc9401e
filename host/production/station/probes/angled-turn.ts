// Turns whose telegrams carry their angle. Either direction will do, and any starting angle.
import type { Telegram, Readings } from "./telegram.js";
import { Turn } from "./turn.js";

/** An encoder at rest may flicker by this much. More is a spindle that runs back. */
const JITTER_DEGREES = 1;
const ROUNDING_DEGREES = 1e-6;

/** Degrees from a channel's first reading, not wrapped. */
interface Travel {
  now: number;
  least: number;
  most: number;
  lastAngle: number;
  advancedAtMs: number;
  complete: boolean;
}

export class AngledTurn extends Turn {
  private readonly travels = new Map<number, Travel>();
  private beganAtMs?: number;

  protected addIndex(): void {
    this.refuse(`began the next part after ${this.covered()}° of a turn`, "Send one whole turn for each part.");
  }

  protected addReadings({ values, angle = 0 }: Readings, atMs: number): void {
    this.beganAtMs ??= atMs;
    for (const [channel, trace] of this.traces) {
      const readingMm = values.get(channel);
      const travel = this.travels.get(channel);
      if (travel?.complete) continue;
      if (atMs - (travel?.advancedAtMs ?? this.beganAtMs) > 1000 * this.rules.timeout) {
        if (!travel) this.refuse(`sends no reading on channel ${channel}`, "Check the plan's channel and pattern.");
        this.refuse(`shows the spindle stalled after ${this.covered()}°`, "Check the drive, and measure again.");
      }
      if (readingMm === undefined) continue;
      if (!travel) {
        this.travels.set(channel, { now: 0, least: 0, most: 0, lastAngle: angle, advancedAtMs: atMs, complete: false });
      } else if (!this.advance(travel, angle, atMs, trace.angles.length)) {
        // While the spindle stands, the latest reading counts: an earlier one may be of the part before.
        if (angle === trace.angles.at(-1)) trace.readingsMm[trace.readingsMm.length - 1] = readingMm;
        continue;
      }
      trace.angles.push(angle);
      trace.readingsMm.push(readingMm);
    }
    this.complete = [...this.traces.keys()].every((channel) => this.travels.get(channel)?.complete);
  }

  /** Whether this angle is new to the turn. */
  private advance(travel: Travel, angle: number, atMs: number, steps: number): boolean {
    const change = angle - travel.lastAngle;
    const step = change - 360 * Math.round(change / 360);
    if (Math.abs(step) > this.rules.maxGap + ROUNDING_DEGREES) {
      this.refuse(`jumped from ${travel.lastAngle}° to ${angle}°`, "Turn more slowly, or set maxGap.");
    }
    travel.lastAngle = angle;
    travel.now += step;
    const inside = Math.min(travel.now - travel.least, travel.most - travel.now);
    if (inside > JITTER_DEGREES) this.refuse(`shows the spindle turning back at ${angle}°`, "Check the drive.");
    if (inside > -ROUNDING_DEGREES) return false;
    travel.least = Math.min(travel.least, travel.now);
    travel.most = Math.max(travel.most, travel.now);
    travel.advancedAtMs = atMs;
    const span = travel.most - travel.least;
    travel.complete = 360 - span <= Math.min((1.5 * span) / steps, this.rules.maxGap + ROUNDING_DEGREES);
    return span < 360 - ROUNDING_DEGREES;
  }

  private covered(): number {
    const spans = [...this.traces.keys()].map((channel) => this.travels.get(channel) ?? { least: 0, most: 0 });
    return Math.floor(Math.min(...spans.map(({ least, most }) => most - least)));
  }
}

/** Finds where one part ends and the next begins, in a stream that no start signal divides. */
export class PartBoundaries {
  private last?: { angle: number; serial?: string; atMs: number };
  private direction = 0;

  constructor(private readonly silenceMs: number) {}

  beginsPart(telegram: Telegram, atMs: number): boolean {
    if (telegram.kind !== "readings" || telegram.angle === undefined) return false;
    const { last } = this;
    this.last = { angle: telegram.angle, serial: telegram.serial, atMs };
    const step = telegram.angle - (last?.angle ?? 0);
    const wentBack = Math.abs(step) > 180 || step * this.direction < -JITTER_DEGREES;
    const begins = !last || wentBack || telegram.serial !== last.serial || atMs - last.atMs > this.silenceMs;
    this.direction = begins ? 0 : Math.sign(step) || this.direction;
    return begins;
  }
}
