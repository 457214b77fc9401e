// Leaves out keyways, holes and dirt, and says what was left out. The controller fits and filters; this only selects.
import { FilterKind } from "../../../protocol/operations.js";
import { fitMembers } from "../association/associate.js";
import { valuesOf } from "../association/model.js";
import { withRingPasses } from "../filtering/ring.js";
import { roundingOf } from "../filtering/rounding.js";
import { indicesTo, largest, medianOf, sortedBy } from "../../common/geometry/series.js";
import { wrapDegrees } from "../../common/geometry/vector.js";
import { coversAngle } from "../../common/geometry/gaps.js";
import { GaugeError } from "../../common/errors.js";
import type { Conditioning } from "../../common/types/results.js";
import { settled } from "../samples/hold.js";
import { asRing } from "../samples/rings.js";
import { LocalPlaces, type Samples, type Trace, countOf, joinRings, ringsOf, subsetOf } from "../samples/samples.js";
import { type Feature, titleOf, unsupported } from "../features/feature.js";
import type { Logbook } from "../features/logbook.js";
import { leastSquaresMember } from "../features/fit.js";
import { startOf } from "../features/start.js";

/** The standard deviation of normal noise, in medians of its size. */
const SIGMA_PER_MEDIAN = 1.4826;
/** A dip is a gap only when it is this deep, and this many times the form. Anything less is judged. */
const SHALLOWEST_GAP_MM = 0.05;
const GAP_SIGMAS = 20;
/** A gap or a speck reaches out to where the surface is within this of the rest. */
const EDGE_SIGMAS = 3;
const DIRT_SIGMAS = 6;
const SMALLEST_DIRT_MM = 2e-4;
/** One step of a coarse probe is no dirt. */
const DIRT_ROUNDINGS = 1.5;
const DIRT_CUTOFF_UPR = 50;
const TRIMMED_FITS = 5;
const TRIMMED_SHARE = 0.6;

type Span = NonNullable<Conditioning["excluded"]>[number];

/** The runs round a ring whose heights pass `edge` and somewhere `core`, each as its indices in order. */
function runsAbove(heights: Float64Array, core: number, edge: number): number[][] {
  const count = heights.length;
  const start = Math.max(
    heights.findIndex((height) => height <= edge),
    0,
  );
  const runs: number[][] = [[]];
  for (let k = 0; k < count; k++) {
    const index = (start + k) % count;
    if (heights[index] > edge) runs.at(-1)!.push(index);
    else if (runs.at(-1)!.length > 0) runs.push([]);
  }
  return runs.filter((run) => run.some((index) => heights[index] > core));
}

const sigmaOf = (deviations: Float64Array): number => SIGMA_PER_MEDIAN * medianOf(deviations.map(Math.abs));
const spanDegrees = ({ angleDeg }: Trace, run: number[]): Span => ({
  from: wrapDegrees(angleDeg[run[0]]),
  to: wrapDegrees(angleDeg[run.at(-1)!]),
});

/** Dips into the material, seen from the circle or plane that fits the better share of the ring. */
async function findGaps(logbook: Logbook, feature: Feature, ring: Trace): Promise<number[][]> {
  const start = await startOf(logbook, { ...feature, type: ring.onFace ? "plane" : "circle", samples: ring });
  const reachMm = 4 * (ring.readingMm.reduce((most, mm) => Math.max(most, Math.abs(mm - ring.readingMm[0])), 0) + 1e-3);
  // The outer readings go first, so that a wide keyway cannot draw the first fit into itself.
  let distances = ring.readingMm.map((reading) => (start.member.ideal.flipped ? reading : -reading));
  let deviations: Float64Array = distances;
  for (let round = 0; round < TRIMMED_FITS; round++) {
    const kept = sortedBy(indicesTo(countOf(ring)), distances).slice(0, Math.ceil(TRIMMED_SHARE * countOf(ring)));
    const [fitted] = await fitMembers(
      logbook.job,
      [{ ...start.member, samples: subsetOf(ring, kept) }],
      start.mobility,
    );
    deviations = await valuesOf(logbook.job, [{ ...fitted, samples: ring }], "deviation", 16 * reachMm);
    distances = deviations.map(Math.abs);
  }
  const sigmaMm = sigmaOf(deviations);
  const depths = deviations.map((deviation) => -deviation);
  return runsAbove(depths, Math.max(SHALLOWEST_GAP_MM, GAP_SIGMAS * sigmaMm), Math.max(EDGE_SIGMAS * sigmaMm, 1e-5));
}

/** A keyway is met in every section and turn, and is reported once. */
function noteSpan(spans: Span[], span: Span): void {
  const holds = ({ from, to }: Span, angle: number): boolean => coversAngle([from, to], angle);
  const known = spans.find((other) => holds(other, span.from) || holds(span, other.from));
  if (!known) return void spans.push(span);
  if (holds(span, known.from)) known.from = span.from;
  if (holds(span, known.to)) known.to = span.to;
}

const tooFewLeft = (): GaugeError =>
  new GaugeError("degenerate", "Fewer than three points of a section are left.", "Exclude less.");

function without(ring: Trace, dropped: Set<number>): Trace {
  if (dropped.size === 0) return ring;
  if (dropped.size > countOf(ring) - 3) throw tooFewLeft();
  return asRing(
    subsetOf(
      ring,
      indicesTo(countOf(ring)).filter((index) => !dropped.has(index)),
    ),
  );
}

function requireRings(feature: Feature, what: string): Trace[] {
  if (feature.samples.kind === "trace" && feature.samples.ringStarts) return ringsOf(feature.samples);
  throw unsupported(
    `${what} needs traces in rings, which ${titleOf(feature)} does not have.`,
    "Give angles and readings.",
  );
}

/** For points, and for traces that form no rings. `spans` gains the gaps that are found. */
async function excludeByAngle(logbook: Logbook, feature: Feature, spans: Span[], automatic: boolean): Promise<Samples> {
  const { samples, type } = feature;
  const outside = (angles: Float64Array): Samples => {
    const kept = indicesTo(angles.length).filter(
      (i) => !spans.some(({ from, to }) => coversAngle([from, to], angles[i])),
    );
    if (kept.length < 3) throw tooFewLeft();
    return subsetOf(samples, kept);
  };
  if (automatic && !(type === "circle" && samples.kind === "cloud")) requireRings(feature, "Finding gaps");
  if (samples.kind === "trace") return outside(samples.angleDeg);
  if (!["circle", "cylinder", "cone"].includes(type))
    throw unsupported(
      `The points of ${titleOf(feature)} have no angles to exclude.`,
      "Remove the points from the file.",
    );
  logbook.conventions.add("Excluded angles are about the least-squares centre, from +x.");
  const placesAbout = async (fitted: Samples): Promise<LocalPlaces> =>
    new LocalPlaces(samples, (await leastSquaresMember(logbook, { ...feature, samples: fitted })).ideal.frame);
  // A keyway draws the first fit's centre away, so the angles are taken again without it.
  const places = await placesAbout(outside((await placesAbout(samples)).angles()));
  const angleDeg = places.angles();
  if (automatic) {
    const levelMm = new Float64Array(angleDeg.length);
    const ring = asRing({ kind: "trace", onFace: false, angleDeg, levelMm, readingMm: places.radii(), zeroMm: 0 });
    for (const gap of await findGaps(logbook, feature, ring)) noteSpan(spans, spanDegrees(ring, gap));
  }
  return outside(angleDeg);
}

export async function excludeGaps(logbook: Logbook, feature: Feature, conditioning: Conditioning): Promise<Feature> {
  const { samples, exclude = [] } = feature;
  const stated = exclude.filter((range) => range !== "auto");
  const automatic = stated.length < exclude.length;
  if (stated.some(([from, to]) => Math.abs(to - from) >= 360)) throw tooFewLeft();
  const excluded = (conditioning.excluded = stated.map(([from, to]) => ({ from, to })));
  if (automatic)
    logbook.conventions.add("Gaps: dips deeper than 50 µm and than 20 standard deviations of the form are left out.");
  if (samples.kind === "cloud" || !samples.ringStarts)
    return { ...feature, samples: await excludeByAngle(logbook, feature, excluded, automatic) };
  const isStated = (angle: number): boolean => stated.some((range) => coversAngle(range, angle));
  const rings: Trace[] = [];
  for (const whole of ringsOf(samples)) {
    const ring = without(whole, new Set(indicesTo(countOf(whole)).filter((i) => isStated(whole.angleDeg[i]))));
    const gaps = automatic ? await findGaps(logbook, feature, ring) : [];
    for (const gap of gaps) noteSpan(excluded, spanDegrees(ring, gap));
    rings.push(without(ring, new Set(gaps.flat())));
  }
  return { ...feature, samples: joinRings(rings) };
}

export async function removeDirt(logbook: Logbook, feature: Feature, conditioning: Conditioning): Promise<Feature> {
  logbook.job.requireFull("Dirt removal");
  const dirt: NonNullable<Conditioning["dirt"]> = (conditioning.dirt = []);
  const percent = `${Number((100 * feature.removeDirt!).toPrecision(3))} %`;
  const rings: Trace[] = [];
  for (const ring of requireRings(feature, "Dirt removal")) {
    const { flipped } = (await startOf(logbook, { ...feature, type: ring.onFace ? "plane" : "circle", samples: ring }))
      .member.ideal;
    const index = Math.min(Math.max(1 / DIRT_CUTOFF_UPR, 14 / countOf(ring)), 0.5);
    const passes = [{ kind: FilterKind.RobustGaussian, index, shortWave: true }];
    const rough = (await settled(logbook.job, (await withRingPasses(logbook.job, ring, () => passes)).samples))
      .readingMm;
    const middleMm = medianOf(rough);
    const heights = rough.map((mm) => (flipped ? middleMm - mm : mm - middleMm));
    const coreMm = Math.max(
      DIRT_SIGMAS * sigmaOf(heights),
      SMALLEST_DIRT_MM,
      DIRT_ROUNDINGS * (roundingOf(ring.readingMm) ?? 0),
    );
    const specks = runsAbove(heights, coreMm, (coreMm * EDGE_SIGMAS) / DIRT_SIGMAS);
    const dropped = new Set(specks.flat());
    if (dropped.size > feature.removeDirt! * countOf(ring)) {
      logbook.remarks.add(
        `${dropped.size} samples look like dirt, which is more than the allowed ${percent}, so none is removed.`,
      );
      rings.push(ring);
      continue;
    }
    for (const speck of specks) {
      dirt.push({
        ...spanDegrees(ring, speck),
        height: heights[largest(speck, (i) => heights[i])],
        samples: speck.length,
      });
    }
    rings.push(without(ring, dropped));
  }
  logbook.conventions.add(
    `Dirt: peaks above six standard deviations of the roughness are left out, up to ${percent} of the samples.`,
  );
  return { ...feature, samples: joinRings(rings) };
}
