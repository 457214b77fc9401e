// Problem: move the model so that the sum of squared deviations is least, perhaps with all samples on one side.
// Method: Gauss-Newton on true Euclidean distances, damped after a step that fails. A one-sided condition makes each
// step a quadratic program over a working set that scans fill. Sums are integer until they have converged; f64 passes
// follow only if their rounding, magnified by the problem's condition, could reach INTEGER_ERROR_MM.
// Cost: two or three passes on an ordinary form. Fails at the step bound, and says when samples leave it undetermined.
import { Limit } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import {
  POSE_DOUBLES,
  leverMm,
  memberAt,
  memberCount,
  motionMm,
  moveModel,
  noiseMm,
  pose,
  sampleTotal,
  unknowns,
} from "../geometry/model";
import { INTEGER_ERROR_MM, MAX_INTEGER_STEPS, MAX_LEAST_SQUARES_STEPS, MAX_SUBSET_STEPS } from "../limits";
import { Doubles, Ints, NO_INTS } from "../memory/views";
import {
  addSample,
  clearSums,
  roundingMm,
  sampleCount,
  sumExactly,
  sumInIntegers,
  sumOfSquares,
} from "./normal-equations";
import { basisWeights, hessian, slope, solution, solveQuadratic, useHessian } from "./quadratic";
import { addViolators } from "./scan";
import { clearRows, lineariseRows } from "./working-set";

/** So few points cost less in f64 than the integer passes and a check of their error would. */
const HANDFUL = 32;
// Damping, as a share of the sample count. The least keeps a freedom that changes nothing from dividing by zero.
const LEAST_DAMPING = 1e-14;
const FIRST_DAMPING = 1e-7;
const LONGEST_STEP = 0.5;
/** One-sided steps have no test of progress, so after this many they are shortened to stop any swinging. */
const FULL_STEPS = 30;

const bestPose = changetype<Doubles>(memory.data(POSE_DOUBLES * 8, 8));

/** By how much the last solution magnifies an error in the deviations. */
export let magnification: f64 = 0;

function isOneSided(): bool {
  for (let m = 0; m < memberCount; m++) {
    if (memberAt(m).above == Limit.Zero || memberAt(m).below == Limit.Zero) return true;
  }
  return false;
}

function factorDamped(damping: f64): bool {
  for (let i = 0; i < unknowns; i++) {
    for (let j = 0; j < i; j++) hessian[j * unknowns + i] = hessian[i * unknowns + j];
    hessian[i * unknowns + i] += damping * sampleCount;
  }
  if (!useHessian(unknowns)) return false;
  let leastWeight = sampleCount;
  for (let i = 0; i < unknowns; i++) leastWeight = min(leastWeight, basisWeights[i]);
  magnification = sqrt(sampleCount / leastWeight);
  return true;
}

/** Carries the slope along with the step, and returns the root mean square of what it does to the deviations. */
function takeStep(share: f64): f64 {
  solution.setScaled(solution, min(share, (LONGEST_STEP * leverMm) / motionMm(solution)), unknowns);
  let square: f64 = 0;
  for (let i = 0; i < unknowns; i++) {
    const change = hessian.from(i * unknowns).dot(solution, unknowns);
    slope[i] += change;
    square += change * solution[i];
  }
  moveModel(solution);
  return sqrt(abs(square) / sampleCount);
}

/** With the sums settled, only the contacts can still change, and that needs scans alone. */
function settleContacts(): Status {
  for (let step = 0; step < MAX_LEAST_SQUARES_STEPS; step++) {
    lineariseRows();
    const added = addViolators(1024 * noiseMm, Infinity, false);
    useHessian(unknowns);
    const status = solveQuadratic(16 * noiseMm);
    if (status != Status.Ok) return status;
    if (takeStep(1) <= 1024 * noiseMm && !added) return Status.Ok;
  }
  return Status.NotConverged;
}

function iterate(subset: Ints, subsetCount: i32, maxSteps: i32): Status {
  const oneSided = isOneSided();
  let exact = subset.present || sampleTotal() <= HANDFUL;
  let damping = LEAST_DAMPING;
  let leastSum = Infinity;
  let wasExact = exact;
  clearRows();
  for (let step = 0; step < maxSteps; step++) {
    const inIntegers = !exact && step < MAX_INTEGER_STEPS && sumInIntegers();
    if (subset.present) {
      clearSums();
      for (let i = 0; i < subsetCount; i++) addSample(memberAt(0), subset[i]);
    } else if (!inIntegers) sumExactly();
    if (unknowns == 0) return Status.Ok;
    if (!inIntegers && !wasExact) leastSum = Infinity;
    wasExact = !inIntegers;

    const blurMm = 32 * roundingMm;
    if (oneSided) {
      lineariseRows();
      addViolators(1024 * noiseMm, Infinity, false);
    } else if (sumOfSquares <= leastSum + blurMm * (sqrt(leastSum * sampleCount) + blurMm * sampleCount)) {
      if (sumOfSquares < leastSum && isFinite(leastSum)) damping = max(damping * 0.05, LEAST_DAMPING);
      leastSum = sumOfSquares;
      bestPose.copy(pose, POSE_DOUBLES);
    } else {
      pose.copy(bestPose, POSE_DOUBLES);
      damping = max(damping * 40, FIRST_DAMPING);
      leastSum = Infinity;
      continue;
    }

    if (!factorDamped(damping)) {
      damping *= 100;
      continue;
    }
    const status = solveQuadratic(16 * noiseMm);
    if (status != Status.Ok) return status;
    const changeMm = takeStep(oneSided && step > FULL_STEPS ? 0.5 : 1);
    if (!isFinite(changeMm)) return Status.NotConverged;
    if (changeMm > (inIntegers ? 4 * roundingMm : (subset.present ? 1e6 : 64) * noiseMm)) continue;
    if (!inIntegers || roundingMm * magnification <= INTEGER_ERROR_MM) return oneSided ? settleContacts() : Status.Ok;
    exact = true;
  }
  return Status.NotConverged;
}

export function solveLeastSquares(): Status {
  return iterate(NO_INTS, 0, MAX_LEAST_SQUARES_STEPS);
}

/** Fits the one member to a few of its samples, to improve a start. Returns their root mean square deviation. */
export function fitSubset(subset: Ints, count: i32): f64 {
  iterate(subset, count, MAX_SUBSET_STEPS);
  return sqrt(sumOfSquares / sampleCount);
}

export function rootMeanSquareMm(): f64 {
  if (!sumInIntegers() || roundingMm > INTEGER_ERROR_MM) sumExactly();
  return sqrt(sumOfSquares / sampleCount);
}
