// Puts boundaries of a fixed size where they are clearest of their surfaces.
import { Limit } from "../../../protocol/operations.js";
import type { ControllerJob } from "../../device/controller/job.js";
import type { Member } from "./ideal.js";
import type { Mobility } from "./mobility.js";
import { UNLIMITED } from "./model.js";
import { type Fit, solveLevel, unlessUnsolved } from "./solve.js";

/** A fit in short steps stays within this share of the smallest boundary's radius from its start. */
const ROAM_SHARE = 0.25;

/** How far each of a fit's first members is crossed by its surface. A clearance is negative. */
export const intrusionsOf = (members: Member[], { measurements }: Fit): number[] =>
  members.map(({ limits }, i) => (limits!.above === Limit.None ? -measurements![i].valleyMm : measurements![i].peakMm));

const freed = (limit: Limit): Limit => (limit === Limit.Zero ? Limit.Level : limit);

/** A boundary that may not be crossed, as one whose clearance is to be made greatest. */
export const levelled = (member: Member): Member => ({
  ...member,
  limits: { above: freed(member.limits!.above), below: freed(member.limits!.below) },
});

/** Each member has limits of its own. No rival is sought, as it would be a boundary that has left its feature. */
export async function clearestFit(job: ControllerJob, members: Member[], mobility: Mobility): Promise<Fit> {
  const solve = (roamMm: number): Promise<Fit> =>
    solveLevel(job, members, mobility, () => UNLIMITED, { sensitive: false, roamMm, mustStay: roamMm > 0 });
  // One long step can carry a boundary into a wall. A model that must stay near its start takes short ones.
  const nearMm = ROAM_SHARE * Math.min(...members.map(({ ideal }) => ideal.sizeMm));
  // Long shifts and turns in alternation would also walk a pivot off the one line that it may slide on.
  const slides = mobility.turns !== undefined && mobility.moves.length === 1;
  const [firstMm, secondMm] = slides ? [nearMm, 0] : [0, nearMm];
  try {
    return await solve(firstMm);
  } catch (error) {
    unlessUnsolved(error);
    const fit = await solve(secondMm).catch(unlessUnsolved);
    if (fit) return fit;
    throw error;
  }
}
