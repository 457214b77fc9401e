// Problem: group samples into the sections that they were probed in, when heights jitter or wind up a helix.
// Method: sort by height and cut at the gaps. The finest cut counts whose groups are thin beside the gaps between them;
// gaps within a probe's usual jitter count only if they give groups of equal size, and close groups only if they are not
// pieces of one ring. Failing that, a path that winds and climbs is cut by turns.
// Cost: n log n. Scattered samples have no sections, and get none.
import { indicesTo, middleOf, pick, rangeOf, sortedBy, spanOf } from "../../common/geometry/series.js";
import { stepDegrees, wrapDegrees } from "../../common/geometry/vector.js";
import { gapsOf } from "./rings.js";

const JITTER_MM = 0.05;
const FEWEST_SAMPLES = 3;
/** A cut is tried where the next smaller gap is at most this share of it. */
const BREAK_RATIO = 0.5;
/** The share of a path's angular travel that must go one way for it to count as winding. */
const ONE_WAY_SHARE = 0.95;
/** A group that misses this much more of the turn than all samples do is a piece of a ring. */
const PIECE_DEG = 61;
/** Close rings are each thinner than this share of the gap between them. */
const TIGHT_SHARE = 0.2;
/** So few heights agree that well by chance, and must agree better. */
const FEW_SAMPLES = 4;
const FEW_TIGHT_SHARE = 0.02;
/** So few points, within this share of their radius in height, may be one circle that was probed by hand. */
const MOST_HAND_POINTS = 100;
const HAND_JITTER_SHARE = 0.3;
/** By how much a helix may climb faster or slower than on average. */
const PITCH_MARGIN = 1.6;

function cutAt(order: number[], levels: ArrayLike<number>, gap: number): number[][] {
  const groups: number[][] = [];
  order.forEach((index, rank) => {
    if (rank === 0 || levels[index] - levels[order[rank - 1]] >= gap) groups.push([]);
    groups.at(-1)!.push(index);
  });
  return groups;
}

/** Groups of indices by rising level, each in its original order. `isSound` may veto a cut at a gap. */
function cutByLevel(
  levels: Float64Array,
  isSound?: (groups: number[][], gap: number) => boolean,
): number[][] | undefined {
  const all = indicesTo(levels.length);
  const span = spanOf(levels);
  if (span === 0) return [all];
  const order = sortedBy(all, levels);
  const gaps = Float64Array.from(order, (index, rank) =>
    rank === 0 ? 0 : levels[index] - levels[order[rank - 1]],
  ).sort();
  for (let rank = Math.max(gaps.length - Math.floor(gaps.length / FEWEST_SAMPLES), 1); rank < gaps.length; rank++) {
    const gap = gaps[rank];
    if (gap === 0 || gaps[rank - 1] > BREAK_RATIO * gap) continue;
    const groups = cutAt(order, levels, gap);
    const thin = groups.every((group) => levels[group.at(-1)!] - levels[group[0]] <= gap);
    const distinct = gap >= JITTER_MM || groups.every((group) => group.length === groups[0].length);
    if (
      thin &&
      distinct &&
      groups.every((group) => group.length >= FEWEST_SAMPLES) &&
      (isSound?.(groups, gap) ?? true)
    ) {
      return groups.map((group) => group.sort((a, b) => a - b));
    }
  }
  return undefined;
}

const isThin = (levels: Float64Array, thinMm: number): boolean => spanOf(levels) <= Math.max(thinMm, JITTER_MM);

/** `thinMm` is the thickest that a lone group may be. */
export function groupByLevel(levels: Float64Array, thinMm: number): number[][] | undefined {
  return cutByLevel(levels) ?? (isThin(levels, thinMm) ? [indicesTo(levels.length)] : undefined);
}

/** The widest angle that has no sample. */
export function unseenDegrees(angleDeg: Float64Array): number {
  return rangeOf(gapsOf(angleDeg.map(wrapDegrees).sort())).greatest;
}

/** Angles counted from the middle of their widest gap, so that no generatrix is split at 0°. */
export function unwrapped(angleDeg: Float64Array): Float64Array {
  const sorted = angleDeg.map(wrapDegrees).sort();
  const gaps = gapsOf(sorted);
  const widest = gaps.reduce((best, gap, i) => (gap > gaps[best] ? i : best), 0);
  const start = sorted[widest] + gaps[widest] / 2;
  return angleDeg.map((angle) => start + wrapDegrees(angle - start));
}

/** The same for lines through the axis. With two `halves`, opposite bearings count as one. */
export const unwrappedLines = (angleDeg: Float64Array, halves: 1 | 2): Float64Array =>
  unwrapped(angleDeg.map((degrees) => halves * degrees)).map((degrees) => degrees / halves);

/** How far a path has wound at each of its samples, if it keeps to one direction. */
export function windingOf(order: ArrayLike<number>, angleDeg: Float64Array): Float64Array | undefined {
  const wound = new Float64Array(order.length);
  let travel = 0;
  for (let i = 1; i < order.length; i++) {
    const step = stepDegrees(angleDeg[order[i - 1]], angleDeg[order[i]]);
    wound[i] = wound[i - 1] + step;
    travel += Math.abs(step);
  }
  const net = wound[order.length - 1];
  return Math.abs(net) > ONE_WAY_SHARE * travel ? wound.map((degrees) => degrees * Math.sign(net)) : undefined;
}

/** The samples of each whole turn. A last, partial turn reaches back to make a whole one if `overlap` allows. */
export function cutIntoTurns(order: number[], wound: Float64Array, overlap: boolean): number[][] {
  const halfStep = wound.at(-1)! / (order.length - 1) / 2;
  const total = wound.at(-1)! + 2 * halfStep;
  const turns = Array.from({ length: Math.floor((total + halfStep) / 360) }, (): number[] => []);
  order.forEach((index, i) => turns[Math.floor(Math.max(wound[i] + halfStep, 0) / 360)]?.push(index));
  if (overlap && total - 360 * turns.length > halfStep)
    turns.push(order.filter((_, i) => wound[i] > total - 360 - halfStep));
  return turns;
}

/** The turns of a path that climbs steadily, so that each is a slice of it. */
function helixTurns(order: number[], levels: Float64Array, angleDeg: Float64Array): number[][] | undefined {
  const wound = windingOf(order, angleDeg);
  if (!wound || wound.at(-1)! < 1.25 * 360) return undefined;
  const turns = cutIntoTurns(order, wound, true);
  if (turns.some((turn) => turn.length <= FEWEST_SAMPLES)) return undefined;
  const pitchMm = (spanOf(levels) * 360) / wound.at(-1)!;
  const climbMm = Math.abs(middleOf(pick(levels, turns.at(-1)!)) - middleOf(pick(levels, turns[0])));
  const isSliced = turns.every((turn) => spanOf(pick(levels, turn)) <= PITCH_MARGIN * pitchMm);
  return isSliced && climbMm > (spanOf(levels) - pitchMm) / PITCH_MARGIN ? turns : undefined;
}

/** One way round, during which the level rises and falls about once. */
function isOneTurn(levels: Float64Array, angleDeg: Float64Array): boolean {
  const woundDeg = windingOf(indicesTo(levels.length), angleDeg)?.at(-1) ?? 0;
  const travelMm = levels.reduce((sum, level, i) => sum + Math.abs(level - (levels[i - 1] ?? level)), 0);
  return woundDeg > 270 && woundDeg < 1.25 * 360 && travelMm <= 4 * spanOf(levels);
}

/** The thickest that one ring of points in space may be. */
export const ringThicknessMm = (radiusMm: number, count: number): number =>
  (count <= MOST_HAND_POINTS ? HAND_JITTER_SHARE : 0.02) * radiusMm;

/** `thinMm` is the thickest that a ring in no order may be. */
export function findSections(
  levels: Float64Array,
  angleDeg: Float64Array,
  thinMm: number,
): { sections: number[][]; helical: boolean } | undefined {
  const all = indicesTo(levels.length);
  const areWholeRings = (groups: number[][], gap: number): boolean => {
    if (gap > Math.max(thinMm, JITTER_MM)) return true;
    const allowedDeg = unseenDegrees(angleDeg) + PIECE_DEG;
    const isWhole = (group: number[]): boolean => unseenDegrees(pick(angleDeg, group)) <= allowedDeg;
    // Heights that merely jitter fall into loose groups by chance.
    const isTight = (group: number[]): boolean =>
      spanOf(pick(levels, group)) <=
      (group.length <= FEW_SAMPLES ? FEW_TIGHT_SHARE * gap : Math.max(TIGHT_SHARE * gap, JITTER_MM));
    return groups.every(isWhole) && (spanOf(levels) > thinMm || groups.every(isTight));
  };
  const rings = cutByLevel(levels, areWholeRings);
  if (rings) return { sections: rings, helical: false };
  const turns = helixTurns(all, levels, angleDeg) ?? helixTurns(sortedBy(all, levels), levels, angleDeg);
  if (turns) return { sections: turns, helical: true };
  return isThin(levels, thinMm) || isOneTurn(levels, angleDeg) ? { sections: [all], helical: false } : undefined;
}
