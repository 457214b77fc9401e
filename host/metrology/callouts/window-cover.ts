// Problem: a window with too few points fits them whatever their form, so a defect among sparse points reads as nothing.
// Method: a point's height shows if the others in its window hold the zone there: they are no mere row, and it is not
// far outside their scatter. Where they do not, the window is widened until they do, for the caller to judge.
// Cost: one pass over the points for each window, and a window settles all the points that it shows.
import { indicesTo, meanOf, pick, series, sortedBy, spreadIndices } from "../../common/geometry/series.js";
import type { Dimension } from "./window-search.js";

/** Points that scatter across their main direction by less than this share of a window are one row. */
const ROW_SHARE = 0.005;
/** So many standard deviations from the others, two fifths of a point's height still show. */
const MOST_DEVIATIONS = 4;
const WIDENING = 1.2;
const TRIAL_WINDOWS = 100;
/** A window that is not centred on a point also holds neighbours beyond the rim of the one that is. */
const OFF_CENTRE_REACH = 1.5;

export interface Windows {
  dimensions: Dimension[];
  round: boolean;
  /** The zone may lean to follow a window's points, which then lie on a line or a plane. */
  leans: boolean;
}

/** The points' distances from their mean along each principal direction, the widest first. */
function principalPlaces({ dimensions }: Windows, indices: number[]): { radians: number; places: Float64Array[] } {
  const [u, v] = dimensions.map(({ places }) => {
    const own = pick(places, indices);
    const meanMm = meanOf(own);
    return own.map((mm) => mm - meanMm);
  });
  if (!v) return { radians: 0, places: [u] };
  const radians =
    Math.atan2(2 * meanOf(u.map((mm, i) => mm * v[i])), meanOf(u.map((mm, i) => mm ** 2 - v[i] ** 2))) / 2;
  const [cos, sin] = [Math.cos(radians), Math.sin(radians)];
  return { radians, places: [u.map((mm, i) => mm * cos + v[i] * sin), u.map((mm, i) => v[i] * cos - mm * sin)] };
}

const varianceOf = (places: Float64Array): number => meanOf(places.map((mm) => mm * mm));
const isNarrow = ({ dimensions }: Windows, variance: number): boolean =>
  Math.sqrt(variance) < ROW_SHARE * Math.min(...dimensions.map(({ size }) => size));

/** If a plane's points are one row, its angle from the first dimension. */
export function rowRadians(windows: Windows, indices: number[]): number | undefined {
  const { radians, places } = principalPlaces(windows, indices);
  return isNarrow(windows, varianceOf(places[1])) ? radians : undefined;
}

/** Those of the points whose height shows against the others. */
function shownAmong(windows: Windows, indices: number[]): number[] {
  const count = indices.length;
  if (!windows.leans) return count > 1 ? indices : [];
  const { places } = principalPlaces(windows, indices);
  const variances = places.map(varianceOf);
  if (variances.some((variance) => isNarrow(windows, variance))) return [];
  // The bound on a point's Mahalanobis distance from the others, restated for the scatter that includes it.
  const mostSquare = (MOST_DEVIATIONS ** 2 * (count - 1)) / (count + MOST_DEVIATIONS ** 2);
  return indices.filter((_, i) => places.reduce((sum, each, d) => sum + each[i] ** 2 / variances[d], 0) <= mostSquare);
}

/** Each point's distance from one of them, where 1 is the rim of the window about it. */
function distancesFrom({ dimensions, round }: Windows, index: number): Float64Array {
  const [first, second] = dimensions.map(({ places, size, period = Infinity }) =>
    series(places.length, (i) => {
      const direct = Math.abs(places[i] - places[index]);
      return Math.min(direct, period - direct) / (size / 2);
    }),
  );
  return second ? first.map((a, i) => (round ? Math.sqrt(a * a + second[i] ** 2) : Math.max(a, second[i]))) : first;
}

const within = (distances: Float64Array, reach: number): number[] =>
  indicesTo(distances.length).filter((i) => distances[i] <= reach + 1e-9);

export function showsFormSomewhere(windows: Windows): boolean {
  return spreadIndices(windows.dimensions[0].places.length, TRIAL_WINDOWS).some(
    (index) => shownAmong(windows, within(distancesFrom(windows, index), OFF_CENTRE_REACH)).length > 0,
  );
}

interface WidenedWindow {
  /** The point at its centre. */
  index: number;
  indices: number[];
  /** Its size over the stated one. */
  scale: number;
}

/** For each point that its own window does not show, the nearest points that do; at worst, all. */
export function* widenedWindows(windows: Windows): Generator<WidenedWindow> {
  const total = windows.dimensions[0].places.length;
  const isSettled = new Uint8Array(total);
  for (let index = 0; index < total; index++) {
    if (isSettled[index]) continue;
    const distances = distancesFrom(windows, index);
    let indices = within(distances, 1);
    let shown = shownAmong(windows, indices);
    if (!shown.includes(index)) {
      const nearestFirst = sortedBy(indicesTo(total), distances);
      while (!shown.includes(index) && indices.length < total) {
        indices = nearestFirst.slice(0, Math.max(indices.length + 1, Math.floor(WIDENING * indices.length)));
        shown = shownAmong(windows, indices);
      }
      yield { index, indices: indices.toSorted((a, b) => a - b), scale: distances[indices.at(-1)!] };
    }
    for (const i of shown) isSettled[i] = 1;
  }
}
