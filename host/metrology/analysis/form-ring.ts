// A section's deviations from its least-squares circle or plane, as readings that the controller can analyse.
import { MOST_ECCENTRICITY, Shape } from "../../../protocol/operations.js";
import { middleOf, spanOf } from "../../common/geometry/series.js";
import { RADIANS_PER_DEGREE } from "../../common/geometry/vector.js";
import type { ControllerJob } from "../../device/controller/job.js";
import type { Run } from "../../device/controller/model-operations.js";
import { type Trend, addCircle } from "../../device/controller/trace-operations.js";
import { fitMembers, measureMembers } from "../association/associate.js";
import { type Member, referenceOf } from "../association/ideal.js";
import { SHIFTING } from "../association/mobility.js";
import { valuesOf } from "../association/model.js";
import { holdToChange } from "../samples/hold.js";
import { asRing } from "../samples/rings.js";
import { LocalPlaces, type Trace } from "../samples/samples.js";

/** A wave whose phase is off by no more than this many radians loses under 0.1 % to its neighbours. */
const NEGLIGIBLE_PHASE = 0.002;
/** A short arc's circle may lie further than this many times its readings' range from them, and beyond their integers. */
const FURTHEST_SPANS = 2;
const LEAST_SPAN_MM = 2e-3;

export interface FormRing {
  /** In the order of the held readings. */
  angleDeg: Float64Array;
  /** The held readings are positive out of a shaft and into a bore, or up from a face. */
  hold(spareBytes: number): Promise<Run>;
  /** The same for a spectrum up to `highestUpr`, with the centre that it is still to be taken about, if any. */
  holdForSpectrum(highestUpr: number, spareBytes: number): Promise<{ run: Run; centre?: number[] }>;
}

export const isFace = ({ ideal }: Member): boolean => ideal.shape === Shape.Plane;

export async function fitRing(job: ControllerJob, member: Member): Promise<Member> {
  const mobility = isFace(member) ? { ...SHIFTING, turns: "all" as const } : SHIFTING;
  return (await fitMembers(job, [{ ...member, offsetIndex: 0 }], mobility))[0];
}

/** By the spindle's angles if it is a trace, and otherwise about the circle, or about the z axis of `member`, a face. */
export function anglesOf(member: Member, fitted: Member): Float64Array {
  const { samples } = member;
  if (samples.kind === "trace") return samples.angleDeg;
  return new LocalPlaces(samples, (isFace(member) ? member : fitted).ideal.frame).angles();
}

/** The deviations, brought to the host. They are positive out of the material. */
export async function deviationRing(job: ControllerJob, member: Member, fitted: Member): Promise<Trace> {
  const { peakMm, valleyMm } = await measureMembers(job, [fitted]);
  const readingMm = await valuesOf(job, [fitted], "deviation", 2 * (peakMm - valleyMm));
  const levelMm = new Float64Array(readingMm.length);
  return asRing({ kind: "trace", onFace: false, angleDeg: anglesOf(member, fitted), levelMm, readingMm, zeroMm: 0 });
}

/** Seen from the spindle, the lobes of an off-centre part are crowded on one side, which would smear each harmonic. */
function ownCentre(fitted: Member, highestUpr: number): number[] | undefined {
  const { frame, sizeMm } = referenceOf(fitted);
  const centre = frame.origin.slice(0, 2).map((mm) => mm / sizeMm);
  const matters = fitted.samples.kind === "trace" && !isFace(fitted);
  return matters && highestUpr * Math.hypot(...centre) >= NEGLIGIBLE_PHASE ? centre : undefined;
}

function aboutCentre(ring: Trace, [x, y]: number[]): Trace {
  const angleDeg = ring.angleDeg.map((angle) => {
    const sine = x * Math.sin(angle * RADIANS_PER_DEGREE) - y * Math.cos(angle * RADIANS_PER_DEGREE);
    return angle + Math.asin(Math.min(Math.max(sine, -1), 1)) / RADIANS_PER_DEGREE;
  });
  return { ...ring, angleDeg };
}

/** What the fitted shape reads on the trace, if the controller can take that off the readings that it has. */
function readingOf(fitted: Member, trace: Trace): (Trend & { curvaturePerMm: number }) | undefined {
  const { frame, sizeMm } = referenceOf({ ...fitted, biasMm: fitted.biasMm + fitted.tipMm });
  const [[x, y, z], [nx, ny, nz]] = [frame.origin, frame.z];
  const isUpright = trace.onFace ? spanOf(trace.levelMm) === 0 && Math.abs(nz) > 1 - 1e-5 : Math.abs(nz) === 1;
  if (trace.ringStarts?.length !== 2 || trace.onFace !== isFace(fitted) || !isUpright) return undefined;
  const perTilt = -trace.levelMm[0] / nz;
  const reading = trace.onFace
    ? { constantMm: z + (nx * x + ny * y) / nz, cosineMm: nx * perTilt, sineMm: ny * perTilt, curvaturePerMm: 0 }
    : { constantMm: sizeMm, cosineMm: x, sineMm: y, curvaturePerMm: 1 / sizeMm };
  const offMm = Math.hypot(reading.cosineMm, reading.sineMm);
  const awayMm = offMm + Math.abs(reading.constantMm - trace.zeroMm - middleOf(trace.readingMm));
  const isNear = awayMm < FURTHEST_SPANS * Math.max(spanOf(trace.readingMm), LEAST_SPAN_MM);
  return isNear && offMm * reading.curvaturePerMm < 0.9 * MOST_ECCENTRICITY ? reading : undefined;
}

export async function formRingOf(job: ControllerJob, member: Member, fitted: Member): Promise<FormRing> {
  const { samples } = fitted;
  const reading = samples.kind === "trace" && job.info.revision > 0 ? readingOf(fitted, samples) : undefined;
  if (samples.kind === "trace" && reading) {
    const { constantMm, cosineMm, sineMm, curvaturePerMm } = reading;
    const hold = async (spareBytes: number): Promise<Run> => {
      const run = await holdToChange(job, samples, spareBytes);
      const trend = { constantMm: run.set.originMm - constantMm, cosineMm: -cosineMm, sineMm: -sineMm };
      addCircle(job, run, trend, -curvaturePerMm, true);
      return run;
    };
    return {
      angleDeg: samples.angleDeg,
      hold,
      holdForSpectrum: async (upr, spareBytes) => ({ run: await hold(spareBytes), centre: ownCentre(fitted, upr) }),
    };
  }
  const deviations = await deviationRing(job, member, fitted);
  const ring = fitted.ideal.flipped ? { ...deviations, readingMm: deviations.readingMm.map((mm) => -mm) } : deviations;
  return {
    angleDeg: ring.angleDeg,
    hold: (spareBytes) => holdToChange(job, ring, spareBytes),
    async holdForSpectrum(upr, spareBytes) {
      const centre = ownCentre(fitted, upr);
      return { run: await holdToChange(job, centre ? aboutCentre(ring, centre) : ring, spareBytes) };
    },
  };
}
