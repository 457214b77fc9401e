// Problem: the signed distance from a point to the nearest of an outline's pieces or a mesh's triangles.
// Method: a binary tree of bounding spheres over the pieces in their stored order, searched nearer child first.
// Cost: about log n pieces a point when neighbours in that order are neighbours in space; n at worst.
// Where an edge or a corner is nearest, the piece that faces the point most squarely gives the sign.
import { Shape } from "../../protocol/operations";
import { VECTOR_BYTES, Vector } from "../math/vector";
import { allocateDoubles, hasRefused } from "../memory/arena";
import { Doubles } from "../memory/views";
import { Foot } from "./foot";
import { Member } from "./member";
import { boundPiece, nearestOnPiece, pieceLengthMm } from "./outline-piece";
import { boundTriangle, nearestOnTriangle } from "./triangle";

/** A node is a sphere (centre, radius) and, for an outline, the length of all before it. */
const NODE_DOUBLES = 5;
const RADIUS = 3;
const LENGTH_BEFORE = 4;
/** Distances this close count as equal, and a point this close to the shape takes the piece's normal. */
const TIE_MM = 1e-9;

/** The search for the piece nearest to a point. @singleton */
@unmanaged
class Search {
  bestMm: f64;
  /** The cosine between the best piece's normal and the way from it to the point. */
  bestLean: f64;
  member: Member;
  point: Vector;
  foot: Foot;
}

const nearest = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
const facing = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
const gap = changetype<Vector>(memory.data(VECTOR_BYTES, 8));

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
    const isMesh = member.shape == Shape.Mesh;
    node[LENGTH_BEFORE] = beforeMm;
    node[RADIUS] = isMesh ? boundTriangle(member.nominal, first, centre) : boundPiece(member.nominal, first, centre);
    return isMesh ? 0 : beforeMm + pieceLengthMm(member.nominal, first);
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
  member.bounds = allocateDoubles(2 * pieceCount(member) * NODE_DOUBLES);
  if (!hasRefused()) bound(member, member.bounds, 0, pieceCount(member), 0);
}

function tryPiece(search: Search, node: Doubles, piece: i32): void {
  const member = search.member;
  const normal = search.foot.normal;
  let alongMm: f64 = 0;
  if (member.shape == Shape.Mesh) nearestOnTriangle(member.nominal, piece, search.point, nearest, facing);
  else alongMm = nearestOnPiece(member.nominal, piece, search.point, nearest, facing);
  gap.setDifference(search.point, nearest);
  const distance = gap.normalise();
  const lean = gap.dot(facing);
  if (distance > search.bestMm + TIE_MM || (distance > search.bestMm - TIE_MM && abs(lean) <= abs(search.bestLean)))
    return;
  search.bestMm = distance;
  search.bestLean = lean;
  search.foot.alongMm = node[LENGTH_BEFORE] + alongMm;
  // Square to a piece, its own normal has none of the rounding that a short gap's direction has.
  if (distance * (1 - abs(lean)) < TIE_MM * 1e-3 || distance < TIE_MM) normal.copy(facing);
  else normal.components.setScaled(gap.components, copysign(1, lean), 3);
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
  visit(search, member.bounds, 0, pieceCount(member));
  point.z = height;
  return copysign(search.bestMm, search.bestLean);
}
