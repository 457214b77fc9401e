// Problem: find the samples that lie beyond given limits at the model's pose.
// Method: integer scores decide where they are clear by more than their margin. Only when no sample is clearly beyond
// are the doubtful ones checked in f64, so a scan that finds nothing is a proof.
// Cost: one integer pass. Without a screen, or on data flatter than the margin, one f64 distance a sample.
import { Limit } from "../../protocol/operations";
import { deviationAt } from "../geometry/deviation";
import { Member } from "../geometry/member";
import { memberAt, memberCount, unknowns } from "../geometry/model";
import { block, scores } from "../screen/block";
import { prepareScreen, scoreOf, screenBlock } from "../screen/screen";
import { addRow, breachMm, clearRows, holdsRow, levelMm } from "./working-set";

const NONE = -1;
const MAX_SCREENED_PASSES = 3;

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
  worstIndex: i32;
}

const outer = changetype<Side>(memory.data(<i32>offsetof<Side>(), 8));
const inner = changetype<Side>(memory.data(<i32>offsetof<Side>(), 8));
let screened = false;

/** How much worse than the samples that the last scan picked the true worst ones may be. */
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

function examineBlock(member: Member, side: Side, direction: i32, extreme: i32, first: i32, count: i32): void {
  if (extreme > side.worstScore) {
    let i = 0;
    while (scores[i] * direction != extreme) i++;
    side.worstScore = extreme;
    side.worstIndex = first + i;
    if (doubtMm == 0) doubtMm = 2 * block.margin * block.unitMm;
  } else if (doubtMm == 0) {
    for (let i = 0; i < count; i++) {
      if (scores[i] * direction <= side.doubtfulScore || holdsRow(member, first + i, side.material)) continue;
      consider(side, first + i, deviationAt(member, first + i));
    }
  }
}

function resetSide(side: Side): void {
  side.worstMm = side.limitMm;
  side.worstScore = side.clearScore;
  side.worstIndex = NONE;
}

function scanRun(member: Member, first: i32, end: i32): void {
  resetSide(outer);
  resetSide(inner);
  while (first < end) {
    if (screened) {
      const count = screenBlock(member, first, end, false);
      if (block.highest > outer.doubtfulScore) examineBlock(member, outer, 1, block.highest, first, count);
      if (-block.lowest > inner.doubtfulScore) examineBlock(member, inner, -1, -block.lowest, first, count);
      first += count;
    } else {
      const deviationMm = deviationAt(member, first);
      consider(outer, first, deviationMm);
      consider(inner, first++, deviationMm);
    }
  }
}

function boundOf(limit: Limit, level: f64, breach: f64): f64 {
  return limit == Limit.Level ? level : limit == Limit.Zero ? breach : Infinity;
}

function adopt(member: Member, side: Side): bool {
  if (side.worstIndex == NONE || holdsRow(member, side.worstIndex, side.material)) return false;
  addRow(member, side.worstIndex, side.material);
  return true;
}

/** Adds to the working set the worst sample of each sector and side that exceeds it by more than `slackMm`. */
export function addViolators(slackMm: f64): bool {
  const level = levelMm + slackMm;
  const breach = breachMm + slackMm;
  const sectors = max((unknowns + 1) / memberCount, 1);
  let added = false;
  doubtMm = 0;
  for (let m = 0; m < memberCount; m++) {
    const member = memberAt(m);
    prepareScan(member, boundOf(member.above, level, breach), boundOf(member.below, level, breach));
    const length = (member.count + sectors - 1) / sectors;
    const end = member.first + member.count;
    for (let first = member.first; first < end; first += length) {
      scanRun(member, first, min(first + length, end));
      if (adopt(member, outer)) added = true;
      if (adopt(member, inner)) added = true;
    }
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
  for (let pass = 0; pass == 0 || doubtMm != 0; pass++) {
    doubtMm = 0;
    prepareScan(member, extremes.peakMm + slackMm, slackMm - extremes.valleyMm);
    if (pass >= MAX_SCREENED_PASSES) screened = false;
    scanRun(member, member.first, member.first + member.count);
    noteExtreme(member, outer.worstIndex);
    noteExtreme(member, inner.worstIndex);
  }
}
