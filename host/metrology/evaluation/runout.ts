// Circular and total run-out: the range of the deviations from a shape that is held on the datum axis.
import { Shape } from "../../../protocol/operations.js";
import { GaugeError } from "../../common/errors.js";
import { type Frame, shifted, toLocal } from "../../common/geometry/frame.js";
import { middleOf, rangeOf, spanOf } from "../../common/geometry/series.js";
import { RADIANS_PER_DEGREE, dot } from "../../common/geometry/vector.js";
import { rangeOfRun } from "../../device/controller/trace-operations.js";
import { type Fit, fitMembers, measureMembers } from "../association/associate.js";
import {
  type Ideal,
  type Member,
  describeIdeal,
  idealOf,
  isPlaneOrCylinder,
  memberOf,
  referenceOf,
} from "../association/ideal.js";
import { FIXED } from "../association/mobility.js";
import { directionFactor, normalDegrees } from "../callouts/auxiliary.js";
import type { Callout } from "../callouts/callout.js";
import { type MeasuredValue, contactsOf, scaledValue, withExtremes, worstOf } from "../callouts/measured-value.js";
import { judgeExtent } from "../callouts/windows.js";
import { missingNominal } from "../datums/drawing.js";
import { checkTurn } from "../features/coverage.js";
import { type Feature, titleOf } from "../features/feature.js";
import { leastSquaresMember } from "../features/fit.js";
import { sectionsOf } from "../features/sections.js";
import { holdTrace } from "../samples/hold.js";
import { turnSteps } from "../samples/rings.js";
import { LocalPlaces, type Samples, countOf, pointAt } from "../samples/samples.js";
import { unseenDegrees } from "../samples/sections.js";
import { datumAxis } from "./runout-axis.js";

/** The radius's rise with height at each section of a drawn surface of revolution, from the sections beside it. */
function slopesBetween(callout: Callout, feature: Feature, axis: Frame, sections: Samples[]): number[] {
  const places = sections.map((samples) => new LocalPlaces(samples, axis));
  const [heights, radii] = [places.map(({ w }) => middleOf(w)), places.map((place) => middleOf(place.radii()))];
  if (sections.length < 2)
    throw callout.refusal("One section, which shows no surface normal,", feature, "Probe more, or call it a circle.");
  callout.logbook.conventions.add("The surface's normal at each section comes from its neighbours.");
  return places.map(({ w }, i) => {
    const [below, above] = [Math.max(i - 1, 0), Math.min(i + 1, places.length - 1)];
    const riseMm = heights[above] - heights[below];
    // Over a turn of a helix, the surface's own curve would read as run-out.
    if (spanOf(w) > (0.25 * Math.abs(riseMm)) / (above - below))
      throw callout.refusal("A helix on a curved surface", feature, "Probe it in circles.");
    return (radii[above] - radii[below]) / riseMm;
  });
}

/** The shape on the datum axis whose normal each section's deviations are taken along. */
async function shapesOnAxis(callout: Callout, feature: Feature, axis: Frame, sections: Samples[]): Promise<Ideal[]> {
  const { type, nominal, internal, outward } = feature;
  const fitted =
    type === "cone" || type === "sphere" ? (await leastSquaresMember(callout.logbook, feature)).ideal : undefined;
  let slopes = type === "profile" || type === "surface" ? slopesBetween(callout, feature, axis, sections) : [];
  if (fitted && type === "cone") {
    const slope = nominal?.angle === undefined ? fitted.extra : Math.tan((nominal.angle / 2) * RADIANS_PER_DEGREE);
    // Over the whole surface, a cone that tapers the wrong way must show it.
    const opens = (callout.spec.characteristic === "total-runout" && nominal?.direction) || fitted.frame.z;
    slopes = sections.map(() => slope * Math.sign(dot(opens, axis.z)));
  }
  return sections.map((samples, i) => {
    if (fitted && type === "sphere")
      return { ...fitted, frame: shifted(axis, axis.z, toLocal(axis, fitted.frame.origin)[2]) };
    const [x, y, z] = toLocal(axis, pointAt(samples, 0));
    const frame = shifted(axis, axis.z, z);
    if (type === "plane")
      return idealOf(Shape.Plane, frame, 0, 0, dot(outward ?? nominal?.direction ?? axis.z, axis.z) < 0);
    return idealOf(slopes[i] ? Shape.Cone : Shape.Cylinder, frame, Math.hypot(x, y), slopes[i] ?? 0, internal);
  });
}

const isSpindleAxis = ({ origin, z }: Frame): boolean =>
  [origin[0], origin[1], origin[2], z[0], z[1]].every((mm) => mm === 0);

/** About any axis near the spindle's, a whole ring's radius is the middle of its readings. */
function sizedByReadings({ samples, ideal, ...member }: Member): Member[] | undefined {
  if (samples.kind !== "trace" || samples.onFace || ideal.shape !== Shape.Cylinder) return undefined;
  const sizeMm = samples.zeroMm + middleOf(samples.readingMm);
  if (Math.abs(sizeMm - ideal.sizeMm) > 2 * spanOf(samples.readingMm)) return undefined;
  return [{ ...member, samples, ideal: { ...ideal, sizeMm }, biasMm: -member.tipMm }];
}

/** About the spindle, a trace's readings are the deviations already. */
async function rangeAbout(callout: Callout, axis: Frame, member: Member): Promise<Fit> {
  const { job } = callout.logbook;
  const { samples, ideal } = member;
  if (isSpindleAxis(axis) && samples.kind === "trace" && isPlaneOrCylinder(ideal.shape)) {
    const { leastMm, spanMm } = await job.batch(
      () => holdTrace(job, samples),
      (run) => rangeOfRun(job, run),
    );
    const belowMm = leastMm - (samples.onFace ? ideal.frame.origin[2] : ideal.sizeMm);
    const biasMm = (ideal.flipped ? -1 : 1) * (belowMm + spanMm / 2) - member.tipMm;
    return { members: [{ ...member, biasMm }], peakMm: spanMm / 2, valleyMm: -spanMm / 2 };
  }
  // A size that is only roughly right would leave the integer screen out of range.
  const [sized] = sizedByReadings(member) ?? (await fitMembers(job, [member], FIXED));
  const [{ peakMm, valleyMm, peakIndex, valleyIndex }] = (await measureMembers(job, [sized])).measurements!;
  const halfMm = (peakMm - valleyMm) / 2;
  const members = [{ ...sized, biasMm: sized.biasMm + valleyMm + halfMm }];
  return withExtremes({ members, peakMm: halfMm, valleyMm: -halfMm }, peakIndex, valleyIndex);
}

function warnOfUnseen(callout: Callout, feature: Feature, samples: Samples, axis: Frame): void {
  if (countOf(samples) < 3)
    throw new GaugeError("degenerate", `There are too few points on ${titleOf(feature)}.`, "Probe a whole turn.");
  const sorted = samples.kind === "trace" && samples.ringStarts?.length === 2;
  const angles = samples.kind === "trace" ? samples.angleDeg : new LocalPlaces(samples, axis).angles();
  checkTurn(callout.logbook, feature, sorted ? 360 * rangeOf(turnSteps(samples)).greatest : unseenDegrees(angles));
}

async function judgeRange(
  callout: Callout,
  feature: Feature,
  axis: Frame,
  samples: Samples,
  ideal: Ideal,
): Promise<MeasuredValue> {
  warnOfUnseen(callout, feature, samples, axis);
  const fit = await rangeAbout(callout, axis, memberOf(samples, ideal, { tipMm: feature.tipMm, offsetIndex: 0 }));
  const circular = callout.spec.characteristic === "circular-runout";
  const isRing = circular || (samples.kind === "trace" && spanOf(samples.levelMm) === 0);
  const layout = isRing ? "circle" : feature.type === "plane" ? "plane" : "cylinder";
  const stretch = samples.kind === "trace" ? samples.stretch : undefined;
  const reference = describeIdeal(feature.type === "plane" ? "plane" : layout, referenceOf(fit.members[0]), stretch);
  const measured: MeasuredValue = callout.spec.extent
    ? await judgeExtent(callout, fit, { feature, layout, mobility: FIXED })
    : { value: fit.peakMm - fit.valleyMm, contacts: contactsOf(fit), reference, fit, layout, axis };
  const normalDeg = normalDegrees(ideal, samples);
  return scaledValue(measured, circular ? await directionFactor(callout, feature, axis.z, normalDeg, normalDeg) : 1);
}

export async function judgeRunout(callout: Callout, feature: Feature): Promise<MeasuredValue> {
  const { logbook, spec } = callout;
  const { type } = feature;
  if (["point", "line", "slab", "torus"].includes(type))
    throw callout.wrongFeature(feature, "a surface of revolution that faces one way, or a face");
  const axis = await datumAxis(callout, feature);
  const way = type === "plane" ? "Axial" : type === "circle" || type === "cylinder" ? "Radial" : "Normal";
  if (spec.characteristic === "total-runout") {
    if (type === "cone" && feature.nominal?.angle === undefined) throw missingNominal(feature, "angle");
    if (way === "Normal" && type !== "cone") throw callout.wrongFeature(feature, "a cylinder, a cone or a face");
    logbook.conventions.add(`${way} run-out: the range over the whole surface.`);
    const [ideal] = await shapesOnAxis(callout, feature, axis, [feature.samples]);
    return judgeRange(callout, feature, axis, feature.samples, ideal);
  }
  callout.take("anyCrossSection");
  const sections = await sectionsOf(logbook, feature, axis);
  const ideals = await shapesOnAxis(
    callout,
    feature,
    axis,
    sections.map(({ samples }) => samples),
  );
  logbook.conventions.add(
    `${way} run-out: the range within ${sections.length > 1 ? "each section, and the worst counts" : "the section"}.`,
  );
  return worstOf(
    sections,
    ({ levelMm }) => levelMm,
    (section) => judgeRange(callout, feature, axis, section.samples, ideals[sections.indexOf(section)]),
    { job: logbook.job, samples: feature.samples },
  );
}
