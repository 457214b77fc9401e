// A feature's two-point sizes, and its sections about their own least-squares centres. The controller pairs the readings
// of a dense trace that is well centred. The host pairs other points, and all for a controller from before that operation.
import { GaugeError } from "../../common/errors.js";
import type { Frame } from "../../common/geometry/frame.js";
import { rangeOf } from "../../common/geometry/series.js";
import { RADIANS_PER_DEGREE, bearingDegrees, dot, minus } from "../../common/geometry/vector.js";
import { tallyTwoPointSizes } from "../../device/controller/gauging-operations.js";
import { fitMembers } from "../association/associate.js";
import { type Member, centredOn, referenceOf } from "../association/ideal.js";
import { FIXED } from "../association/mobility.js";
import { checkTurn } from "../features/coverage.js";
import { oppositePoints } from "../features/derived.js";
import { type Feature, titleOf } from "../features/feature.js";
import { leastSquaresMember } from "../features/fit.js";
import type { Logbook } from "../features/logbook.js";
import { sectionsIfAny } from "../features/sections.js";
import { longestUsualStep } from "../filtering/steps.js";
import { holdTrace, settled } from "../samples/hold.js";
import { gapsOf } from "../samples/rings.js";
import { LocalPlaces, type Samples, countOf, ringsOf } from "../samples/samples.js";
import { unseenDegrees } from "../samples/sections.js";
import { type LocalSizes, joinLocalSizes, localSizesOf } from "./local-sizes.js";
import { DENSE_STEP_DEG, PolarSection } from "./polar-section.js";
import { scatteredSizes } from "./scattered.js";

/** What the controller's series, its straight lines between readings, or a tilted section may cost a size. */
const APPROXIMATION_MM = 1e-5;
const LARGEST_ECCENTRICITY_SHARE = 0.01;
/** Fewer points fix a circle, and show nothing of its shape. */
const FEWEST_POINTS = 4;

/** A section, with the least-squares circle in its own plane. */
export interface CentredSection {
  samples: Samples;
  levelMm: number;
  frame: Frame;
  radiusMm: number;
}

/** From a size between the samples to the size between the surfaces. */
const tipGrowthMm = ({ internal, tipMm }: Feature): number => (internal ? 2 : -2) * tipMm;

/** Reads each section about its own centre. Scattered points have none. */
export async function bySection<Result>(
  logbook: Logbook,
  feature: Feature,
  read: (section: CentredSection) => Promise<Result>,
): Promise<Result[]> {
  const { job } = logbook;
  const whole = await leastSquaresMember(logbook, feature);
  const { frame, sizeMm } = referenceOf(whole);
  const sections = (await sectionsIfAny(logbook, feature, frame)) ?? [];
  const isUpright = sizeMm * (1 - frame.z[2] ** 2) <= APPROXIMATION_MM;
  const circleOf = async (samples: Samples): Promise<Member> => {
    if (sections.length === 1 && feature.type === "circle") return whole;
    const member: Member = { ...whole, samples, biasMm: 0, ideal: centredOn(referenceOf(whole), samples) };
    const angleDeg = samples.kind === "trace" ? samples.angleDeg : new LocalPlaces(samples, frame).angles();
    // The whole feature's axis says more of the centre than three points or a short arc do.
    if (countOf(samples) < FEWEST_POINTS || unseenDegrees(angleDeg) > 180) return member;
    if (samples.kind === "trace" && samples.ringStarts && isUpright)
      return leastSquaresMember(logbook, { ...feature, type: "circle", samples });
    return (await fitMembers(job, [member], { ...FIXED, moves: [frame.x, frame.y] }))[0];
  };
  const tasks = sections.map(({ samples, levelMm }) => async () => {
    const circle = referenceOf(await circleOf(samples));
    return read({ samples, levelMm, frame: circle.frame, radiusMm: circle.sizeMm });
  });
  return job.together(countOf(feature.samples), tasks);
}

export async function polarOf(logbook: Logbook, feature: Feature, section: CentredSection): Promise<PolarSection> {
  const places = new LocalPlaces(await settled(logbook.job, section.samples), section.frame);
  const radiiMm = places.radii().map((mm) => mm + tipGrowthMm(feature) / 2);
  const polar = new PolarSection(places.angles(), radiiMm);
  if (radiiMm.length >= FEWEST_POINTS) checkTurn(logbook, feature, Math.min(widestGapDeg(polar), 358));
  return polar;
}

/** Steps that are usual for so few points are no gaps. */
function widestGapDeg({ stepsDeg }: PolarSection): number {
  const { greatest } = rangeOf(stepsDeg);
  return greatest > (2 * 360) / stepsDeg.length || greatest >= 180 ? greatest : 0;
}

async function talliedSizes(
  logbook: Logbook,
  feature: Feature,
  { samples, frame, radiusMm }: CentredSection,
  withSums: boolean,
): Promise<LocalSizes | undefined> {
  if (samples.kind !== "trace" || ringsOf(samples).length !== 1 || Math.abs(frame.z[2]) !== 1) return undefined;
  const steps = gapsOf(samples.angleDeg);
  const [longestDeg, widestDeg] = [longestUsualStep(steps), rangeOf(steps).greatest];
  const usualDeg = Math.min(longestDeg, 360 / steps.length);
  const [x, y] = frame.origin;
  const eccentricityMm = Math.hypot(x, y);
  const isSuited =
    logbook.job.info.revision > 0 &&
    logbook.job.info.build === "full" &&
    usualDeg <= DENSE_STEP_DEG &&
    longestDeg <= 4 * DENSE_STEP_DEG &&
    (widestDeg <= longestDeg || (feature.exclude !== undefined && widestDeg < 90)) &&
    eccentricityMm <= LARGEST_ECCENTRICITY_SHARE * radiusMm &&
    (eccentricityMm * (usualDeg * RADIANS_PER_DEGREE) ** 2) / 8 <= APPROXIMATION_MM;
  if (!isSuited) return undefined;
  const { job } = logbook;
  const centring = { eccentricityMm, directionDeg: bearingDegrees(x, y), radiusMm };
  const tally = await job
    .batch(
      () => holdTrace(job, samples),
      (run) => tallyTwoPointSizes(job, run, centring, 1.001 * longestDeg, withSums),
    )
    .catch((error) => {
      if (error instanceof GaugeError && ["capacity", "degenerate"].includes(error.code) && !job.halted)
        return undefined;
      throw error;
    });
  if (!tally) return undefined;
  const [leastMm, greatestMm, meanMm] = [tally.leastMm, tally.greatestMm, tally.meanMm].map(
    (mm) => mm + tipGrowthMm(feature),
  );
  return { ...tally, leastMm, greatestMm, meanMm, unpairedMm: [] };
}

async function pairedSizes(logbook: Logbook, feature: Feature, section: CentredSection): Promise<LocalSizes> {
  const polar = await polarOf(logbook, feature, section);
  const [sizesMm, unpairedMm]: number[][] = [[], []];
  polar.oppositeRadiiMm().forEach((oppositeMm, i) => {
    if (!Number.isNaN(oppositeMm)) sizesMm.push(polar.radiiMm[i] + oppositeMm);
    else if (!feature.exclude) unpairedMm.push(2 * polar.radiiMm[i]);
  });
  if (polar.interpolated)
    logbook.conventions.add(
      "Where no point lies opposite, the radius there is interpolated from the points around it.",
    );
  if (polar.radiiMm.length < FEWEST_POINTS)
    logbook.doubt("no-opposite", `Three points in a section of ${titleOf(feature)} cannot show that it is oval.`);
  return localSizesOf(sizesMm, unpairedMm);
}

/** Of the result only what is `needed` holds: the extremes, the mean and the variance too, or every size. */
export async function twoPointSizes(
  logbook: Logbook,
  feature: Feature,
  needed: "extremes" | "sums" | "all",
): Promise<LocalSizes> {
  const { samples, ideal } = await leastSquaresMember(logbook, feature);
  if (feature.type === "slab") {
    const pairs = await oppositePoints(logbook, feature);
    return localSizesOf(pairs.map((ends) => Math.abs(dot(minus(...ends), ideal.frame.z)) + tipGrowthMm(feature)));
  }
  const read = async (section: CentredSection): Promise<LocalSizes> =>
    (needed === "all" ? undefined : await talliedSizes(logbook, feature, section, needed === "sums")) ??
    pairedSizes(logbook, feature, section);
  const sections = feature.type === "sphere" ? [] : await bySection(logbook, feature, read);
  if (sections.length > 0) return joinLocalSizes(sections);
  logbook.conventions.add("Each point is paired with the one that is nearest to its opposite place.");
  if (countOf(samples) <= (feature.type === "sphere" ? 4 : 5))
    logbook.doubt("no-opposite", `The points fit ${titleOf(feature)} exactly, and cannot show that it is oval.`);
  const places = new LocalPlaces(await settled(logbook.job, samples), ideal.frame);
  return scatteredSizes(places, feature.type === "sphere", tipGrowthMm(feature));
}
