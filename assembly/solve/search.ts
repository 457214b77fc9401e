// Problem: minimax associations are not convex, so the optimum nearest the start may not be the best.
// Method: a solution whose level rises at slope σ on every side is the best within about σ · lever, and a rival cannot
// lie much further than the zone is wide. Where that leaves room, descend again: on a fine form from just beyond
// the solution, and on a coarse or sparse one from starts scattered at all distances.
// Cost: nothing for most data, otherwise up to MAX_RESTARTS descents. It is a search and not a proof.
import { Limit } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { Model, POSE_BYTES } from "../geometry/model";
import { MAX_RESTARTS, RESOLUTION_MM } from "../limits";
import { Doubles } from "../memory/views";
import { Descent, descend, openDescent } from "./minimax";
import { FREE } from "./quadratic";
import { startOnRing } from "./ring-start";
import { expectNoTies } from "./scan";
import { Solver } from "./solver";

/** Rivals lie within this many zone widths on dense data, and within the second figure on any. */
const NEAR_WIDTHS = 2;
const FAR_WIDTHS = 32;
/** Below this share of the lever, a form is fine: a distant rival could gain only its square. */
const FINE_FORM = 5e-4;
const SPARSE_SAMPLES = 40;
const DENSE_SAMPLES = 2000;
/** One-sided solutions sit on nearly flat edges, where a slack in the level is a far larger slack in position. */
const ONE_SIDED_SLACK_MM = 1e-10;

/** The next of a fixed sequence, so that every controller gives the same bits. */
function nextSeed(seed: u32): u32 {
  return seed * 1664525 + 1013904223;
}

/** In (−1, 1). */
function scatterOf(seed: u32): f64 {
  return <f64>((<i32>seed) | 1) * (1.0 / 2147483648);
}

function isTwoSided(model: Model): bool {
  for (let m = 0; m < model.memberCount; m++) {
    if (model.memberAt(m).above != Limit.Level || model.memberAt(m).below != Limit.Level) return false;
  }
  return true;
}

/** How far beyond the level an association may leave a sample. */
export function minimaxSlackMm(model: Model): f64 {
  return (isTwoSided(model) ? 2 * RESOLUTION_MM : ONE_SIDED_SLACK_MM) + 64 * model.noiseMm;
}

function moveBy(model: Model, solution: Doubles, distanceMm: f64): void {
  solution.setScaled(solution, distanceMm / model.motionMm(solution), model.unknowns);
  model.move(solution);
}

function searchAround(
  descent: Descent,
  restarts: i32,
  widthMm: f64,
  furthestMm: f64,
  roamMm: f64,
  mustStay: bool,
): Status {
  const model = descent.model;
  const solution = descent.program.solution;
  const champion = changetype<Doubles>(memory.data(POSE_BYTES, 8));
  let championMm = descent.rows.levelMm;
  let unsettledMm = Infinity;
  let atChampion = true;
  // Contacts in one section of a cylinder leave a polygon of tilts whose sizes differ by picometres. Among such ties
  // the one reached from the start stands, for the others are no better than the data's rounding.
  const tieMm = model.freedomCount > 2 ? -10 * RESOLUTION_MM : 16 * model.noiseMm;
  const nearestMm = min(NEAR_WIDTHS * widthMm, 0.125 * roamMm);
  let distanceMm = nearestMm;
  model.savePose(champion);
  let seed: u32 = 1;
  for (let restart = 0; restart < restarts; restart++) {
    model.restorePose(champion);
    solution.clear(model.unknowns);
    for (let i = 0; i < model.freedomCount; i++) {
      if (restart == 0) solution[i] = -descent.program.basisVector(descent.softestEdge)[i];
      else solution[i] = scatterOf((seed = nextSeed(seed)));
    }
    moveBy(model, solution, distanceMm);
    distanceMm = distanceMm >= furthestMm ? nearestMm : min(distanceMm * 3, furthestMm);
    const settled = descend(descent, roamMm) == Status.Ok;
    const inReach = model.distanceFromMm(descent.home) <= roamMm;
    atChampion = settled && inReach && descent.rows.levelMm <= championMm + tieMm;
    if (inReach && !settled) unsettledMm = min(unsettledMm, descent.leastLevelMm);
    if (!atChampion) continue;
    championMm = descent.rows.levelMm;
    model.savePose(champion);
  }
  // A descent that got clearly lower without settling shows that the champion is not the optimum.
  if (isTwoSided(model) && unsettledMm < championMm - 100 * RESOLUTION_MM) return Status.NotConverged;
  if (atChampion) return Status.Ok;
  // The rows are those of another pose and may leave the model free, so it needs the same leash as at first.
  model.restorePose(champion);
  model.savePose(descent.home);
  return descend(descent, mustStay ? roamMm : Infinity);
}

/** `formMm` is roughly the range of the deviations, for a one-sided association. Rivals are sought within `roamMm`. */
export function solveMinimax(solver: Solver, formMm: f64, roamMm: f64, mustStay: bool): Status {
  const model = solver.model;
  const twoSided = isTwoSided(model);
  const descent = openDescent(solver, minimaxSlackMm(model));
  model.savePose(descent.home);
  solver.rows.clear();
  solver.scan.clearances.allocateFor(model);
  expectNoTies(solver.scan);
  descent.seeded = startOnRing(solver);
  if (!descent.seeded) model.restorePose(descent.home);
  const status = descend(descent, mustStay ? roamMm : Infinity);
  if (status != Status.Ok || descent.softestEdge == FREE || !(roamMm > 0)) return status;
  model.savePose(descent.home);
  const widthMm = twoSided ? 2 * solver.rows.levelMm : formMm;
  if (!(widthMm > 50 * RESOLUTION_MM)) return status;
  // A slender cylinder bends over its radius, which `roamMm` follows, and not over its length.
  const bendMm = min(model.leverMm, 1.5 * roamMm);
  const certainMm = descent.sharpness * bendMm;
  const samples = model.sampleTotal();
  const coarse = widthMm > FINE_FORM * bendMm && certainMm < FAR_WIDTHS * widthMm;
  if (coarse || (mustStay && samples <= SPARSE_SAMPLES)) {
    const restarts = samples > DENSE_SAMPLES ? MAX_RESTARTS / 4 : MAX_RESTARTS;
    return searchAround(descent, restarts, widthMm, 0.7 * roamMm, roamMm, mustStay);
  }
  // A near rival can lower the level only by the square of its distance, over the lever. That is nothing to a zone's
  // width, but a one-sided feature's place matters too.
  const nearMm = NEAR_WIDTHS * widthMm;
  if (certainMm >= nearMm || (twoSided && nearMm * nearMm < 10 * RESOLUTION_MM * bendMm)) return status;
  return searchAround(descent, model.freedomCount, widthMm, nearMm, roamMm, mustStay);
}
