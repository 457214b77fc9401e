// From three probes' readings to one trace that is free of the spindle's motion.
import { GaugeError } from "../../common/errors.js";
import { joinSeries, meanOf, series } from "../../common/geometry/series.js";
import {
  HIGHEST_NAMED_UPR,
  LAYOUT_REMEDY,
  LEAST_GAIN,
  hiddenHarmonics,
  layoutFault,
  motionFreeWeights,
  probeDataName,
} from "../../common/geometry/three-probes.js";
import type { PlanFeature } from "../../common/types/plan.js";
import type { ProbeData } from "../../common/types/probe-data.js";
import { separateThreeProbes } from "../../device/controller/gauging-operations.js";
import { readRun } from "../../device/controller/trace-operations.js";
import type { Logbook } from "../features/logbook.js";
import { areSimultaneous, asOneTurn, doubtTwins, readingsAt, readingsOf } from "./instants.js";
import { doubtZeros } from "./zeros.js";

const FEWEST_READINGS = 24;

/** The controller's transform wants an even length, and is quick on small factors. */
function isQuick(count: number): boolean {
  const rest = [2, 3, 5, 7].reduce((left, factor) => {
    while (left % factor === 0) left /= factor;
    return left;
  }, count);
  return count % 2 === 0 && rest === 1;
}

function describeLayout(anglesDeg: number[], count: number): string {
  const highestUpr = Math.min(HIGHEST_NAMED_UPR, count / 2 - 1);
  const hidden = hiddenHarmonics(anglesDeg, highestUpr);
  const layout = `Three probes at ${anglesDeg.map((degrees) => `${degrees}°`).join(", ")} take out the spindle's motion.`;
  return hidden.length === 0
    ? `${layout} They hide no harmonic from 2 to ${highestUpr} UPR.`
    : `${layout} Up to ${highestUpr} UPR they hide ${hidden.join(", ")}, which are the first probe's own, motion included.`;
}

/** `dataOf` gives a probe's data by its name. The result has the first probe's mean, and no eccentricity. */
export async function motionFreeData(
  logbook: Logbook,
  name: string,
  feature: PlanFeature,
  dataOf: (name: string, planned?: ProbeData) => ProbeData,
): Promise<ProbeData> {
  const { job } = logbook;
  const anglesDeg = feature.probes!.map(({ at }) => at);
  const fault = anglesDeg.length === 3 ? layoutFault(anglesDeg) : `has ${anglesDeg.length} probes, and needs three`;
  if (fault) throw new GaugeError("plan", `The feature "${name}" ${fault}.`, LAYOUT_REMEDY);
  job.requireFull("A feature with three probes");
  const probes = feature.probes!.map((probe, index) => {
    const own = probeDataName(name, index);
    const data = dataOf(own, probe.data);
    doubtZeros(logbook, { type: "circle", name: own }, data);
    return readingsOf(own, feature, data);
  });
  if (!areSimultaneous(probes)) {
    const reason = `The three probes of "${name}" have different angles, so the spindle's motion would not cancel.`;
    throw new GaugeError("input", reason, "Read them at the same instants, and give each the spindle's angle.");
  }
  if (feature.live !== "probe") doubtTwins(logbook, probes);
  const turns = probes.map((probe) => asOneTurn({ ...probe, angleDeg: probes[0].angleDeg }, "three probes"));
  let count = turns[0].angleDeg.length;
  while (!isQuick(count)) count++;
  const evenDeg = series(count, (i) => turns[0].angleDeg[0] + (360 * i) / count);
  const columns = turns.map((turn) => readingsAt(turn, evenDeg));
  if (count < FEWEST_READINGS || columns[0].some(Number.isNaN)) {
    const reason = `The three probes of "${name}" have a gap in their turn, or fewer than ${FEWEST_READINGS} readings.`;
    throw new GaugeError("degenerate", reason, "Read them all the way round.");
  }
  // Each probe's zero would only use up the integers' range.
  const joined = joinSeries(columns.map((column) => column.map((mm) => mm - column[0])));
  const [set] = await job.store.holdOnce(() => [job.store.addValues(joined)]);
  const run = { set, first: 0, count };
  await separateThreeProbes(job, run, anglesDeg, motionFreeWeights(anglesDeg), LEAST_GAIN);
  logbook.conventions.add(describeLayout(anglesDeg, count));
  const zeroMm = feature.mount?.zeroMm;
  const meanMm = meanOf(columns[0]) + (zeroMm ?? 0);
  return {
    angle: evenDeg.map((degrees) => degrees + anglesDeg[0]),
    [probes[0].areWhole || zeroMm !== undefined ? "radius" : "deviation"]: await readRun(
      job,
      run,
      set.originMm - meanMm,
    ),
  };
}
