// One probe's channel on one feature, and what its turn must look like to be of a part.
import { GaugeError } from "../../../common/errors.js";
import { rangeOf } from "../../../common/geometry/series.js";
import type { PlanFeature } from "../../../common/types/plan.js";
import type { ChannelSettings, ProbeSettings } from "../../../reading/plan/station-schema.js";
import type { Correction } from "../../store/masterings.js";
import { type Section, type Trace, withoutExcluded } from "../layout.js";
import { seamFault, speedFault } from "../seam-fault.js";
import type { ProbeReading } from "../status.js";
import {
  type TraceFault,
  describeGap,
  frozenFault,
  lostStretch,
  noiseFault,
  skipFault,
  surveyed,
} from "../trace-faults.js";
import type { TurnRules } from "./turn.js";
import type { UnitWatch } from "./unit-watch.js";

/** By default a part lies within this of where the plan puts it, or within so many size tolerances. */
const PLAUSIBLE_MM = 0.5;
const PLAUSIBLE_TOLERANCES = 5;
/** Angles that are joined to the readings by time are less even than an instrument's own. */
const JOINED_SLACK = 2.5;

export interface Channel extends Section {
  probe: string;
  channel: number;
  feature: PlanFeature;
  unitWatch: UnitWatch;
  /** Where the master's temperature is read. */
  masterThermometer?: ChannelSettings;
}

export const describeChannel = ({ probe, channel }: Pick<Channel, "probe" | "channel">): string =>
  `probe ${probe} channel ${channel}`;

export const upright = ({ invert }: Channel, rawMm: number): number => (invert ? -rawMm : rawMm);

export function refuseChannel(channel: Channel, [problem, remedy]: TraceFault): never {
  throw new GaugeError("probe", `Probe ${channel.probe} channel ${channel.channel} ${problem}.`, remedy);
}

/** The corrected readings that a part may give. Without a size or a master, the probe's zero may be anywhere. */
function plausibleMm({
  feature: { size, type },
  radius,
  master,
  absolute,
}: Section & Pick<Channel, "feature">): [number, number] | undefined {
  const sized = size && radius !== undefined && type !== "plane" ? size.map((mm) => mm / 2 - radius) : undefined;
  const expected = sized ?? master?.values ?? (absolute ? [0] : undefined);
  const marginMm = Math.max(PLAUSIBLE_MM, size ? PLAUSIBLE_TOLERANCES * (size[1] - size[0]) : 0);
  return expected && [Math.min(...expected) - marginMm, Math.max(...expected) + marginMm];
}

/** `readingMm` is upright, and not yet corrected. */
export function describeReading(
  name: string,
  section: Section & Pick<Channel, "feature">,
  readingMm?: number,
  correction?: Correction,
): ProbeReading {
  const { probe = "", channel = 1, range, master } = section;
  const { zeroMm = 0, gain = 1 } = correction ?? {};
  const limits = range ?? plausibleMm(section)?.map((mm) => (mm - zeroMm) / gain);
  return {
    feature: name,
    probe,
    channel,
    reading: readingMm,
    mastered: correction && readingMm !== undefined ? zeroMm + gain * readingMm : undefined,
    range: limits && [limits[0], limits[1]],
    masters: master?.values,
  };
}

const outside = (readingMm: number, [least, greatest]: number[]): string =>
  `reads ${Number(readingMm.toFixed(3))} mm, outside ${Number(least.toFixed(3))} to ${Number(greatest.toFixed(3))}`;

/** Against a stated range, which is of the readings before any mastering. */
export function rangeFault({ range }: Channel, readingsMm: number[]): TraceFault | undefined {
  const stray = range && Object.values(rangeOf(readingsMm)).find((mm) => mm < range[0] || mm > range[1]);
  return stray === undefined
    ? undefined
    : [outside(stray, range!), "Check that the gauge is not empty, and the probe's setting."];
}

export function placeFault(channel: Channel, correctedMm: number): TraceFault | undefined {
  const limits = channel.range ? undefined : plausibleMm(channel);
  if (!limits || (correctedMm >= limits[0] && correctedMm <= limits[1])) return undefined;
  const cause = channel.master ? ", and that it was mastered on the master" : "";
  return [
    `${outside(correctedMm, limits)}, where a part would be`,
    `Check that the right part is in the gauge${cause}, or give a range.`,
  ];
}

/** `whole` has the spindle's angles, and readings that are inverted if need be but not yet corrected. */
export function turnFault(
  channel: Channel,
  whole: Trace,
  { maxGap, maxFrozen }: ProbeSettings,
  { angles: way, rpm }: TurnRules,
  correct: (readingMm: number) => number,
): TraceFault | undefined {
  const { feature, at = 0 } = channel;
  const angles = whole.angles.map((degrees) => degrees + at);
  const trace = surveyed(withoutExcluded({ ...whole, angles }, feature));
  if (trace.angles.length < 3) return undefined;
  const hasAngles = way === "data" || way === "encoder";
  const gap =
    hasAngles && maxGap === undefined ? lostStretch(angles, feature, way === "encoder" ? JOINED_SLACK : 1) : undefined;
  const isUnbroken = trace.angles.length === angles.length;
  const mayBeLevel = maxFrozen === 360;
  return (
    rangeFault(channel, trace.readingsMm) ??
    placeFault(channel, correct(trace.medianMm)) ??
    frozenFault(trace, maxFrozen) ??
    (mayBeLevel ? undefined : noiseFault(trace)) ??
    (gap && [describeGap(gap), "Check its cable and rate, or set maxGap."]) ??
    (way === "speed" ? speedFault(whole) : undefined) ??
    (isUnbroken ? seamFault(trace, way === "index" && rpm === undefined) : undefined) ??
    (isUnbroken && !hasAngles && maxGap === undefined ? skipFault(trace) : undefined)
  );
}
