// Problem: the signed distance from a point to the nearest of an outline's pieces or a mesh's triangles.
// Method: a binary tree over the pieces in their stored order, searched nearer child first. An outline's nodes are
// spheres, and a mesh's are boxes (mesh-tree.ts).
// Cost: about log n pieces a point when neighbours in that order are neighbours in space; n at worst.
// Where an edge or a corner is nearest, the piece that faces the point most squarely gives the sign.
import { Shape } from "../../protocol/operations";
import { VECTOR_BYTES, Vector } from "../math/vector";
import { allocateDoubles, hasRefused } from "../memory/arena";
import { Doubles } from "../memory/views";
import { Foot } from "./foot";
import { Member } from "./member";
import { Box, scoreWithin, treeOf } from "./mesh-tree";
import { boundPiece, nearestOnPiece, pieceLengthMm } from "./outline-piece";
import { gapToTriangle, originOf } from "./triangle";

/** An outline's node is a sphere (centre, radius) and the length of all before it. */
const NODE_DOUBLES = 5;
const RADIUS = 3;
const LENGTH_BEFORE = 4;
/** Distances this close count as equal, and a point this close to the shape takes the piece's normal. */
const TIE_MM = 1e-9;
/** A triangle that is only just near enough would fail as a hint at the next pose. */
const LASTING_SHARE = 0.6;

/** The search for the piece nearest to a point. @singleton */
@unmanaged
class Search {
  bestMm: f64;
  /** The cosine between the best piece's normal and the way from it to the point. */
  bestLean: f64;
  /** A mesh's boxes that score more hold nothing better. */
  boxLimit: f32;
  member: Member;
  point: Vector;
  foot: Foot;
}

const nearest = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
const facing = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
const gap = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
const fromOrigin = changetype<Vector>(memory.data(VECTOR_BYTES, 8));

/** A search of a mesh may end at a triangle nearer than this, and tries the hint first. */
let enoughMm: f64 = 0;
let hint = 0;

function pieceCount(member: Member): i32 {
  return member.shape == Shape.Mesh ? member.nominal.count / 3 : member.nominal.count / 2;
}

function gapToNode(node: Doubles, point: Vector): f64 {
  gap.setDifference(point, changetype<Vector>(node));
  return sqrt(gap.dot(gap)) - node[RADIUS];
}

/** Nodes are stored depth first: `count` pieces take 2 · count − 1 of them. Returns the length up to their end. */
function bound(member: Member, node: Doubles, first: i32, count: i32, beforeMm: f64): f64 {
  const centre = changetype<Vector>(node);
  if (count == 1) {
    node[LENGTH_BEFORE] = beforeMm;
    node[RADIUS] = boundPiece(member.nominal, first, centre);
    return beforeMm + pieceLengthMm(member.nominal, first);
  }
  const half = count >> 1;
  const left = node.from(NODE_DOUBLES);
  const right = node.from(2 * half * NODE_DOUBLES);
  const middleMm = bound(member, left, first, half, beforeMm);
  const endMm = bound(member, right, first + half, count - half, middleMm);
  gap.setDifference(changetype<Vector>(right), changetype<Vector>(left));
  const apart = gap.normalise();
  const low = min(-left[RADIUS], apart - right[RADIUS]);
  const high = max(left[RADIUS], apart + right[RADIUS]);
  centre.copy(changetype<Vector>(left));
  centre.addScaled(gap, (low + high) * 0.5);
  node[RADIUS] = (high - low) * 0.5;
  return endMm;
}

/** The caller checks the arena for a refusal. The nominal set holds at least one piece. */
export function boundNominal(member: Member): void {
  if (member.shape == Shape.Mesh) {
    member.bounds = changetype<Doubles>(treeOf(member.nominal));
    return;
  }
  member.bounds = allocateDoubles(2 * pieceCount(member) * NODE_DOUBLES);
  if (!hasRefused()) bound(member, member.bounds, 0, pieceCount(member), 0);
}

/** Takes the piece that `gap` and `facing` describe, if it is the best so far. */
function prefer(search: Search, alongMm: f64): bool {
  const normal = search.foot.normal;
  const distance = gap.normalise();
  const lean = gap.dot(facing);
  if (distance > search.bestMm + TIE_MM || (distance > search.bestMm - TIE_MM && abs(lean) <= abs(search.bestLean)))
    return false;
  search.bestMm = distance;
  search.bestLean = lean;
  search.foot.alongMm = alongMm;
  // Square to a piece, its own normal has none of the rounding that a short gap's direction has.
  if (distance * (1 - abs(lean)) < TIE_MM * 1e-3 || distance < TIE_MM) normal.copy(facing);
  else normal.components.setScaled(gap.components, copysign(1, lean), 3);
  return true;
}

function tryPiece(search: Search, node: Doubles, piece: i32): void {
  const alongMm = nearestOnPiece(search.member.nominal, piece, search.point, nearest, facing);
  gap.setDifference(search.point, nearest);
  prefer(search, node[LENGTH_BEFORE] + alongMm);
}

function distanceToTriangle(search: Search, triangle: i32): f64 {
  return sqrt(gapToTriangle(search.member.nominal, triangle, fromOrigin, gap, facing));
}

function tryTriangle(search: Search, triangle: i32): void {
  if (distanceToTriangle(search, triangle) > search.bestMm + TIE_MM) return;
  facing.normalise();
  if (!prefer(search, 0)) return;
  hint = triangle;
  search.boxLimit = search.bestMm < LASTING_SHARE * enoughMm ? -1 : scoreWithin(search.bestMm + 2 * TIE_MM, fromOrigin);
}

function visit(search: Search, node: Doubles, first: i32, count: i32): void {
  if (count == 1) {
    tryPiece(search, node, first);
    return;
  }
  const half = count >> 1;
  const left = node.from(NODE_DOUBLES);
  const right = node.from(2 * half * NODE_DOUBLES);
  const leftGap = gapToNode(left, search.point);
  const rightGap = gapToNode(right, search.point);
  const leftFirst = leftGap <= rightGap;
  if (leftFirst && leftGap <= search.bestMm + TIE_MM) visit(search, left, first, half);
  if (rightGap <= search.bestMm + TIE_MM) visit(search, right, first + half, count - half);
  if (!leftFirst && leftGap <= search.bestMm + TIE_MM) visit(search, left, first, half);
}

function visitBox(search: Search, box: Box, first: i32, count: i32, x: f32, y: f32, z: f32): void {
  if (count == 1) {
    tryTriangle(search, first);
    return;
  }
  const half = count >> 1;
  const left = box.after(1);
  const right = box.after(half);
  const leftScore: f32 = half > 1 ? left.scoreOf(x, y, z) : 0;
  const rightScore: f32 = count > 2 ? right.scoreOf(x, y, z) : 0;
  const leftFirst = leftScore <= rightScore;
  if (leftFirst && leftScore <= search.boxLimit) visitBox(search, left, first, half, x, y, z);
  if (rightScore <= search.boxLimit) visitBox(search, right, first + half, count - half, x, y, z);
  if (!leftFirst && leftScore <= search.boxLimit) visitBox(search, left, first, half, x, y, z);
}

function searchMesh(search: Search): void {
  const member = search.member;
  fromOrigin.setDifference(search.point, originOf(member.nominal));
  const root = changetype<Box>(member.bounds);
  search.boxLimit = Infinity;
  if (enoughMm > 0 && hint < pieceCount(member) && distanceToTriangle(search, hint) < enoughMm) search.bestMm = 0;
  else visitBox(search, root, 0, pieceCount(member), <f32>fromOrigin.x, <f32>fromOrigin.y, <f32>fromOrigin.z);
}

/** Until `endSettling`, a distance to a mesh that is less than this may be given as any such, and with no foot. */
export function settleWithin(distanceMm: f64, likelyTriangle: i32): void {
  enoughMm = distanceMm - TIE_MM;
  hint = likelyTriangle;
}

/** Returns the triangle that the search ended on. */
export function endSettling(): i32 {
  enoughMm = 0;
  return hint;
}

/** An outline is swept along z, so the point's z is set to 0. */
export function distanceToNominal(member: Member, point: Vector, foot: Foot): f64 {
  const search = changetype<Search>(memory.data(<i32>offsetof<Search>(), 8));
  search.member = member;
  search.point = point;
  search.foot = foot;
  const height = point.z;
  if (member.shape == Shape.Outline) point.z = 0;
  search.bestMm = Infinity;
  search.bestLean = 0;
  if (member.shape == Shape.Mesh) searchMesh(search);
  else visit(search, member.bounds, 0, pieceCount(member));
  point.z = height;
  return copysign(search.bestMm, search.bestLean);
}
