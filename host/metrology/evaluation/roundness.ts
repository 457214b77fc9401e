// Roundness: each section by itself, and the worst counts.
import { type Frame, WORLD, frameAlong, toLocal } from "../../common/geometry/frame.js";
import { areParallel } from "../../common/geometry/vector.js";
import { type Fit, associate } from "../association/associate.js";
import { type Member, centredOn, referenceOf } from "../association/ideal.js";
import { FIXED } from "../association/mobility.js";
import { directionFactor, normalDegrees, statedNormal, takeIfSquare } from "../callouts/auxiliary.js";
import type { Callout } from "../callouts/callout.js";
import { type MeasuredValue, scaledValue, worstOf } from "../callouts/measured-value.js";
import { noteSide } from "../callouts/side.js";
import { judgeExtent } from "../callouts/windows.js";
import { requireSparePoints } from "../features/coverage.js";
import type { Feature } from "../features/feature.js";
import { fitFeature, leastSquaresMember } from "../features/fit.js";
import { axisPlay } from "../features/hand-circle.js";
import { probedAbout, sectionsOf } from "../features/sections.js";
import { countOf } from "../samples/samples.js";

/** An uncertainty below this share of the tolerance is ordinary. */
const NOTABLE_SHARE = 0.2;
const HIDING_POINTS = 6;
/** A sphere has no axis of its own, so its sections are square to the stated one, or to the one that they were probed about. */
async function sphereFrame(callout: Callout, feature: Feature, own: Frame): Promise<Frame> {
  const indicator = callout.spec.intersectionPlane;
  const stated = indicator && (await statedNormal(callout, indicator));
  return stated ? frameAlong(own.origin, stated) : probedAbout(callout.logbook, feature, own);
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
