// The controller's two solvers and its measurement, applied to members.
import { Limit, Shape } from "../../../protocol/operations.js";
import type { ControllerJob } from "../../device/controller/job.js";
import {
  type Measurement,
  type Pose,
  type Proof,
  leastSquares,
  measure,
  minimax,
} from "../../device/controller/model-operations.js";
import { inOrder } from "../../device/controller/strands.js";
import { GaugeError } from "../../common/errors.js";
import { type Member, isPlaneOrCylinder, isRoundZone, referenceOf } from "./ideal.js";
import { FIXED, type Mobility } from "./mobility.js";
import { type Limits, type LoadedModel, UNLIMITED, loadModel, movedMembers } from "./model.js";

export interface Fit {
  /** With their references where the association put them. */
  members: Member[];
  /** The largest and least deviation from those references. */
  peakMm: number;
  valleyMm: number;
  /** Each member's own, unless the solver's level said it all. */
  measurements?: Measurement[];
  proof?: Proof;
}

export interface Wishes {
  /** The start is only a guess, so a least-squares fit goes first. */
  roughStart?: boolean;
  /** The fit only starts another, so one to a mesh need not settle. */
  onlyStarts?: boolean;
  /** Refuse samples that leave the shape's parameters open. */
  mustBeDetermined?: boolean;
  /** Keep every digit of the samples: the result is a feature's parameters, or hangs on few contacts. */
  sensitive?: boolean;
}

export const BOTH_LEVELLED: Limits = { above: Limit.Level, below: Limit.Level };
/** A rival that lies further off than this share of a round feature's size is another feature. */
const ROUND_ROAM = 0.7;
const ROUGH_GAIN_SHARE = 1e-3;

/** Bounds the side away from the shape's centre, or the side towards it. */
export function oneSided({ ideal }: Member, outer: boolean, limit: Limit): Limits {
  return outer !== ideal.flipped ? { above: limit, below: Limit.None } : { above: Limit.None, below: limit };
}

function roamFor({ members, leverMm }: LoadedModel): number {
  const { shape, sizeMm } = referenceOf(members[0]);
  if (isRoundZone(members[0].ideal)) return 0;
  if (members.length > 1 || !(isPlaneOrCylinder(shape) || shape === Shape.Sphere)) return 0.1 * leverMm;
  return shape === Shape.Plane ? 2 * leverMm : ROUND_ROAM * Math.abs(sizeMm);
}

/** Measures each member where `association`, which has just been asked for, leaves it. */
async function measureAll(job: ControllerJob, model: LoadedModel, association?: Promise<Pose>): Promise<Fit> {
  const [pose, ...measurements] = await inOrder([association, ...model.members.map((_, i) => measure(job, i, false))]);
  const offsetsMm = measurements.map(({ offsetMm }) => offsetMm);
  return {
    members: pose ? movedMembers(model, pose, offsetsMm) : model.members,
    peakMm: measurements.reduce((peak, { peakMm }) => Math.max(peak, peakMm), -Infinity),
    valleyMm: measurements.reduce((valley, { valleyMm }) => Math.min(valley, valleyMm), Infinity),
    measurements,
  };
}

export function measureMembers(job: ControllerJob, members: Member[], sensitive = false): Promise<Fit> {
  return job.batch(
    () => loadModel(job, members, FIXED, () => UNLIMITED, sensitive),
    (model) => measureAll(job, model),
  );
}

/** Least squares within the limits, and the deviations from it. */
export function fitAndMeasure(
  job: ControllerJob,
  members: Member[],
  mobility: Mobility,
  limits: Limits,
  { sensitive = false, mustBeDetermined = false }: Wishes = {},
): Promise<Fit> {
  return job.batch(
    () => loadModel(job, members, mobility, () => limits, sensitive),
    (model) => measureAll(job, model, model.hasUnknowns ? leastSquares(job, mustBeDetermined) : undefined),
  );
}

export async function rootMeanSquareMm(job: ControllerJob, members: Member[]): Promise<number> {
  await loadModel(job, members, FIXED, () => UNLIMITED, false);
  return (await measure(job, 0, true)).rmsMm;
}

/** The least-squares members alone, without measuring their deviations. */
export async function fitMembers(
  job: ControllerJob,
  members: Member[],
  mobility: Mobility,
  wishes: Wishes = {},
): Promise<Member[]> {
  const unlimited = members.map((member) => ({ ...member, limits: undefined }));
  const shared = members.every(({ offsetIndex = 0 }) => offsetIndex === 0);
  const moved = await job.batch(
    () => loadModel(job, unlimited, mobility, () => UNLIMITED, wishes.sensitive ?? false),
    async (model) => {
      if (!model.hasUnknowns) return members;
      const isRough = wishes.onlyStarts && members.some(({ ideal }) => ideal.shape === Shape.Mesh);
      const association = leastSquares(job, wishes.mustBeDetermined ?? false, isRough ? ROUGH_GAIN_SHARE : 0);
      if (!shared) return (await measureAll(job, model, association)).members;
      const pose = await association;
      const offsetsMm = members.map(({ offsetIndex }) => (offsetIndex === 0 ? pose.firstOffsetMm : 0));
      return movedMembers(model, pose, offsetsMm);
    },
  );
  return moved.map((member, i) => ({ ...member, limits: members[i].limits }));
}

export const isUnsettled = (error: unknown): boolean => error instanceof GaugeError && error.code === "not-converged";

/** For trial fits from several starts, some of which are bound to go nowhere. */
export function unlessUnsettled(error: unknown): Member[] {
  if (isUnsettled(error)) return [];
  throw error;
}

/** For a fit that has another to fall back on. */
export function unlessUnsolved(error: unknown): undefined {
  if (error instanceof GaugeError && ["not-converged", "degenerate"].includes(error.code)) return undefined;
  throw error;
}

interface LevelWishes {
  sensitive: boolean;
  /** About the range of the deviations, where only one side is bounded. */
  formMm?: number;
  mustStay?: boolean;
  /** How far off to look for rivals, in place of what suits the shape. */
  roamMm?: number;
}

/** Makes the level least. */
export function solveLevel(
  job: ControllerJob,
  members: Member[],
  mobility: Mobility,
  limitsOf: (member: Member) => Limits,
  { sensitive, formMm = 0, mustStay = false, roamMm }: LevelWishes,
): Promise<Fit> {
  const [only] = members;
  const { above, below } = only.limits ?? limitsOf(only);
  // With a free bias, both sides of a lone member touch the level.
  const touches = members.length === 1 && only.offsetIndex === 0 && above === Limit.Level && below === Limit.Level;
  return job.batch(
    () => loadModel(job, members, mobility, limitsOf, sensitive),
    async (model) => {
      const association = minimax(job, formMm, roamMm ?? roamFor(model), mustStay);
      if (!touches) return { ...(await measureAll(job, model, association)), proof: await association };
      const proof = await association;
      const { levelMm, firstOffsetMm } = proof;
      return { members: movedMembers(model, proof, [firstOffsetMm]), peakMm: levelMm, valleyMm: -levelMm, proof };
    },
  );
}
