// What a roundness tester reports beside the value. The controller computes it from the deviations.
import { Shape } from "../../../protocol/operations.js";
import { fitMembers, measureMembers } from "../association/associate.js";
import { type Member, referenceOf } from "../association/ideal.js";
import { SHIFTING } from "../association/mobility.js";
import { valuesOf } from "../association/model.js";
import { largestSectorRangeMm, spectrumOfRun, steepestChord } from "../../device/controller/analysis-operations.js";
import type { Logbook } from "../features/logbook.js";
import { hasGaps } from "../filtering/steps.js";
import { type Frame, WORLD, toLocal } from "../../common/geometry/frame.js";
import { middleOf, rangeOf } from "../../common/geometry/series.js";
import { RADIANS_PER_DEGREE, bearingDegrees, dot, wrapDegrees } from "../../common/geometry/vector.js";
import type { Harmonic, RoundnessAnalysis } from "../../common/types/results.js";
import { addTrace, settled, wholeOf } from "../samples/hold.js";
import { asRing, gapsOf } from "../samples/rings.js";
import { LocalPlaces, type Trace, countOf, lacksRadius } from "../samples/samples.js";

const MOST_HARMONICS = 500;
const DOMINANT_LOBES = 3;
/** A lobe counts as dominant down to this share of the largest. */
const DOMINANT_SHARE = 0.1;
const SECTOR_DEG = 30;
/** A wave whose phase is off by no more than this many radians loses under 0.1 % to its neighbours. */
const NEGLIGIBLE_PHASE = 0.002;
/** Smaller amplitudes are rounding, not lobes. */
const LEAST_LOBE_MM = 1e-6;

export const BRIDGED_GAPS =
  "The harmonics take each gap in the trace as bridged straight, so they read low and smeared.";

const isFace = ({ ideal }: Member): boolean => ideal.shape === Shape.Plane;

/** The deviations from a section's least-squares circle or plane, by the spindle's angles if it is a trace. */
export async function formRing(logbook: Logbook, member: Member): Promise<{ ring: Trace; fitted: Member }> {
  const { job } = logbook;
  const samples = await settled(job, member.samples);
  const mobility = isFace(member) ? { ...SHIFTING, turns: "all" as const } : SHIFTING;
  const [fitted] = await fitMembers(job, [{ ...member, samples, offsetIndex: 0 }], mobility);
  const { peakMm, valleyMm } = await measureMembers(job, [fitted]);
  const readingMm = await valuesOf(job, [fitted], "deviation", 2 * (peakMm - valleyMm));
  const frame = (isFace(member) ? member : fitted).ideal.frame;
  const angleDeg = samples.kind === "trace" ? samples.angleDeg : new LocalPlaces(samples, frame).angles();
  const levelMm = new Float64Array(readingMm.length);
  return { ring: asRing({ kind: "trace", onFace: false, angleDeg, levelMm, readingMm, zeroMm: 0 }), fitted };
}

/** Seen from the spindle, the lobes of an off-centre part are crowded on one side, which would smear each harmonic. */
function aboutOwnCentre(ring: Trace, fitted: Member, highestUpr: number): Trace {
  const { frame, sizeMm } = referenceOf(fitted);
  const [x, y] = frame.origin.map((mm) => mm / sizeMm);
  if (fitted.samples.kind !== "trace" || isFace(fitted) || highestUpr * Math.hypot(x, y) < NEGLIGIBLE_PHASE)
    return ring;
  const angleDeg = ring.angleDeg.map((angle) => {
    const radians = angle * RADIANS_PER_DEGREE;
    return (
      angle + Math.asin(Math.min(Math.max(x * Math.sin(radians) - y * Math.cos(radians), -1), 1)) / RADIANS_PER_DEGREE
    );
  });
  return { ...ring, angleDeg };
}

/** Harmonics 2 to `highestUpr`, as far as the samples resolve them. Phases are those of the radius or the height. */
async function spectrumOf(logbook: Logbook, form: Trace, fitted: Member, highestUpr: number): Promise<Harmonic[]> {
  const { job } = logbook;
  const count = Math.min(highestUpr, Math.floor((countOf(form) - 1) / 2));
  const ring = aboutOwnCentre(form, fitted, count);
  const [set] = await job.store.holdOnce(async () => [await addTrace(job, ring, false, true)]);
  const terms = await spectrumOfRun(job, wholeOf(set), count);
  const sign = fitted.ideal.flipped ? -1 : 1;
  return terms
    .map(({ cosineMm, sineMm }, i) => {
      const [cosine, sine] = [sign * cosineMm, sign * sineMm];
      return { upr: i + 1, amplitude: Math.hypot(cosine, sine), phase: bearingDegrees(cosine, sine) };
    })
    .slice(1);
}

/** A circle's centre as seen from the axis, or how far a face's tilt lifts the probe's track at 0° and at 90°. */
function firstHarmonic(fitted: Member, axis: Frame): number[] {
  const { frame } = fitted.ideal;
  if (!isFace(fitted)) return toLocal(axis, frame.origin).slice(0, 2);
  const radiusMm = middleOf(new LocalPlaces(fitted.samples, axis).radii());
  return [axis.x, axis.y].map((way) => (-radiusMm * dot(frame.z, way)) / dot(frame.z, axis.z));
}

/** `axis` is what the eccentricity is measured from. The first harmonic stands for it. */
export async function harmonicsOf(
  logbook: Logbook,
  member: Member,
  highestUpr: number,
  axis: Frame = WORLD,
): Promise<{ harmonics: Harmonic[]; ring: Trace; fitted: Member }> {
  logbook.job.requireFull("Harmonic analysis");
  const { ring, fitted } = await formRing(logbook, member);
  const [x, y] = firstHarmonic(fitted, axis);
  const first = { upr: 1, amplitude: Math.hypot(x, y), phase: bearingDegrees(x, y) };
  return { harmonics: [first, ...(await spectrumOf(logbook, ring, fitted, highestUpr))], ring, fitted };
}

export async function analyseRoundness(logbook: Logbook, member: Member, axis?: Frame): Promise<RoundnessAnalysis> {
  const { job } = logbook;
  const { harmonics, ring, fitted } = await harmonicsOf(logbook, member, MOST_HARMONICS, axis);
  if (hasGaps(gapsOf(ring.angleDeg))) logbook.remarks.add(BRIDGED_GAPS);
  logbook.conventions.add(
    `Analysis: about the least-squares ${isFace(member) ? "plane" : "circle"} of the worst section, after any filter.`,
  );
  const [set] = await job.store.holdOnce(async () => [await addTrace(job, ring, false)]);
  const slope = await steepestChord(job, wholeOf(set));
  const { least, greatest } = rangeOf(ring.readingMm);
  const angleAt = (index: number): number => wrapDegrees(ring.angleDeg[index]);
  const lobes = harmonics.slice(1).sort((a, b) => b.amplitude - a.amplitude);
  const dominant = lobes
    .slice(0, DOMINANT_LOBES)
    .filter(({ amplitude }) => amplitude > Math.max(DOMINANT_SHARE * lobes[0].amplitude, LEAST_LOBE_MM));
  return {
    kind: "roundness",
    harmonics,
    dominantLobes: dominant.map(({ upr }) => upr),
    eccentricity: harmonics[0].amplitude,
    eccentricityAngle: harmonics[0].phase,
    ...(!lacksRadius(member.samples) && !isFace(member) && { diameter: 2 * referenceOf(fitted).sizeMm }),
    peakAngle: angleAt(ring.readingMm.indexOf(greatest)),
    valleyAngle: angleAt(ring.readingMm.indexOf(least)),
    largestSlope: slope.mmPerDeg,
    largestSlopeAngle: angleAt(slope.index),
    sectorRoundness: await largestSectorRangeMm(job, wholeOf(set), SECTOR_DEG),
    sectorAngle: SECTOR_DEG,
  };
}
