// The associations of ISO 1101 as problems for the controller's two solvers.
import { Limit, Shape } from "../../../protocol/operations.js";
import { scatteredIndices } from "../../common/geometry/series.js";
import type { Association } from "../../common/types/specification.js";
import type { ControllerJob } from "../../device/controller/job.js";
import { unseenDegreesOfRing } from "../samples/rings.js";
import { countOf, subsetOf } from "../samples/samples.js";
import { type Member, isRoundZone } from "./ideal.js";
import type { Mobility } from "./mobility.js";
import { type Limits, UNLIMITED } from "./model.js";
import { fitRoundZones, leastRoundZone } from "./round-zone.js";
import {
  BOTH_LEVELLED,
  type Fit,
  type Wishes,
  fitAndMeasure,
  fitMembers,
  measureMembers,
  oneSided,
  solveLevel,
} from "./solve.js";

// What callers need beside `associate`.
export {
  type Fit,
  fitMembers,
  measureMembers,
  oneSided,
  rootMeanSquareMm,
  solveLevel,
  unlessUnsettled,
} from "./solve.js";

const DENSE_SAMPLES = 256;
const WIDEST_UNSEEN_DEG = 120;
const START_SAMPLES = 2000;

export const isSensitive = (association: Association): boolean => !["C", "CE", "CI", "G"].includes(association);

/** Moves the references out of the material. */
export function raised(fit: Fit, byMm: number): Fit {
  const members = fit.members.map((member) => ({ ...member, biasMm: member.biasMm + byMm }));
  return { members, peakMm: fit.peakMm - byMm, valleyMm: fit.valleyMm - byMm, proof: fit.proof };
}

async function envelope(job: ControllerJob, around: Fit, mobility: Mobility, outer: boolean): Promise<Fit> {
  const { members } = around;
  const sized = members.map((member) => ({ ...member, offsetIndex: undefined }));
  const wishes = { sensitive: true, formMm: around.peakMm - around.valleyMm, mustStay: true };
  const fit = await solveLevel(job, sized, mobility, (member) => oneSided(member, outer, Limit.Level), wishes);
  return raised(fit, outer !== members[0].ideal.flipped ? fit.peakMm : fit.valleyMm);
}

/** Such a ring's minimum zone is as good a start for an envelope as its least-squares circle, at half the cost. */
function isDenseRing([{ samples, ideal, offsetIndex, limits }, ...others]: Member[], { turns }: Mobility): boolean {
  if (others.length > 0 || turns || limits || offsetIndex !== 0 || ideal.shape !== Shape.Cylinder) return false;
  if (samples.kind !== "trace" || samples.ringStarts?.length !== 2) return false;
  return countOf(samples) >= DENSE_SAMPLES && unseenDegreesOfRing(samples) < WIDEST_UNSEEN_DEG;
}

/** A mesh's distances are dear, and a fit that only starts another needs few of them. */
function thinned(member: Member): Member {
  const { samples, ideal } = member;
  if (ideal.shape !== Shape.Mesh || countOf(samples) <= 2 * START_SAMPLES) return member;
  return { ...member, samples: subsetOf(samples, scatteredIndices(countOf(samples), START_SAMPLES)) };
}

export async function associate(
  job: ControllerJob,
  given: Member[],
  mobility: Mobility,
  association: Association,
  wishes: Wishes = {},
): Promise<Fit> {
  const sensitive = wishes.sensitive || isSensitive(association);
  if (isRoundZone(given[0].ideal)) {
    return association === "G" ? fitRoundZones(job, given, mobility) : leastRoundZone(job, given, mobility);
  }
  if ((association === "N" || association === "X") && isDenseRing(given, mobility)) {
    const zone = await solveLevel(job, given, mobility, () => BOTH_LEVELLED, { sensitive });
    return envelope(job, zone, mobility, association === "N");
  }
  if (association === "G" || association === "N" || association === "X") {
    const fit = given.every(({ limits }) => !limits)
      ? await fitAndMeasure(job, given, mobility, UNLIMITED, { ...wishes, sensitive })
      : await measureMembers(job, await fitMembers(job, given, mobility, { ...wishes, sensitive }), sensitive);
    return association === "G" ? fit : envelope(job, fit, mobility, association === "N");
  }
  const fitsFirst = wishes.roughStart || !association.startsWith("C");
  const started = fitsFirst
    ? await fitMembers(job, given.map(thinned), mobility, { ...wishes, sensitive, onlyStarts: true })
    : given;
  const members = started.map((member, i) => ({ ...member, samples: given[i].samples }));
  const outside = association.endsWith("E");
  const withZero = (other: Limit): Limits =>
    outside ? { above: Limit.Zero, below: other } : { above: other, below: Limit.Zero };
  if (association.startsWith("G")) return fitAndMeasure(job, members, mobility, withZero(Limit.None), { sensitive });
  if (association !== "C" && members.some((member) => member.offsetIndex === undefined)) {
    return solveLevel(job, members, mobility, () => withZero(Limit.Level), { sensitive });
  }
  const zone = await solveLevel(job, members, mobility, () => BOTH_LEVELLED, { sensitive });
  return association === "C" ? zone : raised(zone, outside ? zone.peakMm : zone.valleyMm);
}
