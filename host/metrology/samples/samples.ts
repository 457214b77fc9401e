// One feature's probe data, in the two forms that the controller takes: points, and traces about the spindle.
import type { ControllerJob } from "../../device/controller/job.js";
import type { Run } from "../../device/controller/model-operations.js";
import { type Frame, toLocal } from "../../common/geometry/frame.js";
import { joinSeries, meanOf, middleOf, pick, rangeOf, series, spanOf } from "../../common/geometry/series.js";
import { RADIANS_PER_DEGREE, bearingDegrees } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";

export interface Cloud {
  kind: "cloud";
  x: Float64Array;
  y: Float64Array;
  /** Absent for points in the xy plane. */
  z?: Float64Array;
}

/** Changes one ring's readings on the controller, each time it is sent there. */
export type RingTransform = (job: ControllerJob, run: Run, ring: Trace) => Promise<void>;

export interface Trace {
  kind: "trace";
  /** On a face the level is a radius and the reading a height. Otherwise it is the other way round. */
  onFace: boolean;
  /** Within a ring they rise, by less than a turn in all. */
  angleDeg: Float64Array;
  levelMm: Float64Array;
  readingMm: Float64Array;
  /** The radius at reading 0. */
  zeroMm: number;
  /** Where each ring starts, and the count last. Absent if the samples form no rings. */
  ringStarts?: number[];
  /** Set when the radius is unknown. `zeroMm` is then a stand-in, and levels are stretched by this to match it. */
  stretch?: number;
  transform?: RingTransform;
  /** The working space that the transform takes for each sample of a ring, if that is more than a Gaussian filter's. */
  workBytesPerSample?: number;
}

export type Samples = Cloud | Trace;

export const countOf = (samples: Samples): number => (samples.kind === "cloud" ? samples.x : samples.angleDeg).length;
export const lacksRadius = (samples: Samples): boolean => samples.kind === "trace" && samples.stretch !== undefined;
/** By how much the samples' heights have been stretched to suit a stand-in radius. */
export const stretchOf = (samples: Samples): number => (samples.kind === "trace" && samples.stretch) || 1;

export const isPlanar = (samples: Samples): boolean => samples.kind === "cloud" && !samples.z;

export function pointAt(samples: Samples, index: number): Vector {
  if (samples.kind === "cloud") return [samples.x[index], samples.y[index], samples.z?.[index] ?? 0];
  const reading = samples.zeroMm + samples.readingMm[index];
  const level = samples.levelMm[index] * (samples.stretch ?? 1);
  const [radius, height] = samples.onFace ? [level, reading] : [reading, level];
  const radians = samples.angleDeg[index] * RADIANS_PER_DEGREE;
  return [radius * Math.cos(radians), radius * Math.sin(radians), height];
}

export function cloudOf(count: number, pointOf: (index: number) => Vector, planar = false): Cloud {
  const [x, y, z] = [new Float64Array(count), new Float64Array(count), new Float64Array(count)];
  for (let i = 0; i < count; i++) [x[i], y[i], z[i]] = pointOf(i);
  return planar ? { kind: "cloud", x, y } : { kind: "cloud", x, y, z };
}

export const cloudFrom = (points: Vector[]): Cloud => cloudOf(points.length, (i) => points[i]);

/** A trace's transform must have been applied first. */
export const toCloud = (samples: Samples): Cloud =>
  samples.kind === "cloud" ? samples : cloudOf(countOf(samples), (i) => pointAt(samples, i));

export function joinClouds(clouds: Cloud[]): Cloud {
  const [x, y] = [joinSeries(clouds.map((cloud) => cloud.x)), joinSeries(clouds.map((cloud) => cloud.y))];
  if (clouds.every(isPlanar)) return { kind: "cloud", x, y };
  return { kind: "cloud", x, y, z: joinSeries(clouds.map((cloud) => cloud.z ?? new Float64Array(cloud.x.length))) };
}

/** A trace's subset has no rings, and its transform must have been applied first. */
export function subsetOf<T extends Samples>(samples: T, indices: ArrayLike<number>): T {
  if (samples.kind === "cloud") {
    const { x, y, z } = samples;
    return { ...samples, x: pick(x, indices), y: pick(y, indices), z: z && pick(z, indices) };
  }
  const [angleDeg, levelMm, readingMm] = [samples.angleDeg, samples.levelMm, samples.readingMm].map((column) =>
    pick(column, indices),
  );
  return { ...samples, angleDeg, levelMm, readingMm, ringStarts: undefined };
}

/** Each ring as a trace of its own. */
export function ringsOf(trace: Trace): Trace[] {
  const starts = trace.ringStarts ?? [];
  if (starts.length === 2) return [trace];
  return starts.slice(1).map((end, ring) => ({
    ...trace,
    angleDeg: trace.angleDeg.subarray(starts[ring], end),
    levelMm: trace.levelMm.subarray(starts[ring], end),
    readingMm: trace.readingMm.subarray(starts[ring], end),
    ringStarts: [0, end - starts[ring]],
  }));
}

export function joinRings(rings: Trace[]): Trace {
  if (rings.length === 1) return rings[0];
  const ringStarts = [0];
  for (const ring of rings) ringStarts.push(ringStarts.at(-1)! + countOf(ring));
  return {
    ...rings[0],
    angleDeg: joinSeries(rings.map((ring) => ring.angleDeg)),
    levelMm: joinSeries(rings.map((ring) => ring.levelMm)),
    readingMm: joinSeries(rings.map((ring) => ring.readingMm)),
    ringStarts,
  };
}

export interface Bounds {
  centre: Vector;
  /** The middle of the samples that does not depend on their pose. */
  centroid: Vector;
  radiusMm: number;
}

const knownBounds = new WeakMap<Samples, Bounds>();

/** A sphere that holds the samples. */
export function boundsOf(samples: Samples): Bounds {
  let bounds = knownBounds.get(samples);
  if (!bounds)
    knownBounds.set(samples, (bounds = samples.kind === "cloud" ? cloudBounds(samples) : traceBounds(samples)));
  return bounds;
}

function cloudBounds({ x, y, z }: Cloud): Bounds {
  const ranges = [x, y, z ?? [0]].map(rangeOf);
  const [cx, cy, cz] = ranges.map(({ least, greatest }) => (least + greatest) / 2);
  const [mx, my, mz] = [x, y, z ?? [0]].map(meanOf);
  return {
    centre: [cx, cy, cz],
    centroid: [mx, my, mz],
    radiusMm: Math.hypot(...ranges.map(({ least, greatest }) => greatest - least)) / 2,
  };
}

function traceBounds({ onFace, levelMm, readingMm, zeroMm, stretch = 1 }: Trace): Bounds {
  const [radii, heights] = onFace ? [levelMm, readingMm] : [readingMm, levelMm];
  const radiusMm = Math.hypot(rangeOf(radii).greatest + zeroMm, (spanOf(heights) * stretch) / 2);
  const centre: Vector = [0, 0, middleOf(heights) * stretch];
  return { centre, centroid: centre, radiusMm };
}

/** The samples' coordinates in a frame, with their distance from its axis and their angle about it. */
export class LocalPlaces {
  readonly u: Float64Array;
  readonly v: Float64Array;
  readonly w: Float64Array;

  constructor(samples: Samples, frame: Frame) {
    const local = cloudOf(countOf(samples), (i) => toLocal(frame, pointAt(samples, i)));
    [this.u, this.v, this.w] = [local.x, local.y, local.z!];
  }

  radii(): Float64Array {
    return series(this.u.length, (i) => Math.hypot(this.u[i], this.v[i]));
  }

  angles(): Float64Array {
    return series(this.u.length, (i) => bearingDegrees(this.u[i], this.v[i]));
  }
}
