// Problem: the signed distance from a point to the nearest of an outline's pieces or a mesh's triangles.
// Method: a binary tree of bounding spheres over the pieces in their stored order, searched nearer child first.
// Cost: about log n pieces a point when neighbours in that order are neighbours in space; n at worst.
// Where an edge or a corner is nearest, the piece that faces the point most squarely gives the sign.
import { Shape } from "../../protocol/operations";
import { VECTOR_BYTES, Vector } from "../math/vector";
import { allocateDoubles, hasRefused } from "../memory/arena";
import { Doubles } from "../memory/views";
import { Member } from "./member";
import { boundPiece, nearestOnPiece, pieceAlongMm, pieceLengthMm } from "./outline-piece";
import { boundTriangle, nearestOnTriangle } from "./triangle";

/** A node is a sphere (centre, radius) and, for an outline, the length of all before it. */
const NODE_DOUBLES = 5;
const RADIUS = 3;
const LENGTH_BEFORE = 4;
/** Distances this close count as equal, and a point this close to the shape takes the piece's normal. */
const TIE_MM = 1e-9;

const foot = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
const facing = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
const gap = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
let bestMm: f64 = 0;
let bestLean: f64 = 0;
let lengthSoFarMm: f64 = 0;

export let nominalAlongMm: f64 = 0;

function pieceCount(member: Member): i32 {
  return member.shape == Shape.Mesh ? member.nominal.count / 3 : member.nominal.count / 2;
}

function gapToNode(node: Doubles, point: Vector): f64 {
  gap.setDifference(point, changetype<Vector>(node));
  return sqrt(gap.dot(gap)) - node[RADIUS];
}

/** Nodes are stored depth first: `count` pieces take 2 · count − 1 of them. */
function bound(member: Member, node: Doubles, first: i32, count: i32): void {
  const centre = changetype<Vector>(node);
  if (count == 1) {
    node[LENGTH_BEFORE] = lengthSoFarMm;
    if (member.shape == Shape.Mesh) node[RADIUS] = boundTriangle(member.nominal, first, centre);
    else {
      node[RADIUS] = boundPiece(member.nominal, first, centre);
      lengthSoFarMm += pieceLengthMm;
    }
    return;
  }
  const half = count >> 1;
  const left = node.from(NODE_DOUBLES);
  const right = node.from(2 * half * NODE_DOUBLES);
  bound(member, left, first, half);
  bound(member, right, first + half, count - half);
  gap.setDifference(changetype<Vector>(right), changetype<Vector>(left));
  const apart = gap.normalise();
  const low = min(-left[RADIUS], apart - right[RADIUS]);
  const high = max(left[RADIUS], apart + right[RADIUS]);
  centre.copy(changetype<Vector>(left));
  centre.addScaled(gap, (low + high) * 0.5);
  node[RADIUS] = (high - low) * 0.5;
}

/** The caller checks the arena for a refusal. The nominal set holds at least one piece. */
export function boundNominal(member: Member): void {
  member.bounds = allocateDoubles(2 * pieceCount(member) * NODE_DOUBLES);
  lengthSoFarMm = 0;
  if (!hasRefused()) bound(member, member.bounds, 0, pieceCount(member));
}

function tryPiece(member: Member, node: Doubles, piece: i32, point: Vector, normal: Vector): void {
  if (member.shape == Shape.Mesh) nearestOnTriangle(member.nominal, piece, point, foot, facing);
  else nearestOnPiece(member.nominal, piece, point, foot, facing);
  gap.setDifference(point, foot);
  const distance = gap.normalise();
  const lean = gap.dot(facing);
  if (distance > bestMm + TIE_MM || (distance > bestMm - TIE_MM && abs(lean) <= abs(bestLean))) return;
  bestMm = distance;
  bestLean = lean;
  nominalAlongMm = node[LENGTH_BEFORE] + pieceAlongMm;
  // Square to a piece, its own normal has none of the rounding that a short gap's direction has.
  if (distance * (1 - abs(lean)) < TIE_MM * 1e-3 || distance < TIE_MM) normal.copy(facing);
  else normal.components.setScaled(gap.components, copysign(1, lean), 3);
}

function search(member: Member, node: Doubles, first: i32, count: i32, point: Vector, normal: Vector): void {
  if (count == 1) {
    tryPiece(member, node, first, point, normal);
    return;
  }
  const half = count >> 1;
  const left = node.from(NODE_DOUBLES);
  const right = node.from(2 * half * NODE_DOUBLES);
  const leftGap = gapToNode(left, point);
  const rightGap = gapToNode(right, point);
  const leftFirst = leftGap <= rightGap;
  if (leftFirst && leftGap <= bestMm + TIE_MM) search(member, left, first, half, point, normal);
  if (rightGap <= bestMm + TIE_MM) search(member, right, first + half, count - half, point, normal);
  if (!leftFirst && leftGap <= bestMm + TIE_MM) search(member, left, first, half, point, normal);
}

/** An outline is swept along z, so the point's z is set to 0. */
export function distanceToNominal(member: Member, point: Vector, normal: Vector): f64 {
  const height = point.z;
  if (member.shape == Shape.Outline) point.z = 0;
  bestMm = Infinity;
  bestLean = 0;
  search(member, member.bounds, 0, pieceCount(member), point, normal);
  point.z = height;
  return copysign(bestMm, bestLean);
}
