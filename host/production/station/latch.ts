// Verdicts that wait, oldest first, until the machine acknowledges each. A machine that polls cannot then miss one.
import type { PartRecord } from "../store/records.js";
import { numberAfter } from "./offsets/rule.js";

const MOST_WAITING = 100;

export interface LatchedVerdict {
  /** From 1 to 65,535 and round again. It begins at the count of stored parts, so it outlasts a restart. */
  sequence: number;
  partCount: number;
  part: PartRecord;
}

export class Latch {
  /** A verdict found no room. It stays set until `reset`. */
  overrun = false;
  private queue: LatchedVerdict[] = [];
  private lastSequence?: number;

  get oldest(): LatchedVerdict | undefined {
    return this.queue[0];
  }

  get waiting(): number {
    return this.queue.length;
  }

  add(part: PartRecord, partCount: number): void {
    const sequence = (this.lastSequence = numberAfter(this.lastSequence ?? partCount - 1));
    if (this.queue.length === MOST_WAITING) this.overrun = true;
    else this.queue.push({ sequence, partCount, part });
  }

  /** Any other number does nothing, so it may be written again and again. */
  acknowledge(sequence: number): void {
    if (this.oldest?.sequence === sequence) this.queue.shift();
  }

  reset(): void {
    [this.queue, this.overrun] = [[], false];
  }
}
