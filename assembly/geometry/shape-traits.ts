// What sets the shapes apart. The order of their numbers means nothing.
import { Shape } from "../../protocol/operations";

export const SHAPES =
  (1 << Shape.Plane) |
  (1 << Shape.Cylinder) |
  (1 << Shape.Sphere) |
  (1 << Shape.Cone) |
  (1 << Shape.Torus) |
  (1 << Shape.Slab) |
  (1 << Shape.Outline) |
  (1 << Shape.Mesh);

/** These have an integer screen, and they are all that the core build knows. @inline */
export function isPlaneOrCylinder(shape: Shape): bool {
  return shape == Shape.Plane || shape == Shape.Cylinder;
}

/** Whether a set of points gives the shape piece by piece, in place of a formula. */
export function isPiecewise(shape: Shape): bool {
  return shape == Shape.Outline || shape == Shape.Mesh;
}
