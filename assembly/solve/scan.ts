// Problem: find the samples that lie beyond given limits at the model's pose.
// Method: integer scores decide where they are clear by more than their margin. Only when no sample is clearly beyond
// are the doubtful ones checked in f64, so a scan that finds nothing is a proof. Perfect or coarsely rounded data has
// thousands of them. It gets the precise screen, and if that is good to TOLERATED_BLUR_MM the proof is blurred by so much.
// Cost: one integer pass. Without a screen, or on data flatter than a wider margin, one f64 distance a sample.
import { Limit, Shape } from "../../protocol/operations";
import { deviationAt } from "../geometry/deviation";
import { Member } from "../geometry/member";
import { Model } from "../geometry/model";
import { BLOCK, MAX_SCREENED_PASSES, TOLERATED_BLUR_MM } from "../limits";
import { TAIL_PADDING, tailOf } from "../memory/views";
import { Detail, Purpose, block } from "../screen/block";
import { blockEnd, furthestIn, prepareScreen, screenBlock, screenedDeviationMm } from "../screen/screen";
import { Clearances, openClearances } from "./clearance";
import { deviationIfBeyond, isScanned, shortlistOnly } from "./mesh-scan";
import { WorkingSet } from "./working-set";

const NONE = -1;
/** A skim looks at this many blocks of a sector, or samples without a screen, or up to twice as many. */
const SKIMMED_BLOCKS = 3;
const SKIMMED_SAMPLES = 12;
/** A scan that checks more samples than this in f64, and this share of all, has met ties. */
const USUAL_CHECKS = 24;
const USUAL_CHECK_SHARE = 128;

/** The search on one side of the shape: the outer one, or the inner one with its scores negated. */
@unmanaged
class Side {
  limitMm: f64;
  worstMm: f64;
  /** +1 if this side is above the material, otherwise −1. */
  material: i32;
  /** A block above the first is clearly beyond the limit, and one above the second may be. So may a sample above the third. */
  clearScore: i32;
  doubtfulScore: i32;
  doubtfulSample: i32;
  worstScore: i32;
  worstBlock: i32;
  worstIndex: i32;
  /** The worst sample lies between these, unless none is clearly beyond the limit. */
  nearFirst: i32;
  nearEnd: i32;
}

/** @singleton */
@unmanaged
export class Scan {
  /** How much worse than the samples that it picked the true worst ones may be. Infinite if it only skimmed. */
  doubtMm: f64;
  /** How far beyond its limit a sample may lie that was never checked in f64. */
  blurMm: f64;
  checksLeft: i32;
  /** Whether the precise screen is in use, and whether that has met ties too. */
  precise: bool;
  tied: bool;
  gaveUp: bool;
  model: Model;
  rows: WorkingSet;
  clearances: Clearances;
  member: Member;
  blockNumber: i32;
  /** A skim takes only the blocks or samples whose number in their sector has none of these bits. */
  skimMask: i32;
  screened: bool;
  keepsClearances: bool;

  @inline get outer(): Side {
    return changetype<Side>(tailOf(this));
  }

  @inline get inner(): Side {
    return changetype<Side>(tailOf(this) + offsetof<Side>());
  }
}

export function openScan(rows: WorkingSet): Scan {
  const scan = changetype<Scan>(memory.data(<i32>offsetof<Scan>() + TAIL_PADDING + 2 * <i32>offsetof<Side>(), 8));
  scan.model = rows.model;
  scan.rows = rows;
  scan.clearances = openClearances();
  return scan;
}

/** Before an association or a measurement. */
export function expectNoTies(scan: Scan): void {
  scan.precise = scan.tied = scan.gaveUp = false;
  scan.blurMm = 0;
}

function prepareSide(scan: Scan, side: Side, material: i32, limitMm: f64, direction: f64): void {
  side.material = material;
  side.limitMm = limitMm;
  if (!scan.screened) return;
  const score = <i32>direction * block.scoreOf(direction * limitMm);
  side.clearScore = score + block.margin;
  side.doubtfulScore = score - block.margin;
  side.doubtfulSample = score - block.scoreMargin;
}

function prepareScan(scan: Scan, member: Member, aboveMm: f64, belowMm: f64): void {
  scan.member = member;
  scan.screened = prepareScreen(scan.model, member, scan.precise ? Purpose.Precision : Purpose.Speed);
  scan.checksLeft = scan.tied ? 0 : USUAL_CHECKS + member.count / USUAL_CHECK_SHARE;
  scan.keepsClearances = false;
  scan.skimMask = scan.blockNumber = 0;
  const outwards = member.sign > 0;
  prepareSide(scan, scan.outer, outwards ? 1 : -1, outwards ? aboveMm : belowMm, 1);
  prepareSide(scan, scan.inner, outwards ? -1 : 1, outwards ? belowMm : aboveMm, -1);
}

function consider(side: Side, index: i32, deviationMm: f64): void {
  const excessMm = side.material > 0 ? deviationMm : -deviationMm;
  if (!(excessMm > side.worstMm)) return;
  side.worstMm = excessMm;
  side.worstIndex = index;
}

/** Whether a doubtful block may go unchecked: for good, or until the precise screen has had a look. */
function mayPassOver(scan: Scan): bool {
  if (scan.checksLeft > 0) return false;
  if (!scan.precise) return (scan.gaveUp = true);
  const blurMm = 2 * block.margin * block.unitMm;
  if (blurMm > TOLERATED_BLUR_MM) return false;
  scan.blurMm = max(scan.blurMm, blurMm);
  return (scan.tied = true);
}

/** Whether the scan gave up on the quick screen, and must be made again. */
function turnsPrecise(scan: Scan): bool {
  if (!scan.gaveUp) return false;
  scan.gaveUp = false;
  return (scan.precise = true);
}

function examineBlock(scan: Scan, side: Side, direction: i32, extreme: i32, first: i32, end: i32): void {
  const member = scan.member;
  if (extreme > side.worstScore + 2 * block.margin) side.nearFirst = first;
  if (extreme > side.worstScore - 2 * block.margin) side.nearEnd = end;
  if (extreme > side.worstScore) {
    side.worstScore = extreme;
    side.worstBlock = first;
    if (scan.doubtMm == 0) scan.doubtMm = 2 * block.margin * block.unitMm;
  } else if (scan.doubtMm == 0 && !mayPassOver(scan)) {
    screenBlock(member, first, end, Detail.Scores);
    for (let i = first; i < end; i++) {
      if (block.scores[i - first] * direction <= side.doubtfulSample || scan.rows.holds(member, i, side.material))
        continue;
      scan.checksLeft--;
      consider(side, i, screenedDeviationMm(scan.model, member, i));
    }
  }
}

function pinpoint(scan: Scan, side: Side, direction: i32, end: i32): void {
  if (side.worstBlock != NONE) side.worstIndex = furthestIn(scan.member, side.worstBlock, end, direction);
}

function resetSide(side: Side): void {
  side.worstMm = side.limitMm;
  side.worstScore = side.clearScore;
  side.worstIndex = side.worstBlock = NONE;
}

function scanMesh(scan: Scan, first: i32, end: i32): void {
  const above = scan.outer.material > 0 ? scan.outer : scan.inner;
  const below = scan.outer.material > 0 ? scan.inner : scan.outer;
  for (let i = first; i < end; i += scan.skimMask + 1) {
    if (!isScanned(i)) continue;
    const deviationMm = deviationIfBeyond(scan.model, scan.member, i, above.worstMm, below.worstMm);
    consider(above, i, deviationMm);
    consider(below, i, deviationMm);
  }
}

function scanExactly(scan: Scan, first: i32, end: i32): void {
  for (let i = first; i < end; i += scan.skimMask + 1) {
    const deviationMm = deviationAt(scan.model, scan.member, i);
    consider(scan.outer, i, deviationMm);
    consider(scan.inner, i, deviationMm);
  }
}

function scanBlocks(scan: Scan, first: i32, end: i32): void {
  const member = scan.member;
  const clearances = scan.clearances;
  const keepsClearances = scan.keepsClearances;
  const skimMask = scan.skimMask;
  const outerDoubt = scan.outer.doubtfulScore;
  const innerDoubt = scan.inner.doubtfulScore;
  let number = scan.blockNumber;
  for (let next = 0, rank = 0; first < end; first = next, rank++, number++) {
    next = blockEnd(member, first, end);
    if ((rank & skimMask) != 0 || (keepsClearances && clearances.isAsleep(number))) continue;
    screenBlock(member, first, next, Detail.Extremes);
    const highest = block.highest;
    const lowest = block.lowest;
    if (highest > outerDoubt) examineBlock(scan, scan.outer, 1, highest, first, next);
    if (-lowest > innerDoubt) examineBlock(scan, scan.inner, -1, -lowest, first, next);
    if (!keepsClearances) continue;
    clearances.putToSleep(number, min((outerDoubt >> 1) - (highest >> 1), (innerDoubt >> 1) + (lowest >> 1)));
  }
  scan.blockNumber = number;
  pinpoint(scan, scan.outer, 1, end);
  pinpoint(scan, scan.inner, -1, end);
}

function scanRun(scan: Scan, first: i32, end: i32): void {
  resetSide(scan.outer);
  resetSide(scan.inner);
  if (scan.screened) scanBlocks(scan, first, end);
  else if (FULL_BUILD && scan.member.shape == Shape.Mesh) scanMesh(scan, first, end);
  else scanExactly(scan, first, end);
}

function boundOf(limit: Limit, level: f64, breach: f64): f64 {
  return limit == Limit.Level ? level : limit == Limit.Zero ? breach : Infinity;
}

function adopt(scan: Scan, side: Side): bool {
  const member = scan.member;
  if (side.worstIndex == NONE || scan.rows.holds(member, side.worstIndex, side.material)) return false;
  scan.rows.add(member, side.worstIndex, side.material);
  return true;
}

function scanSectors(scan: Scan, sectors: i32): bool {
  const member = scan.member;
  const length = (member.count + sectors - 1) / sectors;
  const end = member.first + member.count;
  let added = false;
  for (let first = member.first; first < end; first += length) {
    scanRun(scan, first, min(first + length, end));
    if (adopt(scan, scan.outer)) added = true;
    if (adopt(scan, scan.inner)) added = true;
  }
  return added;
}

/**
 * Adds to the working set the worst sample of each sector and side that exceeds it by more than `slackMm`.
 * Since the last scan, no deviation has changed by more than `travelMm`. A skim may miss the worst samples.
 */
export function addViolators(scan: Scan, slackMm: f64, travelMm: f64, maySkim: bool): bool {
  const model = scan.model;
  const level = scan.rows.levelMm + slackMm;
  const breach = scan.rows.breachMm + slackMm;
  const sectors = max((model.unknowns + 1) / model.memberCount, 1);
  let added = false;
  if (FULL_BUILD && shortlistOnly) maySkim = false;
  scan.doubtMm = 0;
  for (let m = 0; m < model.memberCount; m++) {
    const member = model.memberAt(m);
    prepareScan(scan, member, boundOf(member.above, level, breach), boundOf(member.below, level, breach));
    if (scan.screened) scan.keepsClearances = scan.clearances.advance(travelMm, level);
    else scan.clearances.forget();
    // In f64 a skim is always worth a try. In integers it is only while there are no limits yet.
    const mayEndEarly =
      maySkim && member.above != Limit.Zero && member.below != Limit.Zero && (!scan.screened || level == -Infinity);
    const skimmed = scan.screened ? 2 * SKIMMED_BLOCKS * BLOCK : 2 * SKIMMED_SAMPLES;
    scan.skimMask = mayEndEarly ? (1 << (32 - clz(member.count / (sectors * skimmed)))) - 1 : 0;
    if (scan.skimMask != 0 && scanSectors(scan, sectors)) {
      scan.doubtMm = Infinity;
      added = true;
      continue;
    }
    scan.skimMask = scan.blockNumber = 0;
    if (scanSectors(scan, sectors)) added = true;
  }
  if (!turnsPrecise(scan)) return added;
  return addViolators(scan, slackMm, Infinity, false) || added;
}

@unmanaged
export class Extremes {
  peakMm: f64;
  valleyMm: f64;
  peakIndex: i32;
  valleyIndex: i32;
}

function noteExtreme(scan: Scan, extremes: Extremes, index: i32): void {
  const member = scan.member;
  if (index == NONE) return;
  const deviationMm = deviationAt(scan.model, member, index);
  if (deviationMm > extremes.peakMm) {
    extremes.peakMm = deviationMm;
    extremes.peakIndex = index;
  }
  if (deviationMm < extremes.valleyMm) {
    extremes.valleyMm = deviationMm;
    extremes.valleyIndex = index;
  }
}

function noteExtremes(scan: Scan, extremes: Extremes, first: i32, end: i32): void {
  scanRun(scan, first, end);
  noteExtreme(scan, extremes, scan.outer.worstIndex);
  noteExtreme(scan, extremes, scan.inner.worstIndex);
}

/** Fills `extremes` with the member's largest and least deviation, to within `slackMm`. Empties the working set. */
export function findExtremes(scan: Scan, member: Member, slackMm: f64, extremes: Extremes): void {
  scan.rows.clear();
  expectNoTies(scan);
  extremes.peakMm = -Infinity;
  extremes.valleyMm = Infinity;
  // Two stretches hold both extremes. At first one is the whole member.
  let first = member.first;
  let end = first + member.count;
  let otherFirst = end;
  let otherEnd = end;
  // The first pass brings the limits within the margin and the next is exact, unless scores saturate.
  for (let pass = 0; pass <= MAX_SCREENED_PASSES; pass++) {
    scan.doubtMm = 0;
    prepareScan(scan, member, extremes.peakMm + slackMm, slackMm - extremes.valleyMm);
    if (pass == MAX_SCREENED_PASSES) scan.screened = false;
    noteExtremes(scan, extremes, first, end);
    if (pass > 0) noteExtremes(scan, extremes, otherFirst, otherEnd);
    else {
      first = min(scan.outer.nearFirst, scan.inner.nearFirst);
      end = min(scan.outer.nearEnd, scan.inner.nearEnd);
      otherFirst = max(max(scan.outer.nearFirst, scan.inner.nearFirst), end);
      otherEnd = max(scan.outer.nearEnd, scan.inner.nearEnd);
    }
    if (turnsPrecise(scan)) pass--;
    else if (scan.doubtMm == 0) return;
  }
}
