// Problem: pick a few points that cover a set, however many of its points crowd together.
// Method: among up to 512 candidates, repeatedly take the one furthest from those taken. Cost: 512 steps a pick.
import { MAX_CANDIDATES, MAX_PICKS } from "../limits";
import { allocateInts, dropScratch, hasRefused } from "../memory/arena";
import { Ints, TAIL_PADDING, tailOf } from "../memory/views";
import { SampleSet } from "../store/sample-set";
import { Spread } from "./spread";

/** Steps of the golden ratio cannot fall in step with rings or rows. */
const GOLDEN_Q32: u32 = 0x9e3779b9;

/** @singleton */
@unmanaged
export class Subset {
  set: SampleSet;
  /** Of the whole set. */
  spread: Spread;
  count: i32;

  @inline get indices(): Ints {
    return changetype<Ints>(tailOf(this));
  }
}

export const SUBSET_BYTES = <i32>offsetof<Subset>() + TAIL_PADDING + 4 * MAX_PICKS;

function candidate(set: SampleSet, rank: i32): i32 {
  return set.count <= MAX_CANDIDATES ? rank : <i32>((<u64>(<u32>rank * GOLDEN_Q32) * <u64>set.count) >> 32);
}

function blockDistance(set: SampleSet, a: i32, b: i32): i32 {
  const across = abs((set.first[a] >> 2) - (set.first[b] >> 2)) + abs((set.second[a] >> 2) - (set.second[b] >> 2));
  return set.third.present ? across + abs((set.third[a] >> 2) - (set.third[b] >> 2)) : across;
}

/** The caller checks the arena for a refusal. */
export function pickSubset(subset: Subset, picks: i32): void {
  const set = subset.set;
  const candidates = min(set.count, MAX_CANDIDATES);
  dropScratch();
  const nearest = allocateInts(candidates);
  subset.count = 0;
  if (hasRefused()) return;
  for (let next = 0, furthest = 1; furthest > 0 && subset.count < picks;) {
    const picked = next;
    subset.indices[subset.count++] = picked;
    const isFirst = subset.count == 1;
    furthest = 0;
    for (let rank = 0; rank < candidates; rank++) {
      const index = candidate(set, rank);
      const distance = blockDistance(set, index, picked);
      if (isFirst || distance < nearest[rank]) nearest[rank] = distance;
      if (nearest[rank] <= furthest) continue;
      furthest = nearest[rank];
      next = index;
    }
  }
}
