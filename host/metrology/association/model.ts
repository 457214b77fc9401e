// Turns parts into the controller's model, and its answer back into parts.
import { Limit, Shape } from "../../../protocol/operations.js";
import type { Job } from "../../device/controller/job.js";
import {
  type Member,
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
import { type Part, centredOn } from "./ideal.js";
import { FIXED, type Mobility, layOut, liesIn } from "./mobility.js";

export type Limits = NonNullable<Part["limits"]>;
export const UNLIMITED: Limits = { above: Limit.None, below: Limit.None };

/** How many free sizes the controller can fit at once. */
export const MOST_OFFSETS = 8;

export interface LoadedModel {
  parts: Part[];
  runs: Run[];
  frame: Frame;
  leverMm: number;
  hasUnknowns: boolean;
}

export async function loadModel(
  job: Job,
  given: Part[],
  mobility: Mobility,
  limitsOf: (part: Part) => Limits,
  sensitive: boolean,
): Promise<LoadedModel> {
  // A varying zone is anchored at its frame, and so is a cone whose angle changes about a stated diameter.
  const isAnchored = (part: Part): boolean =>
    part.variation !== undefined || (!!mobility.extra && part.offsetIndex === undefined);
  const parts = given.map((part) =>
    isAnchored(part) ? part : { ...part, ideal: centredOn(part.ideal, part.samples) },
  );
  const { frame, freedoms } = layOut(parts, mobility);
  const placed = parts.map((part) => !liesIn(part, frame));
  if (parts.length > 1 || placed[0]) job.requireFull("A zone that is shared, varies, or turns about a distant datum");
  const unusual = parts.find(({ ideal }) => ideal.shape > Shape.Cylinder);
  if (unusual) job.requireFull(`The shape "${Shape[unusual.ideal.shape].toLowerCase()}"`);

  const shapes = [...new Set(parts.flatMap(({ ideal }) => ideal.pieces ?? []))];
  const samples = parts.map((part) => part.samples);
  const { runs, shapeSets } = await holdAll(job, samples, shapes, sensitive);
  const members = parts.map((part, i): Member => {
    const { shape, flipped, sizeMm, extra, pieces } = part.ideal;
    return {
      ...{ run: runs[i], shape, flipped, sizeMm, extra, ...(part.limits ?? limitsOf(part)) },
      offsetIndex: part.offsetIndex,
      biasMm: part.biasMm + part.tipMm,
      nominal: pieces && shapeSets[shapes.indexOf(pieces)],
      placement: placed[i] ? frameToLocal(frame, part.ideal.frame) : undefined,
      variation: part.variation,
    };
  });
  const reaches = samples.map(boundsOf).map(({ centre, radiusMm }) => length(minus(centre, frame.origin)) + radiusMm);
  const leverMm = reaches.reduce((most, reach) => Math.max(most, reach), 1e-3);
  defineModel(job, { frame, freedoms, leverMm, members });
  return {
    parts,
    runs,
    frame,
    leverMm,
    hasUnknowns: freedoms !== 0 || parts.some((part) => part.offsetIndex !== undefined),
  };
}

/** The parts at the pose that the controller reached, each with its offset taken into its bias. */
export function movedParts(model: LoadedModel, pose: Pose, offsetsMm: number[]): Part[] {
  return model.parts.map((part, i) => {
    const { ideal } = part;
    const frame = frameToWorld(pose.frame, frameToLocal(model.frame, ideal.frame));
    const extra = ideal.extra + pose.extraChange * (ideal.shape === Shape.Torus ? model.leverMm : 1);
    return { ...part, ideal: { ...ideal, frame, extra }, biasMm: part.biasMm + offsetsMm[i] };
  });
}

/** Every sample's deviation from its part's reference, or its place along the shape, part after part. */
export async function valuesOf(
  job: Job,
  parts: Part[],
  what: "deviation" | "along",
  reachMm: number,
): Promise<Float64Array> {
  const still = parts.map((part) => ({ ...part, offsetIndex: undefined, limits: undefined }));
  await loadModel(job, still, FIXED, () => UNLIMITED, false);
  const values: Float64Array[] = [];
  for (const [i, { samples }] of parts.entries())
    values.push(await sampleValues(job, i, countOf(samples), what, reachMm));
  return joinSeries(values);
}
