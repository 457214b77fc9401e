// Problem: dilate or erode a surface by a ball centred over each sample, less the ball's own radius.
// Method: branch and bound in the k-d tree, starting from the last sample's contact.
// Cost: about log n nodes a sample, whatever the radius.
import { Status } from "../../protocol/wire";
import { roundToInt } from "../math/fixed";
import { allocateInts, hasRefused } from "../memory/arena";
import { Surface } from "./surface";
import { Node, Tree, buildTree } from "./tree";

/** @singleton */
@unmanaged
class Ball {
  /** In the places' steps, each of which is as long as `scale` steps of a height. */
  radius: f64;
  scale: f64;
  centreX: f64;
  centreY: f64;
  /** The highest rest found so far, and the sample that gives it. */
  highest: f64;
  contact: i32;
  side: i32;
  tree: Tree;
}

/** How high the ball's lowest point is when it rests on this height, at this squared distance from its axis. */
function restingOn(ball: Ball, height: f64, square: f64): f64 {
  const rest = ball.radius * ball.radius - square;
  return rest < 0 ? -Infinity : height - (ball.scale * square) / (ball.radius + sqrt(rest));
}

/** The most that a roof gains on a parabola along one side of a box, which runs `from` and `to` the ball's axis. */
function gainAlong(slope: f64, bend: f64, from: f64, to: f64): f64 {
  const best = min(max(slope / (2 * bend), from), to);
  return slope * (best - from) - bend * best * best;
}

function boundOf(ball: Ball, node: Node): f64 {
  const apartX = max(max(node.leastX - ball.centreX, ball.centreX - node.greatestX), 0);
  const apartY = max(max(node.leastY - ball.centreY, ball.centreY - node.greatestY), 0);
  const nearest = apartX * apartX + apartY * apartY;
  const level = restingOn(ball, node.highest, nearest);
  if (!(level > ball.highest) || nearest >= ball.radius * ball.radius) return level;
  // Further out, the ball rises at least as fast as the paraboloid that touches it at the box's nearest place.
  const bend = ball.scale / (2 * sqrt(ball.radius * ball.radius - nearest));
  const gain =
    gainAlong(node.slopeX, bend, node.leastX - ball.centreX, node.greatestX - ball.centreX) +
    gainAlong(node.slopeY, bend, node.leastY - ball.centreY, node.greatestY - ball.centreY);
  return min(level, level - node.highest + node.roof + bend * nearest + gain);
}

function tryContact(ball: Ball, i: i32): void {
  const surface = ball.tree.surface;
  const apartX = surface.xs[i] - ball.centreX;
  const apartY = surface.ys[i] - ball.centreY;
  const height = restingOn(ball, ball.side * surface.heights[i], apartX * apartX + apartY * apartY);
  if (!(height > ball.highest)) return;
  ball.highest = height;
  ball.contact = i;
}

function search(ball: Ball, number: i32, bound: f64): void {
  const tree = ball.tree;
  if (!(bound > ball.highest + 0.5)) return;
  const node = tree.nodeAt(number);
  if (node.isLeaf) {
    for (let k = node.first; k < node.end; k++) tryContact(ball, tree.order[k]);
    return;
  }
  const lower = boundOf(ball, tree.nodeAt(2 * number));
  const upper = boundOf(ball, tree.nodeAt(2 * number + 1));
  search(ball, 2 * number + <i32>(upper > lower), max(lower, upper));
  search(ball, 2 * number + <i32>(upper <= lower), min(lower, upper));
}

export function sweepBall(surface: Surface, radiusMm: f64, sign: i32): Status {
  const swept = allocateInts(surface.count);
  const tree = buildTree(surface, sign);
  if (hasRefused()) return Status.OutOfMemory;
  const ball = changetype<Ball>(memory.data(<i32>offsetof<Ball>(), 8));
  ball.tree = tree;
  ball.side = sign;
  ball.radius = radiusMm / surface.placeStepMm;
  ball.scale = surface.placeStepMm / surface.heightStepMm;
  ball.contact = 0;
  const turns = <i32>(surface.period > 0);
  for (let k = 0; k < surface.count; k++) {
    const i = tree.order[k];
    ball.centreX = surface.xs[i];
    ball.centreY = surface.ys[i];
    ball.highest = -Infinity;
    tryContact(ball, ball.contact);
    tryContact(ball, i);
    for (let turn = -turns; turn <= turns; turn++) {
      ball.centreY = surface.ys[i] + turn * surface.period;
      search(ball, 1, boundOf(ball, tree.nodeAt(1)));
    }
    swept[i] = sign * roundToInt(ball.highest);
  }
  surface.heights.copy(swept, surface.count);
  return Status.Ok;
}
