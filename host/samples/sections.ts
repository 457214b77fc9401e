// Problem: group samples into the sections that they were probed in, when heights jitter or wind up a helix.
// Method: sort by height and cut at the gaps. The finest cut counts whose groups are thin beside the gaps between them;
// gaps within a probe's usual jitter count only if they give groups of equal size. Failing that, cut a helix by turns.
// Cost: n log n. Scattered samples have no sections, and get none.
import { indicesTo, sortedBy, spanOf } from "../geometry/series.js";
import { stepDegrees } from "../geometry/vector.js";

const JITTER_MM = 0.05;
const FEWEST_SAMPLES = 3;
/** A cut is tried where the next smaller gap is at most this share of it. */
const BREAK_RATIO = 0.5;
/** The share of a path's angular travel that must go one way for it to count as winding. */
const ONE_WAY_SHARE = 0.95;

function cutAt(order: number[], levels: ArrayLike<number>, gap: number): number[][] {
  const groups: number[][] = [];
  order.forEach((index, rank) => {
    if (rank === 0 || levels[index] - levels[order[rank - 1]] >= gap) groups.push([]);
    groups.at(-1)!.push(index);
  });
  return groups;
}

/** Groups of indices by rising level, each in its original order. `thinMm` is the thickest that a lone group may be. */
export function groupByLevel(levels: Float64Array, thinMm: number): number[][] | undefined {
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
    if (thin && distinct && groups.every((group) => group.length >= FEWEST_SAMPLES)) {
      return groups.map((group) => group.sort((a, b) => a - b));
    }
  }
  return span <= Math.max(thinMm, JITTER_MM) ? [all] : undefined;
}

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

export function findSections(
  levels: Float64Array,
  angleDeg: Float64Array,
  thinMm: number,
): { sections: number[][]; helical: boolean } | undefined {
  const sections = groupByLevel(levels, thinMm);
  if (sections) return { sections, helical: false };
  const all = indicesTo(levels.length);
  for (const order of [all, sortedBy(all, levels)]) {
    const wound = windingOf(order, angleDeg);
    if (wound && wound.at(-1)! > 270) return { sections: cutIntoTurns(order, wound, true), helical: true };
  }
  return undefined;
}
