// The controller's filters that work on a whole surface at once, whether or not its points form lines.
import { ArealKind } from "../../../protocol/operations.js";
import { filterSurface, readRun } from "../../device/controller/trace-operations.js";
import { unsupported } from "../features/feature.js";
import type { Logbook } from "../features/logbook.js";
import { wrapDegrees } from "../../common/geometry/vector.js";
import { wholeOf } from "../samples/hold.js";
import type { Chart } from "./chart.js";

export interface ChartPass {
  kind: ArealKind;
  /** A cut-off in millimetres, or a ball's radius. */
  alongMm: number;
  /** A cut-off in millimetres, or on a round chart in turns. 0 leaves that direction alone. */
  across: number;
}

const BALL_KINDS = [ArealKind.DilateBall, ArealKind.ErodeBall];
/** Any circumference serves a cut-off in turns. */
const NOMINAL_CIRCUMFERENCE_MM = 360;

export async function filterArea(logbook: Logbook, chart: Chart, passes: ChartPass[]): Promise<Float64Array> {
  const { job } = logbook;
  job.requireFull("A filter over a whole surface");
  if (chart.round && chart.radiusMm === undefined && passes.some(({ kind }) => BALL_KINDS.includes(kind))) {
    throw unsupported("A ball has a size in millimetres, and the part's radius is unknown.", "Give it with --radius.");
  }
  const periodMm = !chart.round
    ? 0
    : chart.radiusMm === undefined
      ? NOMINAL_CIRCUMFERENCE_MM
      : 2 * Math.PI * chart.radiusMm;
  const acrossMm = chart.round ? chart.across.map((angle) => (wrapDegrees(angle) / 360) * periodMm) : chart.across;
  const [places, heights] = await job.store.holdOnce(() => [
    job.store.addPoints([chart.along, acrossMm], false),
    job.store.addValues(chart.heightMm),
  ]);
  for (const { kind, alongMm, across } of passes) {
    filterSurface(
      job,
      places,
      heights,
      { kind, alongMm, acrossMm: chart.round ? across * periodMm : across },
      periodMm,
    );
  }
  return readRun(job, wholeOf(heights));
}
