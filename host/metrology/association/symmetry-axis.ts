// Problem: unless a journal is probed in full, even rings, a least-squares cylinder turns its taper into a tilt and its
// barrel into a shift.
// Method: linear least squares about a near axis, for that axis and a radius that is a cubic along it.
// Cost: no controller call, and some eighty passes over the samples.
import { type Frame, directionToWorld, frameAlong, toWorld } from "../../common/geometry/frame.js";
import { indicesTo, rangeOf, series } from "../../common/geometry/series.js";
import { unit } from "../../common/geometry/vector.js";
import { LocalPlaces, type Samples } from "../samples/samples.js";

/** A term that the terms before it explain to within this share would only magnify noise. */
const LEAST_OWN_SHARE = 0.15;
/** The radius, and the axis's shift and tilt both ways. The profile's terms follow. */
const CYLINDER_TERMS = 5;
const POWERS = [1, 2, 3];

export interface SymmetryAxis {
  frame: Frame;
  /** What taper and barrel add to the radius at each sample. */
  profileMm: Float64Array;
  /** How far a least-squares cylinder's axis lies from this one, at the worse end. */
  leakMm: number;
  /** The root mean square of what neither the axis nor the profile explains. */
  restMm: number;
}

function inner(one: Float64Array, other: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < one.length; i++) sum += one[i] * other[i];
  return sum;
}

/** Least squares by elimination in the terms' order. A term that is left out gets 0. */
function coefficientsOf(products: number[][], count: number): number[] {
  const rows = products.slice(0, count).map((row) => [...row.slice(0, count), row.at(-1)!]);
  const kept: number[] = [];
  for (const k of indicesTo(count)) {
    if (!(rows[k][k] > (k < CYLINDER_TERMS ? 1e-12 : LEAST_OWN_SHARE ** 2) * products[k][k])) continue;
    kept.push(k);
    for (const i of indicesTo(count)) {
      const share = i === k ? 0 : rows[i][k] / rows[k][k];
      rows[i] = rows[i].map((value, j) => value - share * rows[k][j]);
    }
  }
  return rows.map((row, k) => (kept.includes(k) ? row[count] / row[k] : 0));
}

/** It is off by about the square of its distance from `near`, over the radius. */
export function symmetryAxisOf(samples: Samples, near: Frame): SymmetryAxis {
  const places = new LocalPlaces(samples, near);
  const radii = places.radii();
  const { least, greatest } = rangeOf(places.w);
  const [middleMm, halfMm] = [(least + greatest) / 2, (greatest - least) / 2 || 1];
  const each = (valueAt: (i: number) => number): Float64Array => series(radii.length, valueAt);
  const along = each((i) => (places.w[i] - middleMm) / halfMm);
  const ways = [places.u, places.v].map((mm) => each((i) => mm[i] / radii[i]));
  const tilts = ways.map((way) => each((i) => way[i] * along[i]));
  const terms = [each(() => 1), ...ways, ...tilts, ...POWERS.map((power) => along.map((share) => share ** power))];
  const deviationsMm = each((i) => radii[i] - radii[0]);
  const products = terms.map((term) => [...terms, deviationsMm].map((other) => inner(term, other)));
  const found = coefficientsOf(products, terms.length);
  const [, x, y, tiltX, tiltY, ...profile] = found;
  const leak = coefficientsOf(products, CYLINDER_TERMS).map((mm, k) => mm - found[k]);
  const restsMm = each((i) => terms.reduce((mm, term, k) => mm - found[k] * term[i], deviationsMm[i]));
  return {
    frame: frameAlong(toWorld(near, [x, y, middleMm]), directionToWorld(near, unit([tiltX, tiltY, halfMm]))),
    profileMm: along.map((share) => POWERS.reduce((mm, power, k) => mm + profile[k] * share ** power, 0)),
    leakMm: Math.max(...[-1, 1].map((end) => Math.hypot(leak[1] + end * leak[3], leak[2] + end * leak[4]))),
    restMm: Math.sqrt(inner(restsMm, restsMm) / radii.length),
  };
}
