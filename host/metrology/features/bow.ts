// Problem: a helix's turns and slices of scattered points are thick, so their centres smooth a bowed axis.
// Method: linear least squares of the radii about the straight axis, with terms for size, taper, barrel, the axis and
// the lowest lobes, and last a centre that is quadratic in height. Gram–Schmidt drops terms that the points cannot tell apart.
// Cost: a dozen terms on a few hundred points. It shows no sharper bend, and none that an F test cannot tell from scatter.
import type { Frame } from "../../common/geometry/frame.js";
import { middleOf, pick, spanOf, spreadIndices } from "../../common/geometry/series.js";
import { RADIANS_PER_DEGREE } from "../../common/geometry/vector.js";
import { LocalPlaces, type Samples } from "../samples/samples.js";

const MOST_POINTS = 300;
const POINTS_FOR_LOBES = 24;
const FEWEST_SPARE_POINTS = 3;
const LEAST_F = 15;
/** A term that keeps less than this of its length is one of the earlier ones. */
const INDEPENDENT_SHARE = 1e-3;

const productOf = (one: Float64Array, other: Float64Array): number => one.reduce((sum, x, i) => sum + x * other[i], 0);

function apartFrom(basis: Float64Array[], values: Float64Array): Float64Array {
  return basis.reduce((rest, unit) => {
    const along = productOf(rest, unit);
    return rest.map((x, i) => x - along * unit[i]);
  }, values);
}

/** How far the axis's middle lies from the line between its ends. */
export function bowMm(samples: Samples, frame: Frame): number {
  const places = new LocalPlaces(samples, frame);
  const chosen = spreadIndices(places.w.length, MOST_POINTS);
  const [middleMm, halfMm] = [middleOf(places.w), spanOf(places.w) / 2];
  const heights = pick(places.w, chosen).map((mm) => (mm - middleMm) / halfMm);
  const radians = pick(places.angles(), chosen).map((degrees) => degrees * RADIANS_PER_DEGREE);
  const waves = (upr: number, power: number): Float64Array[] =>
    [Math.cos, Math.sin].map((wave) => heights.map((height, i) => height ** power * wave(upr * radians[i])));
  const lobes = heights.length < POINTS_FOR_LOBES ? [] : [...waves(0, 2), ...waves(2, 0), ...waves(3, 0)];
  const basis: Float64Array[] = [];
  for (const term of [...waves(0, 0), ...waves(0, 1), ...waves(1, 0), ...waves(1, 1), ...lobes]) {
    const rest = apartFrom(basis, term);
    const size = Math.sqrt(productOf(rest, rest));
    if (size > INDEPENDENT_SHARE * Math.sqrt(term.length)) basis.push(rest.map((x) => x / size));
  }
  const [x, y, radii] = [...waves(1, 2), pick(places.radii(), chosen)].map((values) => apartFrom(basis, values));
  const [xx, xy, yy, xr, yr] = [
    productOf(x, x),
    productOf(x, y),
    productOf(y, y),
    productOf(x, radii),
    productOf(y, radii),
  ];
  const [xMm, yMm] = [xr * yy - yr * xy, yr * xx - xr * xy].map((mm) => mm / (xx * yy - xy * xy));
  const [explained, spare] = [xMm * xr + yMm * yr, heights.length - basis.length - 2];
  const isClear =
    spare >= FEWEST_SPARE_POINTS && explained * spare > 2 * LEAST_F * (productOf(radii, radii) - explained);
  return isClear ? Math.hypot(xMm, yMm) : 0;
}
