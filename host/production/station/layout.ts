// Where a live feature's probes stand, and how their readings become its probe data.
import { GaugeError } from "../../common/errors.js";
import { coversAngle } from "../../common/geometry/gaps.js";
import { medianOf } from "../../common/geometry/series.js";
import type { PlanFeature } from "../../common/types/plan.js";
import type { ProbeData } from "../../common/types/probe-data.js";
import type { ChannelSettings, SourceSettings } from "../../reading/plan/station-schema.js";
import { wrapDegrees } from "../../common/geometry/vector.js";

export type Section = NonNullable<SourceSettings["sections"]>[number];

export interface LiveFeature {
  name: string;
  feature: PlanFeature;
  source: SourceSettings;
  /** The channels of the temperatures that the plan calls live. */
  thermometers?: { temperature?: ChannelSettings; masterTemperature?: ChannelSettings };
  /** Which of its feature's three probes this is. */
  probeIndex?: number;
}

/** One probe's turn, by the spindle's angle. A larger reading is a larger radius, or on a face a greater height. */
export interface Trace {
  angles: number[];
  readingsMm: number[];
}

/** Each of a source's `sections` takes from the source what it does not say itself. */
export function sectionsOf({ name, feature, source }: LiveFeature): Section[] {
  const sections = (source.sections ?? [{}]).map((section) => ({ ...source, ...section }));
  const refuse = (problem: string, remedy: string): never => {
    throw new GaugeError("plan", `Feature ${name} ${problem}.`, remedy);
  };
  if (!["circle", "cylinder", "cone", "plane"].includes(feature.type)) {
    refuse(`is a ${feature.type}, which a turning probe cannot trace`, "Bring its points in through a watched folder.");
  }
  const withRadius = sections.filter(({ radius }) => radius !== undefined).length;
  if (withRadius < sections.length && (withRadius > 0 || feature.type === "plane")) {
    refuse("has a probe without a radius", "Give `radius` in its source, or in each of its sections.");
  }
  if (feature.type !== "plane" && new Set(sections.map(({ z }) => z ?? 0)).size < sections.length) {
    refuse("has two probes at one height", "Give each of its sections its own `z`.");
  }
  if (sections.some(({ range }) => range && !(range[0] < range[1])))
    refuse("has an empty range", "Write [least, greatest].");
  return sections;
}

/** Dips this deep may be what `exclude: auto` will find. */
const KEYWAY_MM = 0.05;

/** The trace without the readings that the plan leaves out. Its angles are the part's own. */
export function withoutExcluded({ angles, readingsMm }: Trace, { exclude = [], internal }: PlanFeature): Trace {
  if (exclude.length === 0) return { angles, readingsMm };
  const surfaceMm = medianOf(readingsMm);
  const isKept = (_: number, i: number): boolean =>
    !exclude.some((range) =>
      range === "auto" ? (internal ? -1 : 1) * (surfaceMm - readingsMm[i]) > KEYWAY_MM : coversAngle(range, angles[i]),
    );
  return { angles: angles.filter(isKept), readingsMm: readingsMm.filter(isKept) };
}

/** A reading as it stands in the probe data. */
export function placeReading({ type }: PlanFeature, section: Section, readingMm: number): number {
  return ((type === "plane" ? section.z : section.radius) ?? 0) + readingMm;
}

export function toProbeData(feature: PlanFeature, sections: Section[], traces: Trace[]): ProbeData {
  const column = (of: (section: Section, trace: Trace) => number[]): number[] =>
    ([] as number[]).concat(...sections.map((section, index) => of(section, traces[index])));
  const fixed = (key: "z" | "radius"): number[] => column((section, { angles }) => angles.map(() => section[key] ?? 0));
  const angle = column(({ at = 0 }, { angles }) => angles.map((degrees) => wrapDegrees(degrees + at)));
  const readings = column((section, trace) => trace.readingsMm.map((mm) => placeReading(feature, section, mm)));
  if (feature.type === "plane") return { angle, radius: fixed("radius"), z: readings };
  return {
    angle,
    ...(sections.some(({ z }) => z !== undefined) && { z: fixed("z") }),
    [sections[0].radius === undefined ? "deviation" : "radius"]: readings,
  };
}
