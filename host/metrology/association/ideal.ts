// Ideal shapes in the gauge's frame, and the members of an association that pair them with samples.
import { type Limit, Shape } from "../../../protocol/operations.js";
import type { Variation } from "../../device/controller/model-operations.js";
import { type Frame, shifted, toLocal } from "../../common/geometry/frame.js";
import { RADIANS_PER_DEGREE, across, dot, minus, unit } from "../../common/geometry/vector.js";
import type { FeatureType } from "../../common/types/plan.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { IdealFeature } from "../../common/types/results.js";
import { type Cloud, type Samples, boundsOf } from "../samples/samples.js";

export interface Ideal {
  shape: Shape;
  frame: Frame;
  sizeMm: number;
  extra: number;
  /** The material lies outside the shape, or above a plane. */
  flipped: boolean;
  /** An outline's or a mesh's pieces, in `frame`. */
  pieces?: Cloud;
}

export interface Member {
  samples: Samples;
  ideal: Ideal;
  /** How far out of the material the reference lies from `ideal`. */
  biasMm: number;
  /** How far out of the material the samples lie from the surface. */
  tipMm: number;
  /** Members with the same index share a free bias. */
  offsetIndex?: number;
  variation?: Variation;
  /** In place of the association's own. */
  limits?: { above: Limit; below: Limit };
}

export function idealOf(shape: Shape, frame: Frame, sizeMm = 0, extra = 0, flipped = false): Ideal {
  return { shape, frame, sizeMm, extra, flipped };
}

export function memberOf(samples: Samples, ideal: Ideal, more: Partial<Member> = {}): Member {
  return { samples, ideal, biasMm: 0, tipMm: 0, ...more };
}

/** The core build has these two, and a trace's readings are deviations from one of them. */
export const isPlaneOrCylinder = (shape: Shape): boolean => shape === Shape.Plane || shape === Shape.Cylinder;

/** An outline or a mesh, which has pieces in place of a size and an axis. */
export const hasPieces = (shape: Shape): boolean => shape === Shape.Outline || shape === Shape.Mesh;

/** A cylinder or a sphere of no size: deviations are distances from an axis or a point. */
export const isRoundZone = ({ shape, sizeMm }: Ideal): boolean =>
  sizeMm === 0 && (shape === Shape.Cylinder || shape === Shape.Sphere);

/** The member's reference as a shape of its own. */
export function referenceOf({ ideal, biasMm }: Member): Ideal {
  const growthMm = ideal.flipped ? -biasMm : biasMm;
  if (ideal.shape === Shape.Plane) return { ...ideal, frame: shifted(ideal.frame, ideal.frame.z, growthMm) };
  return { ...ideal, sizeMm: ideal.sizeMm + growthMm * (ideal.shape === Shape.Cone ? Math.hypot(1, ideal.extra) : 1) };
}

/** A point's height over a plane, or its distance from a shape's median plane, axis or centre. */
export function fromMiddleMm({ shape, frame }: Ideal, point: Vector): number {
  const [x, y, z] = toLocal(frame, point);
  if (shape === Shape.Plane) return z;
  return shape === Shape.Slab ? Math.abs(z) : Math.hypot(x, y, shape === Shape.Sphere ? z : 0);
}

/** The same shape, with its frame slid to the samples, so that its turns and moves are nearly independent. */
export function centredOn(ideal: Ideal, samples: Samples): Ideal {
  const { shape, frame } = ideal;
  const { centre, centroid } = boundsOf(samples);
  if (shape === Shape.Plane || shape === Shape.Slab) {
    return { ...ideal, frame: shifted(frame, across(minus(centre, frame.origin), frame.z)) };
  }
  if (shape !== Shape.Cylinder && shape !== Shape.Cone) return ideal;
  const alongMm = toLocal(frame, centroid)[2];
  const sizeMm = shape === Shape.Cone ? ideal.sizeMm + ideal.extra * alongMm : ideal.sizeMm;
  return { ...ideal, sizeMm, frame: shifted(frame, frame.z, alongMm) };
}

/** The way that a plane's first coordinate runs: along a frame's x, or along its y if the plane faces x. */
export const firstAxisOn = ({ x, y }: Frame, normal: Vector): Vector => (Math.abs(dot(x, normal)) > 0.9 ? y : x);

/** How results describe a shape. `stretch` is a trace's, where the radius is unknown. */
export function describeIdeal(
  type: FeatureType,
  { shape, frame, sizeMm, extra }: Ideal,
  stretch?: number,
): IdealFeature {
  const direction: Vector = type === "line" && shape === Shape.Plane ? frame.x : frame.z;
  if (stretch !== undefined) {
    const [x, y, z] = frame.origin;
    return { type, point: [x, y, z / stretch], direction: unit([direction[0], direction[1], direction[2] / stretch]) };
  }
  const feature: IdealFeature = { type, point: frame.origin, direction };
  if (shape === Shape.Slab) return { ...feature, width: 2 * sizeMm };
  if (shape === Shape.Torus) return { ...feature, diameter: 2 * extra, tubeDiameter: 2 * sizeMm };
  if (shape === Shape.Plane || hasPieces(shape) || sizeMm === 0) return feature;
  const angle = (2 * Math.atan(extra)) / RADIANS_PER_DEGREE;
  return { ...feature, diameter: 2 * sizeMm, ...(type === "cone" && { angle }) };
}
