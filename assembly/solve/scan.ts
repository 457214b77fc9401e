// Problem: find the samples that lie beyond given limits at the model's pose.
// Method: integer scores decide where they are clear by more than their margin. Only when no sample is clearly beyond
// are the doubtful ones checked in f64, so a scan that finds nothing is a proof.
// Cost: one integer pass. Without a screen, or on data flatter than the margin, one f64 distance a sample.
import { Limit } from "../../protocol/operations";
import { deviationAt } from "../geometry/deviation";
import { Member } from "../geometry/member";
import { memberAt, memberCount, unknowns } from "../geometry/model";
import { BLOCK, MAX_SCREENED_PASSES } from "../limits";
import { Detail, block, scores } from "../screen/block";
import { blockEnd, prepareScreen, scoreOf, screenBlock } from "../screen/screen";
import { advanceClock, forgetClearances, isAsleep, putToSleep } from "./clearance";
import { addRow, breachMm, clearRows, holdsRow, levelMm } from "./working-set";

const NONE = -1;
/** A skim looks at this many blocks of a sector, or samples without a screen, or up to twice as many. */
const SKIMMED_BLOCKS = 3;
const SKIMMED_SAMPLES = 12;

/** The search on one side of the shape: the outer one, or the inner one with its scores negated. */
@unmanaged
class Side {
  limitMm: f64;
  worstMm: f64;
  /** +1 if this side is above the material, otherwise −1. */
  material: i32;
  clearScore: i32;
  doubtfulScore: i32;
  worstScore: i32;
  worstBlock: i32;
  worstIndex: i32;
}

const outer = changetype<Side>(memory.data(<i32>offsetof<Side>(), 8));
const inner = changetype<Side>(memory.data(<i32>offsetof<Side>(), 8));
let screened = false;
let keepsClearances = false;
let blockNumber = 0;
/** A skim takes only the blocks or samples whose number in their sector has none of these bits. */
let skimMask = 0;

/** How much worse than the samples that the last scan picked the true worst ones may be. Infinite if it only skimmed. */
export let doubtMm: f64 = 0;

function prepareSide(side: Side, material: i32, limitMm: f64, direction: f64): void {
  side.material = material;
  side.limitMm = limitMm;
  if (!screened) return;
  const score = <i32>direction * scoreOf(direction * limitMm);
  side.clearScore = score + block.margin;
  side.doubtfulScore = score - block.margin;
}

function prepareScan(member: Member, aboveMm: f64, belowMm: f64): void {
  screened = prepareScreen(member, false);
  keepsClearances = false;
  skimMask = blockNumber = 0;
  const outwards = member.sign > 0;
  prepareSide(outer, outwards ? 1 : -1, outwards ? aboveMm : belowMm, 1);
  prepareSide(inner, outwards ? -1 : 1, outwards ? belowMm : aboveMm, -1);
}

function consider(side: Side, index: i32, deviationMm: f64): void {
  const excessMm = side.material > 0 ? deviationMm : -deviationMm;
  if (!(excessMm > side.worstMm)) return;
  side.worstMm = excessMm;
  side.worstIndex = index;
}

function examineBlock(member: Member, side: Side, direction: i32, extreme: i32, first: i32, end: i32): void {
  if (extreme > side.worstScore) {
    side.worstScore = extreme;
    side.worstBlock = first;
    if (doubtMm == 0) doubtMm = 2 * block.margin * block.unitMm;
  } else if (doubtMm == 0) {
    screenBlock(member, first, end, Detail.Scores);
    for (let i = first; i < end; i++) {
      if (scores[i - first] * direction <= side.doubtfulScore || holdsRow(member, i, side.material)) continue;
      consider(side, i, deviationAt(member, i));
    }
  }
}

function pinpoint(member: Member, side: Side, direction: i32, end: i32): void {
  const first = side.worstBlock;
  if (first == NONE) return;
  end = blockEnd(member, first, end);
  screenBlock(member, first, end, Detail.Scores);
  side.worstIndex = first;
  while (side.worstIndex + 1 < end && scores[side.worstIndex - first] * direction != side.worstScore) side.worstIndex++;
}

function resetSide(side: Side): void {
  side.worstMm = side.limitMm;
  side.worstScore = side.clearScore;
  side.worstIndex = side.worstBlock = NONE;
}

function scanRun(member: Member, first: i32, end: i32): void {
  resetSide(outer);
  resetSide(inner);
  if (!screened) {
    for (let i = first; i < end; i += skimMask + 1) {
      const deviationMm = deviationAt(member, i);
      consider(outer, i, deviationMm);
      consider(inner, i, deviationMm);
    }
    return;
  }
  for (let next = 0, rank = 0; first < end; first = next, rank++, blockNumber++) {
    next = blockEnd(member, first, end);
    if ((rank & skimMask) != 0 || (keepsClearances && isAsleep(blockNumber))) continue;
    screenBlock(member, first, next, Detail.Extremes);
    const highest = block.highest;
    const lowest = block.lowest;
    if (highest > outer.doubtfulScore) examineBlock(member, outer, 1, highest, first, next);
    if (-lowest > inner.doubtfulScore) examineBlock(member, inner, -1, -lowest, first, next);
    if (!keepsClearances) continue;
    putToSleep(
      blockNumber,
      min((outer.doubtfulScore >> 1) - (highest >> 1), (inner.doubtfulScore >> 1) + (lowest >> 1)),
    );
  }
  pinpoint(member, outer, 1, end);
  pinpoint(member, inner, -1, end);
}

function boundOf(limit: Limit, level: f64, breach: f64): f64 {
  return limit == Limit.Level ? level : limit == Limit.Zero ? breach : Infinity;
}

function adopt(member: Member, side: Side): bool {
  if (side.worstIndex == NONE || holdsRow(member, side.worstIndex, side.material)) return false;
  addRow(member, side.worstIndex, side.material);
  return true;
}

function scanSectors(member: Member, sectors: i32): bool {
  const length = (member.count + sectors - 1) / sectors;
  const end = member.first + member.count;
  let added = false;
  for (let first = member.first; first < end; first += length) {
    scanRun(member, first, min(first + length, end));
    if (adopt(member, outer)) added = true;
    if (adopt(member, inner)) added = true;
  }
  return added;
}

/**
 * Adds to the working set the worst sample of each sector and side that exceeds it by more than `slackMm`.
 * Since the last scan, no deviation has changed by more than `travelMm`. A skim may miss the worst samples.
 */
export function addViolators(slackMm: f64, travelMm: f64, maySkim: bool): bool {
  const level = levelMm + slackMm;
  const breach = breachMm + slackMm;
  const sectors = max((unknowns + 1) / memberCount, 1);
  let added = false;
  doubtMm = 0;
  for (let m = 0; m < memberCount; m++) {
    const member = memberAt(m);
    prepareScan(member, boundOf(member.above, level, breach), boundOf(member.below, level, breach));
    if (screened) keepsClearances = advanceClock(travelMm, level);
    else forgetClearances();
    // In f64 a skim is always worth a try. In integers it is only while there are no limits yet.
    const mayEndEarly =
      maySkim && member.above != Limit.Zero && member.below != Limit.Zero && (!screened || level == -Infinity);
    const skimmed = screened ? 2 * SKIMMED_BLOCKS * BLOCK : 2 * SKIMMED_SAMPLES;
    skimMask = mayEndEarly ? (1 << (32 - clz(member.count / (sectors * skimmed)))) - 1 : 0;
    if (skimMask != 0 && scanSectors(member, sectors)) {
      doubtMm = Infinity;
      added = true;
      continue;
    }
    skimMask = blockNumber = 0;
    if (scanSectors(member, sectors)) added = true;
  }
  return added;
}

@unmanaged
class Extremes {
  peakMm: f64;
  valleyMm: f64;
  peakIndex: i32;
  valleyIndex: i32;
}

export const extremes = changetype<Extremes>(memory.data(<i32>offsetof<Extremes>(), 8));

function noteExtreme(member: Member, index: i32): void {
  if (index == NONE) return;
  const deviationMm = deviationAt(member, index);
  if (deviationMm > extremes.peakMm) {
    extremes.peakMm = deviationMm;
    extremes.peakIndex = index;
  }
  if (deviationMm < extremes.valleyMm) {
    extremes.valleyMm = deviationMm;
    extremes.valleyIndex = index;
  }
}

/** Fills `extremes` with the member's largest and least deviation, to within `slackMm`. Empties the working set. */
export function findExtremes(member: Member, slackMm: f64): void {
  clearRows();
  extremes.peakMm = -Infinity;
  extremes.valleyMm = Infinity;
  // The first pass brings the limits within the margin and the next is exact, unless scores saturate.
  for (let pass = 0; pass <= MAX_SCREENED_PASSES; pass++) {
    doubtMm = 0;
    prepareScan(member, extremes.peakMm + slackMm, slackMm - extremes.valleyMm);
    if (pass == MAX_SCREENED_PASSES) screened = false;
    scanRun(member, member.first, member.first + member.count);
    noteExtreme(member, outer.worstIndex);
    noteExtreme(member, inner.worstIndex);
    if (doubtMm == 0) return;
  }
}
