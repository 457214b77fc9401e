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
import { doubtCutOff } from "./cut-off.js";
import { doubtZeros } from "./zeros.js";
import { excludeGaps, removeDirt } from "./cleaning.js";
import { type Feature, titleOf } from "../features/feature.js";
import type { Logbook } from "../features/logbook.js";
import { checkFeatureOptions } from "../features/options.js";

/** A section's turns. If the log ends within a turn, the last of them reaches back to make a whole one. */
interface SectionTurns {
  rings: Trace[];
  wholeCount: number;
}

function turnsOf(samples: Trace): SectionTurns {
  const { angleDeg } = samples;
  const order = risesWithinTurn(samples) ? undefined : indicesTo(angleDeg.length);
  const wound = order && windingOf(order, angleDeg);
  const whole = wound ? cutIntoTurns(order, wound, false) : [];
  if (whole.length < 2) return { rings: [asRing(samples)], wholeCount: 1 };
  return {
    rings: cutIntoTurns(order!, wound!, true).map((turn) => asRing(subsetOf(samples, turn))),
    wholeCount: whole.length,
  };
}

/** None if the trace forms no rings. */
function sectionTurns(trace: Trace): SectionTurns[] {
  if (spanOf(trace.levelMm) === 0) return [turnsOf(trace)];
  const found = findSections(trace.levelMm, trace.angleDeg, thinLevelMm(trace));
  if (!found || found.helical) return [];
  if (found.sections.length === 1 && !trace.onFace && spanOf(trace.readingMm) === 0) {
    const reason = "The radius is constant and z varies round one turn, as on a face.";
    throw new GaugeError("input", reason, "For a face, give --feature plane.");
  }
  return found.sections.map((group) => turnsOf(subsetOf(trace, group)));
}

/** The mean of each section's whole turns, and then each turn by itself. `trace` holds the rings of `sections` in order. */
async function meanAndTurns(
  logbook: Logbook,
  trace: Trace,
  sections: SectionTurns[],
  conditioning: Conditioning,
): Promise<Trace[]> {
  const remaining = [...ringsOf(trace)];
  const bySection = sections.map(({ rings }) => remaining.splice(0, rings.length));
  const means: Trace[] = [];
  for (const [i, { wholeCount: count }] of sections.entries()) {
    if (count === 1) {
      means.push(bySection[i][0]);
      continue;
    }
    const { mean, spreadMm } = await averageTurns(logbook.job, bySection[i].slice(0, count));
    conditioning.turns = { count, nonRepeating: Math.max(spreadMm, conditioning.turns?.nonRepeating ?? 0) };
    means.push(mean);
  }
  const turnCount = Math.max(...bySection.map((rings) => rings.length));
  return [means, ...indicesTo(turnCount).map((turn) => bySection.map((rings) => rings[turn] ?? rings.at(-1)))].map(
    joinRings,
  );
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

async function cleaned(logbook: Logbook, given: Feature, noted: Conditioning): Promise<Feature> {
  const conditioning = { ...noted };
  let feature = given.removeDirt ? await removeDirt(logbook, given, conditioning) : given;
  if (feature.tipRadius) feature = await correctStylus(logbook, feature);
  if (feature.samples.kind === "trace" && ringsOf(feature.samples).some((ring) => countOf(ring) < 3)) {
    const reason = `A section of ${titleOf(feature)} has fewer than three points.`;
    throw new GaugeError("degenerate", reason, "Probe more points, or exclude less.");
  }
  return Object.keys(conditioning).length > 0 ? { ...feature, conditioning } : feature;
}

export async function prepareFeature(
  logbook: Logbook,
  name: string,
  options: PlanFeature,
  data: ProbeData,
): Promise<Feature> {
  checkFeatureOptions(options, data);
  const conditioning: Conditioning = {};
  const geometry = traceGeometry(options);
  let samples = samplesFrom(data, geometry);
  let sections: SectionTurns[] = [];
  doubtZeros(logbook, { ...options, name }, data);
  if (samples.kind === "trace") {
    if (options.type === "line") {
      throw new GaugeError("input", "A trace about the spindle is not a line.", "Give the line's points as x,y.");
    }
    sections = sectionTurns(samples);
    if (sections.length > 0)
      samples = joinRings(sections.length === 1 ? sections[0].rings : sections.flatMap(({ rings }) => rings));
    if (options.spindleError) {
      samples = withoutSpindleError(samples, options.spindleError);
      logbook.conventions.add("The spindle's stored error is subtracted.");
    }
  }
  if (lacksRadius(samples))
    logbook.conventions.add("No radius is given, so the readings are taken as if it were very large.");
  // Readings are relative to the surface, so only absolute positions include the tip's radius.
  const tipMm = data.deviation === undefined ? (options.tipRadius ?? 0) : 0;
  const heightAssumed =
    samples.kind === "trace" &&
    !samples.onFace &&
    !data.z &&
    geometry.heightMm === undefined &&
    options.live !== "probe";
  let feature: Feature = { ...options, name, samples, tipMm, heightAssumed };
  if (options.live === "folder") await doubtCutOff(logbook, feature);
  // Gaps go first: between a keyway's two walls, turns cannot be brought to common angles.
  if (options.exclude?.length) feature = await excludeGaps(logbook, feature, conditioning);
  if (feature.samples.kind === "cloud" || sections.every(({ wholeCount }) => wholeCount === 1))
    return cleaned(logbook, feature, conditioning);
  const views: Feature[] = [];
  for (const trace of await meanAndTurns(logbook, feature.samples, sections, conditioning))
    views.push(await cleaned(logbook, { ...feature, samples: trace }, conditioning));
  return { ...views[0], turns: views.slice(1) };
}
