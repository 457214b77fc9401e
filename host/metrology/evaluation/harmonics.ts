// A plan's limits on harmonics.
import { GaugeError } from "../../common/errors.js";
import { WORLD } from "../../common/geometry/frame.js";
import { largest } from "../../common/geometry/series.js";
import type { PlanCheck } from "../../common/types/plan.js";
import type { Evaluation } from "../../common/types/results.js";
import { BRIDGED_GAPS, harmonicsOf } from "../analysis/roundness.js";
import { type Feature, titleOf, unsupported } from "../features/feature.js";
import { leastSquaresMember } from "../features/fit.js";
import type { Logbook } from "../features/logbook.js";
import { sectionsOf } from "../features/sections.js";
import { startOf } from "../features/start.js";
import { hasGaps } from "../filtering/steps.js";
import { gapsOf } from "../samples/rings.js";
import { ONE_SIDED_FACTOR, decide, notesOf, worstVerdict } from "./verdict.js";

type HarmonicLimits = Extract<PlanCheck, { kind: "harmonics" }>["limits"];

/** The harmonic that uses most of its limit, in any section, is the result. */
export async function checkHarmonics(
  logbook: Logbook,
  feature: Feature,
  limits: HarmonicLimits,
  uncertainty?: number,
): Promise<Evaluation> {
  const onFace = feature.samples.kind === "trace" && feature.samples.onFace;
  if (feature.type !== "circle" && feature.type !== "cylinder" && !onFace)
    throw unsupported(`${titleOf(feature)} has no harmonics.`, "Name a circle, a cylinder or traces on a face.");
  const highestUpr = Math.max(...limits.map(({ toUpr }) => toUpr));
  const frame = feature.samples.kind === "cloud" ? (await leastSquaresMember(logbook, feature)).ideal.frame : WORLD;
  const found: { upr: number; amplitude: number; amplitudeMm: number }[] = [];
  for (const { samples } of await sectionsOf(logbook, feature, frame)) {
    const isWhole = samples === feature.samples && feature.type === "circle" && !onFace;
    const known = isWhole ? await leastSquaresMember(logbook, feature) : undefined;
    const member = known ?? (await startOf(logbook, { ...feature, type: onFace ? "plane" : "circle", samples })).member;
    const { harmonics, ring } = await harmonicsOf(logbook, member, highestUpr, { known });
    if (hasGaps(gapsOf(ring.angleDeg, 360))) {
      // A gap that the plan states is part of the set-up.
      if (feature.exclude || feature.arc) logbook.remarks.add(BRIDGED_GAPS);
      else logbook.doubt("unprobed-arc", BRIDGED_GAPS);
    }
    if (harmonics.length < highestUpr) {
      const reason = `The points of ${titleOf(feature)} resolve ${harmonics.length} UPR, and the limits go up to ${highestUpr}.`;
      throw new GaugeError("degenerate", reason, "Probe more than two points for each wave.");
    }
    for (const { fromUpr, toUpr, amplitudeMm } of limits)
      for (const { upr, amplitude } of harmonics.slice(fromUpr - 1, toUpr)) found.push({ upr, amplitude, amplitudeMm });
  }
  const { upr, amplitude, amplitudeMm } = largest(
    found,
    (term) => (term.amplitude + ONE_SIDED_FACTOR * (uncertainty ?? 0)) / term.amplitudeMm,
  );
  const verdicts = found.map((term) => decide(term.amplitude, term.amplitudeMm, uncertainty));
  logbook.conventions.add(
    `Harmonics: amplitudes are half of peak to valley, unfiltered. ${upr} UPR uses most of its limit.`,
  );
  const ranges = limits.map(({ fromUpr, toUpr }) => (fromUpr === toUpr ? `${fromUpr}` : `${fromUpr}-${toUpr}`));
  const verdict = worstVerdict(verdicts);
  const spec = `harmonics at ${ranges.join(", ")} UPR`;
  return {
    spec,
    characteristic: "harmonics",
    value: amplitude,
    tolerance: amplitudeMm,
    verdict,
    ...notesOf(logbook, uncertainty),
  };
}
