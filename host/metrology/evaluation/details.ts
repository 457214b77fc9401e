// A finding's deviations for a picture, and its analysis.
import { Shape } from "../../../protocol/operations.js";
import { analyseCylinder } from "../analysis/cylinder.js";
import { analyseRoundness } from "../analysis/roundness.js";
import { isRoundZone } from "../association/ideal.js";
import { valuesOf } from "../association/model.js";
import { drawnAxisOn } from "../datums/system.js";
import type { Feature, Work } from "../features/feature.js";
import { frameAlong } from "../../common/geometry/frame.js";
import { joinSeries, rangeOf } from "../../common/geometry/series.js";
import { dot, wrapDegrees } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { DeviationPlot, Evaluation } from "../../common/types/results.js";
import { LocalPlaces, boundsOf, countOf } from "../samples/samples.js";
import { type Finding, contactsOf, withExtremes } from "./measured-value.js";
import type { Task } from "./callout.js";

async function plotOf({ work, scene }: Task, { solution, layout }: Finding): Promise<DeviationPlot | undefined> {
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
  const isMap = layout === "plane" || layout === "slab" || layout === "surface";
  const towards = isMap && samples.kind === "cloud" ? await drawnAxisOn(work, scene, ideal.frame.z) : undefined;
  const flat = towards ? frameAlong(ideal.frame.origin, ideal.frame.z, towards) : ideal.frame;
  const places = parts.map(
    (part) => new LocalPlaces(part.samples, isMap || ideal.shape === Shape.Plane ? flat : part.ideal.frame),
  );
  const all = (pick: (place: LocalPlaces) => Float64Array): number[] => [...joinSeries(places.map(pick))];
  // Counted from the gauge's origin, so that an upright feature shows the file's own coordinates.
  const along = (axis: Vector, pick: (place: LocalPlaces) => Float64Array): number[] =>
    all(pick).map((mm) => mm + dot(flat.origin, axis));
  const firsts = (): number[] => along(flat.x, (place) => place.u);
  if (layout === "line")
    return { ...shared, kind: "profile", position: isRoundZone(ideal) ? along(flat.z, (place) => place.w) : firsts() };
  if (isMap) return { ...shared, kind: "map", u: firsts(), v: along(flat.y, (place) => place.v) };
  const ownTrace = samples.kind === "trace" && parts.length === 1 ? samples : undefined;
  const angle = ownTrace ? Array.from(ownTrace.angleDeg, wrapDegrees) : all((place) => place.angles());
  if (layout === "circle")
    return { ...shared, kind: "polar", angle, internal: ideal.flipped && ideal.shape !== Shape.Plane };
  return { ...shared, kind: "unrolled", angle, height: ownTrace ? [...ownTrace.levelMm] : all((place) => place.w) };
}

/** A run-out that was read straight off a trace has no contacts until its deviations have been fetched. */
export async function pictureOf(task: Task, finding: Finding): Promise<Pick<Evaluation, "plot" | "contacts">> {
  const plot = await plotOf(task, finding);
  if (!plot || !finding.axis || finding.contacts) return { plot };
  const { least, greatest } = rangeOf(plot.deviation);
  const [peak, valley] = [greatest, least].map((mm) => plot.deviation.indexOf(mm));
  return {
    plot: { ...plot, contactIndices: [peak, valley] },
    contacts: contactsOf(withExtremes(finding.solution!, peak, valley)),
  };
}

export async function analysisOf(
  work: Work,
  feature: Feature,
  { solution, layout, axis }: Finding,
): Promise<Evaluation["analysis"]> {
  const part = solution?.parts.length === 1 ? solution.parts[0] : undefined;
  if (layout === "circle" && part && part.ideal.shape <= Shape.Cylinder) return analyseRoundness(work, part, axis);
  if (layout === "cylinder" && part && feature.type !== "cone")
    return analyseCylinder(work, { ...feature, type: "cylinder" });
  work.warnings.add("There is no analysis for this feature: it is for sections and cylinders.");
  return undefined;
}
