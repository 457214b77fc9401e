// Problem: the height of a surface's convex hull over each of its samples.
// Method: a simplex walk. A triangle of samples that holds the place gives way to the sample furthest above its plane,
// found in the k-d tree, until none is above. The walk starts from three corners far outside and far below; a triangle
// that is already known to be a facet serves all the places that it holds.
// Cost: a dozen searches for each change of facet. Fails at the pivot bound.
import { Status } from "../../protocol/wire";
import { MAX_PIVOTS } from "../limits";
import { Q31, roundToInt } from "../math/fixed";
import { VECTOR_BYTES, Vector } from "../math/vector";
import { allocateInts } from "../memory/arena";
import { count, heights, xs, ys } from "./surface";
import { Node, buildTree, nodeAt, order } from "./tree";

const FAR = 8 * Q31;
const DEEP = -1e4 * Q31;
/** Moves each place off the edges and corners of the triangles, where the walk could go round in circles. */
const NUDGE = 1e-6;

const corners = memory.data(3 * VECTOR_BYTES, 8);
/** The triangle's plane is height = x · slope.x + y · slope.y + slope.z. */
const slope = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
const placeShares = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
const sampleShares = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
let side = 0;
let greatestRise: f64 = 0;
let furthest = 0;

function corner(index: i32): Vector {
  return changetype<Vector>(corners + (index % 3) * VECTOR_BYTES);
}

/** The weights of the three corners that give this place. Returns whether none is negative. */
function sharesOf(x: f64, y: f64, shares: Vector): bool {
  for (let i = 0; i < 3; i++) {
    shares.parts[i] = (corner(i + 1).x - x) * (corner(i + 2).y - y) - (corner(i + 2).x - x) * (corner(i + 1).y - y);
  }
  shares.parts.setScaled(shares.parts, 1 / (shares.x + shares.y + shares.z), 3);
  return shares.x >= 0 && shares.y >= 0 && shares.z >= 0;
}

function fitPlane(): void {
  placeShares.setDifference(corner(1), corner(0));
  sampleShares.setDifference(corner(2), corner(0));
  slope.setCross(placeShares, sampleShares);
  const x = -slope.x / slope.z;
  const y = -slope.y / slope.z;
  slope.set(x, y, corner(0).z - x * corner(0).x - y * corner(0).y);
}

function riseOver(height: f64, x: i32, y: i32): f64 {
  return height - (slope.x * x + slope.y * y + slope.z);
}

function boundOf(node: Node): f64 {
  const level = riseOver(
    node.highest,
    slope.x > 0 ? node.leastX : node.greatestX,
    slope.y > 0 ? node.leastY : node.greatestY,
  );
  const gain =
    max(node.slopeX - slope.x, 0) * (<f64>node.greatestX - node.leastX) +
    max(node.slopeY - slope.y, 0) * (<f64>node.greatestY - node.leastY);
  return min(level, riseOver(node.roof, node.leastX, node.leastY) + gain);
}

function search(number: i32, bound: f64): void {
  if (!(bound > greatestRise)) return;
  const node = nodeAt(number);
  if (!node.isLeaf) {
    const lower = boundOf(nodeAt(2 * number));
    const upper = boundOf(nodeAt(2 * number + 1));
    search(2 * number + <i32>(upper > lower), max(lower, upper));
    search(2 * number + <i32>(upper <= lower), min(lower, upper));
    return;
  }
  for (let k = node.first; k < node.end; k++) {
    const rise = riseOver(side * heights[order[k]], xs[order[k]], ys[order[k]]);
    if (!(rise > greatestRise)) continue;
    greatestRise = rise;
    furthest = order[k];
  }
}

function findFacet(x: f64, y: f64): bool {
  corner(0).set(-FAR, -FAR, DEEP);
  corner(1).set(FAR, -FAR, DEEP);
  corner(2).set(0, FAR, DEEP);
  for (let pivot = 0; pivot < MAX_PIVOTS; pivot++) {
    fitPlane();
    greatestRise = 1;
    furthest = -1;
    search(1, Infinity);
    if (furthest < 0) return isFinite(slope.z);
    sharesOf(x, y, placeShares);
    sharesOf(xs[furthest], ys[furthest], sampleShares);
    let leaving = 0;
    let leastRatio = Infinity;
    for (let i = 0; i < 3; i++) {
      const ratio = placeShares.parts[i] / sampleShares.parts[i];
      if (!(sampleShares.parts[i] > 1e-13 && ratio < leastRatio)) continue;
      leastRatio = ratio;
      leaving = i;
    }
    corner(leaving).set(xs[furthest], ys[furthest], side * heights[furthest]);
  }
  return false;
}

export function takeSurfaceHull(sign: i32): Status {
  const hull = allocateInts(count);
  if (!buildTree(sign)) return Status.OutOfMemory;
  side = sign;
  // Inside the places' own hull, and by its odd weights on no line between two of them.
  let insideX: f64 = 0;
  let insideY: f64 = 0;
  let total: f64 = 0;
  for (let i = 0; i < count; i++) {
    const weight = sqrt(<f64>(i + 2));
    insideX += weight * xs[i];
    insideY += weight * ys[i];
    total += weight;
  }
  for (let k = 0; k < count; k++) {
    const i = order[k];
    const x = xs[i] + NUDGE * (insideX / total - xs[i]);
    const y = ys[i] + NUDGE * (insideY / total - ys[i]);
    if ((k == 0 || !sharesOf(x, y, placeShares)) && !findFacet(x, y)) return Status.NotConverged;
    hull[i] = heights[i] + sign * roundToInt(max(-riseOver(sign * heights[i], xs[i], ys[i]), 0));
  }
  heights.copy(hull, count);
  return Status.Ok;
}
