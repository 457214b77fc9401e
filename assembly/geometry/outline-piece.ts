// One piece of an outline: two points of a set, the first with the piece's bulge, tan(sweep / 4), as its z.
// An arc sweeps at most half a turn. The outside is on the right of the way along.
import { VECTOR_BYTES, Vector, ZERO } from "../math/vector";
import { TAIL_PADDING, tailOf } from "../memory/views";
import { SampleSet } from "../store/sample-set";

/** Below this an arc's centre is too far away to compute with, and its height is under a billionth of its chord. */
const LEAST_BULGE = 1e-9;

@unmanaged
class Piece {
  bulge: f64;
  chordMm: f64;

  @inline get start(): Vector {
    return changetype<Vector>(tailOf(this));
  }

  /** The chord's direction. */
  @inline get along(): Vector {
    return changetype<Vector>(tailOf(this) + VECTOR_BYTES);
  }

  /** Positive for an arc that turns left. */
  get signedRadiusMm(): f64 {
    return (this.chordMm * (1 + this.bulge * this.bulge)) / (4 * this.bulge);
  }
}

/** The piece is good until the next call. */
function pieceAt(outline: SampleSet, index: i32): Piece {
  const piece = changetype<Piece>(memory.data(<i32>offsetof<Piece>() + TAIL_PADDING + 2 * VECTOR_BYTES, 8));
  const start = piece.start;
  const along = piece.along;
  outline.pointAt(2 * index, ZERO, start);
  outline.pointAt(2 * index + 1, ZERO, along);
  piece.bulge = abs(start.z) < LEAST_BULGE ? 0 : start.z;
  start.z = along.z = 0;
  along.setDifference(along, start);
  piece.chordMm = along.normalise();
  return piece;
}

export function pieceLengthMm(outline: SampleSet, index: i32): f64 {
  const piece = pieceAt(outline, index);
  return piece.bulge == 0 ? piece.chordMm : piece.signedRadiusMm * 4 * Math.atan(piece.bulge);
}

/** Returns the radius of a sphere about `centre` that holds the piece. */
export function boundPiece(outline: SampleSet, index: i32, centre: Vector): f64 {
  const piece = pieceAt(outline, index);
  centre.copy(piece.start);
  centre.addScaled(piece.along, piece.chordMm * 0.5);
  return piece.chordMm * 0.5;
}

/** Returns how far along the piece `foot` lies. */
export function nearestOnPiece(outline: SampleSet, index: i32, point: Vector, foot: Vector, outside: Vector): f64 {
  const piece = pieceAt(outline, index);
  const start = piece.start;
  const along = piece.along;
  const bulge = piece.bulge;
  foot.setDifference(point, start);
  const half = piece.chordMm * 0.5;
  // From the chord's middle: forwards along it, and to its right.
  let forwards = foot.dot(along) - half;
  let right = foot.x * along.y - foot.y * along.x;
  let turn: f64 = 0;
  let alongMm: f64;
  if (bulge == 0 || piece.chordMm == 0) {
    forwards = min(max(forwards, -half), half);
    right = 0;
    alongMm = forwards + half;
  } else {
    const radius = piece.signedRadiusMm;
    const height = bulge * half;
    const halfSweep = abs(2 * Math.atan(bulge));
    const side = copysign(1, bulge);
    const angle = min(max(Math.atan2(forwards, side * (right - height + radius)), -halfSweep), halfSweep);
    const halfSine = Math.sin(angle * 0.5);
    forwards = abs(radius) * Math.sin(angle);
    right = height - 2 * radius * halfSine * halfSine;
    turn = side * angle;
    alongMm = abs(radius) * (angle + halfSweep);
  }
  const sine = Math.sin(turn);
  const cosine = Math.cos(turn);
  outside.set(along.y * cosine + along.x * sine, along.y * sine - along.x * cosine, 0);
  forwards += half;
  foot.set(start.x + along.x * forwards + along.y * right, start.y + along.y * forwards - along.x * right, 0);
  return alongMm;
}
