// Problem: dilate or erode a surface by a ball centred over each sample, less the ball's own radius.
// Method: branch and bound in the k-d tree, starting from the last sample's contact.
// Cost: about log n nodes a sample, whatever the radius.
import { Status } from "../../protocol/wire";
import { roundToInt } from "../math/fixed";
import { allocateInts } from "../memory/arena";
import { count, heightStepMm, heights, period, placeStepMm, xs, ys } from "./surface";
import { Node, buildTree, nodeAt, order } from "./tree";

let side = 0;
let radius: f64 = 0;
let scale: f64 = 0;
let centreX: f64 = 0;
let centreY: f64 = 0;
let highest: f64 = 0;
let contact = 0;

/** How high the ball's lowest point is when it rests on this height, at this squared distance from its axis. */
function restingOn(height: f64, square: f64): f64 {
  const rest = radius * radius - square;
  return rest < 0 ? -Infinity : height - (scale * square) / (radius + sqrt(rest));
}

/** The most that a roof gains on a parabola along one side of a box, which runs `from` and `to` the ball's axis. */
function gainAlong(slope: f64, bend: f64, from: f64, to: f64): f64 {
  const best = min(max(slope / (2 * bend), from), to);
  return slope * (best - from) - bend * best * best;
}

function boundOf(node: Node): f64 {
  const apartX = max(max(node.leastX - centreX, centreX - node.greatestX), 0);
  const apartY = max(max(node.leastY - centreY, centreY - node.greatestY), 0);
  const nearest = apartX * apartX + apartY * apartY;
  const level = restingOn(node.highest, nearest);
  if (!(level > highest) || nearest >= radius * radius) return level;
  // Further out, the ball rises at least as fast as the paraboloid that touches it at the box's nearest place.
  const bend = scale / (2 * sqrt(radius * radius - nearest));
  const gain =
    gainAlong(node.slopeX, bend, node.leastX - centreX, node.greatestX - centreX) +
    gainAlong(node.slopeY, bend, node.leastY - centreY, node.greatestY - centreY);
  return min(level, level - node.highest + node.roof + bend * nearest + gain);
}

function tryContact(i: i32): void {
  const apartX = xs[i] - centreX;
  const apartY = ys[i] - centreY;
  const height = restingOn(side * heights[i], apartX * apartX + apartY * apartY);
  if (!(height > highest)) return;
  highest = height;
  contact = i;
}

function search(number: i32, bound: f64): void {
  if (!(bound > highest + 0.5)) return;
  const node = nodeAt(number);
  if (node.isLeaf) {
    for (let k = node.first; k < node.end; k++) tryContact(order[k]);
    return;
  }
  const lower = boundOf(nodeAt(2 * number));
  const upper = boundOf(nodeAt(2 * number + 1));
  search(2 * number + <i32>(upper > lower), max(lower, upper));
  search(2 * number + <i32>(upper <= lower), min(lower, upper));
}

export function sweepBall(radiusMm: f64, sign: i32): Status {
  const swept = allocateInts(count);
  if (!buildTree(sign)) return Status.OutOfMemory;
  side = sign;
  radius = radiusMm / placeStepMm;
  scale = placeStepMm / heightStepMm;
  contact = 0;
  const turns = <i32>(period > 0);
  for (let k = 0; k < count; k++) {
    const i = order[k];
    centreX = xs[i];
    centreY = ys[i];
    highest = -Infinity;
    tryContact(contact);
    tryContact(i);
    for (let turn = -turns; turn <= turns; turn++) {
      centreY = ys[i] + turn * period;
      search(1, boundOf(nodeAt(1)));
    }
    swept[i] = sign * roundToInt(highest);
  }
  heights.copy(swept, count);
  return Status.Ok;
}
