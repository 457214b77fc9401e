// Turns members into the controller's model, and its answer back into members.
import { Limit, Shape } from "../../../protocol/operations.js";
import type { ControllerJob } from "../../device/controller/job.js";
import {
  type HeldMember,
  type Pose,
  type Run,
  defineModel,
  sampleValues,
} from "../../device/controller/model-operations.js";
import { type Frame, frameToLocal, frameToWorld } from "../../common/geometry/frame.js";
import { joinSeries } from "../../common/geometry/series.js";
import { length, minus } from "../../common/geometry/vector.js";
import { holdAll } from "../samples/hold.js";
import { boundsOf, countOf } from "../samples/samples.js";
import { type Member, centredOn, isPlaneOrCylinder } from "./ideal.js";
import { FIXED, type Mobility, layOut, liesIn } from "./mobility.js";

export type Limits = NonNullable<Member["limits"]>;
export const UNLIMITED: Limits = { above: Limit.None, below: Limit.None };

/** How many free sizes the controller can fit at once. */
export const MOST_OFFSETS = 8;

export interface LoadedModel {
  members: Member[];
  runs: Run[];
  frame: Frame;
  leverMm: number;
  hasUnknowns: boolean;
}

export async function loadModel(
  job: ControllerJob,
  given: Member[],
  mobility: Mobility,
  limitsOf: (member: Member) => Limits,
  sensitive: boolean,
): Promise<LoadedModel> {
  // A varying zone is anchored at its frame, and so is a cone whose angle changes about a stated diameter.
  const isAnchored = (member: Member): boolean =>
    member.variation !== undefined || (!!mobility.extra && member.offsetIndex === undefined);
  const members = given.map((member) =>
    isAnchored(member) ? member : { ...member, ideal: centredOn(member.ideal, member.samples) },
  );
  const { frame, freedoms } = layOut(members, mobility);
  const placed = members.map((member) => !liesIn(member, frame));
  if (members.length > 1 || placed[0]) job.requireFull("A zone that is shared, varies, or turns about a distant datum");
  const unusual = members.find(({ ideal }) => !isPlaneOrCylinder(ideal.shape));
  if (unusual) job.requireFull(`The shape "${Shape[unusual.ideal.shape].toLowerCase()}"`);

  const shapes = [...new Set(members.map(({ ideal }) => ideal.pieces).filter((pieces) => pieces !== undefined))];
  const samples = members.map((member) => member.samples);
  const { runs, shapeSets } = await holdAll(job, samples, shapes, sensitive);
  const held = members.map((member, i): HeldMember => {
    const { shape, flipped, sizeMm, extra, pieces } = member.ideal;
    const { above, below } = member.limits ?? limitsOf(member);
    return {
      run: runs[i],
      shape,
      flipped,
      sizeMm,
      extra,
      above,
      below,
      offsetIndex: member.offsetIndex,
      biasMm: member.biasMm + member.tipMm,
      nominal: pieces && shapeSets[shapes.indexOf(pieces)],
      placement: placed[i] ? frameToLocal(frame, member.ideal.frame) : undefined,
      variation: member.variation,
    };
  });
  const reaches = samples.map(boundsOf).map(({ centre, radiusMm }) => length(minus(centre, frame.origin)) + radiusMm);
  const leverMm = reaches.reduce((most, reach) => Math.max(most, reach), 1e-3);
  defineModel(job, { frame, freedoms, leverMm, members: held });
  return {
    members,
    runs,
    frame,
    leverMm,
    hasUnknowns: freedoms !== 0 || members.some((member) => member.offsetIndex !== undefined),
  };
}

/** The members at the pose that the controller reached, each with its offset taken into its bias. */
export function movedMembers(model: LoadedModel, pose: Pose, offsetsMm: number[]): Member[] {
  return model.members.map((member, i) => {
    const { ideal } = member;
    const frame = frameToWorld(pose.frame, frameToLocal(model.frame, ideal.frame));
    const extra = ideal.extra + pose.extraChange * (ideal.shape === Shape.Torus ? model.leverMm : 1);
    return { ...member, ideal: { ...ideal, frame, extra }, biasMm: member.biasMm + offsetsMm[i] };
  });
}

/** Every sample's deviation from its member's reference, or its place along the shape, member after member. */
export async function valuesOf(
  job: ControllerJob,
  members: Member[],
  what: "deviation" | "along",
  reachMm: number,
): Promise<Float64Array> {
  const still = members.map((member) => ({ ...member, offsetIndex: undefined, limits: undefined }));
  await loadModel(job, still, FIXED, () => UNLIMITED, false);
  const values: Float64Array[] = [];
  for (const [i, { samples }] of members.entries())
    values.push(await sampleValues(job, i, countOf(samples), what, reachMm));
  return joinSeries(values);
}
