// The associations of ISO 1101 as problems for the controller's two solvers.
import { Limit, Shape } from "../../protocol/operations.js";
import type { Job } from "../controller/job.js";
import {
  type Measurement,
  type Pose,
  type Proof,
  leastSquares,
  measure,
  minimax,
} from "../controller/model-operations.js";
import { frameAlong, frameToLocal, frameToWorld } from "../geometry/frame.js";
import { GaugeError } from "../model/errors.js";
import type { Association } from "../model/specification.js";
import { type Part, idealOf, isRoundZone, referenceOf } from "./ideal.js";
import { type Limits, type LoadedModel, UNLIMITED, loadModel, movedParts } from "./model.js";
import { FIXED, type Mobility } from "./mobility.js";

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

const BOTH_LEVELLED: Limits = { above: Limit.Level, below: Limit.Level };
/** A rival that lies further off than this share of a round feature's size is another feature. */
const ROUND_ROAM = 0.7;

/** Bounds the side away from the shape's centre, or the side towards it. */
export function oneSided({ ideal }: Part, outer: boolean, limit: Limit): Limits {
  return outer !== ideal.flipped ? { above: limit, below: Limit.None } : { above: Limit.None, below: limit };
}

export const isSensitive = (association: Association): boolean => !["C", "CE", "CI", "G"].includes(association);

function roamFor({ parts, leverMm }: LoadedModel): number {
  const { shape, sizeMm } = referenceOf(parts[0]);
  if (isRoundZone(parts[0].ideal)) return 0;
  if (parts.length > 1 || shape > Shape.Sphere) return 0.1 * leverMm;
  return shape === Shape.Plane ? 2 * leverMm : ROUND_ROAM * Math.abs(sizeMm);
}

async function measureAll(job: Job, model: LoadedModel, pose?: Pose): Promise<Solution> {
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

/** For trial fits from several starts, some of which are bound to go nowhere. */
export function unlessUnsettled(error: unknown): Part[] {
  if (error instanceof GaugeError && error.code === "not-converged") return [];
  throw error;
}

/** A squared distance from an axis or a point is the sum of those from two or three planes through it. */
async function fitRoundZones(job: Job, parts: Part[], mobility: Mobility): Promise<Solution> {
  const planes = parts.flatMap((part) => {
    const { origin, x, y, z } = part.ideal.frame;
    const normals = part.ideal.shape === Shape.Sphere ? [x, y, z] : [x, y];
    return normals.map((normal) => ({ ...part, ideal: idealOf(Shape.Plane, frameAlong(origin, normal)) }));
  });
  const model = await loadModel(job, planes, mobility, () => UNLIMITED, false);
  const { frame } = model.hasUnknowns ? await leastSquares(job, false) : model;
  const move = ({ ideal }: Part): Part["ideal"] => ({
    ...ideal,
    frame: frameToWorld(frame, frameToLocal(model.frame, ideal.frame)),
  });
  return measureParts(
    job,
    parts.map((part) => ({ ...part, ideal: move(part) })),
  );
}

export interface LevelWishes {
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
    if (association === "G") return fitRoundZones(job, given, mobility);
    return solveLevel(job, given, mobility, (part) => oneSided(part, true, Limit.Level), { sensitive });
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
