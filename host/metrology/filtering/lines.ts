// Runs filter passes along one line. Where the line has gaps, a linear filter takes each stretch by itself, as an open
// profile, so that an edge does not ring.
import { SetKind } from "../../../protocol/operations.js";
import type { ControllerJob } from "../../device/controller/job.js";
import type { Run } from "../../device/controller/model-operations.js";
import { type FilterPass, filterRun, readRun } from "../../device/controller/trace-operations.js";
import { rangeOf, stepsOf } from "../../common/geometry/series.js";
import { GaugeError } from "../../common/errors.js";
import { wholeOf } from "../samples/hold.js";
import { isLinear, keepsLevel } from "./passes.js";
import { longestUsualStep } from "./steps.js";
import { traitsOf, workBytesOf } from "./traits.js";

/** A gap shorter than this share of the shortest cut-off is bridged. */
const GAP_SHARE_OF_CUTOFF = 0.2;
/** The controller takes a cut-off up to one and a half times a stretch's length; by then only its line is left. */
const LONGEST_CUTOFF = 1.45;
/** Positions closer than this share of a line's length are one position. */
const LEAST_SPAN = 1e-5;

const hasCutoff = (pass: FilterPass): boolean => traitsOf(pass).index === "cut-off";
const isFourier = (pass: FilterPass): boolean => traitsOf(pass).index === "wave";

/** The samples after which a gap follows. `steps` are in the passes' unit. */
export function gapsAmong(steps: Float64Array, passes: FilterPass[]): number[] {
  const bridged = Math.min(...passes.filter(isLinear).map(({ index }) => index * GAP_SHARE_OF_CUTOFF));
  if (rangeOf(steps).greatest <= bridged) return [];
  const limit = Math.max(longestUsualStep(steps), bridged);
  return [...steps.keys()].filter((i) => steps[i] > limit);
}

function filterStretch(job: ControllerJob, run: Run, span: number, pass: FilterPass): void {
  if (run.count >= 3 && span >= LEAST_SPAN) {
    const index = hasCutoff(pass) ? Math.min(pass.index, LONGEST_CUTOFF * span) : pass.index;
    filterRun(job, run, false, { ...pass, index });
  } else if (!keepsLevel([pass])) {
    throw new GaugeError("degenerate", "A stretch between two gaps has too few points to filter.", "Exclude it too.");
  }
}

/** A closed line has one step more than an open one: the last, back to its first sample. */
export function runPasses(job: ControllerJob, run: Run, steps: Float64Array, passes: FilterPass[]): void {
  const gaps = gapsAmong(steps, passes);
  if (gaps.length > 0 && passes.some(isFourier)) {
    const reason = "A Fourier filter needs a profile without gaps.";
    throw new GaugeError("unsupported", reason, "Use a Gaussian or spline filter.");
  }
  for (const pass of passes) {
    // A disc, a segment or a hull rests on whatever samples there are, across any gap.
    const cuts = isLinear(pass) ? gaps : [];
    if (cuts.length === 0 && steps.length === run.count) {
      filterRun(job, run, true, pass);
      continue;
    }
    let first = 0;
    for (const last of [...cuts.filter((i) => i < run.count - 1), run.count - 1]) {
      const span = steps.subarray(first, last).reduce((sum, step) => sum + step, 0);
      filterStretch(job, { set: run.set, first: run.first + first, count: last + 1 - first }, span, pass);
      first = last + 1;
    }
  }
}

/** Filters heights along a line whose positions rise, in the passes' unit. */
export async function filterOpenLine(
  job: ControllerJob,
  positions: Float64Array,
  heightsMm: Float64Array,
  passes: FilterPass[],
): Promise<Float64Array> {
  const count = positions.length;
  if (count < 3 && keepsLevel(passes)) return heightsMm;
  const spacing = (positions[count - 1] - positions[0]) / (count - 1);
  // A line is levelled before it comes here, so this little error in position changes no height.
  const even = positions.every((place, i) => Math.abs(place - positions[0] - i * spacing) < 2e-3 * spacing);
  const abscissa = even ? { start: positions[0], spacing } : positions;
  const columns = { abscissa, levelsMm: Float64Array.of(0), readingsMm: heightsMm, zeroMm: 0 };
  const spareBytes = workBytesOf(passes) * count;
  const [set] = await job.store.holdOnce(() => [
    job.store.addTrace({ ...columns, kind: SetKind.Profile, willChange: true, sensitive: false, spareBytes }),
  ]);
  runPasses(job, wholeOf(set), stepsOf(positions), passes);
  // What a short-wave pass leaves swings about the column's origin, which is no part of it.
  return readRun(job, wholeOf(set), keepsLevel(passes) ? 0 : set.originMm);
}
