// One piece of an outline: two points of a set, the first with the piece's bulge, tan(sweep / 4), as its z.
// An arc sweeps at most half a turn. The outside is on the right of the way along.
import { VECTOR_BYTES, Vector } from "../math/vector";
import { SampleSet } from "../store/sample-set";

/** Below this an arc's centre is too far away to compute with, and its height is under a billionth of its chord. */
const LEAST_BULGE = 1e-9;

const zero = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
const start = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
const along = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
let bulge: f64 = 0;
let chordMm: f64 = 0;

export let pieceLengthMm: f64 = 0;
/** From the piece's start to the last nearest point. */
export let pieceAlongMm: f64 = 0;

function loadPiece(outline: SampleSet, piece: i32): void {
  outline.pointAt(2 * piece, zero, start);
  outline.pointAt(2 * piece + 1, zero, along);
  bulge = abs(start.z) < LEAST_BULGE ? 0 : start.z;
  start.z = along.z = 0;
  along.setDifference(along, start);
  chordMm = along.normalise();
}

/** Positive for an arc that turns left. */
function signedRadiusMm(): f64 {
  return (chordMm * (1 + bulge * bulge)) / (4 * bulge);
}

/** Returns the radius of a sphere about `centre` that holds the piece, and sets `pieceLengthMm`. */
export function boundPiece(outline: SampleSet, piece: i32, centre: Vector): f64 {
  loadPiece(outline, piece);
  centre.copy(start);
  centre.addScaled(along, chordMm * 0.5);
  pieceLengthMm = bulge == 0 ? chordMm : signedRadiusMm() * 4 * Math.atan(bulge);
  return chordMm * 0.5;
}

export function nearestOnPiece(outline: SampleSet, piece: i32, point: Vector, foot: Vector, outside: Vector): void {
  loadPiece(outline, piece);
  foot.setDifference(point, start);
  const half = chordMm * 0.5;
  // From the chord's middle: forwards along it, and to its right.
  let forwards = foot.dot(along) - half;
  let right = foot.x * along.y - foot.y * along.x;
  let turn: f64 = 0;
  if (bulge == 0 || chordMm == 0) {
    forwards = min(max(forwards, -half), half);
    right = 0;
    pieceAlongMm = forwards + half;
  } else {
    const radius = signedRadiusMm();
    const height = bulge * half;
    const halfSweep = abs(2 * Math.atan(bulge));
    const side = copysign(1, bulge);
    const angle = min(max(Math.atan2(forwards, side * (right - height + radius)), -halfSweep), halfSweep);
    const halfSine = Math.sin(angle * 0.5);
    forwards = abs(radius) * Math.sin(angle);
    right = height - 2 * radius * halfSine * halfSine;
    turn = side * angle;
    pieceAlongMm = abs(radius) * (angle + halfSweep);
  }
  const sine = Math.sin(turn);
  const cosine = Math.cos(turn);
  outside.set(along.y * cosine + along.x * sine, along.y * sine - along.x * cosine, 0);
  forwards += half;
  foot.set(start.x + along.x * forwards + along.y * right, start.y + along.y * forwards - along.x * right, 0);
}
