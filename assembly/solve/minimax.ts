// Problem: move the model so that the level t, the largest bounded deviation, is least. Two bounded sides give the
// minimum zone; one gives the circumscribed or inscribed feature.
// Method: an exchange. Each step scans all samples for those beyond the working set, linearises that set with true
// Euclidean distances, and solves it exactly. A step that makes things worse brings in curvature, then damping.
// Cost: typically four to six integer passes, and f64 work that does not grow with the samples.
// It finds the local optimum nearest the start (search.ts looks further), and fails rather than stop short of one.
import { Status } from "../../protocol/wire";
import {
  POSE_DOUBLES,
  distanceFromMm,
  freedomCount,
  leverMm,
  motionMm,
  moveModel,
  noiseMm,
  perLever,
  pose,
  unknowns,
} from "../geometry/model";
import { MAX_MINIMAX_STEPS, RESOLUTION_MM } from "../limits";
import { Doubles } from "../memory/views";
import { useCurvature } from "./curvature";
import {
  FREE,
  activeCount,
  basisVector,
  owners,
  slope,
  solution,
  solveQuadratic,
  useUniformCurvature,
} from "./quadratic";
import { addViolators, doubtMm } from "./scan";
import {
  breachMm,
  dropInactiveRows,
  largestExcessMm,
  levelMm,
  lineariseRows,
  rowAt,
  weightedLevelMm,
} from "./working-set";

// Damping is in units of 1 / lever. The usual value is too small to move a vertex and too large to cost digits.
const USUAL_DAMPING = 1.0 / 256;
const LEAST_DAMPING = 1.0 / 262144;
// Steps, as shares of the lever.
const LONGEST_STEP = 0.5;
const FAR_STEP = 0.01;
const CREEPING_STEP = 1e-6;
const FINAL_STEP = 1e-11;
/** A Newton step along curved contacts may rise before it falls, so this many rises in a row are allowed. */
const ALLOWED_RISES = 2;
const CORRECTING_FACTOR = 1024;
/** A frame that has moved may be a little further from a sample than the lever. */
const LEVER_MARGIN = 1.1;
const RESTRAINED_STEPS = 3;
const RESTRAINED_WIDTHS = 8;
/** Where contacts tie, the optimum is a flat valley. So many steps that promise less than this end the descent there. */
const IDLE_STEPS = 8;
const IDLE_GAIN_MM = 2e-11;
/** After this many steps every row is kept, which rules out cycles. */
const PRUNING_STEPS = 6;
/** What a breach of a side that zero bounds costs, against the level. It must exceed any such side's weight. */
const BREACH_PENALTY = 256;

const bestPose = changetype<Doubles>(memory.data(POSE_DOUBLES * 8, 8));

/** The least slope at which the level rises along an edge out of the solution, and that edge's basis vector. */
export let sharpness: f64 = 0;
export let softestEdge = FREE;
/** The least level that the last descent met, whether or not it converged. */
export let leastLevelMm: f64 = 0;

function measureSharpness(): void {
  let leastSquare = Infinity;
  softestEdge = FREE;
  for (let j = 0; j <= unknowns && freedomCount > 0; j++) {
    if (owners[j] == FREE) continue;
    const weight = rowAt(owners[j]).weight;
    const square = (weight * weight) / basisVector(j).dot(basisVector(j), freedomCount);
    if (!(square < leastSquare)) continue;
    leastSquare = square;
    softestEdge = j;
  }
  sharpness = min(sqrt(leastSquare), 1);
}

function solveStep(curved: bool, damping: f64): Status {
  if (!curved) useUniformCurvature(unknowns + 1, damping * perLever);
  else if (!useCurvature(damping * perLever)) return Status.NotConverged;
  slope.clear(unknowns);
  slope[unknowns] = 1;
  // The program starts 1 / damping away from its solution, and keeps the rounding of that distance.
  return solveQuadratic(noiseMm * (8 + 0.25 / damping));
}

/** Samples may end `slackMm` beyond the level. A model that gets `roamMm` from `home` is not enclosed by them. */
export function descend(slackMm: f64, home: Doubles, roamMm: f64): Status {
  let damping = USUAL_DAMPING;
  let curved = false;
  // One long step could carry an inscribed cylinder through the wall of a slender one.
  const longestMm = LONGEST_STEP * min(leverMm, 0.5 * roamMm);
  let rises = 0;
  let idleSteps = 0;
  let stepMm: f64 = 0;
  let unscannedMm = Infinity;
  let stationary = false;
  let atVertex = false;
  let skimmed = false;
  leastLevelMm = Infinity;
  for (let step = 0; step < MAX_MINIMAX_STEPS; step++) {
    if (activeCount > unknowns && stepMm > 0 && step <= PRUNING_STEPS) dropInactiveRows();
    lineariseRows();
    const heldMm = levelMm + BREACH_PENALTY * breachMm;
    // Both the level and a sample may have moved by that much.
    const scanning = skimmed || 2 * unscannedMm > slackMm;
    const added = scanning && addViolators(slackMm, unscannedMm, roamMm == Infinity);
    if (scanning) unscannedMm = 0;
    skimmed = doubtMm == Infinity;
    const meritMm = added ? levelMm + BREACH_PENALTY * breachMm + doubtMm : heldMm;
    const allowedMm = leastLevelMm + noiseMm * (breachMm > 0 ? 64 * BREACH_PENALTY : 16);
    const proven = !added && atVertex && heldMm - weightedLevelMm() <= RESOLUTION_MM * sharpness + 64 * noiseMm;
    if (!added && (stationary || proven) && meritMm <= allowedMm + slackMm) return Status.Ok;

    if (meritMm <= allowedMm) {
      const creeping = !atVertex && stepMm > CREEPING_STEP * leverMm;
      if (meritMm < leastLevelMm) damping = max(damping * 0.25, creeping ? LEAST_DAMPING : USUAL_DAMPING);
      leastLevelMm = min(leastLevelMm, meritMm);
      bestPose.copy(pose, POSE_DOUBLES);
      rises = 0;
      if (stepMm > CREEPING_STEP * leverMm && distanceFromMm(home) > roamMm) return Status.NotEnclosed;
    } else {
      const overshot = !(heldMm <= allowedMm);
      if (overshot) {
        curved = true;
        rises++;
      }
      if (rises > ALLOWED_RISES || stepMm > 2 * FAR_STEP * longestMm) {
        if (overshot) damping = max(damping * 32, USUAL_DAMPING);
        pose.copy(bestPose, POSE_DOUBLES);
        leastLevelMm = unscannedMm = Infinity;
        stationary = atVertex = false;
        stepMm = 0;
        continue;
      }
    }

    // The first few rows may leave the model all but free, so at first no step goes far beyond the deviations.
    let restraint = added && step < RESTRAINED_STEPS ? leverMm / (RESTRAINED_WIDTHS * largestExcessMm() + noiseMm) : 0;
    // After a rise, drop back into the valley instead of running on along it.
    if (rises > 0 && stepMm > 0) restraint = max(restraint, min(CORRECTING_FACTOR * damping, 1));
    const status = solveStep(curved, max(damping, restraint));
    if (status != Status.Ok) return status;
    stepMm = motionMm(solution);
    if (!isFinite(stepMm)) return Status.NotConverged;
    idleSteps = !added && abs(solution[unknowns]) <= IDLE_GAIN_MM + 16 * noiseMm ? idleSteps + 1 : 0;
    measureSharpness();
    // Damping and curvature shift the weights by the step times their size: too little to matter on a sharp vertex.
    let wholeStepMm: f64 = 0;
    for (let i = 0; i <= unknowns; i++) wholeStepMm += abs(solution[i]);
    atVertex = activeCount > unknowns && sharpness > wholeStepMm * perLever * (1 + damping + restraint);
    stationary = restraint == 0 && (stepMm <= FINAL_STEP * leverMm || idleSteps >= IDLE_STEPS);
    if (stepMm > longestMm) solution.setScaled(solution, longestMm / stepMm, unknowns);
    for (let i = 0; i < unknowns; i++) unscannedMm += LEVER_MARGIN * abs(solution[i]);
    // After a long step that margin does not hold.
    if (stepMm > FAR_STEP * leverMm) unscannedMm = Infinity;
    moveModel(solution);
  }
  return Status.NotConverged;
}
