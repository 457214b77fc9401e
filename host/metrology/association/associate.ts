// The associations of ISO 1101 as problems for the controller's two solvers.
import { Limit } from "../../../protocol/operations.js";
import type { Job } from "../../device/controller/job.js";
import { leastSquares } from "../../device/controller/model-operations.js";
import type { Association } from "../../common/types/specification.js";
import { type Part, isRoundZone } from "./ideal.js";
import { type Mobility } from "./mobility.js";
import { type Limits, loadModel } from "./model.js";
import { fitRoundZones, leastRoundZone } from "./round-zone.js";
import {
  BOTH_LEVELLED,
  type Solution,
  type Wishes,
  fitParts,
  measureAll,
  measureParts,
  oneSided,
  solveLevel,
} from "./solve.js";

// What callers need beside `associate`.
export {
  type Solution,
  fitParts,
  measureParts,
  oneSided,
  rootMeanSquareMm,
  solveLevel,
  unlessUnsettled,
} from "./solve.js";

export const isSensitive = (association: Association): boolean => !["C", "CE", "CI", "G"].includes(association);

/** Moves the references out of the material. */
function raised(solution: Solution, byMm: number): Solution {
  const parts = solution.parts.map((part) => ({ ...part, biasMm: part.biasMm + byMm }));
  return { parts, peakMm: solution.peakMm - byMm, valleyMm: solution.valleyMm - byMm, proof: solution.proof };
}

async function envelope(job: Job, parts: Part[], mobility: Mobility, outer: boolean): Promise<Solution> {
  const around = await measureParts(job, parts, true);
  const sized = parts.map((part) => ({ ...part, offsetIndex: undefined }));
  const wishes = { sensitive: true, formMm: around.peakMm - around.valleyMm, mustStay: true };
  const solution = await solveLevel(job, sized, mobility, (part) => oneSided(part, outer, Limit.Level), wishes);
  return raised(solution, outer !== parts[0].ideal.flipped ? solution.peakMm : solution.valleyMm);
}

export async function associate(
  job: Job,
  given: Part[],
  mobility: Mobility,
  association: Association,
  wishes: Wishes = {},
): Promise<Solution> {
  const sensitive = wishes.sensitive || isSensitive(association);
  if (isRoundZone(given[0].ideal)) {
    return association === "G" ? fitRoundZones(job, given, mobility) : leastRoundZone(job, given, mobility);
  }
  const fitsFirst = wishes.roughStart || !association.startsWith("C");
  const parts = fitsFirst ? await fitParts(job, given, mobility, { ...wishes, sensitive }) : given;
  if (association === "G") return measureParts(job, parts, sensitive);
  if (association === "N" || association === "X") return envelope(job, parts, mobility, association === "N");
  const outside = association.endsWith("E");
  const withZero = (other: Limit): Limits =>
    outside ? { above: Limit.Zero, below: other } : { above: other, below: Limit.Zero };
  if (association.startsWith("G")) {
    const model = await loadModel(job, parts, mobility, () => withZero(Limit.None), sensitive);
    return measureAll(job, model, await leastSquares(job, false));
  }
  if (association !== "C" && parts.some((part) => part.offsetIndex === undefined)) {
    return solveLevel(job, parts, mobility, () => withZero(Limit.Level), { sensitive });
  }
  const zone = await solveLevel(job, parts, mobility, () => BOTH_LEVELLED, { sensitive });
  return association === "C" ? zone : raised(zone, outside ? zone.peakMm : zone.valleyMm);
}
