// The associations of ISO 1101 as problems for the controller's two solvers.
import { Limit } from "../../../protocol/operations.js";
import type { ControllerJob } from "../../device/controller/job.js";
import { leastSquares } from "../../device/controller/model-operations.js";
import type { Association } from "../../common/types/specification.js";
import { type Member, isRoundZone } from "./ideal.js";
import type { Mobility } from "./mobility.js";
import { type Limits, loadModel } from "./model.js";
import { fitRoundZones, leastRoundZone } from "./round-zone.js";
import {
  BOTH_LEVELLED,
  type Fit,
  type Wishes,
  fitMembers,
  measureAll,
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

export const isSensitive = (association: Association): boolean => !["C", "CE", "CI", "G"].includes(association);

/** Moves the references out of the material. */
export function raised(fit: Fit, byMm: number): Fit {
  const members = fit.members.map((member) => ({ ...member, biasMm: member.biasMm + byMm }));
  return { members, peakMm: fit.peakMm - byMm, valleyMm: fit.valleyMm - byMm, proof: fit.proof };
}

async function envelope(job: ControllerJob, members: Member[], mobility: Mobility, outer: boolean): Promise<Fit> {
  const around = await measureMembers(job, members, true);
  const sized = members.map((member) => ({ ...member, offsetIndex: undefined }));
  const wishes = { sensitive: true, formMm: around.peakMm - around.valleyMm, mustStay: true };
  const fit = await solveLevel(job, sized, mobility, (member) => oneSided(member, outer, Limit.Level), wishes);
  return raised(fit, outer !== members[0].ideal.flipped ? fit.peakMm : fit.valleyMm);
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
  const fitsFirst = wishes.roughStart || !association.startsWith("C");
  const members = fitsFirst ? await fitMembers(job, given, mobility, { ...wishes, sensitive }) : given;
  if (association === "G") return measureMembers(job, members, sensitive);
  if (association === "N" || association === "X") return envelope(job, members, mobility, association === "N");
  const outside = association.endsWith("E");
  const withZero = (other: Limit): Limits =>
    outside ? { above: Limit.Zero, below: other } : { above: other, below: Limit.Zero };
  if (association.startsWith("G")) {
    const model = await loadModel(job, members, mobility, () => withZero(Limit.None), sensitive);
    return measureAll(job, model, await leastSquares(job, false));
  }
  if (association !== "C" && members.some((member) => member.offsetIndex === undefined)) {
    return solveLevel(job, members, mobility, () => withZero(Limit.Level), { sensitive });
  }
  const zone = await solveLevel(job, members, mobility, () => BOTH_LEVELLED, { sensitive });
  return association === "C" ? zone : raised(zone, outside ? zone.peakMm : zone.valleyMm);
}
