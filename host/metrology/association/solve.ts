// The controller's two solvers and its measurement, applied to parts.
import { Limit, Shape } from "../../../protocol/operations.js";
import type { Job } from "../../device/controller/job.js";
import {
  type Measurement,
  type Pose,
  type Proof,
  leastSquares,
  measure,
  minimax,
} from "../../device/controller/model-operations.js";
import { GaugeError } from "../../common/errors.js";
import { type Part, isRoundZone, referenceOf } from "./ideal.js";
import { FIXED, type Mobility } from "./mobility.js";
import { type Limits, type LoadedModel, UNLIMITED, loadModel, movedParts } from "./model.js";

export interface Solution {
  /** With their references where the association put them. */
  parts: Part[];
  /** The largest and least deviation from those references. */
  peakMm: number;
  valleyMm: number;
  /** Each part's own, unless the solver's level said it all. */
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
export function oneSided({ ideal }: Part, outer: boolean, limit: Limit): Limits {
  return outer !== ideal.flipped ? { above: limit, below: Limit.None } : { above: Limit.None, below: limit };
}

function roamFor({ parts, leverMm }: LoadedModel): number {
  const { shape, sizeMm } = referenceOf(parts[0]);
  if (isRoundZone(parts[0].ideal)) return 0;
  if (parts.length > 1 || shape > Shape.Sphere) return 0.1 * leverMm;
  return shape === Shape.Plane ? 2 * leverMm : ROUND_ROAM * Math.abs(sizeMm);
}

export async function measureAll(job: Job, model: LoadedModel, pose?: Pose): Promise<Solution> {
  const measurements: Measurement[] = [];
  for (let i = 0; i < model.parts.length; i++) measurements.push(await measure(job, i, false));
  const offsetsMm = measurements.map(({ offsetMm }) => offsetMm);
  return {
    parts: pose ? movedParts(model, pose, offsetsMm) : model.parts,
    peakMm: measurements.reduce((peak, { peakMm }) => Math.max(peak, peakMm), -Infinity),
    valleyMm: measurements.reduce((valley, { valleyMm }) => Math.min(valley, valleyMm), Infinity),
    measurements,
  };
}

export async function measureParts(job: Job, parts: Part[], sensitive = false): Promise<Solution> {
  return measureAll(job, await loadModel(job, parts, FIXED, () => UNLIMITED, sensitive));
}

export async function rootMeanSquareMm(job: Job, parts: Part[]): Promise<number> {
  await loadModel(job, parts, FIXED, () => UNLIMITED, false);
  return (await measure(job, 0, true)).rmsMm;
}

/** The least-squares parts alone, without measuring their deviations. */
export async function fitParts(job: Job, parts: Part[], mobility: Mobility, wishes: Wishes = {}): Promise<Part[]> {
  const unlimited = parts.map((part) => ({ ...part, limits: undefined }));
  const model = await loadModel(job, unlimited, mobility, () => UNLIMITED, wishes.sensitive ?? false);
  if (!model.hasUnknowns) return parts;
  const pose = await leastSquares(job, wishes.mustBeDetermined ?? false);
  const shared = parts.every(({ offsetIndex = 0 }) => offsetIndex === 0);
  const offsetsMm = parts.map(({ offsetIndex }) => (offsetIndex === 0 ? pose.firstOffsetMm : 0));
  const moved = shared ? movedParts(model, pose, offsetsMm) : (await measureAll(job, model, pose)).parts;
  return moved.map((part, i) => ({ ...part, limits: parts[i].limits }));
}

export const isUnsettled = (error: unknown): boolean => error instanceof GaugeError && error.code === "not-converged";

/** For trial fits from several starts, some of which are bound to go nowhere. */
export function unlessUnsettled(error: unknown): Part[] {
  if (isUnsettled(error)) return [];
  throw error;
}

interface LevelWishes {
  sensitive: boolean;
  /** About the range of the deviations, where only one side is bounded. */
  formMm?: number;
  mustStay?: boolean;
}

/** Makes the level least. */
export async function solveLevel(
  job: Job,
  parts: Part[],
  mobility: Mobility,
  limitsOf: (part: Part) => Limits,
  { sensitive, formMm = 0, mustStay = false }: LevelWishes,
): Promise<Solution> {
  const model = await loadModel(job, parts, mobility, limitsOf, sensitive);
  const proof = await minimax(job, formMm, roamFor(model), mustStay);
  const [only] = parts;
  // With a free bias, both sides of a lone part touch the level.
  if (parts.length === 1 && only.offsetIndex === 0 && (only.limits ?? limitsOf(only)) === BOTH_LEVELLED) {
    return {
      parts: movedParts(model, proof, [proof.firstOffsetMm]),
      peakMm: proof.levelMm,
      valleyMm: -proof.levelMm,
      proof,
    };
  }
  return { ...(await measureAll(job, model, proof)), proof };
}
