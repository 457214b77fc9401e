// Two or three unnamed columns may be a grid of heights. Heights are all alike in size, and trace no figure.
import { medianOf, middleOf, rangeOf, series, spanOf, stepsOf } from "../../common/geometry/series.js";
import { evenStep } from "./written-numbers.js";

/** All heights lie within the first, and each column of them within the second. */
const MOST_HEIGHT_MM = 2;
const MOST_RISE_MM = 1;
/** A feature that is smaller than this is scanned, not touched. */
const SMALLEST_TOUCHED_MM = 0.1;
/** Below this, equal steps are rather the twist of a grid. */
const SMALLEST_STEPPED_MM = 0.3;
const FEWEST_SCANNED = 20;
const THIN_SHARE = 0.05;
const MOST_MICROMETRES = 200;
const MOST_TYPED_ROWS = 1000;

export function mayBeGrid(columnsMm: Float64Array[]): boolean {
  const rows = columnsMm[0].length;
  if (rows < 3) return false;
  const spansMm = columnsMm.map((values) => spanOf(values));
  const widestMm = Math.max(...spansMm);
  const allMm = spanOf(columnsMm.map((values) => rangeOf(values)).flatMap(({ least, greatest }) => [least, greatest]));
  if (allMm >= MOST_HEIGHT_MM || widestMm >= MOST_RISE_MM) return mayBeMicrometres(columnsMm, spansMm, allMm);
  if (widestMm < SMALLEST_TOUCHED_MM && rows < FEWEST_SCANNED) return true;

  const thin = spansMm.map((spanMm) => spanMm < THIN_SHARE * widestMm);
  const isLineOrFace = thin.at(-1)! || thin.filter((isThin) => !isThin).length === 1;
  if (isLineOrFace || isRound(columnsMm)) return false;
  return widestMm < SMALLEST_TOUCHED_MM || riseTogether(columnsMm, widestMm) || !isPath(columnsMm, widestMm);
}

/** The points follow one another in short steps, or in equal ones. */
function isPath(columnsMm: Float64Array[], widestMm: number): boolean {
  const moves = columnsMm.map(stepsOf);
  const stepsMm = moves[0].map((_, row) => Math.hypot(...moves.map((values) => values[row])));
  const usualMm = medianOf(stepsMm);
  if (stepsMm.length >= FEWEST_SCANNED && usualMm < widestMm / 10) return true;
  return widestMm > SMALLEST_STEPPED_MM && spanOf(stepsMm) < usualMm / 4;
}

/** No probe gives all three coordinates to a tenth of a millimetre, and made-up points are round or regular. */
function mayBeMicrometres(columns: Float64Array[], spans: number[], all: number): boolean {
  const rows = columns[0].length;
  if (columns.length < 3 || rows < 4 || rows > MOST_TYPED_ROWS || all > MOST_MICROMETRES) return false;
  const inStepsOf = (step: number) => (values: Float64Array) =>
    values.every((value) => Math.abs((value - values[0]) / step - Math.round((value - values[0]) / step)) < 1e-6);
  if (!columns.every(inStepsOf(0.1))) return false;
  // A path may end on its first point, but repeats no others.
  const first = Array.from(columns[0].subarray(0, FEWEST_SCANNED), (_, row) =>
    columns.map((values) => values[row]).join(),
  );
  if (new Set(first).size < first.length - 1 && Math.max(...spans) < 5) return true;
  if (Math.min(...spans) < Math.max(...spans) / 5) return false;
  const isRegular = columns.filter(inStepsOf(5)).length > 1 || columns.some((values) => evenStep(values));
  return !isRegular && !isLattice(columns) && !isRound(columns);
}

/** Two of the columns hold every pair of their values. */
function isLattice(columns: Float64Array[]): boolean {
  return columns.some((first, index) => {
    const second = columns[(index + 1) % columns.length];
    const pairs = new Set(Array.from(first, (value, row) => `${value} ${second[row]}`)).size;
    return pairs >= 4 && pairs === new Set(first).size * new Set(second).size;
  });
}

/** A circle or a sphere, or a cylinder along one of the axes. */
function isRound(columns: Float64Array[]): boolean {
  const across = columns.length === 3 ? columns.map((_, axis) => columns.toSpliced(axis, 1)) : [];
  return [columns, ...(columns[0].length >= 8 ? across : [])].some((some) => {
    const centre = some.map((values) => middleOf(values));
    const radii = series(some[0].length, (row) => Math.hypot(...some.map((values, at) => values[row] - centre[at])));
    const { least, greatest } = rangeOf(radii);
    return radii.length > 3 && least > 0.85 * greatest;
  });
}

function riseTogether([first, ...others]: Float64Array[], widestMm: number): boolean {
  return others.every((values) => spanOf(values.map((value, row) => value - first[row])) < widestMm / 2);
}
