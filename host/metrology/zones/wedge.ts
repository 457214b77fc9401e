// Problem: VA on a wedge: the zones of two flat faces may open or close by any angle, each by half of it.
// Method: the least level is convex in that angle, and a fit's contacts give its slope there. The next angle is where the
// last falling tangent meets the last rising one.
// Cost: some five associations. Should the search stop early, the value is too high and never too low.
import { Shape } from "../../../protocol/operations.js";
import { turnedAbout } from "../../common/geometry/frame.js";
import { areParallel, cross, dot, minus, unit } from "../../common/geometry/vector.js";
import { associate } from "../association/associate.js";
import type { Member } from "../association/ideal.js";
import type { Mobility } from "../association/mobility.js";
import { pointAt } from "../samples/samples.js";
import type { Callout } from "../callouts/callout.js";

const MOST_TRIALS = 40;
const AGREEMENT_MM = 2e-8;
/** A tangent that is nearly level would otherwise fold the wedge over. */
const LONGEST_STEP_RADIANS = 0.1;

interface Trial {
  radians: number;
  levelMm: number;
  slopeMm: number;
}

const isWedge = (members: Member[]): boolean =>
  members.length === 2 &&
  members.every(({ ideal, variation }) => ideal.shape === Shape.Plane && !variation) &&
  !areParallel(members[0].ideal.frame.z, members[1].ideal.frame.z);

/** A wedge's members at the angle that suits their samples best. Any others come back as they are. */
export async function withFreeAngle(
  callout: Callout,
  members: Member[],
  mobility: Mobility,
  datumMembers: Member[],
): Promise<Member[]> {
  const { spec, logbook } = callout;
  if (!spec.angleFree || !isWedge(members) || !(spec.association ?? "C").startsWith("C")) return members;
  callout.take("angleFree");
  logbook.conventions.add("VA: the wedge opens or closes evenly, each face turning about its nominal point.");
  const edge = unit(cross(members[0].ideal.frame.z, members[1].ideal.frame.z));
  const opened = (radians: number): Member[] =>
    members.map(({ ideal, ...member }, i) => ({
      ...member,
      ideal: { ...ideal, frame: turnedAbout(ideal.frame, ideal.frame.origin, edge, i === 0 ? radians : -radians) },
    }));
  const tried = async (radians: number): Promise<Trial> => {
    const faces = opened(radians);
    const { proof } = await associate(logbook.job, [...faces, ...datumMembers], mobility, "C");
    let [slopeMm, total] = [0, 0];
    for (const { memberIndex, index, above, weight } of proof!.contacts.filter((each) => each.memberIndex < 2)) {
      const { samples, ideal } = faces[memberIndex];
      const leverMm = dot(cross(edge, ideal.frame.z), minus(pointAt(samples, index), ideal.frame.origin));
      slopeMm += ((memberIndex === 0) === (above !== ideal.flipped) ? weight : -weight) * leverMm;
      total += weight;
    }
    return { radians, levelMm: proof!.levelMm, slopeMm: slopeMm / total };
  };

  let last = await tried(0);
  let best = last;
  let falling: Trial | undefined;
  let rising: Trial | undefined;
  for (let trials = 1; trials < MOST_TRIALS && best.levelMm > AGREEMENT_MM && last.slopeMm !== 0; trials++) {
    if (last.slopeMm < 0) falling = last;
    else rising = last;
    const step = Math.min(last.levelMm / Math.abs(last.slopeMm), LONGEST_STEP_RADIANS);
    let radians = last.radians - Math.sign(last.slopeMm) * step;
    if (falling && rising) {
      const atFallingMm = rising.levelMm + rising.slopeMm * (falling.radians - rising.radians);
      const way = (falling.levelMm - atFallingMm) / (rising.slopeMm - falling.slopeMm);
      radians = falling.radians + way;
      // Over a wide angle the level is not quite convex, and the tangents may meet outside their bracket.
      if (!(way >= 0 && radians <= rising.radians)) radians = (falling.radians + rising.radians) / 2;
      else if (best.levelMm - (falling.levelMm + falling.slopeMm * way) < AGREEMENT_MM) break;
    }
    last = await tried(radians);
    if (last.levelMm < best.levelMm) best = last;
  }
  return opened(best.radians);
}
