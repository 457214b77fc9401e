// The Guess operation: a start for an association, or the reason why the points admit none.
import { GuessKind, SetKind } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { CANDIDATE_BYTES, Candidate, fitAlgebraically } from "../guess/algebraic";
import { searchAxis } from "../guess/axis-search";
import { SPREAD_BYTES, Spread, measureSpread } from "../guess/spread";
import { SUBSET_BYTES, Subset, pickSubset } from "../guess/subset";
import { GUESS_KINDS, fewestPoints, followsSpread, needsDepth, needsFullBuild } from "../guess/traits";
import { MAX_PICKS } from "../limits";
import { isWellFormed, readOneOf, readUpTo, readVector } from "../link/request";
import { putDouble, putFrame } from "../link/results";
import { Frame } from "../math/frame";
import { VECTOR_BYTES, Vector, ZERO } from "../math/vector";
import { hasRefused } from "../memory/arena";
import { Doubles } from "../memory/views";
import { Solver } from "../solve/solver";
import { SampleSet, setAt, setCount } from "../store/sample-set";

/** Points within a nanometre of each other are one point. */
const LEAST_SPREAD_MM = 1e-6;
/** A plane can roll about a strip this much longer than wide, and a cylinder tip about a ring this thin. */
const THIN_SHARE = 1e-3;
/** An arc this flat spans under a thirtieth of a degree. */
const STRAIGHT_SHARE = 7e-5;
const CIRCLE_PICKS = 12;

function judgeSpread(spreadMm: Doubles, kind: GuessKind): Status {
  if (kind == GuessKind.Axes) return Status.Ok;
  if (spreadMm[0] < LEAST_SPREAD_MM) return Status.Coincident;
  if (kind == GuessKind.Line) return Status.Ok;
  if (spreadMm[1] < spreadMm[0] * (kind == GuessKind.Plane ? THIN_SHARE : STRAIGHT_SHARE)) return Status.Collinear;
  return needsDepth(kind) && spreadMm[2] < spreadMm[1] * THIN_SHARE ? Status.Coplanar : Status.Ok;
}

function putShape(frame: Frame, base: Vector, sizeMm: f64, extra: f64): void {
  putFrame(frame, base);
  putDouble(sizeMm);
  putDouble(extra);
}

function guessRound(solver: Solver, set: SampleSet, spread: Spread, kind: GuessKind, hint: Vector): Status {
  const subset = changetype<Subset>(memory.data(SUBSET_BYTES, 8));
  const found = changetype<Candidate>(memory.data(CANDIDATE_BYTES, 8));
  subset.set = set;
  subset.spread = spread;
  pickSubset(subset, kind == GuessKind.Circle ? CIRCLE_PICKS : MAX_PICKS);
  if (hasRefused()) return Status.OutOfMemory;
  if (kind == GuessKind.Circle || kind == GuessKind.Sphere) {
    found.frame.z.copy(hint.dot(hint) > 0 ? hint : spread.principal.z);
    if (!isFinite(fitAlgebraically(subset, kind, found))) return Status.Undetermined;
    putShape(found.frame, spread.principal.origin, found.sizeMm, 0);
    return Status.Ok;
  }
  const status = searchAxis(solver, subset, kind, hint, found);
  if (status == Status.Ok) putShape(found.frame, ZERO, found.sizeMm, found.extra);
  return status;
}

export function guess(solver: Solver): Status {
  const hint = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
  const spread = changetype<Spread>(memory.data(SPREAD_BYTES, 8));
  const set = setAt(readUpTo(setCount - 1));
  const kind = readOneOf(GUESS_KINDS);
  const exact = readUpTo(1) == 1;
  readVector(hint);
  if (!isWellFormed() || set.kind != SetKind.Points) return Status.BadRequest;
  if (!FULL_BUILD && needsFullBuild(kind)) return Status.Unsupported;
  if (set.count < fewestPoints(kind)) return Status.TooFewPoints;
  measureSpread(spread, set, exact, kind == GuessKind.Plane);
  const status = judgeSpread(spread.alongMm, kind);
  if (status != Status.Ok) return status;
  for (let axis = 0; axis < 3; axis++) putDouble(spread.alongMm[axis]);
  if (!followsSpread(kind)) return guessRound(solver, set, spread, kind, hint);
  putShape(spread.principal, ZERO, 0, 0);
  return Status.Ok;
}
