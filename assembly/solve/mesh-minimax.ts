// Problem: the minimum zone of a dense scan about a mesh. Each pass over its samples is dear, and a search takes hundreds.
// Method: solve for a shortlist, then go over all samples, and list the worst of each stretch that nears the level. A
// shortlist's optimum that holds every sample is theirs too. Rivals are sought once that has been reached.
// Cost: three to six passes. With no room for a shortlist, or if one does not settle, all samples are solved for.
import { Limit, Shape } from "../../protocol/operations";
import { Status } from "../../protocol/wire";
import { Member } from "../geometry/member";
import { Model, POSE_BYTES } from "../geometry/model";
import { MAX_SHORTLIST_ROUNDS } from "../limits";
import { Doubles } from "../memory/views";
import { deviationIfBeyond, keepToShortlist, openNotes, shortlist } from "./mesh-scan";
import { minimaxSlackMm, solveMinimax } from "./search";
import { Solver } from "./solver";

const STRETCHES = 1000;
const SHORTEST_STRETCH = 4;
/** Samples beyond this share of the level may be contacts at the next pose. */
const NEAR_SHARE = 0.9;

/** Whether the model is a two-sided zone that can move, about meshes alone, with many samples. */
export function isDenseMeshZone(model: Model): bool {
  for (let m = 0; m < model.memberCount; m++) {
    const member = model.memberAt(m);
    if (member.shape != Shape.Mesh || member.above != Limit.Level || member.below != Limit.Level) return false;
  }
  return model.freedomCount > 0 && model.sampleTotal() >= STRETCHES * SHORTEST_STRETCH && openNotes(model);
}

/** Returns the size of that sample's deviation, or `nearMm` if none is beyond it. */
function listWorst(model: Model, member: Member, first: i32, end: i32, nearMm: f64): f64 {
  let worstMm = nearMm;
  let worst = first;
  for (let i = first; i < end; i++) {
    const sizeMm = abs(deviationIfBeyond(model, member, i, worstMm, worstMm));
    if (!(sizeMm > worstMm)) continue;
    worstMm = sizeMm;
    worst = i;
  }
  if (worstMm > nearMm) shortlist(worst);
  return worstMm;
}

/** Lists the worst sample of each stretch, and returns whether the level holds them all. */
function holdsAll(model: Model, levelMm: f64): bool {
  const length = model.sampleTotal() / STRETCHES;
  let worstMm: f64 = 0;
  for (let m = 0; m < model.memberCount; m++) {
    const member = model.memberAt(m);
    const end = member.first + member.count;
    for (let first = member.first; first < end; first += length)
      worstMm = max(worstMm, listWorst(model, member, first, min(first + length, end), NEAR_SHARE * levelMm));
  }
  return worstMm <= levelMm + minimaxSlackMm(model);
}

/** Whether it reached a zone that holds all samples. */
function settle(solver: Solver, roamMm: f64): bool {
  for (let round = 0; round < MAX_SHORTLIST_ROUNDS; round++) {
    keepToShortlist(true);
    const status = solveMinimax(solver, 0, round == 0 ? roamMm : 0, false);
    keepToShortlist(false);
    if (status != Status.Ok) return false;
    if (holdsAll(solver.model, solver.rows.levelMm)) return true;
  }
  return false;
}

export function solveDenseMeshZone(solver: Solver, roamMm: f64): Status {
  const model = solver.model;
  const pose = changetype<Doubles>(memory.data(POSE_BYTES, 8));
  model.savePose(pose);
  holdsAll(model, 0);
  if (settle(solver, 0)) {
    const levelMm = solver.rows.levelMm + minimaxSlackMm(model);
    model.savePose(pose);
    if (settle(solver, roamMm)) {
      if (solver.rows.levelMm <= levelMm) return Status.Ok;
      // A rival that was better only for the shortlist.
      model.restorePose(pose);
      if (settle(solver, 0)) return Status.Ok;
    }
  }
  model.restorePose(pose);
  return solveMinimax(solver, 0, roamMm, false);
}
