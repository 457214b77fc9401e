// What an association may do with its shapes, and the model frame in which the controller can do exactly that.
import { Freedom, Shape } from "../../../protocol/operations.js";
import { type Frame, frameAlong } from "../../common/geometry/frame.js";
import {
  X_AXIS,
  Y_AXIS,
  ZERO,
  Z_AXIS,
  across,
  areParallel,
  areSquare,
  cross,
  dot,
  length,
  mean,
  minus,
  plus,
  unit,
} from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { Part } from "./ideal.js";

export interface Mobility {
  /** Orthonormal directions in which the shapes may shift together. */
  moves: Vector[];
  /** They may turn about `pivot`: in any way, about one direction, or not at all. */
  turns?: "all" | Vector;
  pivot: Vector;
  /** A cone's angle or a torus's ring may change. */
  extra?: boolean;
}

export const ALL_MOVES = [X_AXIS, Y_AXIS, Z_AXIS];
export const FIXED: Mobility = { moves: [], pivot: ZERO };
export const SHIFTING: Mobility = { moves: ALL_MOVES, pivot: ZERO };
export const FREE: Mobility = { ...SHIFTING, turns: "all" };

const SAME_PLACE_MM = 1e-9;

const axesOf = ({ x, y, z }: Frame): Vector[] => [x, y, z];
const isFlat = ({ ideal }: Part): boolean => ideal.shape === Shape.Plane || ideal.shape === Shape.Slab;
const isSymmetric = (part: Part): boolean => part.ideal.shape < Shape.Outline && !part.variation;

/** The part of a vector that lies within the span of orthonormal directions. */
export const within = (vector: Vector, directions: Vector[]): Vector =>
  directions.reduce((sum, direction) => plus(sum, direction, dot(vector, direction)), ZERO);

/** The one direction that sets one or two moves apart from the others. */
export const singledOut = (moves: Vector[]): Vector | undefined =>
  moves.length === 1 ? moves[0] : moves.length === 2 ? cross(moves[0], moves[1]) : undefined;

function ignoresMove(part: Part, direction: Vector): boolean {
  const { shape, frame } = part.ideal;
  if (isFlat(part)) return areSquare(direction, frame.z);
  const slides =
    shape === Shape.Cylinder || shape === Shape.Outline || (shape === Shape.Cone && part.offsetIndex !== undefined);
  return slides && areParallel(direction, frame.z);
}

function ignoresTurn(part: Part, direction: Vector, pivot: Vector): boolean {
  const { shape, frame } = part.ideal;
  if (isFlat(part)) return areParallel(direction, frame.z);
  const onAxis = length(across(minus(frame.origin, pivot), direction)) < 1e-6;
  return shape < Shape.Outline && onAxis && (shape === Shape.Sphere || areParallel(direction, frame.z));
}

/** A plane's shift along its normal adds nothing to a free bias. */
function biasCoversMoves(parts: Part[]): boolean {
  const [{ ideal, offsetIndex }] = parts;
  const alike = (part: Part): boolean =>
    part.ideal.shape === Shape.Plane &&
    part.offsetIndex === offsetIndex &&
    part.ideal.flipped === ideal.flipped &&
    dot(part.ideal.frame.z, ideal.frame.z) > 1 - 1e-12;
  return offsetIndex !== undefined && parts.every(alike);
}

/** As near the shapes as the moves allow: turning about it then spans the same motions as turning about the pivot. */
function originFor(centre: Vector, { moves, pivot }: Mobility, turns: Mobility["turns"]): Vector {
  if (!turns) return centre;
  const alongTurn = turns === "all" ? ZERO : minus(turns, within(turns, moves));
  const slides = length(alongTurn) > 1e-6 ? [...moves, unit(alongTurn)] : moves;
  const origin = plus(pivot, within(minus(centre, pivot), slides));
  return length(minus(origin, centre)) < 1e-6 ? centre : origin;
}

/** Prefers the first part's own frame, since the controller screens in integers only a shape that lies in it. */
export function layOut(parts: Part[], mobility: Mobility): { frame: Frame; freedoms: number } {
  const own = parts[0].ideal.frame;
  const moves = biasCoversMoves(parts) ? [] : mobility.moves;
  let { turns } = mobility;
  const axis = turns === "all" ? undefined : turns;
  if (axis && parts.every((part) => isFlat(part) && ignoresTurn(part, axis, ZERO))) turns = undefined;
  const special = [turns === "all" ? undefined : turns, singledOut(moves)].filter(
    (direction) => direction !== undefined,
  );
  const centre = parts.length === 1 ? own.origin : mean(parts.map((part) => part.ideal.frame.origin));
  const origin = originFor(centre, mobility, turns);
  const candidates = [{ ...own, origin }];
  if (special.length > 0) {
    const other = special.find((direction) => !areParallel(direction, special[0])) ?? own.z;
    candidates.push(frameAlong(origin, own.z, special[0]), frameAlong(origin, special[0], other));
  }
  const suits = (frame: Frame): boolean =>
    special.every((direction) => axesOf(frame).some((candidate) => length(cross(candidate, direction)) < 1e-10));
  const frame = candidates.find(suits) ?? candidates.at(-1)!;

  let freedoms = mobility.extra ? Freedom.Extra : 0;
  axesOf(frame).forEach((direction, i) => {
    const mayMove = length(within(direction, moves)) > 1 - 1e-9;
    if (mayMove && !parts.every((part) => ignoresMove(part, direction))) freedoms |= Freedom.MoveX << i;
    const mayTurn = turns === "all" || (turns !== undefined && areParallel(turns, direction));
    if (mayTurn && !parts.every((part) => ignoresTurn(part, direction, origin))) freedoms |= Freedom.TurnX << i;
  });
  return { frame, freedoms };
}

/** Whether the part's shape, given in `frame`, is the part's shape. */
export function liesIn(part: Part, frame: Frame): boolean {
  const own = part.ideal.frame;
  const same = (a: Vector, b: Vector, limit: number): boolean => length(minus(a, b)) <= limit;
  const upright = same(own.origin, frame.origin, SAME_PLACE_MM) && same(own.z, frame.z, 1e-14);
  return upright && !part.variation && (isSymmetric(part) || same(own.x, frame.x, 1e-14));
}
