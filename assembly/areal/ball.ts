// Problem: dilate or erode a surface by a ball centred over each sample, less the ball's own radius.
// Method: branch and bound in the k-d tree, starting from the last sample's contact.
// Cost: about log n nodes a sample on a rough surface, whatever the radius. On a surface that is smooth at the ball's
// scale many points nearly touch, and it rises towards √n.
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

/** How high the ball's lowest point is when it rests on this height, so far from its axis. */
function restingOn(height: i32, apartX: f64, apartY: f64): f64 {
  const square = apartX * apartX + apartY * apartY;
  const rest = radius * radius - square;
  return rest < 0 ? -Infinity : height - (scale * square) / (radius + sqrt(rest));
}

function apartInY(least: i32, greatest: i32): f64 {
  const direct = max(max(least - centreY, centreY - greatest), 0);
  return period > 0 ? min(direct, max(period - max(greatest - centreY, centreY - least), 0)) : direct;
}

function boundOf(node: Node): f64 {
  return restingOn(
    node.highest,
    max(max(node.leastX - centreX, centreX - node.greatestX), 0),
    apartInY(node.leastY, node.greatestY),
  );
}

function tryContact(i: i32): void {
  const height = restingOn(side * heights[i], xs[i] - centreX, apartInY(ys[i], ys[i]));
  if (!(height > highest)) return;
  highest = height;
  contact = i;
}

function search(number: i32): void {
  const node = nodeAt(number);
  if (!(boundOf(node) > highest + 0.5)) return;
  if (node.isLeaf) {
    for (let k = node.first; k < node.end; k++) tryContact(order[k]);
    return;
  }
  search(2 * number);
  search(2 * number + 1);
}

export function sweepBall(radiusMm: f64, sign: i32): Status {
  const swept = allocateInts(count);
  if (!buildTree(sign)) return Status.OutOfMemory;
  side = sign;
  radius = radiusMm / placeStepMm;
  scale = placeStepMm / heightStepMm;
  contact = 0;
  for (let k = 0; k < count; k++) {
    const i = order[k];
    centreX = xs[i];
    centreY = ys[i];
    highest = -Infinity;
    tryContact(contact);
    tryContact(i);
    search(1);
    swept[i] = sign * roundToInt(highest);
  }
  heights.copy(swept, count);
  return Status.Ok;
}
