// Problem: the axis of a cylinder, cone or torus in any pose. Its least-squares problem has many local minima.
// Method: rank the principal axes by an algebraic fit, and refine the best geometrically on the subset. Unless one fits
// far better than a wrong axis could, do the same with a grid of directions over a hemisphere, and with that grid
// stretched as the points are: a slender part's minima all lie close to its length. contenders.ts chooses among them.
// Cost: one refinement for most parts, and some tens for rough ones and for few points.
// It is a search and not a proof, and it sees only the subset.
import { Freedom, GuessKind, Shape } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { GRID_DIRECTIONS, MAX_CONTENDERS, USUAL_REFINEMENTS } from "../limits";
import { Q30 } from "../math/fixed";
import { bearingAt, cosineOf, sineOf } from "../math/trig";
import { VECTOR_BYTES, Vector } from "../math/vector";
import { allocate, allocateDoubles, hasRefused } from "../memory/arena";
import { Doubles } from "../memory/views";
import { fitSubset } from "../solve/least-squares";
import { Solver, openSolver } from "../solve/solver";
import { CANDIDATE_BYTES, Candidate, fitAlgebraically } from "./algebraic";
import { Contenders, TRUSTED_POINTS, choose, enter, fitsFinely } from "./contenders";
import { touchesAsPlanes } from "./pinch";
import { Subset } from "./subset";
import { hasSection } from "./traits";

const PRINCIPAL_DIRECTIONS = 3;
const GOLDEN_TURN: u32 = 0x61c88647;
/** An algebraic misfit, summed over the subset, below this many least spreads could still refine to the best. */
const RIVAL_SHARE = 1.5;
/** A cylinder's points that magnify errors more than this lie along one curve or nearly, where close rivals abound. */
const FIRM_MAGNIFICATION = 16;
/** cos 20°. Starts this close in their grid nearly always end alike. */
const NEIGHBOUR_COSINE = 0.94;

enum Grid {
  Principal,
  Even,
  Stretched,
}

/** @singleton */
@unmanaged
class AxisSearch {
  solver: Solver;
  contenders: Contenders;
  trial: Candidate;
  /** For each direction of the grid in hand. Infinite once it is done with. */
  misfits: Doubles;
  /** Whether a fit has been so good that no other need be sought. */
  isConvinced: bool;
}

/** Before any stretching. */
function gridDirection(index: i32, direction: Vector): void {
  const height = (<f64>index + 0.5) / GRID_DIRECTIONS;
  const across = sqrt(1 - height * height) / Q30;
  const bearing = bearingAt(<u32>(index + PRINCIPAL_DIRECTIONS) * GOLDEN_TURN);
  direction.set(cosineOf(bearing) * across, sineOf(bearing) * across, height);
}

/** Fits the trial algebraically, and returns its misfit. */
function tryDirection(search: AxisSearch, grid: Grid, index: i32): f64 {
  const subset = search.contenders.subset;
  const spread = subset.spread;
  const axis = search.trial.frame.z;
  if (grid == Grid.Principal) axis.copy(spread.principal.axis(index));
  else gridDirection(index, axis);
  if (grid == Grid.Stretched) {
    const x = axis.z * spread.alongMm[0];
    const y = axis.x * spread.alongMm[1];
    const z = axis.y * spread.alongMm[2];
    axis.set(0, 0, 0);
    spread.principal.addLocal(axis, x, y, z);
  }
  return fitAlgebraically(subset, search.contenders.kind, search.trial);
}

/** Fits the trial geometrically, and enters it among the contenders. */
function refineTrial(search: AxisSearch): void {
  const model = search.solver.model;
  const member = model.memberAt(0);
  const subset = search.contenders.subset;
  const trial = search.trial;
  model.frame.copy(trial.frame);
  model.frame.origin.addScaled(subset.spread.principal.origin, 1);
  model.rebase();
  member.sizeMm = trial.sizeMm;
  member.extra = trial.extra;
  const fit = fitSubset(search.solver, subset.indices, subset.count);
  trial.frame.copy(model.frame);
  trial.frame.origin.addScaled(model.base, 1);
  trial.rmsMm = fit.sums.rootMeanSquareMm;
  let growthMm = model.offsets[0];
  if (FULL_BUILD && member.shape == Shape.Torus) trial.extra += (model.extraOf(member) - trial.extra) * model.leverMm;
  if (FULL_BUILD && member.shape == Shape.Cone) {
    trial.extra = model.extraOf(member);
    growthMm *= sqrt(1 + trial.extra * trial.extra);
  }
  trial.sizeMm += growthMm;
  trial.isPinched = member.shape == Shape.Cylinder && touchesAsPlanes(subset, trial);
  if (!enter(search.contenders, trial) || trial.isPinched || subset.count < TRUSTED_POINTS) return;
  const isFirm = member.shape != Shape.Cylinder || fit.magnification < FIRM_MAGNIFICATION;
  if (isFirm && fitsFinely(subset, trial)) search.isConvinced = true;
}

function dropNeighbours(misfits: Doubles, index: i32): void {
  const direction = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
  const other = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
  gridDirection(index, direction);
  for (let i = 0; i < GRID_DIRECTIONS; i++) {
    gridDirection(i, other);
    if (abs(direction.dot(other)) > NEIGHBOUR_COSINE) misfits[i] = Infinity;
  }
}

/** Refines the most promising directions of a grid. */
function searchGrid(search: AxisSearch, grid: Grid): void {
  const subset = search.contenders.subset;
  const spreadMm = subset.spread.alongMm;
  const misfits = search.misfits;
  const isPrincipal = grid == Grid.Principal;
  const count = isPrincipal ? PRINCIPAL_DIRECTIONS : GRID_DIRECTIONS;
  for (let i = 0; i < count; i++) misfits[i] = tryDirection(search, grid, i);
  const rounds = subset.count >= TRUSTED_POINTS ? USUAL_REFINEMENTS : GRID_DIRECTIONS;
  for (let round = 0; round < rounds; round++) {
    let best = -1;
    let least = Infinity;
    for (let i = 0; i < count; i++) {
      if (!(misfits[i] < least)) continue;
      least = misfits[i];
      best = i;
    }
    // A principal axis that might do better still is tried too.
    const rivals = isPrincipal && least * spreadMm[0] < RIVAL_SHARE * spreadMm[2];
    if (best < 0 || (search.isConvinced && !rivals)) return;
    misfits[best] = Infinity;
    if (!isPrincipal && search.contenders.kind == GuessKind.Cylinder) dropNeighbours(misfits, best);
    tryDirection(search, grid, best);
    refineTrial(search);
  }
}

/** An ellipse lies on two cylinders, which mirror each other in its plane. Nearly flat points have such pairs too. */
function tryMirrorImages(search: AxisSearch): void {
  const contenders = search.contenders;
  const normal = contenders.subset.spread.principal.z;
  const axis = search.trial.frame.z;
  for (let i = 0, count = contenders.count; i < count; i++) {
    axis.copy(contenders.at(i).frame.z);
    axis.addScaled(normal, -2 * axis.dot(normal));
    fitAlgebraically(contenders.subset, contenders.kind, search.trial);
    refineTrial(search);
  }
}

/** The caller checks the arena for a refusal. */
function openModel(solver: Solver, subset: Subset, kind: GuessKind): void {
  let freedoms = Freedom.MoveX | Freedom.MoveY | Freedom.TurnX | Freedom.TurnY;
  if (hasSection(kind)) freedoms |= kind == GuessKind.Cone ? Freedom.Extra : Freedom.Extra | Freedom.MoveZ;
  solver.model.open(freedoms, 1, 2 * subset.spread.alongMm[0], 1);
  // It is the search's own, and no later step may use it.
  solver.model.close();
  openSolver(solver, false);
  if (hasRefused()) return;
  const member = solver.model.addMember();
  member.shape = kind == GuessKind.Cylinder ? Shape.Cylinder : kind == GuessKind.Cone ? Shape.Cone : Shape.Torus;
  member.samples = subset.set;
  member.sign = 1;
}

/** Fills `found`. A nonzero `hint` admits only axes near it. Takes the place of the solver's model. */
export function searchAxis(solver: Solver, subset: Subset, kind: GuessKind, hint: Vector, found: Candidate): Status {
  const search = changetype<AxisSearch>(memory.data(<i32>offsetof<AxisSearch>(), 4));
  const contenders = changetype<Contenders>(memory.data(<i32>offsetof<Contenders>(), 4));
  openModel(solver, subset, kind);
  contenders.subset = subset;
  contenders.kind = kind;
  contenders.hint = hint;
  contenders.first = allocate(MAX_CONTENDERS * CANDIDATE_BYTES);
  contenders.count = 0;
  contenders.contradictsHint = false;
  if (contenders.hasHint) hint.normalise();
  search.solver = solver;
  search.contenders = contenders;
  search.trial = found;
  search.misfits = allocateDoubles(GRID_DIRECTIONS);
  search.isConvinced = false;
  if (hasRefused()) return Status.OutOfMemory;
  searchGrid(search, Grid.Principal);
  if (!search.isConvinced) searchGrid(search, Grid.Even);
  if (!search.isConvinced) searchGrid(search, Grid.Stretched);
  if (!search.isConvinced && kind == GuessKind.Cylinder) tryMirrorImages(search);
  return choose(contenders, found);
}
