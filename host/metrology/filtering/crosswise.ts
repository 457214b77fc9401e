// Problem: filter square to lines whose samples do not line up: rings at unrelated angles, a helix, a free-running raster.
// Method: the lines, already filtered along themselves and so smooth, are looked up at common nodes. Each node's
// values form a line for the controller, and what its filter changes is looked up again at the samples. Cost: linear.
import type { FilterPass } from "../../device/controller/trace-operations.js";
import type { Logbook } from "../features/logbook.js";
import { indicesTo, joinSeries, medianOf, pick, series, sortedBy, stepsOf } from "../../common/geometry/series.js";
import { unwrapped } from "../samples/sections.js";
import { type Path, type Way, filterPaths, isClosed } from "./chart-lines.js";
import type { Chart } from "./chart.js";
import { longestUsualStep, usualStep } from "./steps.js";

/** A cubic through samples closer than this share of the usual step would magnify their rounding. */
const CLOSEST_SHARE = 0.25;

/** The cubic through the four nearest values, at each of the rising `places`. */
function lookUp(positions: Float64Array, values: Float64Array, places: Float64Array): Float64Array {
  let first = 0;
  return places.map((place) => {
    while (first + 4 < positions.length && positions[first + 2] < place) first++;
    const end = Math.min(first + 4, positions.length);
    let sum = 0;
    for (let i = first; i < end; i++) {
      let term = values[i];
      for (let k = first; k < end; k++) if (k !== i) term *= (place - positions[k]) / (positions[i] - positions[k]);
      sum += term;
    }
    return sum;
  });
}

/** A path cut at its gaps, each piece with the step that is usual in the path. */
function piecesOf({ indices, positions }: Path): (Omit<Path, "closed"> & { step: number })[] {
  const steps = stepsOf(positions);
  const [longest, step] = [longestUsualStep(steps), usualStep(steps)];
  const ends = [0, ...indicesTo(steps.length).flatMap((i) => (steps[i] > longest ? i + 1 : [])), indices.length];
  return ends
    .slice(1)
    .map((end, i) => ({ indices: indices.slice(ends[i], end), positions: positions.subarray(ends[i], end), step }));
}

/** `paths` run along `way`, and `passes` act square to it. */
export async function filterCrosswise(
  logbook: Logbook,
  chart: Chart,
  way: Way,
  paths: Path[],
  passes: FilterPass[],
): Promise<Chart> {
  if (passes.length === 0) return chart;
  logbook.conventions.add("The lines' points do not line up, so the second direction is filtered between them.");
  const closed = chart.round && way === "along";
  const sideways = closed
    ? unwrapped(chart.across).map((angle) => angle / 360)
    : way === "along"
      ? chart.across
      : chart.along;
  const pieces = paths.flatMap(piecesOf);
  const usual = medianOf(pieces.map(({ step }) => step));
  const perTurn = isClosed(chart, way) ? Math.round(1 / usual) : undefined;
  const spacing = perTurn ? 1 / perTurn : usual;
  const sampled = pieces.map(({ indices, positions, step }) => {
    const margin = Math.max(step, spacing) / 2;
    const first = Math.ceil((positions[0] - margin) / spacing);
    const nodes = series(Math.floor((positions.at(-1)! + margin) / spacing) + 1 - first, (k) => first + k);
    let last = -Infinity;
    const apart = indicesTo(indices.length).filter(
      (k) => positions[k] - last > CLOSEST_SHARE * step && ((last = positions[k]), true),
    );
    const places = nodes.map((node) => node * spacing);
    const at = (values: Float64Array): Float64Array =>
      lookUp(pick(positions, apart), pick(pick(values, indices), apart), places);
    return { nodes, places, heightMm: at(chart.heightMm), sideways: at(sideways) };
  });
  const [nodes, heightMm, positions] = (["nodes", "heightMm", "sideways"] as const).map((key) =>
    joinSeries(sampled.map((piece) => piece[key])),
  );
  const atNode = new Map<number, number[]>();
  nodes.forEach((node, i) => {
    const key = perTurn ? ((node % perTurn) + perTurn) % perTurn : node;
    (atNode.get(key) ?? atNode.set(key, []).get(key)!).push(i);
  });
  const crossings = [...atNode.values()]
    .map((list) => sortedBy(list, positions))
    .map((indices): Path => ({ indices, positions: pick(positions, indices), closed: closed && indices.length >= 3 }));
  const filtered = (await filterPaths(logbook, { ...chart, heightMm }, crossings, passes)).heightMm;
  const result = chart.heightMm.slice();
  let offset = 0;
  pieces.forEach((piece, i) => {
    const { places } = sampled[i];
    const changes = series(places.length, (k) => filtered[offset + k] - heightMm[offset + k]);
    lookUp(places, changes, piece.positions).forEach((mm, k) => (result[piece.indices[k]] += mm));
    offset += places.length;
  });
  return { ...chart, heightMm: result };
}
