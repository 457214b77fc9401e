// Whether a watched file holds whole turns. An instrument that is stopped, or a copy that breaks off, leaves a file that reads well.
import { GaugeError } from "../../common/errors.js";
import { indicesTo, pick } from "../../common/geometry/series.js";
import type { PlanFeature } from "../../common/types/plan.js";
import type { ProbeData } from "../../common/types/probe-data.js";
import { type Trace, withoutExcluded } from "./layout.js";
import { seamFault } from "./seam-fault.js";
import { type TraceFault, describeGap, frozenFault, lostStretch, surveyed } from "./trace-faults.js";

/** Fewer readings are touch points, which may be spaced in any way and are all alike on a good part. */
const FEWEST_SCANNED = 24;
/** Touch points that leave this much of the turn were cut off too. */
const WIDEST_TOUCH_GAP_DEG = 60;

/** Each scanned ring, or all readings together if their levels wander. */
function tracesIn({ angle, radius, z, deviation }: ProbeData, onFace: boolean): Trace[] {
  const [readings, levels] = onFace ? [deviation ?? z, radius] : [deviation ?? radius, z];
  if (!readings || (!angle && !deviation)) return [];
  const all = indicesTo(readings.length);
  const angles = angle ?? all.map((i) => (360 * i) / all.length);
  const byLevel = new Map<number, number[]>();
  for (const i of all) {
    const level = levels?.[i] ?? 0;
    if (!byLevel.get(level)?.push(i)) byLevel.set(level, [i]);
  }
  const rings = [...byLevel.values()];
  // In a bird-cage most levels have only the generatrices' points.
  const areRings = rings.filter((ring) => ring.length < FEWEST_SCANNED).length <= 1;
  return (areRings ? rings : [all]).map((ring) => ({
    angles: [...pick(angles, ring)],
    readingsMm: [...pick(readings, ring)],
  }));
}

function faultOf(trace: Trace, feature: PlanFeature, hasAngles: boolean): TraceFault | undefined {
  const isScanned = trace.angles.length >= FEWEST_SCANNED;
  const gap = lostStretch(trace.angles, feature, isScanned ? 1 : 0.5);
  if (gap && (isScanned || gap.widthDeg > WIDEST_TOUCH_GAP_DEG))
    return [describeGap(gap), "Measure again. If the gap is meant, give the feature its arc or exclude."];
  if (!isScanned) return undefined;
  const kept = surveyed(withoutExcluded(trace, feature));
  const frozen = frozenFault(kept);
  if (frozen) return [frozen[0], "Check that the probe touches a part that turns, within its range."];
  return hasAngles || feature.exclude ? undefined : seamFault(kept, false);
}

export function requireWholeFile(name: string, data: ProbeData, feature: PlanFeature): void {
  for (const trace of tracesIn(data, feature.type === "plane")) {
    const fault = faultOf(trace, feature, data.angle !== undefined);
    if (fault) throw new GaugeError("input", `${name} ${fault[0]}.`, fault[1]);
  }
}
