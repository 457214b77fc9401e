// Problem: move the model so that the level t, the largest bounded deviation, is least. Two bounded sides give the
// minimum zone; one gives the circumscribed or inscribed feature.
// Method: an exchange. Each step scans all samples for those beyond the working set, linearises that set with true
// Euclidean distances, and solves it exactly. A step that makes things worse brings in curvature, then damping.
// Cost: one integer pass after a good start (ring-start.ts), otherwise four to six, and f64 work that does not grow with the samples.
// It finds the local optimum nearest the start (search.ts looks further), and fails rather than stop short of one.
import { Status } from "../../protocol/wire";
import { Model, POSE_BYTES, POSE_DOUBLES } from "../geometry/model";
import { MAX_MINIMAX_STEPS, RESOLUTION_MM } from "../limits";
import { Doubles, TAIL_PADDING, tailOf } from "../memory/views";
import { useCurvature } from "./curvature";
import { FREE, Quadratic, solveQuadratic, useUniformCurvature } from "./quadratic";
import { Scan, addViolators } from "./scan";
import { Solver } from "./solver";
import { WorkingSet } from "./working-set";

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
/** The steps after a rise are damped this much more: by the first factor up to a damping of 1, but by the second at least. */
const CORRECTING_FACTOR = 1024;
const LEAST_CORRECTING_FACTOR = 32;
/** A frame that has moved may be a little further from a sample than the lever. */
const LEVER_MARGIN = 1.1;
const RESTRAINED_STEPS = 3;
const RESTRAINED_WIDTHS = 8;
/** Where contacts tie, the optimum is a flat valley. So many steps that promise less than this end the descent there. */
const IDLE_STEPS = 8;
const IDLE_GAIN_MM = 2e-11;
/** A longer descent is creeping however short its last step: down a curved valley, every other one is a correction. */
const BRISK_STEPS = 60;
/**
 * Steps can circle an optimum for ever, led by rounding or by rows that come and go. After this many without that gain,
 * each is damped more than the last, until one gains again or they come to rest.
 */
const STALLED_STEPS = 24;
const WORTHWHILE_GAIN_MM = 0.1 * RESOLUTION_MM;
/** After this many steps every row is kept, which rules out cycles. */
const PRUNING_STEPS = 6;
/** What a breach of a side that zero bounds costs, against the level. It must exceed any such side's weight. */
const BREACH_PENALTY = 256;

/** @singleton */
@unmanaged
export class Descent {
  /** Samples may end this far beyond the level. */
  slackMm: f64;
  /** A model that gets this far from `home` is not enclosed by its samples. */
  roamMm: f64;
  longestStepMm: f64;
  damping: f64;
  /** The least merit met, whether or not the descent converges. */
  leastLevelMm: f64;
  /** The merit at the last worthwhile gain, which came at `markStep`. */
  markMm: f64;

  // The present pose.
  /** The level and the cost of any breach: among the rows held before the scan, and among all samples. */
  heldMm: f64;
  meritMm: f64;
  /** A merit above this is a rise. */
  allowedMm: f64;
  /** The most that a deviation has changed since the last scan. */
  unscannedMm: f64;

  // The last step.
  stepMm: f64;
  /** The least slope at which the level rises along an edge out of its solution, and that edge's basis vector. */
  sharpness: f64;
  softestEdge: i32;

  markStep: i32;
  model: Model;
  rows: WorkingSet;
  program: Quadratic;
  scan: Scan;
  /** Steps in a row that rose, and that promised nothing. */
  rises: i32;
  idleSteps: i32;
  /** Whether the last scan added rows, and whether it only skimmed. */
  added: bool;
  skimmed: bool;
  /** Whether the rows are the likely contacts, which stand for a first skim. */
  seeded: bool;
  /** Whether steps allow for curvature. */
  curved: bool;
  atVertex: bool;
  stationary: bool;

  @inline get home(): Doubles {
    return changetype<Doubles>(tailOf(this));
  }

  @inline get bestPose(): Doubles {
    return this.home.from(POSE_DOUBLES);
  }
}

/** There is one at a time. */
export function openDescent(solver: Solver, slackMm: f64): Descent {
  const descent = changetype<Descent>(memory.data(<i32>offsetof<Descent>() + TAIL_PADDING + 2 * POSE_BYTES, 8));
  descent.model = solver.model;
  descent.rows = solver.rows;
  descent.program = solver.program;
  descent.scan = solver.scan;
  descent.slackMm = slackMm;
  return descent;
}

/** Forgets the steps that led to the present pose. */
function startAfresh(descent: Descent): void {
  descent.leastLevelMm = descent.unscannedMm = Infinity;
  descent.stationary = descent.atVertex = false;
  descent.stepMm = 0;
}

function begin(descent: Descent, roamMm: f64): void {
  descent.roamMm = roamMm;
  // One long step could carry an inscribed cylinder through the wall of a slender one.
  descent.longestStepMm = LONGEST_STEP * min(descent.model.leverMm, 0.5 * roamMm);
  descent.damping = USUAL_DAMPING;
  descent.markMm = Infinity;
  descent.markStep = descent.rises = descent.idleSteps = 0;
  descent.curved = descent.skimmed = false;
  startAfresh(descent);
}

/** Linearises the rows at the present pose, adds the samples that lie beyond them, and rates the pose. */
function survey(descent: Descent, step: i32): void {
  const rows = descent.rows;
  if (descent.program.activeCount > descent.model.unknowns && descent.stepMm > 0 && step <= PRUNING_STEPS)
    rows.dropInactive();
  rows.linearise();
  descent.heldMm = rows.levelMm + BREACH_PENALTY * rows.breachMm;
  // Both the level and a sample may have moved by that much.
  const scanning = descent.skimmed || 2 * descent.unscannedMm > descent.slackMm;
  if (descent.seeded) {
    descent.seeded = false;
    descent.added = true;
    descent.scan.doubtMm = Infinity;
  } else {
    descent.added =
      scanning && addViolators(descent.scan, descent.slackMm, descent.unscannedMm, descent.roamMm == Infinity);
    if (scanning) descent.unscannedMm = 0;
  }
  descent.skimmed = descent.scan.doubtMm == Infinity;
  descent.meritMm = descent.added
    ? rows.levelMm + BREACH_PENALTY * rows.breachMm + descent.scan.doubtMm
    : descent.heldMm;
  descent.allowedMm = descent.leastLevelMm + descent.model.noiseMm * (rows.breachMm > 0 ? 64 * BREACH_PENALTY : 16);
}

/** Whether the contacts' weights show that no nearby pose is better. */
function isProven(descent: Descent): bool {
  if (!descent.atVertex) return false;
  const gapMm = descent.heldMm - descent.rows.weightedLevelMm();
  return gapMm <= RESOLUTION_MM * descent.sharpness + 64 * descent.model.noiseMm;
}

function hasArrived(descent: Descent): bool {
  if (descent.added || !(descent.stationary || isProven(descent))) return false;
  return descent.meritMm <= descent.allowedMm + descent.slackMm;
}

function isStalled(descent: Descent, step: i32): bool {
  return step > BRISK_STEPS && step - descent.markStep > STALLED_STEPS;
}

/** Takes the present pose as the best so far, and eases the damping if it gained. */
function keepPose(descent: Descent, step: i32): void {
  const model = descent.model;
  if (descent.meritMm < descent.markMm - WORTHWHILE_GAIN_MM) {
    descent.markMm = descent.meritMm;
    descent.markStep = step;
  }
  if (descent.meritMm < descent.leastLevelMm && !isStalled(descent, step)) {
    const creeping = !descent.atVertex && (step > BRISK_STEPS || descent.stepMm > CREEPING_STEP * model.leverMm);
    descent.damping = max(descent.damping * 0.25, creeping ? LEAST_DAMPING : USUAL_DAMPING);
  }
  descent.leastLevelMm = min(descent.leastLevelMm, descent.meritMm);
  model.savePose(descent.bestPose);
  descent.rises = 0;
}

function hasEscaped(descent: Descent): bool {
  const model = descent.model;
  return descent.stepMm > CREEPING_STEP * model.leverMm && model.distanceFromMm(descent.home) > descent.roamMm;
}

/** After a rise, goes back to the best pose unless the next steps may still make up for it. True if it went back. */
function retreat(descent: Descent, step: i32): bool {
  // A rise among the rows that the step knew is due to their curvature.
  const overshot = !(descent.heldMm <= descent.allowedMm);
  if (overshot) {
    descent.curved = true;
    descent.rises++;
  }
  // A long step is seldom worth correcting, but a creeping descent cannot do without such steps.
  const isCorrectable = descent.stepMm <= 2 * FAR_STEP * descent.longestStepMm || (overshot && step > BRISK_STEPS);
  if (descent.rises <= ALLOWED_RISES && isCorrectable) return false;
  if (overshot) descent.damping = max(descent.damping * 32, USUAL_DAMPING);
  descent.model.restorePose(descent.bestPose);
  startAfresh(descent);
  return true;
}

/** A damping for this step alone, or 0. */
function restraintAt(descent: Descent, step: i32): f64 {
  const model = descent.model;
  let restraint: f64 = 0;
  // The first few rows may leave the model all but free, so at first no step goes far beyond the deviations.
  if (descent.added && step < RESTRAINED_STEPS) {
    restraint = model.leverMm / (RESTRAINED_WIDTHS * descent.rows.largestExcessMm() + model.noiseMm);
  }
  // After a rise, drop back into the valley instead of running on along it.
  if (descent.rises > 0 && descent.stepMm > 0) {
    const damping = descent.damping;
    restraint = max(restraint, max(min(CORRECTING_FACTOR * damping, 1), LEAST_CORRECTING_FACTOR * damping));
  }
  return restraint;
}

/** Leaves the step in the program's solution. */
function solveStep(descent: Descent, restraint: f64): Status {
  const model = descent.model;
  const program = descent.program;
  const damping = max(descent.damping, restraint);
  if (!descent.curved) useUniformCurvature(program, model.unknowns + 1, damping * model.perLever);
  else if (!useCurvature(program, damping * model.perLever)) return Status.NotConverged;
  program.slope.clear(model.unknowns);
  program.slope[model.unknowns] = 1;
  // The program starts 1 / damping away from its solution, and keeps the rounding of that distance.
  const status = solveQuadratic(program, model.noiseMm * (8 + 0.25 / damping));
  if (status != Status.Ok) return status;
  descent.stepMm = model.motionMm(program.solution);
  return isFinite(descent.stepMm) ? Status.Ok : Status.NotConverged;
}

function measureSharpness(descent: Descent): void {
  const model = descent.model;
  const program = descent.program;
  let leastSquare = Infinity;
  descent.softestEdge = FREE;
  for (let j = 0; j <= model.unknowns && model.freedomCount > 0; j++) {
    if (program.owners[j] == FREE) continue;
    const weight = program.rows.at(program.owners[j]).weight;
    const edge = program.basisVector(j);
    const square = (weight * weight) / edge.dot(edge, model.freedomCount);
    if (!(square < leastSquare)) continue;
    leastSquare = square;
    descent.softestEdge = j;
  }
  descent.sharpness = min(sqrt(leastSquare), 1);
}

/** Notes whether the solved step could be the last: it ends on a vertex, or gets nowhere. */
function judgeStep(descent: Descent, restraint: f64): void {
  const model = descent.model;
  const program = descent.program;
  const isIdle = !descent.added && abs(program.solution[model.unknowns]) <= IDLE_GAIN_MM + 16 * model.noiseMm;
  descent.idleSteps = isIdle ? descent.idleSteps + 1 : 0;
  measureSharpness(descent);
  // Damping and curvature shift the weights by the step times their size: too little to matter on a sharp vertex.
  let wholeStepMm: f64 = 0;
  for (let i = 0; i <= model.unknowns; i++) wholeStepMm += abs(program.solution[i]);
  const weightShift = wholeStepMm * model.perLever * (1 + descent.damping + restraint);
  descent.atVertex = program.activeCount > model.unknowns && descent.sharpness > weightShift;
  descent.stationary =
    restraint == 0 && (descent.stepMm <= FINAL_STEP * model.leverMm || descent.idleSteps >= IDLE_STEPS);
}

function takeStep(descent: Descent): void {
  const model = descent.model;
  const solution = descent.program.solution;
  if (descent.stepMm > descent.longestStepMm)
    solution.setScaled(solution, descent.longestStepMm / descent.stepMm, model.unknowns);
  for (let i = 0; i < model.unknowns; i++) descent.unscannedMm += LEVER_MARGIN * abs(solution[i]);
  // After a long step that margin does not hold.
  if (descent.stepMm > FAR_STEP * model.leverMm) descent.unscannedMm = Infinity;
  model.move(solution);
}

/** From the model's present pose. The caller has saved the descent's home. */
export function descend(descent: Descent, roamMm: f64): Status {
  begin(descent, roamMm);
  for (let step = 0; step < MAX_MINIMAX_STEPS; step++) {
    survey(descent, step);
    if (hasArrived(descent)) return Status.Ok;
    if (descent.meritMm <= descent.allowedMm) {
      keepPose(descent, step);
      if (hasEscaped(descent)) return Status.NotEnclosed;
    } else if (retreat(descent, step)) continue;
    if (isStalled(descent, step)) descent.damping *= 2;
    const restraint = restraintAt(descent, step);
    const status = solveStep(descent, restraint);
    if (status != Status.Ok) return status;
    judgeStep(descent, restraint);
    takeStep(descent);
  }
  return Status.NotConverged;
}
