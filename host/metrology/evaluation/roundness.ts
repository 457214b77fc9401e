// Roundness: each section by itself, and the worst counts.
import { GuessKind, Shape } from "../../../protocol/operations.js";
import { type Fit, associate } from "../association/associate.js";
import { type Ideal, type Member, centredOn, referenceOf } from "../association/ideal.js";
import { FIXED } from "../association/mobility.js";
import { unlessUnsolved } from "../association/solve.js";
import { guess } from "../../device/controller/model-operations.js";
import { requireSparePoints } from "../features/coverage.js";
import { probedAbout, sectionsOf } from "../features/sections.js";
import type { Feature } from "../features/feature.js";
import type { Logbook } from "../features/logbook.js";
import { axisPlay } from "../features/hand-circle.js";
import { fitFeature, leastSquaresMember } from "../features/fit.js";
import { type Frame, WORLD, frameAlong, toLocal } from "../../common/geometry/frame.js";
import { middleOf, spanOf } from "../../common/geometry/series.js";
import { RADIANS_PER_DEGREE, areParallel } from "../../common/geometry/vector.js";
import { holdCloud } from "../samples/hold.js";
import { LocalPlaces, type Samples, countOf } from "../samples/samples.js";
import { findSections, ringThicknessMm } from "../samples/sections.js";
import { directionFactor, statedNormal, takeIfSquare } from "./auxiliary.js";
import { type MeasuredValue, scaledValue, worstOf } from "./measured-value.js";
import { noteSide } from "./form.js";
import type { Callout } from "./callout.js";
import { judgeExtent } from "./windows.js";

/** Points whose least spread is above the first share of the next may be several sections; above the second they are. */
const THIN_RING = 0.005;
const THICK_RING = 0.1;
/** An uncertainty below this share of the tolerance is ordinary. */
const NOTABLE_SHARE = 0.2;
const HIDING_POINTS = 6;
/** On a large ring, any spread beyond a probe's jitter may be sections too. */
const JITTER_SPREAD_MM = 0.025;

/** Points in space that were called a circle may turn out to be several sections of a cylinder. */
export async function asSections(logbook: Logbook, feature: Feature): Promise<Feature> {
  const { samples } = feature;
  if (feature.type !== "circle" || samples.kind !== "cloud" || !samples.z || countOf(samples) < 6) return feature;
  const { spreadsMm, frame } = await guess(
    logbook.job,
    await holdCloud(logbook.job, samples, false),
    GuessKind.Axes,
    false,
  );
  if (spreadsMm[2] <= Math.min(THIN_RING * spreadsMm[1] + 1e-6, JITTER_SPREAD_MM)) return feature;
  const places = new LocalPlaces(samples, frame);
  const thicknessMm = ringThicknessMm(middleOf(places.radii()), countOf(samples));
  if (spanOf(places.w) <= thicknessMm && findSections(places.w, places.angles(), thicknessMm)?.sections.length === 1)
    return feature;
  const cylinder: Feature = { ...feature, type: "cylinder" };
  const thick = spreadsMm[2] > THICK_RING * spreadsMm[1];
  const sections = leastSquaresMember(logbook, cylinder).then(({ ideal }) =>
    sectionsOf(logbook, cylinder, ideal.frame),
  );
  const found = await (thick ? sections : sections.catch(unlessUnsolved));
  return thick || (found?.length ?? 0) > 1 ? cylinder : feature;
}

/** A sphere has no axis of its own, so its sections are square to the stated one, or to the one that they were probed about. */
async function sphereFrame(callout: Callout, feature: Feature, own: Frame): Promise<Frame> {
  const indicator = callout.spec.intersectionPlane;
  const stated = indicator && (await statedNormal(callout, indicator));
  return stated ? frameAlong(own.origin, stated) : probedAbout(callout.logbook, feature, own);
}

/** The angle between a section's normal and its axis. */
export function normalDegrees({ shape, extra, frame }: Ideal, samples: Samples): number {
  if (shape === Shape.Plane) return 0;
  if (shape === Shape.Cylinder) return 90;
  if (shape === Shape.Cone) return 90 - Math.atan(Math.abs(extra)) / RADIANS_PER_DEGREE;
  const places = new LocalPlaces(samples, frame);
  return Math.atan2(middleOf(places.radii()), Math.abs(middleOf(places.w))) / RADIANS_PER_DEGREE;
}

async function judgeSection(callout: Callout, feature: Feature, fit: Fit): Promise<MeasuredValue> {
  const [{ ideal, samples }] = fit.members;
  await takeIfSquare(callout, "intersectionPlane", ideal.frame.z);
  // Sectors keep the whole section's centre: on their own, short arcs would absorb most of their form.
  if (callout.spec.extent) callout.logbook.conventions.add("Each sector is measured from the whole section's centre.");
  const measured = await judgeExtent(callout, fit, { feature, layout: "circle", mobility: FIXED });
  return scaledValue(
    measured,
    await directionFactor(callout, feature, ideal.frame.z, normalDegrees(ideal, samples), 90),
  );
}

/** A circle in space has only its own points to say which way it faces. */
function doubtAxis(
  { logbook, spec, part }: Callout,
  { samples, nominal }: Feature,
  { fit, value }: MeasuredValue,
): void {
  const { frame, sizeMm } = referenceOf(fit!.members[0]);
  const isKnown = part.liesAsStated && nominal?.direction && areParallel(nominal.direction, frame.z);
  if (samples.kind === "trace" || !samples.z || isKnown) return;
  // A wrong axis adds the heights' scatter to the form, and only by chance takes much of it away.
  const hiddenMm = value <= spec.toleranceMm ? (HIDING_POINTS * value) / countOf(samples) : Infinity;
  const formMm = Math.min(axisPlay(samples, frame, sizeMm).formMm, hiddenMm);
  if (formMm < NOTABLE_SHARE * spec.toleranceMm || Math.abs(value - spec.toleranceMm) > formMm) return;
  const text = `The points' heights scatter, so the circle's axis is uncertain, and the value by ${formMm.toPrecision(1)} mm.`;
  logbook.doubt(
    "unsteady-fit",
    `${text} ${part.liesAsStated ? "Give the axis with --axis X,Y,Z" : "Probe at one height"}, or probe a second section.`,
  );
}

export async function judgeRoundness(callout: Callout, feature: Feature): Promise<MeasuredValue> {
  const { logbook, spec } = callout;
  const { type, samples } = feature;
  const association = spec.association ?? "C";
  callout.take("anyCrossSection");
  await noteSide(callout, feature);
  const inRings = samples.kind === "trace" && !samples.onFace && samples.ringStarts !== undefined && type !== "cone";
  if (!inRings && !["circle", "cylinder", "cone", "sphere"].includes(type)) {
    throw callout.wrongFeature(feature, "a circle, a cylinder, a cone, a sphere, or traces about the spindle");
  }
  const byItself = inRings || (type === "circle" && samples.kind === "cloud");
  const whole = byItself
    ? undefined
    : await leastSquaresMember(logbook, type === "circle" ? { ...feature, type: "cylinder" } : feature);
  const own = whole?.ideal.frame ?? WORLD;
  const frame = whole && type === "sphere" ? await sphereFrame(callout, feature, own) : own;
  const sections = await sectionsOf(logbook, feature, frame);
  if (sections.length > 1) {
    logbook.conventions.add(
      `Each section square to the ${inRings ? "spindle" : "feature's axis"} gets its own zone, and the worst counts.`,
    );
  }
  const heightMm = toLocal(frame, WORLD.origin)[2];
  return worstOf(
    sections,
    ({ levelMm }) => (samples.kind === "trace" ? levelMm : levelMm - heightMm),
    async (section) => {
      const circle: Feature = { ...feature, type: "circle", samples: section.samples };
      requireSparePoints(circle);
      if (!whole) {
        const measured = await judgeSection(callout, feature, await fitFeature(logbook, circle, association));
        doubtAxis(callout, circle, measured);
        return measured;
      }
      const member: Member = {
        ...whole,
        samples: section.samples,
        biasMm: 0,
        ideal: centredOn({ ...referenceOf(whole), frame }, section.samples),
      };
      const sideways = { ...FIXED, moves: [frame.x, frame.y] };
      return judgeSection(
        callout,
        feature,
        await associate(logbook.job, [member], sideways, association, { roughStart: true }),
      );
    },
    { job: logbook.job, samples },
  );
}
