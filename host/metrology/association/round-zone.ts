// Problem: move cylindrical or spherical zones so that they hold their points at the least diameter.
// Method: the controller's minimax on the distances. A thin zone curves so sharply that this may stall; the zone is then
// replaced by planes that touch it, and one more is added at each worst point until the two agree.
// Cost: one association, or some tens of small ones. It fails rather than stop short of the optimum.
import { Limit, Shape } from "../../../protocol/operations.js";
import type { ControllerJob } from "../../device/controller/job.js";
import { leastSquares, minimax } from "../../device/controller/model-operations.js";
import {
  type Frame,
  directionToWorld,
  frameAlong,
  frameToLocal,
  frameToWorld,
  toLocal,
} from "../../common/geometry/frame.js";
import type { Vector } from "../../common/types/probe-data.js";
import { pointAt, subsetOf } from "../samples/samples.js";
import { type Member, idealOf, isRoundZone } from "./ideal.js";
import type { Mobility } from "./mobility.js";
import { UNLIMITED, loadModel } from "./model.js";
import { BOTH_LEVELLED, type Fit, isUnsettled, measureMembers, oneSided, solveLevel } from "./solve.js";

const MOST_CUTS = 60;
/** The planes' level and the true radius agree when they are this close. */
const AGREEMENT_MM = 2e-7;

/** The planes through the zone's axis or centre, square to each other. */
function planesOf(member: Member): Member[] {
  const { x, y, z } = member.ideal.frame;
  return (member.ideal.shape === Shape.Sphere ? [x, y, z] : [x, y]).map((normal) => planeOf(member, normal));
}

const planeOf = (member: Member, normal: Vector): Member => ({
  ...member,
  ideal: idealOf(Shape.Plane, frameAlong(member.ideal.frame.origin, normal)),
});

/** Moves members as the frame `from` moved to `to`. */
const carried = (members: Member[], from: Frame, to: Frame): Member[] =>
  members.map((member) => ({
    ...member,
    ideal: { ...member.ideal, frame: frameToWorld(to, frameToLocal(from, member.ideal.frame)) },
  }));

/** A squared distance from an axis or a point is the sum of those from two or three planes through it. */
export async function fitRoundZones(job: ControllerJob, members: Member[], mobility: Mobility): Promise<Fit> {
  const model = await loadModel(job, members.flatMap(planesOf), mobility, () => UNLIMITED, false);
  const { frame } = model.hasUnknowns ? await leastSquares(job, false) : model;
  return measureMembers(job, carried(members, model.frame, frame));
}

/** `given` may end with the boundaries of datums, which keep their own limits. */
async function byTangentPlanes(job: ControllerJob, given: Member[], mobility: Mobility): Promise<Fit | undefined> {
  const zones = given.filter(({ ideal }) => isRoundZone(ideal));
  // A plane bounds both its sides, so it cannot stand in for a zone that is wider than the others.
  if (zones.some(({ biasMm }) => biasMm !== 0)) return undefined;
  const cuts = zones.flatMap((zone, memberIndex) => planesOf(zone).map((plane) => ({ plane, memberIndex, index: -1 })));
  for (let round = 0; round < MOST_CUTS; round++) {
    const planes = [...cuts.map(({ plane }) => plane), ...given.slice(zones.length)];
    const model = await loadModel(job, planes, mobility, () => BOTH_LEVELLED, true);
    const proof = await minimax(job, 0, 0, false);
    const fit = await measureMembers(job, carried(given, model.frame, proof.frame), true);
    const radii = fit.measurements!.slice(0, zones.length);
    const levelMm = Math.max(...radii.map(({ peakMm }) => peakMm));
    if (levelMm <= proof.levelMm + AGREEMENT_MM) {
      const contacts = proof.contacts.flatMap(({ memberIndex, index, weight }) => {
        const cut = cuts[memberIndex];
        return cut
          ? [{ memberIndex: cut.memberIndex, index: cut.index < 0 ? index : cut.index, above: true, weight }]
          : [];
      });
      return { ...fit, proof: { levelMm, lowerMm: proof.lowerMm, upperMm: levelMm, contacts } };
    }
    for (const [memberIndex, { peakMm, peakIndex: index }] of radii.entries()) {
      if (peakMm <= proof.levelMm + AGREEMENT_MM) continue;
      const { samples, ideal } = zones[memberIndex];
      const [x, y, z] = toLocal(fit.members[memberIndex].ideal.frame, pointAt(samples, index));
      const outwards = directionToWorld(ideal.frame, [x, y, ideal.shape === Shape.Sphere ? z : 0]);
      cuts.push({
        plane: planeOf({ ...zones[memberIndex], samples: subsetOf(samples, [index]) }, outwards),
        memberIndex,
        index,
      });
    }
  }
  return undefined;
}

export async function leastRoundZone(job: ControllerJob, given: Member[], mobility: Mobility): Promise<Fit> {
  try {
    return await solveLevel(job, given, mobility, (member) => oneSided(member, true, Limit.Level), {
      sensitive: false,
    });
  } catch (error) {
    const fit = isUnsettled(error) ? await byTangentPlanes(job, given, mobility) : undefined;
    if (fit) return fit;
    throw error;
  }
}
