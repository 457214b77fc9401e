// From a caller's columns to a feature: rings, the spindle's error, gaps, turns, dirt and the stylus tip, in that order.
import { averageTurns } from "./turns.js";
import { correctStylus } from "../filtering/stylus.js";
import { indicesTo, spanOf } from "../../common/geometry/series.js";
import { wrapDegrees } from "../../common/geometry/vector.js";
import { GaugeError } from "../../common/errors.js";
import type { PlanFeature, SpindleError } from "../../common/types/plan.js";
import type { ProbeData } from "../../common/types/probe-data.js";
import type { Conditioning } from "../../common/types/results.js";
import { samplesFrom } from "../samples/columns.js";
import { asRing, risesWithinTurn, thinLevelMm } from "../samples/rings.js";
import { type Trace, countOf, joinRings, lacksRadius, ringsOf, subsetOf } from "../samples/samples.js";
import { cutIntoTurns, findSections, windingOf } from "../samples/sections.js";
import { excludeGaps, removeDirt } from "./cleaning.js";
import { type Feature, titleOf } from "../features/feature.js";
import type { Logbook } from "../features/logbook.js";
import { checkFeatureOptions } from "../features/options.js";

/** One ring, or one for each whole turn that a section was probed in. */
function turnsOf(logbook: Logbook, samples: Trace): Trace[] {
  const { angleDeg } = samples;
  const ring = asRing(samples);
  if (risesWithinTurn(angleDeg)) return [ring];
  const order = indicesTo(angleDeg.length);
  const wound = windingOf(order, angleDeg);
  const turns = wound ? cutIntoTurns(order, wound, false) : [];
  if (turns.length < 2) return [ring];
  const leftOver = order.length - turns.reduce((count, turn) => count + turn.length, 0);
  if (leftOver > 1) logbook.warnings.add(`${leftOver} samples after the last whole turn are left out.`);
  return turns.map((turn) => asRing(subsetOf(samples, turn)));
}

/** The turns of each section. None if the trace forms no rings. */
function sectionTurns(logbook: Logbook, trace: Trace): Trace[][] {
  if (spanOf(trace.levelMm) === 0) return [turnsOf(logbook, trace)];
  const found = findSections(trace.levelMm, trace.angleDeg, thinLevelMm(trace));
  if (!found || found.helical) return [];
  if (found.sections.length === 1 && !trace.onFace && spanOf(trace.readingMm) === 0) {
    const reason = "The radius is constant and z varies round one turn, as on a face.";
    throw new GaugeError("input", reason, "For a face, give --feature plane.");
  }
  return found.sections.map((group) => turnsOf(logbook, subsetOf(trace, group)));
}

/** `counts` says how many of the trace's rings are turns of each section. */
async function meanOfTurns(
  logbook: Logbook,
  trace: Trace,
  counts: number[],
  conditioning: Conditioning,
): Promise<Trace> {
  const remaining = [...ringsOf(trace)];
  const rings: Trace[] = [];
  for (const count of counts) {
    const turns = remaining.splice(0, count);
    if (count === 1) {
      rings.push(turns[0]);
      continue;
    }
    const { mean, spreadMm } = await averageTurns(logbook.job, turns);
    conditioning.turns = { count, nonRepeating: Math.max(spreadMm, conditioning.turns?.nonRepeating ?? 0) };
    logbook.conventions.add(`Turns: the mean of ${count} whole turns is judged.`);
    rings.push(mean);
  }
  return joinRings(rings);
}

/** Looks the stored error up at each angle, along the cubic through its four nearest entries. */
function withoutSpindleError(trace: Trace, { errorMm }: SpindleError): Trace {
  const count = errorMm.length;
  const readingMm = trace.readingMm.map((reading, i) => {
    const place = (wrapDegrees(trace.angleDeg[i]) / 360) * count;
    const t = place - Math.floor(place);
    const [a, b, c, d] = [-1, 0, 1, 2].map((k) => errorMm[(Math.floor(place) + k + count) % count]);
    return reading - (b + (t / 2) * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a))));
  });
  return { ...trace, readingMm };
}

function traceGeometry({ type, radius, nominal }: PlanFeature): Parameters<typeof samplesFrom>[1] {
  const drawnRadius = nominal?.diameter === undefined ? undefined : nominal.diameter / 2;
  return { onFace: type === "plane", radiusMm: radius ?? drawnRadius, heightMm: nominal?.point?.[2] };
}

export async function prepareFeature(
  logbook: Logbook,
  name: string,
  options: PlanFeature,
  data: ProbeData,
): Promise<Feature> {
  checkFeatureOptions(options, data);
  const conditioning: Conditioning = {};
  let samples = samplesFrom(data, traceGeometry(options));
  let turnCounts: number[] = [];
  if (samples.kind === "trace") {
    if (options.type === "line") {
      throw new GaugeError("input", "A trace about the spindle is not a line.", "Give the line's points as x,y.");
    }
    const sections = sectionTurns(logbook, samples);
    turnCounts = sections.map((turns) => turns.length);
    if (sections.length > 0) samples = joinRings(sections.flat());
    if (options.spindleError) {
      samples = withoutSpindleError(samples, options.spindleError);
      logbook.conventions.add("The spindle's stored error is subtracted.");
    }
  }
  // Readings are relative to the surface, so only absolute positions include the tip's radius.
  const tipMm = data.deviation === undefined ? (options.tipRadius ?? 0) : 0;
  let feature: Feature = { ...options, name, samples, tipMm };
  if (options.exclude?.length) feature = await excludeGaps(logbook, feature, conditioning);
  // Gaps go first: between a keyway's two walls, turns cannot be brought to common angles.
  if (feature.samples.kind === "trace" && turnCounts.some((count) => count > 1))
    feature = { ...feature, samples: await meanOfTurns(logbook, feature.samples, turnCounts, conditioning) };
  if (options.removeDirt) feature = await removeDirt(logbook, feature, conditioning);
  if (options.tipRadius) feature = await correctStylus(logbook, feature);
  if (feature.samples.kind === "trace" && ringsOf(feature.samples).some((ring) => countOf(ring) < 3)) {
    const reason = `A section of ${titleOf(feature)} has fewer than three points.`;
    throw new GaugeError("degenerate", reason, "Probe more points, or exclude less.");
  }
  if (lacksRadius(samples))
    logbook.conventions.add("No radius is given, so the readings are taken as if it were very large.");
  return Object.keys(conditioning).length > 0 ? { ...feature, conditioning } : feature;
}
