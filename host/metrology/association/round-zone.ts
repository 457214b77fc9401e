// Problem: move cylindrical or spherical zones so that they hold their points at the least diameter.
// Method: the controller's minimax on the distances. A thin zone curves so sharply that this may stall; the zone is then
// replaced by planes that touch it, and one more is added at each worst point until the two agree.
// Cost: one association, or some tens of small ones. It fails rather than stop short of the optimum.
import { Limit, Shape } from "../../../protocol/operations.js";
import type { Job } from "../../device/controller/job.js";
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
import { type Part, idealOf, isRoundZone } from "./ideal.js";
import { type Mobility } from "./mobility.js";
import { UNLIMITED, loadModel } from "./model.js";
import { BOTH_LEVELLED, type Solution, isUnsettled, measureParts, oneSided, solveLevel } from "./solve.js";

const MOST_CUTS = 60;
/** The planes' level and the true radius agree when they are this close. */
const AGREEMENT_MM = 2e-7;

/** The planes through the zone's axis or centre, square to each other. */
function planesOf(part: Part): Part[] {
  const { x, y, z } = part.ideal.frame;
  return (part.ideal.shape === Shape.Sphere ? [x, y, z] : [x, y]).map((normal) => planeOf(part, normal));
}

const planeOf = (part: Part, normal: Vector): Part => ({
  ...part,
  ideal: idealOf(Shape.Plane, frameAlong(part.ideal.frame.origin, normal)),
});

/** Moves parts as the frame `from` moved to `to`. */
const carried = (parts: Part[], from: Frame, to: Frame): Part[] =>
  parts.map((part) => ({
    ...part,
    ideal: { ...part.ideal, frame: frameToWorld(to, frameToLocal(from, part.ideal.frame)) },
  }));

/** A squared distance from an axis or a point is the sum of those from two or three planes through it. */
export async function fitRoundZones(job: Job, parts: Part[], mobility: Mobility): Promise<Solution> {
  const model = await loadModel(job, parts.flatMap(planesOf), mobility, () => UNLIMITED, false);
  const { frame } = model.hasUnknowns ? await leastSquares(job, false) : model;
  return measureParts(job, carried(parts, model.frame, frame));
}

/** `given` may end with the boundaries of datums, which keep their own limits. */
async function byTangentPlanes(job: Job, given: Part[], mobility: Mobility): Promise<Solution | undefined> {
  const zones = given.filter(({ ideal }) => isRoundZone(ideal));
  // A plane bounds both its sides, so it cannot stand in for a zone that is wider than the others.
  if (zones.some(({ biasMm }) => biasMm !== 0)) return undefined;
  const cuts = zones.flatMap((zone, member) => planesOf(zone).map((plane) => ({ plane, member, index: -1 })));
  for (let round = 0; round < MOST_CUTS; round++) {
    const planes = [...cuts.map(({ plane }) => plane), ...given.slice(zones.length)];
    const model = await loadModel(job, planes, mobility, () => BOTH_LEVELLED, true);
    const proof = await minimax(job, 0, 0, false);
    const solution = await measureParts(job, carried(given, model.frame, proof.frame), true);
    const radii = solution.measurements!.slice(0, zones.length);
    const levelMm = Math.max(...radii.map(({ peakMm }) => peakMm));
    if (levelMm <= proof.levelMm + AGREEMENT_MM) {
      const contacts = proof.contacts.flatMap(({ member, index, weight }) => {
        const cut = cuts[member];
        return cut ? [{ member: cut.member, index: cut.index < 0 ? index : cut.index, above: true, weight }] : [];
      });
      return { ...solution, proof: { levelMm, lowerMm: proof.lowerMm, upperMm: levelMm, contacts } };
    }
    for (const [member, { peakMm, peakIndex: index }] of radii.entries()) {
      if (peakMm <= proof.levelMm + AGREEMENT_MM) continue;
      const { samples, ideal } = zones[member];
      const [x, y, z] = toLocal(solution.parts[member].ideal.frame, pointAt(samples, index));
      const outwards = directionToWorld(ideal.frame, [x, y, ideal.shape === Shape.Sphere ? z : 0]);
      cuts.push({ plane: planeOf({ ...zones[member], samples: subsetOf(samples, [index]) }, outwards), member, index });
    }
  }
  return undefined;
}

export async function leastRoundZone(job: Job, given: Part[], mobility: Mobility): Promise<Solution> {
  try {
    return await solveLevel(job, given, mobility, (part) => oneSided(part, true, Limit.Level), { sensitive: false });
  } catch (error) {
    const solution = isUnsettled(error) ? await byTangentPlanes(job, given, mobility) : undefined;
    if (solution) return solution;
    throw error;
  }
}
