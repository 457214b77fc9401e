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
  /** Refuse samples that leave the shape's parameters open. */
  mustBeDetermined?: boolean;
  /** Keep every digit of the samples: the result is a feature's parameters, or hangs on few contacts. */
  sensitive?: boolean;
}

export const BOTH_LEVELLED: Limits = { above: Limit.Level, below: Limit.Level };
/** A rival that lies further off than this share of a round feature's size is another feature. */
const ROUND_ROAM = 0.7;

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

export async function measureAll(job: ControllerJob, model: LoadedModel, pose?: Pose): Promise<Fit> {
  const measurements: Measurement[] = [];
  for (let i = 0; i < model.members.length; i++) measurements.push(await measure(job, i, false));
  const offsetsMm = measurements.map(({ offsetMm }) => offsetMm);
  return {
    members: pose ? movedMembers(model, pose, offsetsMm) : model.members,
    peakMm: measurements.reduce((peak, { peakMm }) => Math.max(peak, peakMm), -Infinity),
    valleyMm: measurements.reduce((valley, { valleyMm }) => Math.min(valley, valleyMm), Infinity),
    measurements,
  };
}

export async function measureMembers(job: ControllerJob, members: Member[], sensitive = false): Promise<Fit> {
  return measureAll(job, await loadModel(job, members, FIXED, () => UNLIMITED, sensitive));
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
  const model = await loadModel(job, unlimited, mobility, () => UNLIMITED, wishes.sensitive ?? false);
  if (!model.hasUnknowns) return members;
  const pose = await leastSquares(job, wishes.mustBeDetermined ?? false);
  const shared = members.every(({ offsetIndex = 0 }) => offsetIndex === 0);
  const offsetsMm = members.map(({ offsetIndex }) => (offsetIndex === 0 ? pose.firstOffsetMm : 0));
  const moved = shared ? movedMembers(model, pose, offsetsMm) : (await measureAll(job, model, pose)).members;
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
export async function solveLevel(
  job: ControllerJob,
  members: Member[],
  mobility: Mobility,
  limitsOf: (member: Member) => Limits,
  { sensitive, formMm = 0, mustStay = false, roamMm }: LevelWishes,
): Promise<Fit> {
  const model = await loadModel(job, members, mobility, limitsOf, sensitive);
  const proof = await minimax(job, formMm, roamMm ?? roamFor(model), mustStay);
  const [only] = members;
  const { above, below } = only.limits ?? limitsOf(only);
  // With a free bias, both sides of a lone member touch the level.
  if (members.length === 1 && only.offsetIndex === 0 && above === Limit.Level && below === Limit.Level) {
    return {
      members: movedMembers(model, proof, [proof.firstOffsetMm]),
      peakMm: proof.levelMm,
      valleyMm: -proof.levelMm,
      proof,
    };
  }
  return { ...(await measureAll(job, model, proof)), proof };
}
