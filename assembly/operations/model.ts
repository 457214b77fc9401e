// The operations that describe a model.
import { Freedom, Limit, SetKind, Shape } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { inheritTree } from "../geometry/mesh-tree";
import { MOVES, Model, TURNS } from "../geometry/model";
import { boundNominal } from "../geometry/nominal";
import { SHAPES, isPiecewise, isPlaneOrCylinder } from "../geometry/shape-traits";
import { MAX_MEMBERS, MAX_OFFSETS } from "../limits";
import { isWellFormed, readDouble, readFrame, readOneOf, readUpTo } from "../link/request";
import { hasRefused } from "../memory/arena";
import { Solver, openSolver } from "../solve/solver";
import { setAt, setCount } from "../store/sample-set";
import { RUN_BYTES, Run, readRun } from "./run";

const ALL_FREEDOMS = MOVES | TURNS | Freedom.Extra;
const LIMITS = (1 << Limit.None) | (1 << Limit.Level) | (1 << Limit.Zero);

export function defineModel(solver: Solver): Status {
  const model = solver.model;
  model.close();
  const members = readUpTo(i32.MAX_VALUE);
  const freedoms = readUpTo(ALL_FREEDOMS);
  const offsets = readUpTo(i32.MAX_VALUE);
  const leverMm = readDouble();
  readFrame(model.frame);
  if (!isWellFormed() || members == 0 || !(leverMm > 1e-9)) return Status.BadRequest;
  if (members > MAX_MEMBERS || offsets > MAX_OFFSETS) return Status.Unsupported;
  if (!FULL_BUILD && freedoms & Freedom.Extra) return Status.Unsupported;
  model.open(freedoms, offsets, leverMm, members);
  if (FULL_BUILD) inheritTree();
  openSolver(solver, true);
  return !hasRefused() ? Status.Ok : Status.OutOfMemory;
}

export function defineMember(model: Model): Status {
  const run = changetype<Run>(memory.data(RUN_BYTES, 4));
  if (!model.isOpen || model.isComplete || !readRun(run)) return Status.BadRequest;
  const member = model.addMember();
  member.samples = run.set;
  member.first = run.first;
  member.count = run.count;
  member.shape = readOneOf(SHAPES);
  member.sign = readUpTo(1) == 1 ? -1 : 1;
  member.above = readOneOf(LIMITS);
  member.below = readOneOf(LIMITS);
  member.offsetIndex = readUpTo(model.unknowns - model.freedomCount) - 1;
  member.sizeMm = readDouble();
  member.extra = readDouble();
  member.biasMm = readDouble();
  if (!FULL_BUILD && !isPlaneOrCylinder(member.shape)) return Status.Unsupported;
  if (FULL_BUILD && isPiecewise(member.shape)) {
    member.nominal = setAt(readUpTo(setCount - 1));
    if (!isWellFormed() || member.nominal.kind != SetKind.Points) return Status.BadRequest;
    if (member.nominal.count % (member.shape == Shape.Mesh ? 3 : 2) != 0) return Status.BadRequest;
    boundNominal(member);
    if (hasRefused()) return Status.OutOfMemory;
  }
  return isWellFormed() ? Status.Ok : Status.BadRequest;
}

/** Sets the last member's shape apart from the model's frame, and lets its zone vary along it. */
export function placeMember(model: Model): Status {
  if (!model.isOpen || model.memberCount == 0) return Status.BadRequest;
  const member = model.memberAt(model.memberCount - 1);
  member.placed = true;
  readFrame(member.placement);
  member.alongStartMm = readDouble();
  member.biasSlope = readDouble();
  member.widthSlope = readDouble();
  return isWellFormed() ? Status.Ok : Status.BadRequest;
}
