// The Guess operation: a start for an association, or the reason why the points admit none.
import { GuessKind, SetKind } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { closeModel } from "../geometry/model";
import { fitAlgebraically, trial, trialSizeMm } from "../guess/algebraic";
import { found, foundExtra, foundSizeMm, isAmbiguous, searchAxis } from "../guess/axis-search";
import { measureSpread, principal, spreadMm } from "../guess/spread";
import { pickSubset } from "../guess/subset";
import { GUESS_KINDS, fewestPoints, followsSpread, needsDepth, needsFullBuild } from "../guess/traits";
import { MAX_PICKS } from "../limits";
import { isWellFormed, readOneOf, readUpTo, readVector } from "../link/request";
import { putDouble, putFrame } from "../link/results";
import { VECTOR_BYTES, Vector } from "../math/vector";
import { hasRefused } from "../memory/arena";
import { SampleSet, setAt, setCount } from "../store/sample-set";

/** Points within a nanometre of each other are one point. */
const LEAST_SPREAD_MM = 1e-6;
/** A plane can roll about a strip this much longer than wide, and a cylinder tip about a ring this thin. */
const THIN_SHARE = 1e-3;
/** An arc this flat spans under a thirtieth of a degree. */
const STRAIGHT_SHARE = 7e-5;
const CIRCLE_PICKS = 12;

const hint = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
const zero = changetype<Vector>(memory.data(VECTOR_BYTES, 8));

function judgeSpread(kind: GuessKind): Status {
  if (kind == GuessKind.Axes) return Status.Ok;
  if (spreadMm[0] < LEAST_SPREAD_MM) return Status.Coincident;
  if (kind == GuessKind.Line) return Status.Ok;
  if (spreadMm[1] < spreadMm[0] * (kind == GuessKind.Plane ? THIN_SHARE : STRAIGHT_SHARE)) return Status.Collinear;
  return needsDepth(kind) && spreadMm[2] < spreadMm[1] * THIN_SHARE ? Status.Coplanar : Status.Ok;
}

function guessRound(set: SampleSet, kind: GuessKind): Status {
  pickSubset(set, kind == GuessKind.Circle ? CIRCLE_PICKS : MAX_PICKS);
  if (hasRefused()) return Status.OutOfMemory;
  if (kind == GuessKind.Circle || kind == GuessKind.Sphere) {
    trial.z.copy(hint.dot(hint) > 0 ? hint : principal.z);
    if (!isFinite(fitAlgebraically(set, kind))) return Status.Undetermined;
    putFrame(trial, principal.origin);
    putDouble(trialSizeMm);
    putDouble(0);
    return Status.Ok;
  }
  const success = searchAxis(set, kind, hint);
  closeModel();
  if (hasRefused()) return Status.OutOfMemory;
  putFrame(found, zero);
  putDouble(foundSizeMm);
  putDouble(foundExtra);
  if (isAmbiguous) return Status.Ambiguous;
  return success ? Status.Ok : Status.Undetermined;
}

export function guess(): Status {
  const set = setAt(readUpTo(setCount - 1));
  const kind = readOneOf(GUESS_KINDS);
  const exact = readUpTo(1) == 1;
  readVector(hint);
  if (!isWellFormed() || set.kind != SetKind.Points) return Status.BadRequest;
  if (!FULL_BUILD && needsFullBuild(kind)) return Status.Unsupported;
  if (set.count < fewestPoints(kind)) return Status.TooFewPoints;
  measureSpread(set, exact, kind == GuessKind.Plane);
  const status = judgeSpread(kind);
  if (status != Status.Ok) return status;
  for (let axis = 0; axis < 3; axis++) putDouble(spreadMm[axis]);
  if (!followsSpread(kind)) return guessRound(set, kind);
  putFrame(principal, zero);
  putDouble(0);
  putDouble(0);
  return Status.Ok;
}
