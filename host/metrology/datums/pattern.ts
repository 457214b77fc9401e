// A common datum of holes or pins side by side. An error in their spacing puts each shape off centre, where it would
// slip between touch points, so they are associated to the surfaces that the points stand for.
import { across, length, minus } from "../../common/geometry/vector.js";
import { fitMembers } from "../association/associate.js";
import type { Member } from "../association/ideal.js";
import type { Mobility } from "../association/mobility.js";
import type { Feature } from "../features/feature.js";
import { filledSurface } from "../features/filled-surface.js";
import type { Logbook } from "../features/logbook.js";

const COAXIAL_MM = 1e-3;

/** Any other datum's members come back as they are. */
export async function withPatternFilled(
  logbook: Logbook,
  features: Feature[],
  members: Member[],
  mobility: Mobility,
): Promise<Member[]> {
  const isRound = features.map(({ type }) => type === "cylinder" || type === "circle");
  const frames = members.filter((_, i) => isRound[i]).map(({ ideal }) => ideal.frame);
  if (frames.every(({ origin }) => length(across(minus(origin, frames[0].origin), frames[0].z)) < COAXIAL_MM))
    return members;
  const filled: Member[] = [];
  // The least-squares place shows on which side each shape comes closest.
  for (const [i, member] of (await fitMembers(logbook.job, members, mobility)).entries()) {
    const samples = isRound[i] ? await filledSurface(logbook, features[i], member.ideal.frame) : member.samples;
    filled.push({ ...member, samples });
  }
  return filled;
}
