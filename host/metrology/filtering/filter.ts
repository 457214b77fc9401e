// Applies an indicator's filter to a feature, in the directions that its type and its data have.
import { ArealKind, FilterKind } from "../../../protocol/operations.js";
import type { FilterPass } from "../../device/controller/trace-operations.js";
import { type Feature, titleOf, unsupported } from "../features/feature.js";
import type { Logbook } from "../features/logbook.js";
import { leastSquaresMember, requireSide } from "../features/fit.js";
import { startOf } from "../features/start.js";
import { indicesTo, middleOf, spanOf, stepsOf } from "../../common/geometry/series.js";
import { scaled } from "../../common/geometry/vector.js";
import { formatFilter } from "../../reading/language/format.js";
import { keepsLocation } from "../../reading/language/rules.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { DirectionFilter, Filter, FilterStage } from "../../common/types/specification.js";
import { evenSpacing } from "../samples/rings.js";
import { LocalPlaces, type Trace, joinClouds, ringsOf, subsetOf, toCloud } from "../samples/samples.js";
import { filterArea } from "./areal.js";
import {
  type Way,
  checkSampling,
  directionOf,
  filterLevelledPaths,
  filterPaths,
  lineChartOf,
  pathsOf,
} from "./chart-lines.js";
import { type Chart, levelledChartOf } from "./chart.js";
import { filterClosedSurface } from "./closed-surface.js";
import { filterCrosswise } from "./crosswise.js";
import { type Direction, morphologySteps, passesFor, usesBall } from "./passes.js";
import { withRingPasses } from "./ring.js";
import { usualStep } from "./steps.js";
import { traitsOf } from "./traits.js";

export interface FilterUse {
  /** The tolerance is on lines that run one way, so a single index acts that way only. */
  only?: Way;
  /** On a plane, the way that "along" runs. */
  firstDirection?: Vector;
  /** The feature is compared with others, so a trace must keep all of its eccentricity about the spindle. */
  keepsPlace?: boolean;
}

const stagesOf = (filter: Filter): FilterStage[] =>
  filter.flatMap(({ longWavePass, shortWavePass }) => [longWavePass ?? [], shortWavePass ?? []].flat());
const isMorphological = ({ type }: FilterStage): boolean => /^([OCA][DHB]|H)$/.test(type);

function checkedPasses(logbook: Logbook, filter: DirectionFilter, direction: Direction): FilterPass[] {
  const passes = passesFor(filter, direction);
  if (passes.some((pass) => !traitsOf(pass).inCore)) logbook.job.requireFull("A filter other than the Gaussian");
  return passes;
}

export async function ringDirections(logbook: Logbook, feature: Feature): Promise<(ring: Trace) => Direction> {
  const flipped =
    feature.type === "plane" ? (await startOf(logbook, feature)).member.ideal.flipped : feature.internal === true;
  return (ring) => {
    const radiusMm = ring.onFace ? middleOf(ring.levelMm) : ring.zeroMm + middleOf(ring.readingMm);
    const circumferenceMm = ring.stretch ? undefined : 2 * Math.PI * radiusMm;
    return { closed: true, circumferenceMm, radial: !ring.onFace, flipped, tension: feature.tension ?? 0 };
  };
}

async function filterRings(
  logbook: Logbook,
  feature: Feature,
  trace: Trace,
  filter: DirectionFilter,
  { keepsPlace }: FilterUse,
): Promise<Feature> {
  const directionAt = await ringDirections(logbook, feature);
  for (const ring of ringsOf(trace)) {
    const stepDeg = evenSpacing(ring) ?? usualStep(stepsOf(ring.angleDeg));
    checkSampling(logbook, checkedPasses(logbook, filter, directionAt(ring)), stepDeg / 360);
  }
  return {
    ...feature,
    ...(await withRingPasses(logbook.job, trace, (ring) => passesFor(filter, directionAt(ring)), keepsPlace)),
  };
}

/** Balls and a plane's hull are not separable, so they go over the whole surface. */
function areaMorphology(logbook: Logbook, chart: Chart, stage: FilterStage): Promise<Float64Array> {
  if (stage.type === "H") {
    if (stage.index !== 0) throw unsupported("The hull filter is defined only as H0, the convex hull.", "Write H0.");
    return filterArea(logbook, chart, [
      { kind: chart.flipped ? ArealKind.LowerHull : ArealKind.UpperHull, alongMm: 0, across: 0 },
    ]);
  }
  const passes = morphologySteps(stage).map(({ dilates, sizeMm }) => ({
    kind: dilates !== chart.flipped ? ArealKind.DilateBall : ArealKind.ErodeBall,
    alongMm: sizeMm,
    across: 0,
  }));
  return filterArea(logbook, chart, passes);
}

/** For points that form no lines: Gaussian regression over the surface. */
async function filterScattered(
  logbook: Logbook,
  chart: Chart,
  passes: FilterPass[][],
  feature: Feature,
): Promise<Float64Array> {
  const [along, across] = passes;
  const alike =
    along.length === across.length &&
    along.every((pass, i) => pass.kind === across[i].kind && pass.shortWave === across[i].shortWave);
  if (!alike || along.some(({ kind }) => kind !== FilterKind.Gaussian && kind !== FilterKind.RobustGaussian)) {
    throw unsupported(
      `The points of ${titleOf(feature)} form no lines in the filter's directions.`,
      "Probe it in lines, or use G or RG with the same passes in both directions, or a ball.",
    );
  }
  logbook.conventions.add(
    "The points form no grid, so the filter is a Gaussian-weighted plane through each point's neighbours.",
  );
  const areaPerPoint = (spanOf(chart.along) * (chart.round ? 1 : spanOf(chart.across))) / chart.along.length;
  const spacingMm = Math.sqrt((areaPerPoint * along[0].index) / across[0].index);
  if (along[0].index < 2 * spacingMm) {
    const reason = `The points of ${titleOf(feature)} are too far apart for this cut-off.`;
    throw unsupported(reason, "Probe more densely, or give a longer cut-off.");
  }
  checkSampling(logbook, along, spacingMm);
  let { heightMm } = chart;
  for (const [i, pass] of along.entries()) {
    const kind = pass.kind === FilterKind.Gaussian ? ArealKind.Gaussian : ArealKind.RobustGaussian;
    const smooth = await filterArea(logbook, { ...chart, heightMm }, [
      { kind, alongMm: pass.index, across: across[i].index },
    ]);
    heightMm = pass.shortWave ? heightMm.map((mm, k) => mm - smooth[k]) : smooth;
  }
  return heightMm;
}

async function filterChart(
  logbook: Logbook,
  feature: Feature,
  chart: Chart,
  filter: Filter,
  only?: Way,
): Promise<Float64Array> {
  const { type, samples } = feature;
  // A trace that winds up a helix is called a circle too, when its roundness is asked for.
  const isLine = type === "line" || (type === "circle" && samples.kind === "cloud");
  const [stage] = stagesOf(filter);
  if (!isLine && type !== "circle" && !only && (usesBall(stage) || (stage?.type === "H" && !chart.round))) {
    if (stagesOf(filter).length > 1)
      throw unsupported(`${stage.type} acts in all directions at once.`, "Give it alone.");
    return areaMorphology(logbook, chart, stage);
  }
  const single: Way[] = only ? [only] : type === "line" ? ["along"] : chart.round ? ["across"] : ["along", "across"];
  const ways: Way[] = filter.length === 2 ? ["along", "across"] : single;
  const passes = ways.map((way, i) =>
    checkedPasses(logbook, filter[i] ?? filter[0], directionOf(chart, way, feature.tension)),
  );
  const paths = ways.map((way) => pathsOf(chart, way, isLine));
  const known = paths.findIndex(Boolean);
  if (known < 0) return filterScattered(logbook, chart, ways.length === 2 ? passes : [passes[0], []], feature);
  if (only && !isLine && passes[0].some(({ kind }) => kind !== FilterKind.Gaussian))
    return filterLevelledPaths(logbook, chart, paths[0]!, passes[0]);
  const bothWays = async (from: Chart, pick: (passes: FilterPass[]) => FilterPass[]): Promise<Chart> => {
    for (const [i, own] of paths.entries()) if (own) from = await filterPaths(logbook, from, own, pick(passes[i]));
    if (!paths.includes(undefined)) return from;
    return filterCrosswise(logbook, from, ways[known], paths[known]!, pick(passes[1 - known]));
  };
  if (ways.length === 1 || !passes.every((list) => list.at(-1)!.shortWave))
    return (await bothWays(chart, (list) => list)).heightMm;
  // A surface's short waves are all that its long-wave pass removes, not only those that are short both ways.
  const smooth = await bothWays(chart, (list) => list.slice(0, -1));
  const waves = await bothWays(smooth, (list) => [{ ...list.at(-1)!, shortWave: false }]);
  return smooth.heightMm.map((mm, i) => mm - waves.heightMm[i]);
}

async function filterSlab(logbook: Logbook, feature: Feature, filter: Filter, use: FilterUse): Promise<Feature> {
  const { samples, ideal } = await leastSquaresMember(logbook, feature);
  const { w } = new LocalPlaces(samples, ideal.frame);
  const faces = [];
  for (const side of [1, -1]) {
    const points = subsetOf(
      samples,
      indicesTo(w.length).filter((i) => w[i] * side > 0),
    );
    const outward = scaled(ideal.frame.z, feature.internal ? -side : side);
    faces.push(
      toCloud(
        (await filterFeature(logbook, { ...feature, type: "plane", samples: points, outward }, filter, use)).samples,
      ),
    );
  }
  return { ...feature, samples: joinClouds(faces) };
}

async function filterSphereOrTorus(
  logbook: Logbook,
  feature: Feature,
  filter: Filter,
  { only }: FilterUse,
): Promise<Feature> {
  const text = formatFilter(filter);
  if (stagesOf(filter).some(isMorphological) || (filter.length === 2 && !keepsLocation(filter))) {
    const remedy = "Use a linear filter in UPR, and with two directions a long-wave pass.";
    throw unsupported(`The filter ${text} cannot be applied to the points of ${titleOf(feature)}.`, remedy);
  }
  const direction = { closed: true, radial: true, flipped: feature.internal === true, tension: feature.tension ?? 0 };
  const [first, second] = filter.map((each) => checkedPasses(logbook, each, direction));
  const [meridians, rings] = second ? [first, second] : only === "along" ? [first, []] : [[], first];
  const ways = [meridians.length > 0 && "along the meridians", rings.length > 0 && "around the axis"];
  logbook.conventions.add(`Filter: ${text}, ${ways.filter(Boolean).join(", then ")}; a wave's index is in UPR.`);
  return { ...feature, samples: await filterClosedSurface(logbook, feature, { meridians, rings }) };
}

function noteConventions(logbook: Logbook, { tension = 0 }: Feature, stages: FilterStage[]): void {
  for (const { type } of stages) {
    if (type === "S" || type === "RS") logbook.conventions.add(`The spline's tension is ${tension}.`);
    if (type === "SW") logbook.conventions.add("The wavelet's cut-off is the nearest octave of the samples' spacing.");
    if (type.startsWith("A"))
      logbook.conventions.add("Alternating: closing, then opening, at ¼, ½ and all of the size.");
  }
}

export async function filterFeature(
  logbook: Logbook,
  feature: Feature,
  filter: Filter,
  use: FilterUse = {},
): Promise<Feature> {
  const { type, samples } = feature;
  const text = formatFilter(filter);
  if (type === "slab") return filterSlab(logbook, feature, filter, use);
  noteConventions(logbook, feature, stagesOf(filter));
  const inRings = samples.kind === "trace" && filter.length === 1;
  if ((type === "sphere" || type === "torus") && !inRings) return filterSphereOrTorus(logbook, feature, filter, use);
  if (!["line", "plane", "circle", "cylinder", "cone"].includes(type) && !inRings) {
    throw unsupported(
      `The filter ${text} cannot be applied to the points of ${titleOf(feature)}.`,
      "Remove it, or give traces about the axis.",
    );
  }
  if (filter.length === 2 && (type === "line" || type === "circle")) {
    throw unsupported(`The filter ${text} has two directions, and ${titleOf(feature)} has one.`, "Give one direction.");
  }
  if ((type === "line" || type === "plane") && stagesOf(filter).some(isMorphological)) {
    requireSide(await startOf(logbook, feature), feature, `The filter ${text}`);
  }
  const overArea = type !== "circle" && !use.only && usesBall(stagesOf(filter)[0]);
  if (samples.kind === "trace" && samples.ringStarts && filter.length === 1 && use.only !== "along" && !overArea) {
    logbook.conventions.add(`Filter: ${text}, around each section; a wave's index is in UPR.`);
    return filterRings(logbook, feature, samples, filter[0], use);
  }
  const chart = await (use.only ? lineChartOf : levelledChartOf)(logbook, feature, use.firstDirection);
  const around =
    filter.length === 2
      ? "along the axis in millimetres, then around it in UPR"
      : "around the axis; a wave's index is in UPR";
  logbook.conventions.add(`Filter: ${text}, ${chart.round && use.only !== "along" ? around : "in millimetres"}.`);
  return { ...feature, samples: chart.withHeights(await filterChart(logbook, feature, chart, filter, use.only)) };
}
