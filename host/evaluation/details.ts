// A finding's deviations for a picture, and its analysis.
import { Shape } from "../../protocol/operations.js";
import { analyseCylinder } from "../analysis/cylinder.js";
import { analyseRoundness } from "../analysis/roundness.js";
import { valuesOf } from "../association/model.js";
import { isRoundZone } from "../association/ideal.js";
import type { Feature, Work } from "../features/feature.js";
import { joinSeries } from "../geometry/series.js";
import { wrapDegrees } from "../geometry/vector.js";
import type { DeviationPlot, Evaluation } from "../model/results.js";
import { LocalPlaces, boundsOf, countOf } from "../samples/samples.js";
import type { Finding } from "./finding.js";

export async function plotOf(work: Work, { solution, layout }: Finding): Promise<DeviationPlot | undefined> {
  if (!solution || layout === "point") return undefined;
  const { parts, peakMm, valleyMm, proof } = solution;
  const [{ ideal, samples }] = parts;
  const deviation = [
    ...(await valuesOf(work.job, parts, "deviation", 4 * Math.max(Math.abs(peakMm), Math.abs(valleyMm)))),
  ];
  const firstOf = (member: number): number =>
    parts.slice(0, member).reduce((count, part) => count + countOf(part.samples), 0);
  const shared = {
    deviation,
    contactIndices: proof?.contacts.map(({ member, index }) => firstOf(member) + index) ?? [],
  };
  if (ideal.shape === Shape.Outline) {
    return {
      ...shared,
      kind: "profile",
      position: [...(await valuesOf(work.job, parts, "along", 1e3 * boundsOf(samples).radiusMm))],
    };
  }
  const places = parts.map(
    (part) => new LocalPlaces(part.samples, ideal.shape === Shape.Plane ? ideal.frame : part.ideal.frame),
  );
  const all = (pick: (place: LocalPlaces) => Float64Array): number[] => [...joinSeries(places.map(pick))];
  if (layout === "line")
    return { ...shared, kind: "profile", position: all((place) => (isRoundZone(ideal) ? place.w : place.u)) };
  if (layout === "plane" || layout === "slab" || layout === "surface") {
    return { ...shared, kind: "map", u: all((place) => place.u), v: all((place) => place.v) };
  }
  const ownTrace = samples.kind === "trace" && parts.length === 1 ? samples : undefined;
  const angle = ownTrace ? Array.from(ownTrace.angleDeg, wrapDegrees) : all((place) => place.angles());
  if (layout === "circle")
    return { ...shared, kind: "polar", angle, internal: ideal.flipped && ideal.shape !== Shape.Plane };
  return { ...shared, kind: "unrolled", angle, height: ownTrace ? [...ownTrace.levelMm] : all((place) => place.w) };
}

export async function analysisOf(
  work: Work,
  feature: Feature,
  { solution, layout, axis }: Finding,
): Promise<Evaluation["analysis"]> {
  const part = solution?.parts.length === 1 ? solution.parts[0] : undefined;
  if (layout === "circle" && part?.ideal.shape === Shape.Cylinder) return analyseRoundness(work, part, axis);
  return layout === "cylinder" && part && feature.type !== "cone"
    ? analyseCylinder(work, { ...feature, type: "cylinder" })
    : undefined;
}
