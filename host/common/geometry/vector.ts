import type { Vector } from "../types/probe-data.js";

export const ZERO: Vector = [0, 0, 0];
export const X_AXIS: Vector = [1, 0, 0];
export const Y_AXIS: Vector = [0, 1, 0];
export const Z_AXIS: Vector = [0, 0, 1];
export const RADIANS_PER_DEGREE = Math.PI / 180;

/** Directions from a drawing are exact but for their printed digits. */
const ALIGNED_RADIANS = 1e-5;

export const plus = (a: Vector, b: Vector, factor = 1): Vector => [
  a[0] + b[0] * factor,
  a[1] + b[1] * factor,
  a[2] + b[2] * factor,
];
export const minus = (a: Vector, b: Vector): Vector => plus(a, b, -1);
export const scaled = (a: Vector, factor: number): Vector => plus(ZERO, a, factor);
export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const length = (a: Vector): number => Math.sqrt(dot(a, a));
export const unit = (a: Vector): Vector => scaled(a, 1 / length(a));
export const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** The component of `a` square to a unit vector. */
export const across = (a: Vector, axis: Vector): Vector => plus(a, axis, -dot(a, axis));
/** `a` or its opposite, whichever agrees with `reference`. */
export const facing = (a: Vector, reference: Vector): Vector => (dot(a, reference) < 0 ? scaled(a, -1) : a);
export const areParallel = (a: Vector, b: Vector): boolean => length(cross(a, b)) < ALIGNED_RADIANS;
export const areSquare = (a: Vector, b: Vector): boolean => Math.abs(dot(a, b)) < ALIGNED_RADIANS;
export const mean = (vectors: Vector[]): Vector =>
  vectors.reduce((sum, vector) => plus(sum, vector, 1 / vectors.length), ZERO);

/** Anticlockwise about a unit axis. */
export function turned(a: Vector, axis: Vector, radians: number): Vector {
  return plus(plus(a, across(a, axis), Math.cos(radians) - 1), cross(axis, a), Math.sin(radians));
}

/** From 0 up to but not including 360. */
export function wrapDegrees(degrees: number): number {
  if (degrees >= 0 && degrees < 360) return degrees;
  const wrapped = degrees - 360 * Math.floor(degrees / 360);
  return wrapped < 360 ? wrapped : 0;
}

/** The shorter way round from one angle to another, from −180 to 180. */
export const stepDegrees = (from: number, to: number): number => wrapDegrees(to - from + 180) - 180;
export const bearingDegrees = (x: number, y: number): number => wrapDegrees(Math.atan2(y, x) / RADIANS_PER_DEGREE);
