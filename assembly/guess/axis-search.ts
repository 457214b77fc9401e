// Problem: the axis of a cylinder, cone or torus in any pose. Its least-squares problem has many local minima.
// Method: rank the principal axes, and if need be directions spread over a hemisphere, by an algebraic fit. Refine the
// best geometrically on the subset, and stop at one that fits far better than a wrong axis could.
// Cost: one refinement for most components; one for every direction when there are too few points to trust a good fit.
import { Freedom, GuessKind, Shape } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { SPREAD_DIRECTIONS, USUAL_REFINEMENTS } from "../limits";
import { Q30 } from "../math/fixed";
import { bearingAt, cosineOf, sineOf } from "../math/trig";
import { Vector } from "../math/vector";
import { hasRefused } from "../memory/arena";
import { TAIL_PADDING, tailOf } from "../memory/views";
import { fitSubset } from "../solve/least-squares";
import { Solver, openSolver } from "../solve/solver";
import { CANDIDATE_BYTES, Candidate, fitAlgebraically } from "./algebraic";
import { Subset } from "./subset";

const PRINCIPAL_DIRECTIONS = 3;
const GOLDEN_TURN: u32 = 0x61c88647;
const TRUSTED_POINTS = 16;
/** A fit is convincing when its deviations are below this share of the points' least spread. */
const CONVINCING_SHARE = 0.005;
/** An algebraic misfit, summed over the subset, below this many least spreads could still refine to the best. */
const RIVAL_SHARE = 1.5;
/** A drawing's direction may be 45° off; cos 55° leaves a margin. */
const HINT_COSINE = 0.57;
/** cos 20°. */
const SAME_AXIS_COSINE = 0.94;
/** On a feature this many times larger than its rival, the points would be a few small patches. */
const IMPLAUSIBLE_RATIO = 2.5;

@unmanaged
class AxisSearch {
  leastRmsMm: f64;
  solver: Solver;
  subset: Subset;
  kind: GuessKind;
  /** If nonzero, it admits only axes near it. */
  hint: Vector;
  trial: Candidate;
  found: Candidate;
  /** Another axis would serve as well as the one found. */
  isAmbiguous: bool;

  /** For each direction. */
  @inline misfit(direction: i32): f32 {
    return load<f32>(tailOf(this) + 4 * direction);
  }

  @inline setMisfit(direction: i32, misfit: f64): void {
    store<f32>(tailOf(this) + 4 * direction, <f32>misfit);
  }
}

const SEARCH_BYTES = <i32>offsetof<AxisSearch>() + TAIL_PADDING + 4 * (PRINCIPAL_DIRECTIONS + SPREAD_DIRECTIONS);

function tryDirection(search: AxisSearch, direction: i32): f64 {
  const axis = search.trial.frame.z;
  if (direction < PRINCIPAL_DIRECTIONS) axis.copy(search.subset.spread.principal.axis(direction));
  else {
    const height = (<f64>(direction - PRINCIPAL_DIRECTIONS) + 0.5) / SPREAD_DIRECTIONS;
    const across = sqrt(1 - height * height) / Q30;
    const bearing = bearingAt(<u32>direction * GOLDEN_TURN);
    axis.set(cosineOf(bearing) * across, sineOf(bearing) * across, height);
  }
  return fitAlgebraically(search.subset, search.kind, search.trial);
}

function refineTrial(search: AxisSearch): void {
  const model = search.solver.model;
  const subset = search.subset;
  const kind = search.kind;
  const trial = search.trial;
  let freedoms = Freedom.MoveX | Freedom.MoveY | Freedom.TurnX | Freedom.TurnY;
  if (kind != GuessKind.Cylinder) freedoms |= kind == GuessKind.Cone ? Freedom.Extra : Freedom.Extra | Freedom.MoveZ;
  model.frame.copy(trial.frame);
  model.frame.origin.addScaled(subset.spread.principal.origin, 1);
  model.open(freedoms, 1, 2 * subset.spread.alongMm[0], 1);
  openSolver(search.solver, false);
  if (hasRefused()) return;
  const member = model.addMember();
  member.shape = kind == GuessKind.Cylinder ? Shape.Cylinder : kind == GuessKind.Cone ? Shape.Cone : Shape.Torus;
  member.samples = subset.set;
  member.sign = 1;
  member.sizeMm = trial.sizeMm;
  member.extra = trial.extra;
  const rmsMm = fitSubset(search.solver, subset.indices, subset.count);
  const hint = search.hint;
  const agreement = model.frame.z.dot(hint);
  if (!isFinite(rmsMm) || agreement * agreement < HINT_COSINE * HINT_COSINE * hint.dot(hint)) return;
  let extra = model.extraOf(member);
  if (kind == GuessKind.Torus) extra = trial.extra + (extra - trial.extra) * model.leverMm;
  const sizeMm = trial.sizeMm + model.offsets[0] * (kind == GuessKind.Cone ? sqrt(1 + extra * extra) : 1);
  if (!beatsFound(search, model.frame.z, rmsMm, sizeMm)) return;
  const found = search.found;
  search.leastRmsMm = rmsMm;
  found.frame.copy(model.frame);
  found.frame.origin.addScaled(model.base, 1);
  found.extra = extra;
  found.sizeMm = sizeMm;
}

function fitsWell(search: AxisSearch, rmsMm: f64, sizeMm: f64): bool {
  return rmsMm < CONVINCING_SHARE * min(search.subset.spread.alongMm[2], sizeMm);
}

/**
 * Two rings of four points are a box's corners, which lie on three cylinders, and the part's own form decides which
 * fits best. So among good fits about different axes, the hint decides, or a far smaller size, or nothing.
 */
function beatsFound(search: AxisSearch, axis: Vector, rmsMm: f64, sizeMm: f64): bool {
  const found = search.found;
  const hint = search.hint;
  const contested = fitsWell(search, rmsMm, sizeMm) && fitsWell(search, search.leastRmsMm, found.sizeMm);
  if (!contested || abs(axis.dot(found.frame.z)) > SAME_AXIS_COSINE) return rmsMm < search.leastRmsMm;
  if (hint.dot(hint) > 0) return abs(axis.dot(hint)) > abs(found.frame.z.dot(hint));
  if (sizeMm > IMPLAUSIBLE_RATIO * found.sizeMm) return false;
  search.isAmbiguous = found.sizeMm <= IMPLAUSIBLE_RATIO * sizeMm;
  return !search.isAmbiguous;
}

function isConvincing(search: AxisSearch): bool {
  return search.subset.count >= TRUSTED_POINTS && fitsWell(search, search.leastRmsMm, search.found.sizeMm);
}

/** Refines the most promising of a range of directions. Returns whether one was convincing. */
function searchDirections(search: AxisSearch, first: i32, end: i32): bool {
  const spreadMm = search.subset.spread.alongMm;
  for (let i = first; i < end; i++) search.setMisfit(i, tryDirection(search, i));
  const rounds = search.subset.count >= TRUSTED_POINTS ? USUAL_REFINEMENTS : SPREAD_DIRECTIONS;
  for (let round = 0; round < rounds && !hasRefused(); round++) {
    let best = -1;
    let least = <f32>Infinity;
    for (let i = first; i < end; i++) {
      if (!(search.misfit(i) < least)) continue;
      least = search.misfit(i);
      best = i;
    }
    // Two distant rings also lie near a huge cylinder across them, so a principal axis that might do better is tried too.
    const rivals = first == 0 && least * spreadMm[0] < RIVAL_SHARE * spreadMm[2];
    if (best < 0 || (isConvincing(search) && !rivals)) break;
    search.setMisfit(best, Infinity);
    tryDirection(search, best);
    refineTrial(search);
  }
  return isConvincing(search);
}

/** Fills `found`. A nonzero `hint` admits only axes near it. Takes the place of the solver's model. */
export function searchAxis(solver: Solver, subset: Subset, kind: GuessKind, hint: Vector, found: Candidate): Status {
  const search = changetype<AxisSearch>(memory.data(SEARCH_BYTES, 8));
  search.solver = solver;
  search.subset = subset;
  search.kind = kind;
  search.hint = hint;
  search.trial = changetype<Candidate>(memory.data(CANDIDATE_BYTES, 8));
  search.found = found;
  search.leastRmsMm = Infinity;
  search.isAmbiguous = false;
  if (!searchDirections(search, 0, PRINCIPAL_DIRECTIONS)) {
    searchDirections(search, PRINCIPAL_DIRECTIONS, PRINCIPAL_DIRECTIONS + SPREAD_DIRECTIONS);
  }
  solver.model.close();
  if (hasRefused()) return Status.OutOfMemory;
  if (search.isAmbiguous) return Status.Ambiguous;
  return isFinite(search.leastRmsMm) ? Status.Ok : Status.Undetermined;
}
