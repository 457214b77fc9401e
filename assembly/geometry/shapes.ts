// Problem: the Euclidean distance from a point to an ideal shape in the shape's own frame, with its gradient.
// Method: closed forms; outlines and meshes search their pieces. On an axis or a centre the normal is arbitrary.
import { Shape } from "../../protocol/operations";
import { Vector } from "../math/vector";
import { Foot } from "./foot";
import { Member } from "./member";
import { Model } from "./model";
import { distanceToNominal } from "./nominal";
import { isPiecewise } from "./shape-traits";

function distanceFromAxis(point: Vector, normal: Vector): f64 {
  const radius = sqrt(point.x * point.x + point.y * point.y);
  if (radius > 0) {
    const inverse = 1 / radius;
    normal.set(point.x * inverse, point.y * inverse, 0);
  } else normal.set(1, 0, 0);
  return radius;
}

function distanceToCone(model: Model, member: Member, point: Vector, foot: Foot): f64 {
  const normal = foot.normal;
  const slope = model.extraOf(member);
  const cosine = 1 / sqrt(1 + slope * slope);
  const distance = (distanceFromAxis(point, normal) - member.sizeMm - slope * point.z) * cosine;
  normal.set(normal.x * cosine, normal.y * cosine, -slope * cosine);
  foot.extraSlope = -cosine * (point.z + distance * slope * cosine);
  return distance;
}

function distanceToTorus(model: Model, member: Member, point: Vector, foot: Foot): f64 {
  const normal = foot.normal;
  // The ring's radius is a length, so its change is scaled back from a share of the lever.
  const ringMm = member.extra + (model.extraOf(member) - member.extra) * model.leverMm;
  const outwards = distanceFromAxis(point, normal) - ringMm;
  const radialX = normal.x;
  const radialY = normal.y;
  normal.set(radialX * outwards, radialY * outwards, point.z);
  const fromRing = normal.normalise();
  foot.extraSlope = -(normal.x * radialX + normal.y * radialY) * model.leverMm;
  return fromRing - member.sizeMm;
}

/** Also describes the shape there, in `foot`. */
export function distanceToShape(model: Model, member: Member, point: Vector, foot: Foot): f64 {
  const normal = foot.normal;
  const shape = member.shape;
  if (FULL_BUILD) {
    foot.extraSlope = 0;
    foot.alongMm = shape == Shape.Plane || shape == Shape.Slab ? point.x : point.z;
    if (shape == Shape.Cone) return distanceToCone(model, member, point, foot);
    if (shape == Shape.Torus) return distanceToTorus(model, member, point, foot);
    if (shape == Shape.Sphere) {
      normal.copy(point);
      return normal.normalise() - member.sizeMm;
    }
    if (shape == Shape.Slab) {
      normal.set(0, 0, copysign(1, point.z));
      return abs(point.z) - member.sizeMm;
    }
    if (isPiecewise(shape)) return distanceToNominal(member, point, foot) - member.sizeMm;
  }
  if (shape == Shape.Cylinder) return distanceFromAxis(point, normal) - member.sizeMm;
  normal.set(0, 0, 1);
  return point.z - member.sizeMm;
}
