// Applies an indicator's filter to a feature, in the directions that its type and its data have.
import { indicesTo, middleOf, stepsOf } from "../../common/geometry/series.js";
import { scaled } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { DirectionFilter, Filter } from "../../common/types/specification.js";
import { formatFilter } from "../../reading/language/format.js";
import { keepsLocation } from "../../reading/language/rules.js";
import { type Feature, titleOf, unsupported } from "../features/feature.js";
import { leastSquaresMember, requireSide } from "../features/fit.js";
import type { Logbook } from "../features/logbook.js";
import { startOf } from "../features/start.js";
import { evenSpacing } from "../samples/rings.js";
import { LocalPlaces, type Trace, joinClouds, ringsOf, subsetOf, toCloud } from "../samples/samples.js";
import { filterChart } from "./chart-filter.js";
import { type Way, checkSampling, lineChartOf } from "./chart-lines.js";
import { levelledChartOf } from "./chart.js";
import { filterClosedSurface } from "./closed-surface.js";
import { type Direction, checkedPasses, isMorphological, passesFor, stagesOf, usesBall } from "./passes.js";
import { withRingPasses } from "./ring.js";
import { usualStep } from "./steps.js";
import { FILTER_TYPES } from "./traits.js";

export interface FilterUse {
  /** The tolerance is on lines that run one way, so a single index acts that way only. */
  only?: Way;
  /** On a plane, the way that "along" runs. */
  firstDirection?: Vector;
  /** The feature is compared with others, so a trace must keep all of its eccentricity about the spindle. */
  keepsPlace?: boolean;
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

export async function filterFeature(
  logbook: Logbook,
  feature: Feature,
  filter: Filter,
  use: FilterUse = {},
): Promise<Feature> {
  const { type, samples } = feature;
  const text = formatFilter(filter);
  if (type === "slab") return filterSlab(logbook, feature, filter, use);
  for (const stage of stagesOf(filter)) {
    const convention = FILTER_TYPES[stage.type].convention?.(feature.tension ?? 0);
    if (convention) logbook.conventions.add(convention);
  }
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
