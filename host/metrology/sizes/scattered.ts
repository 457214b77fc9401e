// Problem: two-point sizes of a sphere, or of a cylinder whose points form no sections.
// Method: mirror each point's place on the least-squares shape through its centre or axis, and look for the nearest
// point in the grid cells around it. Cost: linear, for points that are spread evenly.
// Failure modes: a partner that is not quite opposite gives a size that is off by the form between the two places, so
// such a point also counts as unpaired.
import { spanOf } from "../../common/geometry/series.js";
import { RADIANS_PER_DEGREE, length, minus } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { LocalPlaces } from "../samples/samples.js";
import { type LocalSizes, localSizesOf } from "./local-sizes.js";

/** As seen from the centre: a partner within the first is opposite, and one beyond the second is none. */
const OPPOSITE_DEG = 3;
const FURTHEST_DEG = 30;
const AROUND = [-1, 0, 1].flatMap((x) => [-1, 0, 1].flatMap((y) => [-1, 0, 1].map((z): Vector => [x, y, z])));

/** `growthMm` is added to each size. */
export function scatteredSizes({ u, v, w }: LocalPlaces, isSphere: boolean, growthMm: number): LocalSizes {
  const radiiMm = u.map((_, i) => Math.hypot(u[i], v[i], isSphere ? w[i] : 0));
  // Places are on a shape of radius 1, where a distance is an angle.
  const places = Array.from(radiiMm, (mm, i): Vector => [u[i] / mm, v[i] / mm, w[i] / (isSphere ? mm : radiiMm[0])]);
  const area = 2 * Math.PI * (isSphere ? 2 : Math.max(spanOf(w) / radiiMm[0], 0.1));
  const reach = Math.min(2 * Math.sqrt(area / places.length), FURTHEST_DEG * RADIANS_PER_DEGREE);
  const keyOf = (place: Vector, by: Vector = [0, 0, 0]): string =>
    place.map((along, axis) => Math.floor(along / reach) + by[axis]).join();
  const cells = new Map<string, number[]>();
  places.forEach((place, i) => cells.get(keyOf(place))?.push(i) ?? cells.set(keyOf(place), [i]));

  const [sizesMm, unpairedMm]: number[][] = [[], []];
  places.forEach(([x, y, z], i) => {
    const opposite: Vector = [-x, -y, isSphere ? -z : z];
    let [partner, apart] = [-1, reach];
    for (const by of AROUND) {
      for (const other of cells.get(keyOf(opposite, by)) ?? []) {
        const distance = length(minus(places[other], opposite));
        if (distance < apart) [partner, apart] = [other, distance];
      }
    }
    if (partner >= 0) sizesMm.push(radiiMm[i] + radiiMm[partner] + growthMm);
    if (partner < 0 || apart > OPPOSITE_DEG * RADIANS_PER_DEGREE) unpairedMm.push(2 * radiiMm[i] + growthMm);
  });
  return localSizesOf(sizesMm, unpairedMm);
}
