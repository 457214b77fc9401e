// A k-d tree over the surface's places. Each node knows its box and its greatest height, so that a search for the
// highest of anything can leave most nodes unopened. Node n has children 2n and 2n + 1, and the root is 1.
import { allocate, allocateInts, wantedBytes } from "../memory/arena";
import { Ints } from "../memory/views";
import { count, heights, xs, ys } from "./surface";

export const LEAF_SAMPLES = 8;
/** Quickselect needs about log n rounds; a split that is not finished by then only makes the tree looser. */
const MAX_SELECT_ROUNDS = 96;

@unmanaged
export class Node {
  leastX: i32;
  greatestX: i32;
  leastY: i32;
  greatestY: i32;
  /** Of the heights times the tree's sign. */
  highest: i32;
  first: i32;
  end: i32;

  @inline get isLeaf(): bool {
    return this.end - this.first <= LEAF_SAMPLES;
  }
}

/** The samples, so ordered that each node's lie together. */
export let order = changetype<Ints>(0);
let nodes: usize = 0;

export function nodeAt(number: i32): Node {
  return changetype<Node>(nodes + <usize>number * offsetof<Node>());
}

function splitAt(keys: Ints, low: i32, high: i32, middle: i32): void {
  for (let round = 0; low < high && round < MAX_SELECT_ROUNDS; round++) {
    const pivot = keys[order[middle]];
    let i = low;
    let j = high;
    while (i <= j) {
      while (keys[order[i]] < pivot) i++;
      while (keys[order[j]] > pivot) j--;
      if (i > j) break;
      const held = order[i];
      order[i++] = order[j];
      order[j--] = held;
    }
    if (j < middle) low = i;
    if (middle < i) high = j;
  }
}

function grow(number: i32, first: i32, end: i32, sign: i32): void {
  const node = nodeAt(number);
  node.first = first;
  node.end = end;
  node.leastX = node.leastY = i32.MAX_VALUE;
  node.greatestX = node.greatestY = node.highest = i32.MIN_VALUE;
  for (let k = first; k < end; k++) {
    const i = order[k];
    node.leastX = min(node.leastX, xs[i]);
    node.greatestX = max(node.greatestX, xs[i]);
    node.leastY = min(node.leastY, ys[i]);
    node.greatestY = max(node.greatestY, ys[i]);
    node.highest = max(node.highest, sign * heights[i]);
  }
  if (node.isLeaf) return;
  const middle = (first + end) >> 1;
  splitAt(<i64>node.greatestX - node.leastX > <i64>node.greatestY - node.leastY ? xs : ys, first, end - 1, middle);
  grow(2 * number, first, middle, sign);
  grow(2 * number + 1, middle, end, sign);
}

/** False if there is no room. */
export function buildTree(sign: i32): bool {
  order = allocateInts(count);
  nodes = allocate(((<u64>2) << (32 - clz(count / LEAF_SAMPLES))) * offsetof<Node>());
  if (wantedBytes != 0) return false;
  for (let i = 0; i < count; i++) order[i] = i;
  grow(1, 0, count, sign);
  return true;
}
