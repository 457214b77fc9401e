// An associated feature of size as points that cover it over the extent of the probed ones, closely enough to judge it by.
import { Shape } from "../../../protocol/operations.js";
import { toWorld } from "../../common/geometry/frame.js";
import { indicesTo, rangeOf, series } from "../../common/geometry/series.js";
import { RADIANS_PER_DEGREE, bearingDegrees } from "../../common/geometry/vector.js";
import { type Member, referenceOf } from "../association/ideal.js";
import { type Cloud, LocalPlaces, cloudFrom, cloudOf, isPlanar } from "../samples/samples.js";
import { unseenDegrees, unwrapped } from "../samples/sections.js";
import type { Feature } from "./feature.js";

/** Between such steps an offset hides 0.02 % of itself. */
const STEP_DEG = 2;
/** Touch points with no wider gap than this stand for the whole turn. */
const WIDEST_GAP_DEG = 121;

function radiansOver(degrees: Float64Array): number[] {
  const { least, greatest } = rangeOf(unwrapped(degrees));
  const spanDeg = unseenDegrees(degrees) > WIDEST_GAP_DEG ? greatest - least : 360;
  const count = Math.max(Math.ceil(spanDeg / STEP_DEG), 1);
  return indicesTo(count + 1).map((i) => (least + (spanDeg * i) / count) * RADIANS_PER_DEGREE);
}

export function idealSurface(member: Member, { type }: Feature): Cloud {
  const { shape, frame, sizeMm, extra } = referenceOf(member);
  const places = new LocalPlaces(member.samples, frame);
  const { u, v, w } = places;
  if (shape === Shape.Slab) return cloudOf(w.length, (i) => toWorld(frame, [u[i], v[i], Math.sign(w[i]) * sizeMm]));
  const ringMm = shape === Shape.Torus ? extra : 0;
  const radii = places.radii();
  const meridian =
    shape === Shape.Sphere || shape === Shape.Torus
      ? radiansOver(series(w.length, (i) => bearingDegrees(radii[i] - ringMm, w[i]))).map((radians) => [
          ringMm + sizeMm * Math.cos(radians),
          sizeMm * Math.sin(radians),
        ])
      : (type === "circle" ? [0] : Object.values(rangeOf(w))).map((heightMm) => [sizeMm + extra * heightMm, heightMm]);
  const cloud = cloudFrom(
    radiansOver(places.angles()).flatMap((radians) =>
      meridian.map(([radiusMm, heightMm]) =>
        toWorld(frame, [radiusMm * Math.cos(radians), radiusMm * Math.sin(radians), heightMm]),
      ),
    ),
  );
  return isPlanar(member.samples) ? { ...cloud, z: undefined } : cloud;
}
