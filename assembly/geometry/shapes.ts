// Problem: the Euclidean distance from a point to an ideal shape in the shape's own frame, with its gradient.
// Method: closed forms; outlines and meshes search their pieces. On an axis or a centre the normal is arbitrary.
import { Shape } from "../../protocol/operations";
import { VECTOR_BYTES, Vector } from "../math/vector";
import { Member } from "./member";
import { extraOf, leverMm } from "./model";
import { distanceToNominal, nominalAlongMm } from "./nominal";
import { isPiecewise } from "./shape-traits";

/** The gradient of the last distance with respect to the point. */
export const normal = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
/** Its derivative with respect to the model's change of `extra`. */
export let extraSlope: f64 = 0;
/** How far along the shape the point lies: along x on a plane, z on a shape with an axis, the length of an outline. */
export let alongMm: f64 = 0;

function distanceFromAxis(point: Vector): f64 {
  const radius = sqrt(point.x * point.x + point.y * point.y);
  if (radius > 0) {
    const inverse = 1 / radius;
    normal.set(point.x * inverse, point.y * inverse, 0);
  } else normal.set(1, 0, 0);
  return radius;
}

function distanceToCone(member: Member, point: Vector): f64 {
  const slope = extraOf(member);
  const cosine = 1 / sqrt(1 + slope * slope);
  const distance = (distanceFromAxis(point) - member.sizeMm - slope * point.z) * cosine;
  normal.set(normal.x * cosine, normal.y * cosine, -slope * cosine);
  extraSlope = -cosine * (point.z + distance * slope * cosine);
  return distance;
}

function distanceToTorus(member: Member, point: Vector): f64 {
  // The ring's radius is a length, so its change is scaled back from a share of the lever.
  const ringMm = member.extra + (extraOf(member) - member.extra) * leverMm;
  const outwards = distanceFromAxis(point) - ringMm;
  const radialX = normal.x;
  const radialY = normal.y;
  normal.set(radialX * outwards, radialY * outwards, point.z);
  const fromRing = normal.normalise();
  extraSlope = -(normal.x * radialX + normal.y * radialY) * leverMm;
  return fromRing - member.sizeMm;
}

export function distanceToShape(member: Member, point: Vector): f64 {
  const shape = member.shape;
  if (FULL_BUILD) {
    extraSlope = 0;
    alongMm = shape == Shape.Plane || shape == Shape.Slab ? point.x : point.z;
    if (shape == Shape.Cone) return distanceToCone(member, point);
    if (shape == Shape.Torus) return distanceToTorus(member, point);
    if (shape == Shape.Sphere) {
      normal.copy(point);
      return normal.normalise() - member.sizeMm;
    }
    if (shape == Shape.Slab) {
      normal.set(0, 0, copysign(1, point.z));
      return abs(point.z) - member.sizeMm;
    }
    if (isPiecewise(shape)) {
      const distance = distanceToNominal(member, point, normal);
      alongMm = nominalAlongMm;
      return distance - member.sizeMm;
    }
  }
  if (shape == Shape.Cylinder) return distanceFromAxis(point) - member.sizeMm;
  normal.set(0, 0, 1);
  return point.z - member.sizeMm;
}
