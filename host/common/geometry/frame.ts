import type { Vector } from "../types/probe-data.js";
import { X_AXIS, Y_AXIS, ZERO, Z_AXIS, across, cross, dot, length, minus, plus, turned, unit } from "./vector.js";

/** A right-handed frame. It also serves as the rigid motion that takes the world's frame to it. */
export interface Frame {
  origin: Vector;
  x: Vector;
  y: Vector;
  z: Vector;
}

export const WORLD: Frame = { origin: ZERO, x: X_AXIS, y: Y_AXIS, z: Z_AXIS };

/** Its x axis lies as near `towards` as it can, or else near the world's x or y. */
export function frameAlong(origin: Vector, direction: Vector, towards: Vector = X_AXIS): Frame {
  const z = unit(direction);
  const x = [across(towards, z), across(X_AXIS, z), across(Y_AXIS, z)].find((rest) => length(rest) > 1e-6)!;
  const y = unit(cross(z, x));
  return { origin, x: cross(y, z), y, z };
}

export const directionToLocal = (frame: Frame, a: Vector): Vector => [
  dot(a, frame.x),
  dot(a, frame.y),
  dot(a, frame.z),
];
export const toLocal = (frame: Frame, point: Vector): Vector => directionToLocal(frame, minus(point, frame.origin));
export const directionToWorld = (frame: Frame, a: Vector): Vector =>
  plus(plus(plus(ZERO, frame.x, a[0]), frame.y, a[1]), frame.z, a[2]);
export const toWorld = (frame: Frame, point: Vector): Vector => plus(frame.origin, directionToWorld(frame, point));

function mapFrame(frame: Frame, origin: Vector, mapAxis: (axis: Vector) => Vector): Frame {
  return { origin, x: mapAxis(frame.x), y: mapAxis(frame.y), z: mapAxis(frame.z) };
}

export const frameToWorld = (outer: Frame, inner: Frame): Frame =>
  mapFrame(inner, toWorld(outer, inner.origin), (axis) => directionToWorld(outer, axis));
export const frameToLocal = (outer: Frame, frame: Frame): Frame =>
  mapFrame(frame, toLocal(outer, frame.origin), (axis) => directionToLocal(outer, axis));
export const shifted = (frame: Frame, by: Vector, factor = 1): Frame => ({
  ...frame,
  origin: plus(frame.origin, by, factor),
});

export function turnedAbout(frame: Frame, pivot: Vector, axis: Vector, radians: number): Frame {
  const turn = (a: Vector): Vector => turned(a, axis, radians);
  return mapFrame(frame, plus(pivot, turn(minus(frame.origin, pivot))), turn);
}
