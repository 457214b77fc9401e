// What a roundness tester reports beside the value. The controller computes it from the deviations.
import { measureMembers } from "../association/associate.js";
import { type Member, referenceOf } from "../association/ideal.js";
import {
  largestSectorRangeMm,
  spectrumBytes,
  spectrumOfRun,
  steepestChord,
} from "../../device/controller/analysis-operations.js";
import type { ControllerJob } from "../../device/controller/job.js";
import { inOrder } from "../../device/controller/strands.js";
import type { Logbook } from "../features/logbook.js";
import { hasGaps } from "../filtering/steps.js";
import { type Frame, WORLD, toLocal } from "../../common/geometry/frame.js";
import { middleOf } from "../../common/geometry/series.js";
import { bearingDegrees, dot, wrapDegrees } from "../../common/geometry/vector.js";
import type { Harmonic, RoundnessAnalysis } from "../../common/types/results.js";
import { gapsOf } from "../samples/rings.js";
import { LocalPlaces, lacksRadius } from "../samples/samples.js";
import { type FormRing, anglesOf, fitRing, formRingOf, isFace } from "./form-ring.js";

const MOST_HARMONICS = 500;
const DOMINANT_LOBES = 3;
/** A lobe counts as dominant down to this share of the largest. */
const DOMINANT_SHARE = 0.1;
const SECTOR_DEG = 30;
const SECTOR_BYTES_PER_SAMPLE = 4;
/** Smaller amplitudes are rounding, not lobes. */
const LEAST_LOBE_MM = 1e-6;

export const BRIDGED_GAPS =
  "The harmonics take each gap in the trace as bridged straight, so they read low and smeared.";

/** Harmonics 2 to `highestUpr`, as far as the samples resolve them. Phases are those of the radius or the height. */
async function spectrumOf(job: ControllerJob, ring: FormRing, highestUpr: number): Promise<Harmonic[]> {
  const count = Math.min(highestUpr, Math.floor((ring.angleDeg.length - 1) / 2));
  const terms = await job.batch(
    () => ring.holdForSpectrum(count, spectrumBytes(count)),
    ({ run, centre }) => spectrumOfRun(job, run, count, centre),
  );
  return terms
    .map(({ cosineMm, sineMm }, i) => ({
      upr: i + 1,
      amplitude: Math.hypot(cosineMm, sineMm),
      phase: bearingDegrees(cosineMm, sineMm),
    }))
    .slice(1);
}

/** A circle's centre as seen from the axis, or how far a face's tilt lifts the probe's track at 0° and at 90°. */
function firstHarmonic(fitted: Member, axis: Frame): number[] {
  const { frame } = fitted.ideal;
  if (!isFace(fitted)) return toLocal(axis, frame.origin).slice(0, 2);
  const radiusMm = middleOf(new LocalPlaces(fitted.samples, axis).radii());
  return [axis.x, axis.y].map((way) => (-radiusMm * dot(frame.z, way)) / dot(frame.z, axis.z));
}

/** `axis` is what the eccentricity is measured from. The first harmonic stands for it. `known` is the member's own fit. */
export async function harmonicsOf(
  { job }: Logbook,
  member: Member,
  highestUpr: number,
  { axis = WORLD, known }: { axis?: Frame; known?: Member } = {},
): Promise<{ harmonics: Harmonic[]; ring: FormRing; fitted: Member }> {
  job.requireFull("Harmonic analysis");
  const fitted = known ?? (await fitRing(job, member));
  const ring = await formRingOf(job, member, fitted);
  const [x, y] = firstHarmonic(fitted, axis);
  const first = { upr: 1, amplitude: Math.hypot(x, y), phase: bearingDegrees(x, y) };
  return { harmonics: [first, ...(await spectrumOf(job, ring, highestUpr))], ring, fitted };
}

export async function analyseRoundness(logbook: Logbook, member: Member, axis?: Frame): Promise<RoundnessAnalysis> {
  const { job } = logbook;
  const { harmonics, ring, fitted } = await harmonicsOf(logbook, member, MOST_HARMONICS, { axis });
  if (hasGaps(gapsOf(ring.angleDeg))) logbook.remarks.add(BRIDGED_GAPS);
  logbook.conventions.add(
    `Analysis: about the least-squares ${isFace(member) ? "plane" : "circle"} of the worst section, after any filter.`,
  );
  const [{ peakIndex, valleyIndex }] = (await measureMembers(job, [fitted])).measurements!;
  const [slope, sectorRoundness] = await job.batch(
    () => ring.hold(SECTOR_BYTES_PER_SAMPLE * ring.angleDeg.length),
    (run) => inOrder([steepestChord(job, run), largestSectorRangeMm(job, run, SECTOR_DEG)]),
  );
  const angleDeg = anglesOf(member, fitted);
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
    peakAngle: wrapDegrees(angleDeg[peakIndex]),
    valleyAngle: wrapDegrees(angleDeg[valleyIndex]),
    largestSlope: slope.mmPerDeg,
    largestSlopeAngle: wrapDegrees(ring.angleDeg[slope.index]),
    sectorRoundness,
    sectorAngle: SECTOR_DEG,
  };
}
