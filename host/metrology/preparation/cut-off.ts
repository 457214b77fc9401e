// A watched file of x,y,z points that ends early has one gap far wider than any other. The station checks traces itself.
import { unmeantGaps } from "../../common/geometry/gaps.js";
import { type Feature, titleOf } from "../features/feature.js";
import { leastSquaresMember } from "../features/fit.js";
import type { Logbook } from "../features/logbook.js";
import { sectionsIfAny } from "../features/sections.js";
import { LocalPlaces } from "../samples/samples.js";

const LONE_GAP_RATIO = 3.5;
const NOTABLE_GAP_DEG = 10;

export async function doubtCutOff(logbook: Logbook, feature: Feature): Promise<void> {
  if (feature.samples.kind !== "cloud" || !["circle", "cylinder", "cone"].includes(feature.type)) return;
  const { frame } = (await leastSquaresMember(logbook, feature)).ideal;
  for (const { samples } of (await sectionsIfAny(logbook, feature, frame)) ?? [feature]) {
    const [widest, next] = unmeantGaps(new LocalPlaces(samples, frame).angles(), feature);
    if (!next || widest.widthDeg < Math.max(LONE_GAP_RATIO * next.widthDeg, NOTABLE_GAP_DEG)) continue;
    const text = `The file of ${titleOf(feature)} has no points over ${Math.round(widest.widthDeg)}°, as if it were cut off.`;
    return logbook.doubt("unprobed-arc", `${text} If an arc is meant, give the feature its arc.`);
  }
}
