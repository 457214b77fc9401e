// Gets samples onto the controller, and changed readings back.
import { SetKind } from "../../../protocol/operations.js";
import type { ControllerJob } from "../../device/controller/job.js";
import type { Run } from "../../device/controller/model-operations.js";
import type { HeldSet } from "../../device/controller/sample-store.js";
import { readRun } from "../../device/controller/trace-operations.js";
import { rangeOf, spanOf } from "../../common/geometry/series.js";
import { evenSpacing } from "./rings.js";
import { type Cloud, type Samples, type Trace, countOf, joinClouds, ringsOf, subsetOf, toCloud } from "./samples.js";

/** Readings that span more would get steps coarser than a quarter of a nanometre, which points can avoid. */
const WIDEST_READINGS_MM = 60;

const slices = new WeakMap<Samples, { whole: Samples; first: number }>();

/** A subset by rising indices. If they leave none out, it is held as a run of the whole, which then is sent only once. */
export function sliceOf(whole: Samples, indices: number[]): Samples {
  const subset = subsetOf(whole, indices);
  if (indices.at(-1)! - indices[0] === indices.length - 1) slices.set(subset, { whole, first: indices[0] });
  return subset;
}

export const wholeOf = (set: HeldSet): Run => ({ set, first: 0, count: set.count });

const addCloud = (job: ControllerJob, { x, y, z }: Cloud, sensitive: boolean): HeldSet =>
  job.store.addPoints(z ? [x, y, z] : [x, y], sensitive);

/** Rings that share their even angles need only their readings and one level each on the wire. */
function sharedAngles(rings: Trace[]): { start: number; spacing: number } | undefined {
  const spacing = rings.length > 0 ? evenSpacing(rings[0]) : undefined;
  const alike = (ring: Trace, i: number): boolean =>
    spanOf(ring.levelMm) === 0 &&
    (i === 0 ||
      (countOf(ring) === countOf(rings[0]) && ring.angleDeg.every((angle, k) => angle === rings[0].angleDeg[k])));
  return spacing !== undefined && rings.every(alike) ? { start: rings[0].angleDeg[0], spacing } : undefined;
}

export async function addTrace(
  job: ControllerJob,
  trace: Trace,
  sensitive: boolean,
  willChange = false,
  spareBytes = 0,
): Promise<HeldSet> {
  const rings = ringsOf(trace);
  const workBytes = trace.transform ? (trace.workBytesPerSample ?? 0) * rangeOf(rings.map(countOf)).greatest : 0;
  const even = sharedAngles(rings);
  const eachLevel = spanOf(trace.levelMm) > 0 ? trace.levelMm : trace.levelMm.subarray(0, 1);
  const levels = even ? new Float64Array(rings.map((ring) => ring.levelMm[0])) : eachLevel;
  const set = job.store.addTrace({
    kind: trace.onFace ? SetKind.AxialTrace : SetKind.RadialTrace,
    abscissa: even ?? trace.angleDeg,
    levelsMm: levels.map((level) => level * (trace.stretch ?? 1)),
    readingsMm: trace.readingMm,
    zeroMm: trace.zeroMm,
    transform: trace.transform,
    willChange,
    sensitive,
    spareBytes: Math.max(spareBytes, workBytes),
  });
  if (!set.onTransformed) return set;
  for (const [i, ring] of rings.entries())
    await trace.transform!(job, { set, first: trace.ringStarts![i], count: countOf(ring) }, ring);
  set.onTransformed();
  return set;
}

export async function holdTrace(job: ControllerJob, trace: Trace): Promise<Run> {
  return wholeOf((await job.store.hold([trace, false], async () => [await addTrace(job, trace, false)]))[0]);
}

/** A trace whose readings may be overwritten, by work that needs `spareBytes`. */
export async function holdToChange(job: ControllerJob, trace: Trace, spareBytes: number): Promise<Run> {
  return wholeOf((await job.store.holdOnce(async () => [await addTrace(job, trace, false, true, spareBytes)]))[0]);
}

export async function holdCloud(job: ControllerJob, cloud: Cloud, sensitive: boolean): Promise<HeldSet> {
  return (await job.store.hold([cloud, sensitive], () => [addCloud(job, cloud, sensitive)]))[0];
}

/** The samples with any transform applied, so that the host may take them apart. */
export async function settled<T extends Samples>(job: ControllerJob, samples: T): Promise<T> {
  if (samples.kind === "cloud" || !samples.transform) return samples;
  return {
    ...samples,
    readingMm: await readRun(job, await holdTrace(job, samples), samples.zeroMm),
    transform: undefined,
  };
}

export const settledCloud = async (job: ControllerJob, samples: Samples): Promise<Cloud> =>
  toCloud(await settled(job, samples));

/** Holds one run for each of `wanted`, and a set for each of `shapes`. Several runs share one set of points. */
export async function holdAll(
  job: ControllerJob,
  wanted: Samples[],
  shapes: Cloud[],
  sensitive: boolean,
): Promise<{ runs: Run[]; shapeSets: HeldSet[] }> {
  const slice = wanted.length === 1 ? slices.get(wanted[0]) : undefined;
  if (slice) {
    const { runs, shapeSets } = await holdAll(job, [slice.whole], shapes, sensitive);
    return { runs: [{ ...runs[0], first: slice.first, count: countOf(wanted[0]) }], shapeSets };
  }
  const all = [...new Set(wanted)];
  const [only] = all;
  const native =
    all.length === 1 && (only.kind === "cloud" || only.stretch || spanOf(only.readingMm) <= WIDEST_READINGS_MM);
  const key = [...all, sensitive, ...shapes];
  const clouds: Cloud[] = [];
  if (!native && !job.store.holds(key)) for (const samples of all) clouds.push(await settledCloud(job, samples));
  const [set, ...shapeSets] = await job.store.hold(key, async () => [
    native && only.kind === "trace"
      ? await addTrace(job, only, sensitive)
      : addCloud(job, native ? toCloud(only) : joinClouds(clouds), sensitive),
    ...shapes.map((shape) => addCloud(job, shape, true)),
  ]);
  let first = 0;
  const runs = all.map((samples) => ({
    set,
    first: (first += countOf(samples)) - countOf(samples),
    count: countOf(samples),
  }));
  const runOf = new Map(all.map((samples, i) => [samples, runs[i]]));
  return { runs: wanted.map((samples) => runOf.get(samples)!), shapeSets };
}
