// Problem: an oriented zone under a datum with Ⓜ or Ⓛ turns with the datum's boundary, but shifts by itself. The
// controller moves all of a model's members as one.
// Method: orientation does not depend on place, so the feature is carried into the middle of its datum, where a turn needs
// no shift. Both are turned as one; then each is centred by itself; and so on until the level stops falling.
// Cost: three associations a round, and mostly two rounds. Every pose is one that the datum allows, so an early stop
// leaves the value too high and never too low.
import { shifted } from "../../common/geometry/frame.js";
import { mean, minus, plus, scaled } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { ControllerJob } from "../../device/controller/job.js";
import { associate } from "../association/associate.js";
import { clearestFit, levelled } from "../association/clearance.js";
import type { Member } from "../association/ideal.js";
import { type Mobility, SHIFTING } from "../association/mobility.js";
import type { Fit } from "../association/solve.js";
import { settledCloud } from "../samples/hold.js";
import { boundsOf, cloudOf, countOf, isPlanar, pointAt } from "../samples/samples.js";

const MOST_ROUNDS = 12;
const SETTLED_MM = 1e-7;

const middleOf = (members: Member[]): Vector => mean(members.map(({ samples }) => boundsOf(samples).centre));

const carried = (members: Member[], by: Vector): Member[] =>
  members.map(({ ideal, ...member }) => ({ ...member, ideal: { ...ideal, frame: shifted(ideal.frame, by) } }));

/** The zones or boundaries of the features, and the datums' boundaries, where the level is least. */
export async function tiltedTogether(
  job: ControllerJob,
  given: Member[],
  givenDatums: Member[],
  mobility: Mobility,
): Promise<[Member[], Member[]]> {
  const areBoundaries = given.every(({ limits, ideal }) => limits && ideal.sizeMm > 0);
  const fitted = (members: Member[], freedoms: Mobility): Promise<Fit> =>
    areBoundaries ? clearestFit(job, members, freedoms) : associate(job, members, freedoms, "C");
  const way = minus(middleOf(givenDatums), middleOf(given));
  let own = carried(given, way);
  for (const member of own) {
    const cloud = await settledCloud(job, member.samples);
    member.samples = cloudOf(countOf(cloud), (i) => plus(pointAt(cloud, i), way), isPlanar(cloud) && way[2] === 0);
  }
  let datums = givenDatums;
  for (let round = 0, levelMm = Infinity; ; round++) {
    const centred = await fitted(own, SHIFTING);
    own = centred.members;
    const clear = await clearestFit(job, datums.map(levelled), { ...mobility, turns: undefined });
    datums = clear.members.map((member, i) => ({ ...member, limits: givenDatums[i].limits }));
    if (!mobility.turns || round === MOST_ROUNDS || centred.proof!.levelMm > levelMm - SETTLED_MM) break;
    levelMm = centred.proof!.levelMm;
    const { members } = await fitted([...own, ...datums], mobility);
    [own, datums] = [members.slice(0, own.length), members.slice(own.length)];
  }
  return [carried(own, scaled(way, -1)).map((member, i) => ({ ...member, samples: given[i].samples })), datums];
}
