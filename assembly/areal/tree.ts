// A k-d tree over the surface's places. Each node knows its box, its greatest height and a sloping roof over its
// samples, so that a search for the highest of anything can leave most nodes unopened. On a smooth surface the roof
// misses by the square of the box's size, which keeps the nodes opened on each level few.
// Node n has children 2n and 2n + 1, and the root is 1.
import { MAX_SELECT_ROUNDS } from "../limits";
import { allocate, allocateInts, hasRefused } from "../memory/arena";
import { Ints } from "../memory/views";
import { Surface } from "./surface";

const LEAF_SAMPLES = 8;
/** Levels the roof of samples that lie on one line. */
const RIDGE = 1e-6;

@unmanaged
export class Node {
  /** The roof's height over the corner (leastX, leastY), and its slopes. */
  roof: f64;
  slopeX: f64;
  slopeY: f64;
  leastX: i32;
  greatestX: i32;
  leastY: i32;
  greatestY: i32;
  /** Of the heights times the tree's sign. */
  highest: i32;
  first: i32;
  end: i32;
  /** Keeps the next node's doubles aligned. */
  unused: i32;

  @inline get isLeaf(): bool {
    return this.end - this.first <= LEAF_SAMPLES;
  }
}

/** @singleton */
@unmanaged
export class Tree {
  surface: Surface;
  /** The samples, so ordered that each node's lie together. */
  order: Ints;
  nodes: usize;

  @inline nodeAt(number: i32): Node {
    return changetype<Node>(this.nodes + <usize>number * offsetof<Node>());
  }
}

function splitAt(order: Ints, keys: Ints, low: i32, high: i32, middle: i32): void {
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

/** The least-squares plane, raised to the highest sample. */
function fitRoof(tree: Tree, node: Node, sign: i32): void {
  const order = tree.order;
  const xs = tree.surface.xs;
  const ys = tree.surface.ys;
  const heights = tree.surface.heights;
  const share = 1 / <f64>(node.end - node.first);
  let meanX: f64 = 0;
  let meanY: f64 = 0;
  for (let k = node.first; k < node.end; k++) {
    meanX += share * xs[order[k]];
    meanY += share * ys[order[k]];
  }
  let xx: f64 = 0;
  let xy: f64 = 0;
  let yy: f64 = 0;
  let xz: f64 = 0;
  let yz: f64 = 0;
  for (let k = node.first; k < node.end; k++) {
    const x = xs[order[k]] - meanX;
    const y = ys[order[k]] - meanY;
    const z = <f64>(sign * heights[order[k]] - node.highest);
    xx += x * x;
    xy += x * y;
    yy += y * y;
    xz += x * z;
    yz += y * z;
  }
  const ridge = RIDGE * (xx + yy) + 1;
  const determinant = (xx + ridge) * (yy + ridge) - xy * xy;
  node.slopeX = (xz * (yy + ridge) - yz * xy) / determinant;
  node.slopeY = (yz * (xx + ridge) - xz * xy) / determinant;
  node.roof = -Infinity;
  for (let k = node.first; k < node.end; k++) {
    const i = order[k];
    const rise = node.slopeX * (<f64>xs[i] - node.leastX) + node.slopeY * (<f64>ys[i] - node.leastY);
    node.roof = max(node.roof, sign * heights[i] - rise);
  }
}

function grow(tree: Tree, number: i32, first: i32, end: i32, sign: i32): void {
  const order = tree.order;
  const xs = tree.surface.xs;
  const ys = tree.surface.ys;
  const heights = tree.surface.heights;
  const node = tree.nodeAt(number);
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
  fitRoof(tree, node, sign);
  if (node.isLeaf) return;
  const middle = (first + end) >> 1;
  splitAt(
    order,
    <i64>node.greatestX - node.leastX > <i64>node.greatestY - node.leastY ? xs : ys,
    first,
    end - 1,
    middle,
  );
  grow(tree, 2 * number, first, middle, sign);
  grow(tree, 2 * number + 1, middle, end, sign);
}

/** The caller checks the arena for a refusal. */
export function buildTree(surface: Surface, sign: i32): Tree {
  const tree = changetype<Tree>(memory.data(<i32>offsetof<Tree>(), 8));
  const count = surface.count;
  tree.surface = surface;
  tree.order = allocateInts(count);
  tree.nodes = allocate(((<u64>2) << (32 - clz(count / LEAF_SAMPLES))) * offsetof<Node>());
  if (hasRefused()) return tree;
  for (let i = 0; i < count; i++) tree.order[i] = i;
  grow(tree, 1, 0, count, sign);
  return tree;
}
