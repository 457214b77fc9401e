// What each kind of guess asks of its points. The order of the kinds' numbers means nothing.
import { GuessKind } from "../../protocol/operations";

export const GUESS_KINDS =
  (1 << GuessKind.Axes) |
  (1 << GuessKind.Line) |
  (1 << GuessKind.Plane) |
  (1 << GuessKind.Circle) |
  (1 << GuessKind.Cylinder) |
  (1 << GuessKind.Sphere) |
  (1 << GuessKind.Cone) |
  (1 << GuessKind.Torus);

/** As many as the shape has parameters, or as it takes to span a line or a plane. */
export function fewestPoints(kind: GuessKind): i32 {
  if (kind == GuessKind.Axes) return 1;
  if (kind == GuessKind.Line) return 2;
  if (kind == GuessKind.Plane || kind == GuessKind.Circle) return 3;
  if (kind == GuessKind.Sphere) return 4;
  if (kind == GuessKind.Cylinder) return 5;
  return kind == GuessKind.Cone ? 6 : 7;
}

/** Whether the centroid and the principal axes are the whole answer. */
export function followsSpread(kind: GuessKind): bool {
  return kind == GuessKind.Axes || kind == GuessKind.Line || kind == GuessKind.Plane;
}

/** Whether points in one plane leave the shape open. */
export function needsDepth(kind: GuessKind): bool {
  return !followsSpread(kind) && kind != GuessKind.Circle;
}

/** Whether the shape has an axis, and a radius that changes along it. */
export function hasSection(kind: GuessKind): bool {
  return kind == GuessKind.Cone || kind == GuessKind.Torus;
}

export function needsFullBuild(kind: GuessKind): bool {
  return kind == GuessKind.Sphere || hasSection(kind);
}
