// Problem: filter a ring without turning its eccentricity, which may be a thousand times its form, into form.
// Method: a linear filter on a whole, smoothly sampled turn needs no care. Otherwise the controller sets the first
// harmonic aside meanwhile. An off-centre circle also reads e²/2R of ovality; where a filter would visibly change that,
// the whole least-squares circle is set aside: by the controller, or on a short arc and with an older module by the host.
import { Freedom, Limit, MOST_ECCENTRICITY, Shape } from "../../../protocol/operations.js";
import { WORLD, shifted } from "../../common/geometry/frame.js";
import { medianOf, middleOf, rangeOf, spanOf } from "../../common/geometry/series.js";
import { RADIANS_PER_DEGREE } from "../../common/geometry/vector.js";
import type { ControllerJob } from "../../device/controller/job.js";
import { type Run, defineModel, leastSquares } from "../../device/controller/model-operations.js";
import { type FilterPass, addCircle, addTrend, readRun } from "../../device/controller/trace-operations.js";
import { holdToChange, holdTrace, settled } from "../samples/hold.js";
import { turnSteps, unseenDegreesOfRing } from "../samples/rings.js";
import { type RingTransform, type Trace, boundsOf, joinRings, ringsOf } from "../samples/samples.js";
import { gapsAmong, runPasses } from "./lines.js";
import { isLinear, keepsLevel } from "./passes.js";
import { withRounding } from "./rounding.js";
import { firstHarmonicGain, traitsOf, workBytesOf } from "./traits.js";

/** False form below this is not worth a second trip over the wire. */
const NEGLIGIBLE_MM = 1e-5;
/** A step this many times the median is bridged too roughly for the eccentricity. */
const ROUGH_STEP = 1.9;

/** The controller sets a circle aside if the ring misses no more than this, and its readings span at most this share of it. */
const WIDEST_UNSEEN_DEG = 100;
const WIDEST_SPAN_SHARE = 0.18;

/** A least-squares circle's radius and centre, or a plane's height and its rise to 0° and 90°. */
interface RingFit {
  levelMm: number;
  cosineMm: number;
  sineMm: number;
}

async function trendOf(job: ControllerJob, run: Run, ring: Trace): Promise<RingFit> {
  const { centre, radiusMm } = boundsOf(ring);
  const sizeMm = ring.onFace ? 0 : ring.zeroMm + middleOf(ring.readingMm);
  const unlimited = { flipped: false, above: Limit.None, below: Limit.None, offsetIndex: 0, extra: 0, biasMm: 0 };
  defineModel(job, {
    frame: shifted(WORLD, centre),
    freedoms: ring.onFace ? Freedom.TurnX | Freedom.TurnY : Freedom.MoveX | Freedom.MoveY,
    leverMm: radiusMm,
    members: [{ ...unlimited, run, sizeMm, shape: ring.onFace ? Shape.Plane : Shape.Cylinder }],
  });
  const { frame, firstOffsetMm } = await leastSquares(job, false);
  if (!ring.onFace) return { levelMm: sizeMm + firstOffsetMm, cosineMm: frame.origin[0], sineMm: frame.origin[1] };
  const perTilt = -middleOf(ring.levelMm) / frame.z[2];
  return { levelMm: centre[2] + firstOffsetMm, cosineMm: frame.z[0] * perTilt, sineMm: frame.z[1] * perTilt };
}

function needsTrend(ring: Trace, passes: FilterPass[], steps: Float64Array): boolean {
  if (passes.some((pass) => !traitsOf(pass).gain)) return true;
  const { least, greatest } = rangeOf(steps);
  // The cubics that join uneven samples miss a wave by about a fiftieth of its range times the cube of their step.
  const missedMm = (spanOf(ring.readingMm) * (2 * Math.PI * greatest) ** 3) / 50;
  if (greatest > 1.001 * least && missedMm > NEGLIGIBLE_MM / 10) return true;
  return greatest > ROUGH_STEP * least && greatest > ROUGH_STEP * medianOf(steps);
}

interface Care {
  /** A ring needs no more care than its own samples ask for. */
  isWhole: boolean;
  /** How much of its eccentricity is put back. */
  share: number;
  /** Set if the whole circle is set aside: the radius at which a short-wave pass leaves it. */
  commonMm?: number;
}

function ringTransform(passes: FilterPass[], { isWhole, share, commonMm }: Care): RingTransform {
  return async (job, run, ring) => {
    const steps = turnSteps(ring);
    if (isWhole && commonMm === undefined && !needsTrend(ring, passes, steps))
      return runPasses(job, run, steps, passes);
    const { levelMm, cosineMm, sineMm } = await trendOf(job, run, ring);
    const isCircle =
      commonMm !== undefined && Math.hypot(cosineMm, sineMm) < MOST_ECCENTRICITY * Math.min(levelMm, commonMm);
    const add = (sign: number, radiusMm: number, kept: number): void => {
      const constantMm = sign * (radiusMm - run.set.originMm);
      const trend = { constantMm, cosineMm: sign * kept * cosineMm, sineMm: sign * kept * sineMm };
      if (isCircle) addCircle(job, run, trend, sign / radiusMm);
      else addTrend(job, run, trend);
    };
    add(-1, levelMm, 1);
    runPasses(job, run, steps, passes);
    add(1, keepsLevel(passes) ? levelMm : (commonMm ?? run.set.originMm), share);
  };
}

const suitsController = (ring: Trace): boolean =>
  !ring.onFace &&
  unseenDegreesOfRing(ring) <= WIDEST_UNSEEN_DEG &&
  spanOf(ring.readingMm) <= WIDEST_SPAN_SHARE * (ring.zeroMm + middleOf(ring.readingMm));

/** An arc's circle may also lie far beyond the range of its readings, which the controller's integers cannot hold. */
function needsWholeCircle(ring: Trace, passes: FilterPass[]): boolean {
  if (unseenDegreesOfRing(ring) > 180) return true;
  if (ring.onFace) return false;
  const ovalityMm = (spanOf(ring.readingMm) / 2) ** 2 / (2 * (ring.zeroMm + middleOf(ring.readingMm)));
  const changedShare = Math.max(...passes.map((pass) => (isLinear(pass) ? 4 : 10) * pass.index ** 2));
  return ovalityMm * Math.min(changedShare, 1) > NEGLIGIBLE_MM;
}

/** Filters heights round one turn that have no eccentricity left. What a short-wave pass leaves swings about 0. */
export async function filterRoundHeights(
  job: ControllerJob,
  angleDeg: Float64Array,
  readingMm: Float64Array,
  passes: FilterPass[],
): Promise<Float64Array> {
  const levelMm = new Float64Array(angleDeg.length);
  const ring: Trace = {
    kind: "trace",
    onFace: false,
    angleDeg,
    levelMm,
    readingMm,
    zeroMm: 0,
    ringStarts: [0, angleDeg.length],
  };
  const run = await holdToChange(job, ring, workBytesOf(passes) * angleDeg.length);
  runPasses(job, run, turnSteps(ring), passes);
  return readRun(job, run, keepsLevel(passes) ? 0 : run.set.originMm);
}

/** A short-wave pass leaves every ring at `commonMm`, since a difference in size is a long wave too. */
async function aroundWholeCircle(
  job: ControllerJob,
  ring: Trace,
  passes: FilterPass[],
  share: number,
  commonMm: number,
): Promise<Trace> {
  const { levelMm, cosineMm, sineMm } = await trendOf(job, await holdTrace(job, ring), ring);
  const circleAt = (i: number, sizeMm: number, kept: number): number => {
    const radians = ring.angleDeg[i] * RADIANS_PER_DEGREE;
    const [cosine, sine] = [kept * Math.cos(radians), kept * Math.sin(radians)];
    const sidewaysMm = cosineMm * sine - sineMm * cosine;
    const middleMm = ring.onFace ? sizeMm : Math.sqrt(Math.max(sizeMm ** 2 - sidewaysMm ** 2, 0));
    return middleMm - ring.zeroMm + cosineMm * cosine + sineMm * sine;
  };
  const formMm = ring.readingMm.map((mm, i) => mm - circleAt(i, levelMm, 1));
  const filtered = await filterRoundHeights(job, ring.angleDeg, formMm, withRounding(passes, ring.readingMm));
  const sizeMm = keepsLevel(passes) ? levelMm : commonMm;
  return { ...ring, readingMm: filtered.map((mm, i) => mm + circleAt(i, sizeMm, share)) };
}

/** Adds passes that the controller runs on each ring, as it arrives where that will do. */
export async function withRingPasses(
  job: ControllerJob,
  trace: Trace,
  passesOf: (ring: Trace) => FilterPass[],
  keepsPlace = false,
): Promise<{ samples: Trace; eccentricityGain: number }> {
  // Where any ring has a gap, all keep all their eccentricity or none: with different shares they would not line up.
  const isWhole =
    !keepsPlace && ringsOf(trace).every((ring) => gapsAmong(turnSteps(ring), passesOf(ring)).length === 0);
  const passes = passesOf(ringsOf(trace)[0]);
  const eccentricityGain = isWhole ? firstHarmonicGain(passes) : Number(keepsLevel(passes));
  const needsCircle = ringsOf(trace).some((ring) => needsWholeCircle(ring, passesOf(ring)));
  const commonMm = needsCircle ? trace.zeroMm + middleOf(trace.readingMm) : undefined;
  if (commonMm !== undefined && !(job.info.revision > 0 && ringsOf(trace).every(suitsController))) {
    const rings: Trace[] = [];
    for (const ring of ringsOf(await settled(job, trace)))
      rings.push(await aroundWholeCircle(job, ring, passesOf(ring), eccentricityGain, commonMm));
    return { samples: joinRings(rings), eccentricityGain };
  }
  const transform: RingTransform = async (holder, run, ring) => {
    await trace.transform?.(holder, run, ring);
    await ringTransform(withRounding(passesOf(ring), ring.readingMm), { isWhole, share: eccentricityGain, commonMm })(
      holder,
      run,
      ring,
    );
  };
  const workBytesPerSample = Math.max(workBytesOf(passes), (trace.transform && trace.workBytesPerSample) || 0);
  return { samples: { ...trace, transform, workBytesPerSample }, eccentricityGain };
}
