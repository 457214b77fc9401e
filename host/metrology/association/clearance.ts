// Puts boundaries of a fixed size where they are clearest of their surfaces.
import { Limit } from "../../../protocol/operations.js";
import type { ControllerJob } from "../../device/controller/job.js";
import type { Member } from "./ideal.js";
import type { Mobility } from "./mobility.js";
import { UNLIMITED } from "./model.js";
import { type Fit, solveLevel, unlessUnsolved } from "./solve.js";

/** A second try stays within this share of the smallest boundary's radius from its start. */
const ROAM_SHARE = 0.25;

/** How far each of a fit's first members is crossed by its surface. A clearance is negative. */
export const intrusionsOf = (members: Member[], { measurements }: Fit): number[] =>
  members.map(({ limits }, i) => (limits!.above === Limit.None ? -measurements![i].valleyMm : measurements![i].peakMm));

/** Each member has limits of its own. */
export async function clearestFit(job: ControllerJob, members: Member[], mobility: Mobility): Promise<Fit> {
  const solve = (roamMm: number): Promise<Fit> =>
    solveLevel(job, members, mobility, () => UNLIMITED, { sensitive: false, roamMm, mustStay: roamMm > 0 });
  try {
    // A distant rival would be a boundary that has left its feature.
    return await solve(0);
  } catch (error) {
    unlessUnsolved(error);
    // One long step can carry a boundary into a wall. A model that must stay near its start takes short ones.
    const near = await solve(ROAM_SHARE * Math.min(...members.map(({ ideal }) => ideal.sizeMm))).catch(unlessUnsolved);
    if (near) return near;
    throw error;
  }
}
