// A slab's median surface, and the extent of an associated feature.
import { Shape } from "../../../protocol/operations.js";
import { shifted, toLocal, toWorld } from "../../common/geometry/frame.js";
import { indicesTo, rangeOf, sortedBy } from "../../common/geometry/series.js";
import { dot, mean, plus } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import { fitMembers } from "../association/associate.js";
import { type Member, idealOf, memberOf, referenceOf } from "../association/ideal.js";
import { FREE } from "../association/mobility.js";
import { type Cloud, LocalPlaces, cloudFrom, pointAt, subsetOf } from "../samples/samples.js";
import type { Feature } from "./feature.js";
import { leastSquaresMember } from "./fit.js";
import type { Logbook } from "./logbook.js";

/** Points this close sideways are opposite. */
const OPPOSITE_MM = 0.05;

/** For each of `from`, the nearest of `among` as seen along the normal. */
function nearestOpposite({ u, v }: LocalPlaces, from: number[], among: number[]): { index: number; apartMm: number }[] {
  const sorted = sortedBy(among, u);
  let start = 0;
  return from.map((point) => {
    while (start + 1 < sorted.length && u[sorted[start]] < u[point]) start++;
    let best = { index: sorted[start], apartMm: Infinity };
    for (const step of [1, -1]) {
      for (let k = step > 0 ? start : start - 1; k >= 0 && k < sorted.length; k += step) {
        if (Math.abs(u[sorted[k]] - u[point]) > best.apartMm) break;
        const apartMm = Math.hypot(u[sorted[k]] - u[point], v[sorted[k]] - v[point]);
        if (apartMm < best.apartMm) best = { index: sorted[k], apartMm };
      }
    }
    return best;
  });
}

/** Each point of a slab, with the one across from it. */
export async function oppositePoints(logbook: Logbook, feature: Feature): Promise<[Vector, Vector][]> {
  const { samples, ideal } = await leastSquaresMember(logbook, feature);
  const places = new LocalPlaces(samples, ideal.frame);
  const order = sortedBy(indicesTo(places.w.length), places.u);
  const sides = [order.filter((i) => places.w[i] >= 0), order.filter((i) => places.w[i] < 0)];
  const pairs: [Vector, Vector][] = [];
  for (const [which, side] of sides.entries()) {
    const others = sides[1 - which];
    const opposites = nearestOpposite(places, side, others);
    let face = shifted(ideal.frame, ideal.frame.z, places.w[others[0]]);
    if (opposites.some(({ apartMm }) => apartMm > OPPOSITE_MM)) {
      logbook.conventions.add(
        "Where no point lies opposite, the nearest is carried there along its face's least-squares plane.",
      );
      const plane = memberOf(subsetOf(samples, others), idealOf(Shape.Plane, face), { offsetIndex: 0 });
      face = (await fitMembers(logbook.job, [plane], FREE))[0].ideal.frame;
    }
    opposites.forEach(({ index, apartMm }, rank) => {
      const [own, other] = [pointAt(samples, side[rank]), pointAt(samples, index)];
      const throughMm = (toLocal(face, other)[2] - toLocal(face, own)[2]) / dot(face.z, ideal.frame.z);
      pairs.push([own, apartMm > OPPOSITE_MM ? plus(own, ideal.frame.z, throughMm) : other]);
    });
  }
  return pairs;
}

export async function medianSurface(logbook: Logbook, feature: Feature): Promise<Cloud> {
  logbook.conventions.add("Median surface: the midpoints of each point and the nearest one opposite.");
  return cloudFrom((await oppositePoints(logbook, feature)).map((pair) => mean(pair)));
}

/** The associated shape's median feature, or the shape itself if it has none, over the extent of its samples. */
export function extentOf(member: Member, feature: Feature): Cloud {
  const { shape, frame } = referenceOf(member);
  if (feature.type === "circle" || shape === Shape.Sphere || shape === Shape.Torus) return cloudFrom([frame.origin]);
  const { u, v, w } = new LocalPlaces(member.samples, frame);
  const ends = (values: Float64Array): number[] => Object.values(rangeOf(values));
  let local: Vector[];
  if (shape === Shape.Cylinder || shape === Shape.Cone) local = ends(w).map((heightMm) => [0, 0, heightMm]);
  else if (feature.type === "line") local = ends(u).map((alongMm) => [alongMm, 0, 0]);
  else local = Array.from(u, (alongMm, i) => [alongMm, v[i], 0]);
  return cloudFrom(local.map((point) => toWorld(frame, point)));
}
