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
} from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import { type Member, hasPieces } from "./ideal.js";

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
const isFlat = ({ ideal }: Member): boolean => ideal.shape === Shape.Plane || ideal.shape === Shape.Slab;
const isSymmetric = (member: Member): boolean => !hasPieces(member.ideal.shape) && !member.variation;

/** The component of a vector that lies within the span of orthonormal directions. */
export const within = (vector: Vector, directions: Vector[]): Vector =>
  directions.reduce((sum, direction) => plus(sum, direction, dot(vector, direction)), ZERO);

/** How many independent turns are open. */
export const turnCount = ({ turns }: Pick<Mobility, "turns">): number => (turns === "all" ? 3 : turns ? 1 : 0);

/** The one direction that sets one or two moves apart from the others. */
export const singledOut = (moves: Vector[]): Vector | undefined =>
  moves.length === 1 ? moves[0] : moves.length === 2 ? cross(moves[0], moves[1]) : undefined;

function ignoresMove(member: Member, direction: Vector): boolean {
  const { shape, frame } = member.ideal;
  if (isFlat(member)) return areSquare(direction, frame.z);
  const slides =
    shape === Shape.Cylinder || shape === Shape.Outline || (shape === Shape.Cone && member.offsetIndex !== undefined);
  return slides && areParallel(direction, frame.z);
}

function ignoresTurn(member: Member, direction: Vector, pivot: Vector): boolean {
  const { shape, frame } = member.ideal;
  if (isFlat(member)) return areParallel(direction, frame.z);
  const onAxis = length(across(minus(frame.origin, pivot), direction)) < 1e-6;
  return !hasPieces(shape) && onAxis && (shape === Shape.Sphere || areParallel(direction, frame.z));
}

/** A plane's shift along its normal adds nothing to a free bias. */
function biasCoversMoves(members: Member[]): boolean {
  const [{ ideal, offsetIndex }] = members;
  const alike = (member: Member): boolean =>
    member.ideal.shape === Shape.Plane &&
    member.offsetIndex === offsetIndex &&
    member.ideal.flipped === ideal.flipped &&
    dot(member.ideal.frame.z, ideal.frame.z) > 1 - 1e-12;
  return offsetIndex !== undefined && members.every(alike);
}

/** As near the shapes as the moves allow: turning about it then spans the same motions as turning about the pivot. */
function originFor(centre: Vector, { moves, pivot }: Mobility, turns: Mobility["turns"]): Vector {
  if (!turns) return centre;
  let slides = moves;
  if (turns !== "all") {
    // A pivot that slides one way adds a shift the other way, square to the axis.
    const { x, y } = frameAlong(ZERO, turns, singledOut(moves));
    slides = [turns, ...[x, y].filter((slide) => length(within(cross(turns, slide), moves)) > 1 - 1e-9)];
  }
  const origin = plus(pivot, within(minus(centre, pivot), slides));
  return length(minus(origin, centre)) < 1e-6 ? centre : origin;
}

/** Prefers the first member's own frame, since the controller screens in integers only a shape that lies in it. */
export function layOut(members: Member[], mobility: Mobility): { frame: Frame; freedoms: number } {
  const own = members[0].ideal.frame;
  const moves = biasCoversMoves(members) ? [] : mobility.moves;
  let { turns } = mobility;
  const axis = turns === "all" ? undefined : turns;
  if (axis && members.every((member) => isFlat(member) && ignoresTurn(member, axis, ZERO))) turns = undefined;
  const special = [turns === "all" ? undefined : turns, singledOut(moves)].filter(
    (direction) => direction !== undefined,
  );
  const centre = members.length === 1 ? own.origin : mean(members.map((member) => member.ideal.frame.origin));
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
    if (mayMove && !members.every((member) => ignoresMove(member, direction))) freedoms |= Freedom.MoveX << i;
    const mayTurn = turns === "all" || (turns !== undefined && areParallel(turns, direction));
    if (mayTurn && !members.every((member) => ignoresTurn(member, direction, origin))) freedoms |= Freedom.TurnX << i;
  });
  return { frame, freedoms };
}

/** Whether the member's shape, given in `frame`, is the member's shape. */
export function liesIn(member: Member, frame: Frame): boolean {
  const own = member.ideal.frame;
  const same = (a: Vector, b: Vector, limit: number): boolean => length(minus(a, b)) <= limit;
  const upright = same(own.origin, frame.origin, SAME_PLACE_MM) && same(own.z, frame.z, 1e-14);
  return upright && !member.variation && (isSymmetric(member) || same(own.x, frame.x, 1e-14));
}
