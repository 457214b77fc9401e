// Problem: move the model so that the sum of squared deviations is least, perhaps with all samples on one side.
// Method: Gauss-Newton on true Euclidean distances, damped after a step that fails. A one-sided condition makes each
// step a quadratic program over a working set that scans fill. Sums are integer until they have converged; f64 passes
// follow only if their rounding, magnified by the problem's condition, could reach INTEGER_ERROR_MM.
// A ring starts from a fit to a few of its samples. Cost: one or two passes on an ordinary form.
// Fails at the step bound, and says when samples leave it undetermined.
import { Limit, SetKind } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { Model, POSE_BYTES, POSE_DOUBLES } from "../geometry/model";
import {
  INTEGER_ERROR_MM,
  MAX_INTEGER_STEPS,
  MAX_LEAST_SQUARES_STEPS,
  MAX_SKIMMED_STEPS,
  MAX_SUBSET_STEPS,
} from "../limits";
import { Doubles, Ints, NO_INTS, TAIL_PADDING, tailOf } from "../memory/views";
import { block } from "../screen/block";
import { Sums, addSample, clearSums, openSums, sumExactly, sumInIntegers } from "./normal-equations";
import { solveQuadratic, useHessian } from "./quadratic";
import { addViolators, expectNoTies } from "./scan";
import { Solver } from "./solver";

/** So few points cost less in f64 than the integer passes and a check of their error would. */
const HANDFUL = 32;
// Damping, as a share of the sample count. The least keeps a freedom that changes nothing from dividing by zero.
const LEAST_DAMPING = 1e-14;
const FIRST_DAMPING = 1e-7;
const LONGEST_STEP = 0.5;
/** One-sided steps have no test of progress, so after this many they are shortened to stop any swinging. */
const FULL_STEPS = 30;
/** After those, one step in so many leaps to where the steps tend. The others let all but the slowest motion die out. */
const LEAP_PERIOD = 8;
const LONGEST_LEAP = 64;

/** Of JᵀJ, when it is summed in integers. */
const SUM_PRECISION = 1e-6;
/** Up to this magnification of errors, a skim and that precision will do. */
const WELL_DETERMINED = 30;
/** A ring of this many samples is skimmed, until the next step would be below the second figure. */
const FEWEST_SKIMMED = 256;
const NEAR_MM = 2e-4;

/** Past this, a nanometre in the data moves the feature by a millimetre. */
const GREATEST_MAGNIFICATION = 1e6;

/** A rough fit ends after this many steps that together lower the sum by less than its worthwhile share. */
const STALLED_STEPS = 16;
let worthwhileShare: f64 = 0;
let markedSum: f64 = 0;
let markedStep = 0;

/** @singleton */
@unmanaged
export class Fit {
  /** By how much the last solution magnifies an error in the deviations. */
  magnification: f64;
  solver: Solver;
  sums: Sums;

  @inline get bestPose(): Doubles {
    return changetype<Doubles>(tailOf(this));
  }

  /** As it was solved, before any share of it was taken. A pose has room for every unknown. */
  @inline get lastStep(): Doubles {
    return this.bestPose.from(POSE_DOUBLES);
  }
}

function openFit(solver: Solver): Fit {
  const fit = changetype<Fit>(memory.data(<i32>offsetof<Fit>() + TAIL_PADDING + 2 * POSE_BYTES, 8));
  fit.magnification = 0;
  fit.solver = solver;
  fit.lastStep.clear(POSE_DOUBLES);
  fit.sums = openSums(solver);
  return fit;
}

function isOneSided(model: Model): bool {
  for (let m = 0; m < model.memberCount; m++) {
    if (model.memberAt(m).above == Limit.Zero || model.memberAt(m).below == Limit.Zero) return true;
  }
  return false;
}

function factorDamped(fit: Fit, damping: f64): bool {
  const sums = fit.sums;
  const program = fit.solver.program;
  const unknowns = fit.solver.model.unknowns;
  for (let i = 0; i < unknowns; i++) {
    for (let j = 0; j < i; j++) program.hessian[j * unknowns + i] = program.hessian[i * unknowns + j];
    program.hessian[i * unknowns + i] += damping * sums.sampleCount;
  }
  sums.isDelicate = true;
  if (!useHessian(program, unknowns)) return false;
  let leastWeight = sums.sampleCount;
  for (let i = 0; i < unknowns; i++) leastWeight = min(leastWeight, program.basisWeights[i]);
  fit.magnification = sqrt(sums.sampleCount / leastWeight);
  sums.isDelicate = fit.magnification > WELL_DETERMINED;
  return true;
}

/** Carries the slope along with the step, and returns the root mean square of what it does to the deviations. */
function takeStep(fit: Fit, share: f64): f64 {
  const sums = fit.sums;
  const model = fit.solver.model;
  const program = fit.solver.program;
  const solution = fit.solver.program.solution;
  const unknowns = fit.solver.model.unknowns;
  solution.setScaled(solution, min(share, (LONGEST_STEP * model.leverMm) / model.motionMm(solution)), unknowns);
  let square: f64 = 0;
  for (let i = 0; i < unknowns; i++) {
    const change = program.hessian.from(i * unknowns).dot(solution, unknowns);
    program.slope[i] += change;
    square += change * solution[i];
  }
  model.move(solution);
  return sqrt(abs(square) / sums.sampleCount);
}

/**
 * Gauss-Newton leaves out the curvature of deviations and contacts. Where that matters, as with a stray point, each step
 * is nearly the same multiple of the last, and the sum of that series is the way to go.
 */
function lateShare(fit: Fit, step: i32, usualShare: f64): f64 {
  const unknowns = fit.solver.model.unknowns;
  const solution = fit.solver.program.solution;
  const last = fit.lastStep;
  const leaps = step % LEAP_PERIOD == 0;
  const shrinkage = leaps ? 1 - solution.dot(last, unknowns) / last.dot(last, unknowns) : 1;
  last.copy(solution, unknowns);
  return isFinite(shrinkage) ? usualShare / max(shrinkage, 1.0 / LONGEST_LEAP) : usualShare;
}

/** With the sums settled, only the contacts can still change, and that needs scans alone. */
function settleContacts(fit: Fit): Status {
  const solver = fit.solver;
  const model = fit.solver.model;
  for (let step = 0; step < MAX_LEAST_SQUARES_STEPS; step++) {
    solver.rows.linearise();
    const added = addViolators(solver.scan, 1024 * model.noiseMm, Infinity, false);
    useHessian(solver.program, model.unknowns);
    const status = solveQuadratic(solver.program, 16 * model.noiseMm);
    if (status != Status.Ok) return status;
    if (takeStep(fit, 1) <= 1024 * model.noiseMm && !added) return Status.Ok;
  }
  return Status.NotConverged;
}

/** A bound on how far the optimum still is, after a step on integer sums that changed the deviations by `changeMm`. */
function errorAfterMm(fit: Fit, changeMm: f64): f64 {
  const magnification = fit.magnification;
  const stepMm = magnification * changeMm;
  const curvaturePerMm = max(block.curvaturePerMm, fit.solver.model.perLever);
  return (
    stepMm * magnification * magnification * (curvaturePerMm * (fit.sums.rootMeanSquareMm + stepMm) + SUM_PRECISION)
  );
}

/** Brings a dense ring so near its fit that one pass over all its samples will do. */
function skim(fit: Fit): void {
  const model = fit.solver.model;
  const member = model.memberAt(0);
  if (member.samples.kind == SetKind.Points || member.count > member.samples.period || member.count < FEWEST_SKIMMED)
    return;
  for (let step = 0; step < MAX_SKIMMED_STEPS; step++) {
    if (!sumInIntegers(fit.sums, true) || !factorDamped(fit, LEAST_DAMPING) || fit.sums.isDelicate) return;
    solveQuadratic(fit.solver.program, 0);
    if (!(errorAfterMm(fit, takeStep(fit, 1)) > NEAR_MM)) return;
  }
}

function hasStalled(step: i32, sumOfSquares: f64): bool {
  if (step == 0 || sumOfSquares < markedSum * (1 - worthwhileShare)) {
    markedSum = sumOfSquares;
    markedStep = step;
  }
  return worthwhileShare > 0 && step - markedStep > STALLED_STEPS;
}

function iterate(fit: Fit, subset: Ints, subsetCount: i32, maxSteps: i32): Status {
  const solver = fit.solver;
  const model = fit.solver.model;
  const sums = fit.sums;
  const oneSided = isOneSided(model);
  let exact = subset.present || model.sampleTotal() <= HANDFUL;
  let damping = LEAST_DAMPING;
  let leastSum = Infinity;
  let wasExact = exact;
  solver.rows.clear();
  expectNoTies(solver.scan);
  if (!exact && model.unknowns > 0) skim(fit);
  for (let step = 0; step < maxSteps; step++) {
    const inIntegers = !exact && step < MAX_INTEGER_STEPS && sumInIntegers(sums, false);
    if (subset.present) {
      clearSums(sums);
      for (let i = 0; i < subsetCount; i++) addSample(sums, model.memberAt(0), subset[i]);
    } else if (!inIntegers) sumExactly(sums);
    if (model.unknowns == 0) return Status.Ok;
    if (!inIntegers && !wasExact) leastSum = Infinity;
    wasExact = !inIntegers;

    const blurMm = 32 * sums.roundingMm;
    if (oneSided) {
      solver.rows.linearise();
      addViolators(solver.scan, 1024 * model.noiseMm, Infinity, false);
    } else if (
      sums.sumOfSquares <=
      leastSum + blurMm * (sqrt(leastSum * sums.sampleCount) + blurMm * sums.sampleCount)
    ) {
      if (sums.sumOfSquares < leastSum && isFinite(leastSum)) damping = max(damping * 0.05, LEAST_DAMPING);
      leastSum = sums.sumOfSquares;
      model.savePose(fit.bestPose);
      if (FULL_BUILD && hasStalled(step, leastSum)) return Status.Ok;
    } else {
      model.restorePose(fit.bestPose);
      damping = max(damping * 40, FIRST_DAMPING);
      leastSum = Infinity;
      continue;
    }

    if (!factorDamped(fit, damping)) {
      damping *= 100;
      continue;
    }
    const status = solveQuadratic(solver.program, 16 * model.noiseMm);
    if (status != Status.Ok) return status;
    const changeMm = takeStep(fit, step > FULL_STEPS ? lateShare(fit, step, oneSided ? 0.5 : 1) : 1);
    if (!isFinite(changeMm)) return Status.NotConverged;
    const isLast =
      inIntegers && !oneSided && damping == LEAST_DAMPING && errorAfterMm(fit, changeMm) < 0.25 * INTEGER_ERROR_MM;
    if (!isLast && changeMm > (inIntegers ? 4 * sums.roundingMm : (subset.present ? 1e6 : 64) * model.noiseMm))
      continue;
    if (!inIntegers || sums.roundingMm * fit.magnification <= INTEGER_ERROR_MM)
      return oneSided ? settleContacts(fit) : Status.Ok;
    exact = true;
  }
  return Status.NotConverged;
}

export function solveLeastSquares(solver: Solver, mustBeDetermined: bool): Status {
  const fit = openFit(solver);
  const status = iterate(fit, NO_INTS, 0, MAX_LEAST_SQUARES_STEPS);
  return mustBeDetermined && fit.magnification > GREATEST_MAGNIFICATION ? Status.Undetermined : status;
}

/** For a start. About a faceted cylinder, a fit would creep from facet to facet until the step bound. */
export function solveRoughly(solver: Solver, mustBeDetermined: bool, share: f64): Status {
  worthwhileShare = share;
  const status = solveLeastSquares(solver, mustBeDetermined);
  worthwhileShare = 0;
  return status;
}

/** Fits the one member to a few of its samples, to improve a start. The result is good until the next fit. */
export function fitSubset(solver: Solver, subset: Ints, count: i32): Fit {
  const fit = openFit(solver);
  iterate(fit, subset, count, MAX_SUBSET_STEPS);
  return fit;
}

export function rootMeanSquareMm(solver: Solver): f64 {
  const sums = openSums(solver);
  if (!sumInIntegers(sums, false) || sums.roundingMm > INTEGER_ERROR_MM) sumExactly(sums);
  return sums.rootMeanSquareMm;
}
