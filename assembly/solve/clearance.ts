// Lets a scan pass over blocks that cannot have come near the limits since it last scored them. A clock adds up how far
// any sample can have gained on the limits; a block that was clear by some distance sleeps until it has run that far.
// This saves time only: with no room for it, or with several members, every block is scored and the result is the same.
import { Limit } from "../../protocol/operations";
import { memberAt, memberCount, unknowns } from "../geometry/model";
import { BLOCK } from "../limits";
import { Q30, mulQ30 } from "../math/fixed";
import { allocateInts, hasRoomFor, scratchEpoch } from "../memory/arena";
import { NO_INTS } from "../memory/views";
import { block } from "../screen/block";

const LONGEST_SLEEP = 1 << 28;
/** Clearances are trusted up to this share of a radius, where scores and distances still differ by less than an eighth. */
const LONGEST_BEND = 1.0 / 16;
const FEWEST_BLOCKS = 8;

let wakeTimes = NO_INTS;
let epoch = 0;
let blockCount = 0;
let clock = 0;
let tickMm: f64 = 0;
let lastLevelMm: f64 = 0;
let ticksPerScoreQ30: i64 = 0;
let longestClearance = 0;

export function allocateClearances(): void {
  if (epoch == scratchEpoch) return;
  epoch = scratchEpoch;
  wakeTimes = NO_INTS;
  const member = memberAt(0);
  if (memberCount > 1 || member.above == Limit.Zero || member.below == Limit.Zero) return;
  // Each ring and each sector may end with a short block.
  blockCount = member.count / BLOCK + member.count / max(member.samples.period, BLOCK) + unknowns + 4;
  tickMm = 4 * member.samples.stepMm;
  if (member.count >= FEWEST_BLOCKS * BLOCK && hasRoomFor(4 * blockCount)) wakeTimes = allocateInts(blockCount);
}

/** Before a screened scan. No deviation has changed by more than `travelMm`. False if this model keeps no clearances. */
export function advanceClock(travelMm: f64, levelMm: f64): bool {
  if (epoch != scratchEpoch || !wakeTimes.present) return false;
  const ticks = max(travelMm - (levelMm - lastLevelMm), 0) / tickMm;
  lastLevelMm = levelMm;
  if (ticks < LONGEST_SLEEP && clock < LONGEST_SLEEP) clock += <i32>ticks + 1;
  else forgetClearances();
  const bend = block.curvaturePerMm;
  longestClearance = <i32>min<f64>(LONGEST_SLEEP, min(LONGEST_BEND / bend, LONGEST_SLEEP * tickMm) / block.unitMm);
  ticksPerScoreQ30 = <i64>((block.unitMm * Q30) / (tickMm * (1 + 2 * LONGEST_BEND + bend * abs(levelMm))));
  return true;
}

export function forgetClearances(): void {
  if (epoch == scratchEpoch && wakeTimes.present) wakeTimes.clear(blockCount);
  clock = 0;
}

/** @inline */
export function isAsleep(number: i32): bool {
  return wakeTimes[number] > clock;
}

/** `halfClearance` is half the scores by which the block keeps clear of doubt. */
export function putToSleep(number: i32, halfClearance: i32): void {
  wakeTimes[number] = clock + mulQ30(2 * min(max(halfClearance - 1, 0), longestClearance >> 1), ticksPerScoreQ30);
}
