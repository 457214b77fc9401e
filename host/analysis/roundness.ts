// What a roundness tester reports beside the value. The controller computes it from the deviations.
import { AnalysisKind } from "../../protocol/operations.js";
import { Op } from "../../protocol/wire.js";
import { fitParts, measureParts } from "../association/associate.js";
import { type Part, referenceOf } from "../association/ideal.js";
import { SHIFTING } from "../association/mobility.js";
import { valuesOf } from "../association/model.js";
import { readRun, withRun } from "../controller/trace-operations.js";
import type { Work } from "../features/feature.js";
import { type Frame, WORLD, toLocal } from "../geometry/frame.js";
import { medianOf, rangeOf } from "../geometry/series.js";
import { bearingDegrees, wrapDegrees } from "../geometry/vector.js";
import type { Harmonic, RoundnessAnalysis } from "../model/results.js";
import { addTrace, wholeOf } from "../samples/hold.js";
import { asRing, gapsOf } from "../samples/rings.js";
import { LocalPlaces, type Trace, countOf, lacksRadius } from "../samples/samples.js";

const MOST_HARMONICS = 500;
const DOMINANT_LOBES = 3;
/** A lobe counts as dominant down to this share of the largest. */
const DOMINANT_SHARE = 0.1;
const SECTOR_DEG = 30;

/** The deviations from a section's least-squares circle or plane, as a ring. */
export async function formRing(work: Work, part: Part): Promise<{ ring: Trace; fitted: Part }> {
  const { job } = work;
  const { samples } = part;
  const onFace = samples.kind === "trace" && samples.onFace;
  const [fitted] = await fitParts(
    job,
    [{ ...part, offsetIndex: 0 }],
    onFace ? { ...SHIFTING, turns: "all" } : SHIFTING,
  );
  const { peakMm, valleyMm } = await measureParts(job, [fitted]);
  const readingMm = await valuesOf(job, [fitted], "deviation", 2 * (peakMm - valleyMm));
  const angleDeg = samples.kind === "trace" ? samples.angleDeg : new LocalPlaces(samples, fitted.ideal.frame).angles();
  const levelMm = new Float64Array(readingMm.length);
  return { ring: asRing({ kind: "trace", onFace: false, angleDeg, levelMm, readingMm, zeroMm: 0 }), fitted };
}

/** Harmonics 2 to `highestUpr`, as far as the samples resolve them. Phases are those of the radius. */
async function spectrumOf(work: Work, ring: Trace, flipped: boolean, highestUpr: number): Promise<Harmonic[]> {
  const { job } = work;
  const gaps = gapsOf(ring.angleDeg);
  if (rangeOf(gaps).greatest > 4 * medianOf(gaps))
    work.warnings.add("The harmonics take each gap in the trace as bridged smoothly.");
  const [set] = await job.store.hold([{}], async () => [await addTrace(job, ring, false, true)]);
  const count = Math.min(highestUpr, Math.floor((countOf(ring) - 1) / 2));
  await job.ask(Op.Analyse, withRun(wholeOf(set)).words(AnalysisKind.Spectrum, count));
  const terms = await readRun(job, { set, first: 0, count: 2 * count }, set.originMm);
  const sign = flipped ? -1 : 1;
  return Array.from({ length: count }, (_, i) => {
    const [cosine, sine] = [sign * terms[2 * i], sign * terms[2 * i + 1]];
    return { upr: i + 1, amplitude: Math.hypot(cosine, sine), phase: bearingDegrees(cosine, sine) };
  }).slice(1);
}

/** `axis` is what the eccentricity is measured from. The first harmonic stands for it. */
export async function harmonicsOf(
  work: Work,
  part: Part,
  highestUpr: number,
  axis: Frame = WORLD,
): Promise<{ harmonics: Harmonic[]; ring: Trace; fitted: Part }> {
  work.job.requireFull("Harmonic analysis");
  const { ring, fitted } = await formRing(work, part);
  const [x, y] = toLocal(axis, fitted.ideal.frame.origin);
  const first = { upr: 1, amplitude: Math.hypot(x, y), phase: bearingDegrees(x, y) };
  return { harmonics: [first, ...(await spectrumOf(work, ring, part.ideal.flipped, highestUpr))], ring, fitted };
}

export async function analyseRoundness(work: Work, part: Part, axis?: Frame): Promise<RoundnessAnalysis> {
  const { job } = work;
  const { harmonics, ring, fitted } = await harmonicsOf(work, part, MOST_HARMONICS, axis);
  work.conventions.add("Analysis: about the least-squares circle of the worst section, after any filter.");
  const [set] = await job.store.hold([{}], async () => [await addTrace(job, ring, false)]);
  const ask = (kind: AnalysisKind, ...values: number[]): ReturnType<typeof job.ask> =>
    job.ask(
      Op.Analyse,
      withRun(wholeOf(set))
        .words(kind)
        .doubles(...values),
    );
  const slope = await ask(AnalysisKind.Slope);
  const sector = await ask(AnalysisKind.Sector, SECTOR_DEG / 360);
  const { least, greatest } = rangeOf(ring.readingMm);
  const angleAt = (index: number): number => wrapDegrees(ring.angleDeg[index]);
  const lobes = harmonics.slice(1).sort((a, b) => b.amplitude - a.amplitude);
  const dominant = lobes
    .slice(0, DOMINANT_LOBES)
    .filter(({ amplitude }) => amplitude > DOMINANT_SHARE * lobes[0].amplitude);
  return {
    kind: "roundness",
    harmonics,
    dominantLobes: dominant.map(({ upr }) => upr),
    eccentricity: harmonics[0].amplitude,
    eccentricityAngle: harmonics[0].phase,
    ...(!lacksRadius(part.samples) && { diameter: 2 * referenceOf(fitted).sizeMm }),
    peakAngle: angleAt(ring.readingMm.indexOf(greatest)),
    valleyAngle: angleAt(ring.readingMm.indexOf(least)),
    largestSlope: slope.double() / 360,
    largestSlopeAngle: angleAt(slope.word()),
    sectorRoundness: sector.word() * set.stepMm,
    sectorAngle: SECTOR_DEG,
  };
}
