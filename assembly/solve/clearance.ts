// Lets a scan pass over blocks that cannot have come near the limits since it last scored them. A clock adds up how far
// any sample can have gained on the limits; a block that was clear by some distance sleeps until it has run that far.
// This saves time only: with no room for it, or with several members, every block is scored and the result is the same.
import { Limit } from "../../protocol/operations";
import { Model } from "../geometry/model";
import { BLOCK } from "../limits";
import { Q30, mulQ30 } from "../math/fixed";
import { allocateInts, hasRoomFor } from "../memory/arena";
import { Ints, NO_INTS } from "../memory/views";
import { block } from "../screen/block";

const LONGEST_SLEEP = 1 << 28;
/** Clearances are trusted up to this share of a radius, where scores and distances still differ by less than an eighth. */
const LONGEST_BEND = 1.0 / 16;
const FEWEST_BLOCKS = 8;

/** @singleton */
@unmanaged
export class Clearances {
  tickMm: f64;
  lastLevelMm: f64;
  ticksPerScoreQ30: i64;
  /** For each block. Absent if the model keeps no clearances. */
  wakeTimes: Ints;
  blockCount: i32;
  clock: i32;
  longestClearance: i32;

  /** Makes room for the model's blocks, if that is worth while and has not been done. */
  allocateFor(model: Model): void {
    const member = model.memberAt(0);
    if (this.wakeTimes.present || model.memberCount > 1) return;
    if (member.above == Limit.Zero || member.below == Limit.Zero || member.count < FEWEST_BLOCKS * BLOCK) return;
    // Each ring and each sector may end with a short block.
    this.blockCount = member.count / BLOCK + member.count / max(member.samples.period, BLOCK) + model.unknowns + 4;
    this.tickMm = 4 * member.samples.stepMm;
    if (hasRoomFor(4 * this.blockCount)) this.wakeTimes = allocateInts(this.blockCount);
  }

  /** Before a screened scan. No deviation has changed by more than `travelMm`. False if no clearances are kept. */
  advance(travelMm: f64, levelMm: f64): bool {
    if (!this.wakeTimes.present) return false;
    const tickMm = this.tickMm;
    const ticks = max(travelMm - (levelMm - this.lastLevelMm), 0) / tickMm;
    this.lastLevelMm = levelMm;
    if (ticks < LONGEST_SLEEP && this.clock < LONGEST_SLEEP) this.clock += <i32>ticks + 1;
    else this.forget();
    const bend = block.curvaturePerMm;
    const longestMm = min(LONGEST_BEND / bend, LONGEST_SLEEP * tickMm);
    this.longestClearance = <i32>min<f64>(LONGEST_SLEEP, longestMm / block.unitMm);
    this.ticksPerScoreQ30 = <i64>((block.unitMm * Q30) / (tickMm * (1 + 2 * LONGEST_BEND + bend * abs(levelMm))));
    return true;
  }

  forget(): void {
    if (this.wakeTimes.present) this.wakeTimes.clear(this.blockCount);
    this.clock = 0;
  }

  @inline isAsleep(number: i32): bool {
    return this.wakeTimes[number] > this.clock;
  }

  /** `halfClearance` is half the scores by which the block keeps clear of doubt. */
  putToSleep(number: i32, halfClearance: i32): void {
    const clearance = 2 * min(max(halfClearance - 1, 0), this.longestClearance >> 1);
    this.wakeTimes[number] = this.clock + mulQ30(clearance, this.ticksPerScoreQ30);
  }
}

export function openClearances(): Clearances {
  const clearances = changetype<Clearances>(memory.data(<i32>offsetof<Clearances>(), 8));
  clearances.wakeTimes = NO_INTS;
  return clearances;
}
