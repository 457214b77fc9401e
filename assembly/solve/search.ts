// Problem: minimax associations are not convex, so the optimum nearest the start may not be the best.
// Method: a solution whose level rises at slope σ on every side is the best within about σ · lever, and a rival cannot
// lie much further than the zone is wide. Where that leaves room, descend again: on a fine form from just beyond
// the solution, and on a coarse or sparse one from starts scattered at all distances.
// Cost: nothing for most data, otherwise up to MAX_RESTARTS descents. It is a search and not a proof.
import { Limit } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import {
  POSE_DOUBLES,
  distanceFromMm,
  freedomCount,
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
import { MAX_RESTARTS, RESOLUTION_MM } from "../limits";
import { Doubles } from "../memory/views";
import { allocateClearances } from "./clearance";
import { descend, leastLevelMm, sharpness, softestEdge } from "./minimax";
import { FREE, basisVector, solution } from "./quadratic";
import { clearRows, levelMm } from "./working-set";

/** Rivals lie within this many zone widths on dense data, and within the second figure on any. */
const NEAR_WIDTHS = 2;
const FAR_WIDTHS = 32;
/** Below this share of the lever, a form is fine: a distant rival could gain only its square. */
const FINE_FORM = 5e-4;
const SPARSE_SAMPLES = 40;
const DENSE_SAMPLES = 2000;
/** One-sided solutions sit on nearly flat edges, where a slack in the level is a far larger slack in position. */
const ONE_SIDED_SLACK_MM = 1e-10;

const home = changetype<Doubles>(memory.data(POSE_DOUBLES * 8, 8));
const champion = changetype<Doubles>(memory.data(POSE_DOUBLES * 8, 8));
let seed: u32 = 0;

/** How far beyond the level the last association may have left a sample. */
export let slackMm: f64 = 0;

/** A fixed sequence in (−1, 1), so that every controller gives the same bits. */
function scatter(): f64 {
  seed = seed * 1664525 + 1013904223;
  return <f64>((<i32>seed) | 1) * (1.0 / 2147483648);
}

function isTwoSided(): bool {
  for (let m = 0; m < memberCount; m++) {
    if (memberAt(m).above != Limit.Level || memberAt(m).below != Limit.Level) return false;
  }
  return true;
}

function moveBy(distanceMm: f64): void {
  solution.setScaled(solution, distanceMm / motionMm(solution), unknowns);
  moveModel(solution);
}

function searchAround(restarts: i32, widthMm: f64, furthestMm: f64, roamMm: f64): Status {
  let championMm = levelMm;
  let unsettledMm = Infinity;
  let atChampion = true;
  // Contacts in one section of a cylinder leave a polygon of tilts whose sizes differ by picometres. Among such ties
  // the one reached from the start stands, for the others are no better than the data's rounding.
  const tieMm = freedomCount > 2 ? -10 * RESOLUTION_MM : 16 * noiseMm;
  const nearestMm = min(NEAR_WIDTHS * widthMm, 0.125 * roamMm);
  let distanceMm = nearestMm;
  champion.copy(pose, POSE_DOUBLES);
  seed = 1;
  for (let restart = 0; restart < restarts; restart++) {
    pose.copy(champion, POSE_DOUBLES);
    solution.clear(unknowns);
    for (let i = 0; i < freedomCount; i++) solution[i] = restart == 0 ? -basisVector(softestEdge)[i] : scatter();
    moveBy(distanceMm);
    distanceMm = distanceMm >= furthestMm ? nearestMm : min(distanceMm * 3, furthestMm);
    const settled = descend(slackMm, home, roamMm) == Status.Ok;
    const inReach = distanceFromMm(home) <= roamMm;
    atChampion = settled && inReach && levelMm <= championMm + tieMm;
    if (inReach && !settled) unsettledMm = min(unsettledMm, leastLevelMm);
    if (!atChampion) continue;
    championMm = levelMm;
    champion.copy(pose, POSE_DOUBLES);
  }
  // A descent that got clearly lower without settling shows that the champion is not the optimum.
  if (isTwoSided() && unsettledMm < championMm - 100 * RESOLUTION_MM) return Status.NotConverged;
  if (atChampion) return Status.Ok;
  pose.copy(champion, POSE_DOUBLES);
  return descend(slackMm, home, Infinity);
}

/** `formMm` is roughly the range of the deviations, for a one-sided association. Rivals are sought within `roamMm`. */
export function solveMinimax(formMm: f64, roamMm: f64, mustStay: bool): Status {
  const twoSided = isTwoSided();
  slackMm = (twoSided ? 2 * RESOLUTION_MM : ONE_SIDED_SLACK_MM) + 64 * noiseMm;
  home.copy(pose, POSE_DOUBLES);
  clearRows();
  allocateClearances();
  const status = descend(slackMm, home, mustStay ? roamMm : Infinity);
  if (status != Status.Ok || softestEdge == FREE || !(roamMm > 0)) return status;
  home.copy(pose, POSE_DOUBLES);
  const widthMm = twoSided ? 2 * levelMm : formMm;
  if (!(widthMm > 50 * RESOLUTION_MM)) return status;
  // A slender cylinder bends over its radius, which `roamMm` follows, and not over its length.
  const bendMm = min(leverMm, 1.5 * roamMm);
  const certainMm = sharpness * bendMm;
  const samples = sampleTotal();
  const coarse = widthMm > FINE_FORM * bendMm && certainMm < FAR_WIDTHS * widthMm;
  if (coarse || (mustStay && samples <= SPARSE_SAMPLES)) {
    return searchAround(samples > DENSE_SAMPLES ? MAX_RESTARTS / 4 : MAX_RESTARTS, widthMm, 0.7 * roamMm, roamMm);
  }
  // A near rival can lower the level only by the square of its distance, over the lever. That is nothing to a zone's
  // width, but a one-sided feature's place matters too.
  const nearMm = NEAR_WIDTHS * widthMm;
  if (certainMm >= nearMm || (twoSided && nearMm * nearMm < 10 * RESOLUTION_MM * bendMm)) return status;
  return searchAround(freedomCount, widthMm, nearMm, roamMm);
}
