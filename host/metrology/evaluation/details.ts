// A measured value's deviations for a picture, and its analysis.
import { Shape } from "../../../protocol/operations.js";
import { analyseCylinder } from "../analysis/cylinder.js";
import { analyseRoundness } from "../analysis/roundness.js";
import { isPlaneOrCylinder, isRoundZone } from "../association/ideal.js";
import { valuesOf } from "../association/model.js";
import { drawnAxisOn } from "../datums/system.js";
import type { Feature } from "../features/feature.js";
import type { Logbook } from "../features/logbook.js";
import { frameAlong } from "../../common/geometry/frame.js";
import { joinSeries, rangeOf } from "../../common/geometry/series.js";
import { dot, wrapDegrees } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { DeviationPlot, Evaluation } from "../../common/types/results.js";
import { LocalPlaces, boundsOf, countOf } from "../samples/samples.js";
import { type MeasuredValue, contactsOf, withExtremes } from "../callouts/measured-value.js";
import type { Callout } from "../callouts/callout.js";

async function plotOf(
  { logbook, part }: Callout,
  { fit, layout, widthFactor = 1 }: MeasuredValue,
): Promise<DeviationPlot | undefined> {
  if (!fit || layout === "point") return undefined;
  const { members, peakMm, valleyMm, proof } = fit;
  const [{ ideal, samples }] = members;
  const reachMm = 4 * Math.max(Math.abs(peakMm), Math.abs(valleyMm));
  const deviation = Array.from(await valuesOf(logbook.job, members, "deviation", reachMm), (mm) => widthFactor * mm);
  const firstOf = (memberIndex: number): number =>
    members.slice(0, memberIndex).reduce((count, member) => count + countOf(member.samples), 0);
  const shared = {
    deviation,
    contactIndices: proof?.contacts.map(({ memberIndex, index }) => firstOf(memberIndex) + index) ?? [],
  };
  if (ideal.shape === Shape.Outline) {
    return {
      ...shared,
      kind: "profile",
      position: [...(await valuesOf(logbook.job, members, "along", 1e3 * boundsOf(samples).radiusMm))],
    };
  }
  const isMap = layout === "plane" || layout === "slab" || layout === "surface";
  const towards = isMap && samples.kind === "cloud" ? await drawnAxisOn(logbook, part, ideal.frame.z) : undefined;
  const flat = towards ? frameAlong(ideal.frame.origin, ideal.frame.z, towards) : ideal.frame;
  const places = members.map(
    (member) => new LocalPlaces(member.samples, isMap || ideal.shape === Shape.Plane ? flat : member.ideal.frame),
  );
  const all = (pick: (place: LocalPlaces) => Float64Array): number[] => [...joinSeries(places.map(pick))];
  // Counted from the gauge's origin, so that an upright feature shows the file's own coordinates.
  const along = (axis: Vector, pick: (place: LocalPlaces) => Float64Array): number[] =>
    all(pick).map((mm) => mm + dot(flat.origin, axis));
  const firsts = (): number[] => along(flat.x, (place) => place.u);
  if (layout === "line")
    return { ...shared, kind: "profile", position: isRoundZone(ideal) ? along(flat.z, (place) => place.w) : firsts() };
  if (isMap) return { ...shared, kind: "map", u: firsts(), v: along(flat.y, (place) => place.v) };
  const ownTrace = samples.kind === "trace" && members.length === 1 ? samples : undefined;
  const angle = ownTrace ? Array.from(ownTrace.angleDeg, wrapDegrees) : all((place) => place.angles());
  if (layout === "circle")
    return { ...shared, kind: "polar", angle, internal: ideal.flipped && ideal.shape !== Shape.Plane };
  return { ...shared, kind: "unrolled", angle, height: ownTrace ? [...ownTrace.levelMm] : all((place) => place.w) };
}

/** A run-out that was read straight off a trace has no contacts until its deviations have been fetched. */
export async function pictureOf(
  callout: Callout,
  measured: MeasuredValue,
): Promise<Pick<Evaluation, "plot" | "contacts">> {
  const plot = await plotOf(callout, measured);
  if (!plot || !measured.axis || measured.contacts) return { plot };
  const { least, greatest } = rangeOf(plot.deviation);
  const [peak, valley] = [greatest, least].map((mm) => plot.deviation.indexOf(mm));
  return {
    plot: { ...plot, contactIndices: [peak, valley] },
    contacts: contactsOf(withExtremes(measured.fit!, peak, valley)),
  };
}

export async function analysisOf(
  logbook: Logbook,
  feature: Feature,
  { fit, layout, axis }: MeasuredValue,
): Promise<Evaluation["analysis"]> {
  const member = fit?.members.length === 1 ? fit.members[0] : undefined;
  if (layout === "circle" && member && isPlaneOrCylinder(member.ideal.shape))
    return analyseRoundness(logbook, member, axis);
  if (layout === "cylinder" && member && feature.type !== "cone")
    return analyseCylinder(logbook, { ...feature, type: "cylinder" });
  logbook.remarks.add("There is no analysis for this feature: it is for sections and cylinders.");
  return undefined;
}
