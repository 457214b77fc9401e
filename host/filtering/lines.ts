// Runs filter passes along one ring or one open line. Where the line has gaps, each stretch is filtered by itself, as
// an open profile, with the eccentricity set aside meanwhile, so that an edge neither rings nor turns it into form.
import { FilterKind, Freedom, Limit, SetKind, Shape } from "../../protocol/operations.js";
import type { Job } from "../controller/job.js";
import { type Run, defineModel, leastSquares } from "../controller/model-operations.js";
import { type FilterPass, addTrend, filterRun, readRun } from "../controller/trace-operations.js";
import { WORLD, shifted } from "../geometry/frame.js";
import { medianOf, middleOf, rangeOf } from "../geometry/series.js";
import { GaugeError } from "../model/errors.js";
import { wholeOf } from "../samples/hold.js";
import { gapsOf } from "../samples/rings.js";
import { type RingTransform, type Trace, boundsOf } from "../samples/samples.js";
import { isLinear } from "./passes.js";

/** A step counts as a gap when it is this many usual steps long, and a fifth of the shortest cut-off. */
const GAP_STEPS = 4;
const GAP_SHARE_OF_CUTOFF = 0.2;
/** The controller takes a cut-off up to one and a half times a stretch's length; by then only its line is left. */
const LONGEST_CUTOFF = 1.45;
/** Positions closer than this share of a line's length are one position. */
const LEAST_SPAN = 1e-5;

const hasCutoff = ({ kind }: FilterPass): boolean => kind < FilterKind.Fourier;
const isFourier = ({ kind }: FilterPass): boolean => kind === FilterKind.Fourier || kind === FilterKind.Harmonic;

/** The samples after which a gap follows. `steps` are in the passes' unit. */
function gapsAmong(steps: Float64Array, passes: FilterPass[]): number[] {
  const { least, greatest } = rangeOf(steps);
  if (greatest <= GAP_STEPS * least) return [];
  const cutoffs = passes.filter(isLinear).map(({ index }) => index * GAP_SHARE_OF_CUTOFF);
  const limit = Math.max(
    GAP_STEPS * medianOf(steps.filter((step) => step > 0)),
    cutoffs.length > 0 ? Math.min(...cutoffs) : 0,
  );
  return [...steps.keys()].filter((i) => steps[i] > limit);
}

function filterStretches(job: Job, run: Run, steps: Float64Array, gaps: number[], passes: FilterPass[]): void {
  const ends = [...gaps.filter((i) => i < run.count - 1).map((i) => i + 1), run.count];
  if (gaps.length > 0 && passes.some(isFourier)) {
    throw new GaugeError(
      "unsupported",
      "A Fourier filter needs a profile without gaps.",
      "Use a Gaussian or spline filter.",
    );
  }
  ends.forEach((end, i) => {
    const first = i === 0 ? 0 : ends[i - 1];
    const span = steps.subarray(first, end - 1).reduce((sum, step) => sum + step, 0);
    if (end - first < 3 || span < LEAST_SPAN) {
      if (!passes.some((pass) => pass.shortWave)) return;
      throw new GaugeError("degenerate", "A stretch between two gaps has too few points to filter.", "Exclude it too.");
    }
    for (const pass of passes) {
      const index = hasCutoff(pass) ? Math.min(pass.index, LONGEST_CUTOFF * span) : pass.index;
      filterRun(job, { set: run.set, first: run.first + first, count: end - first }, false, { ...pass, index });
    }
  });
}

/** The constant and first harmonic of a ring's readings, from its least-squares circle or plane. */
async function trendOf(job: Job, run: Run, ring: Trace): Promise<[number, number, number]> {
  const { centre, radiusMm } = boundsOf(ring);
  const sizeMm = ring.onFace ? 0 : ring.zeroMm + middleOf(ring.readingMm);
  const member = {
    run,
    flipped: false,
    above: Limit.None,
    below: Limit.None,
    offsetIndex: 0,
    sizeMm,
    extra: 0,
    biasMm: 0,
  };
  defineModel(job, {
    frame: shifted(WORLD, centre),
    freedoms: ring.onFace ? Freedom.TurnX | Freedom.TurnY : Freedom.MoveX | Freedom.MoveY,
    leverMm: radiusMm,
    members: [{ ...member, shape: ring.onFace ? Shape.Plane : Shape.Cylinder }],
  });
  const { frame, firstOffsetMm } = await leastSquares(job, false);
  if (!ring.onFace) return [sizeMm + firstOffsetMm - run.set.originMm, frame.origin[0], frame.origin[1]];
  const perTilt = -middleOf(ring.levelMm) / frame.z[2];
  return [centre[2] + firstOffsetMm - run.set.originMm, frame.z[0] * perTilt, frame.z[1] * perTilt];
}

export function traceTransform(passes: FilterPass[]): RingTransform {
  return async (job, run, ring) => {
    const steps = gapsOf(ring.angleDeg).map((degrees) => degrees / 360);
    const gaps = gapsAmong(steps, passes);
    const trend = gaps.length > 0 || !passes.every(isLinear) ? await trendOf(job, run, ring) : undefined;
    if (trend) addTrend(job, run, -trend[0], -trend[1], -trend[2]);
    if (gaps.length > 0) filterStretches(job, run, steps, gaps, passes);
    else for (const pass of passes) filterRun(job, run, true, pass);
    if (trend && !passes.some((pass) => pass.shortWave)) addTrend(job, run, ...trend);
  };
}

/** Filters heights along a line whose positions rise. */
export async function filterOpenLine(
  job: Job,
  positionsMm: Float64Array,
  heightsMm: Float64Array,
  passes: FilterPass[],
): Promise<Float64Array> {
  const count = positionsMm.length;
  const lengthMm = positionsMm[count - 1] - positionsMm[0];
  const tooLong = passes.find((pass) => isLinear(pass) && pass.index > 1.001 * lengthMm + lengthMm / count);
  if (tooLong) {
    const reason = `The cut-off of ${tooLong.index} mm is longer than the line of ${lengthMm.toPrecision(4)} mm.`;
    throw new GaugeError("unsupported", reason, "Along a line the index is in millimetres: give a shorter one.");
  }
  const spacing = lengthMm / (count - 1);
  // A line is levelled before it comes here, so this little error in position changes no height.
  const even = positionsMm.every((mm, i) => Math.abs(mm - positionsMm[0] - i * spacing) < 2e-3 * spacing);
  const abscissa = even ? { start: positionsMm[0], spacing } : positionsMm;
  const columns = { abscissa, levelsMm: Float64Array.of(0), readingsMm: heightsMm, zeroMm: 0 };
  const [set] = await job.store.hold([{}], () => [
    job.store.addTrace({ ...columns, kind: SetKind.Profile, willChange: true, sensitive: false }),
  ]);
  const steps = positionsMm.subarray(1).map((mm, i) => mm - positionsMm[i]);
  filterStretches(job, wholeOf(set), steps, gapsAmong(steps, passes), passes);
  const filtered = await readRun(job, wholeOf(set));
  // What a short-wave pass leaves swings about the column's origin, which is no part of it.
  const keepsLevel = !passes.some((pass) => pass.shortWave || pass.kind === FilterKind.Harmonic);
  return keepsLevel ? filtered : filtered.map((mm) => mm - set.originMm);
}
