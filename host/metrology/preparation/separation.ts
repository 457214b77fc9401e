// Tells a spindle's own radial error from a part's form, given traces of one part in several mountings.
import type { Logbook } from "../features/logbook.js";
import { prepareFeature } from "./prepare.js";
import { startOf } from "../features/start.js";
import { hasGaps } from "../filtering/steps.js";
import { spanOf } from "../../common/geometry/series.js";
import { GaugeError } from "../../common/errors.js";
import type { SeparateOptions, SeparationMethod } from "../../common/types/gauge.js";
import type { ProbeData } from "../../common/types/probe-data.js";
import type { SeparateResult } from "../../common/types/results.js";
import { gapsOf } from "../samples/rings.js";
import type { Trace } from "../samples/samples.js";
import { deviationRing, fitRing } from "../analysis/form-ring.js";
import { averageTurns } from "./turns.js";

async function formOfTrace(logbook: Logbook, data: ProbeData, options: SeparateOptions): Promise<Trace> {
  const feature = await prepareFeature(logbook, "", { type: "circle", radius: options.radius }, data);
  const { samples } = feature;
  const gaps = samples.kind === "trace" && samples.ringStarts?.length === 2 ? gapsOf(samples.angleDeg) : undefined;
  if (!gaps || hasGaps(gaps)) {
    throw new GaugeError(
      "input",
      "Each file must hold one whole turn of one trace.",
      "Give angles and readings all the way round.",
    );
  }
  const { member } = await startOf(logbook, feature);
  return deviationRing(logbook.job, member, await fitRing(logbook.job, member));
}

export async function separateSpindle(
  logbook: Logbook,
  method: SeparationMethod,
  traces: ProbeData[],
  options: SeparateOptions,
): Promise<Omit<SeparateResult, "controller">> {
  const isReversal = method === "reversal";
  if ((!isReversal && method !== "multi-step") || (isReversal ? traces.length !== 2 : traces.length < 3)) {
    throw new GaugeError(
      "usage",
      `"${method}" with ${traces.length} traces separates nothing.`,
      "Use reversal with two, or multi-step with three or more.",
    );
  }
  const forms: Trace[] = [];
  for (const data of traces) forms.push(await formOfTrace(logbook, data, options));
  const spindleViews = forms.map((form, i) =>
    isReversal && i === 1 ? { ...form, readingMm: form.readingMm.map((mm) => -mm) } : form,
  );
  // At step k the part has been turned on by k/n of a turn, so its form appears that much later.
  const partViews = forms.map((form, k) => ({
    ...form,
    angleDeg: form.angleDeg.map((angle) => angle - (isReversal ? 0 : (360 * k) / forms.length)),
  }));
  const spindle = (await averageTurns(logbook.job, spindleViews, 0)).mean.readingMm;
  const part = (await averageTurns(logbook.job, partViews, 0)).mean.readingMm;
  logbook.conventions.add(
    isReversal
      ? "Reversal: for the second trace the part and the probe are both turned by 180°."
      : `Multi-step: the part is turned on by ${360 / forms.length}° for each trace. Multiples of ${forms.length} UPR stay in both results.`,
  );
  logbook.conventions.add("Both results are deviations from least-squares circles, evenly spaced from 0°.");
  return {
    ...{ method, errorMm: [...spindle], spindleRange: spanOf(spindle), partMm: [...part], partRange: spanOf(part) },
    conventions: [...logbook.conventions],
  };
}
