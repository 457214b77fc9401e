// The size that each modifier of ISO 14405-1 means.
import { GaugeError } from "../../common/errors.js";
import { rangeOf } from "../../common/geometry/series.js";
import type { SizeModifier } from "../../common/types/sizes.js";
import { type Member, referenceOf } from "../association/ideal.js";
import { type Feature, titleOf, unsupported } from "../features/feature.js";
import { fitFeature, leastSquaresMember } from "../features/fit.js";
import type { Logbook } from "../features/logbook.js";
import type { LocalSizes } from "./local-sizes.js";
import { bySection, polarOf, twoPointSizes } from "./two-point.js";

export const MODIFIER_WORDS: Record<SizeModifier, string> = {
  LP: "every two-point size, through the least-squares centre",
  GG: "that of the least-squares feature",
  GX: "that of the largest inscribed feature",
  GN: "that of the least circumscribed feature",
  GC: "that of the minimax feature",
  CC: "each section's perimeter over π",
  CA: "the diameter of a circle with each section's area",
  CV: "the diameter of a cylinder with the same volume and length",
  SX: "the greatest two-point size",
  SN: "the least two-point size",
  SA: "the mean two-point size",
  SM: "the median two-point size",
  SD: "the mid-range of the two-point sizes",
  SR: "the range of the two-point sizes",
  SQ: "the standard deviation of the two-point sizes",
};

/** A global size is its own least and greatest. */
export interface Extremes {
  leastMm: number;
  greatestMm: number;
  /** Sizes that the feature may also have, where points have none opposite. */
  possibleMm?: number[];
}

const only = (sizeMm: number): Extremes => ({ leastMm: sizeMm, greatestMm: sizeMm });
const sizeOf = (member: Member): number => 2 * referenceOf(member).sizeMm;

function median(values: number[]): number {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

const STATISTICS: Partial<Record<SizeModifier, (sizes: LocalSizes) => number>> = {
  SX: ({ greatestMm }) => greatestMm,
  SN: ({ leastMm }) => leastMm,
  SA: ({ meanMm }) => meanMm,
  SM: ({ valuesMm }) => median(valuesMm!),
  SD: ({ leastMm, greatestMm }) => (leastMm + greatestMm) / 2,
  SR: ({ leastMm, greatestMm }) => greatestMm - leastMm,
  SQ: ({ varianceMm2 }) => Math.sqrt(varianceMm2),
};

async function calculatedSizes(logbook: Logbook, feature: Feature, modifier: "CC" | "CA" | "CV"): Promise<Extremes> {
  if (feature.type !== "cylinder" && (feature.type !== "circle" || modifier === "CV"))
    throw unsupported(`${titleOf(feature)} has no size ${modifier}.`, "Use another modifier.");
  const sections = await bySection(logbook, feature, async (section) => {
    const polar = await polarOf(logbook, feature, section);
    return { ...section, sizeMm: modifier === "CC" ? polar.circumferenceDiameterMm() : polar.areaDiameterMm() };
  });
  if (sections.length < (modifier === "CV" ? 2 : 1)) {
    const reason = `${modifier} needs sections, which the points of ${titleOf(feature)} do not form.`;
    throw new GaugeError("degenerate", reason, "Probe it in circles, or use GG.");
  }
  const { least, greatest } = rangeOf(sections.map(({ sizeMm }) => sizeMm));
  if (modifier !== "CV") return { leastMm: least, greatestMm: greatest };
  sections.sort((one, other) => one.levelMm - other.levelMm);
  // Between two sections the feature is a frustum.
  const volume = sections.slice(1).reduce((sum, { levelMm, sizeMm }, i) => {
    const before = sections[i];
    return sum + ((levelMm - before.levelMm) * (sizeMm ** 2 + sizeMm * before.sizeMm + before.sizeMm ** 2)) / 3;
  }, 0);
  return only(Math.sqrt(volume / (sections.at(-1)!.levelMm - sections[0].levelMm)));
}

export async function sizesBy(logbook: Logbook, feature: Feature, modifier: SizeModifier): Promise<Extremes> {
  if (modifier === "GG") return only(sizeOf(await leastSquaresMember(logbook, feature)));
  if (modifier === "GX" || modifier === "GN" || modifier === "GC")
    return only(sizeOf((await fitFeature(logbook, feature, modifier[1] as "X" | "N" | "C")).members[0]));
  if (modifier === "CC" || modifier === "CA" || modifier === "CV") return calculatedSizes(logbook, feature, modifier);
  const sizes = await twoPointSizes(
    logbook,
    feature,
    modifier === "SM" ? "all" : modifier === "SA" || modifier === "SQ" ? "sums" : "extremes",
  );
  const statistic = STATISTICS[modifier];
  if (sizes.count > 0) {
    if (!statistic) return { leastMm: sizes.leastMm, greatestMm: sizes.greatestMm, possibleMm: sizes.unpairedMm };
    if (sizes.unpairedMm.length === 0) return only(statistic(sizes));
    const { least, greatest } = rangeOf([sizes.leastMm, sizes.greatestMm].concat(sizes.unpairedMm));
    return { ...only(statistic(sizes)), possibleMm: [statistic({ ...sizes, leastMm: least, greatestMm: greatest })] };
  }
  const reason = `No two points of ${titleOf(feature)} lie opposite each other`;
  if (statistic) throw new GaugeError("degenerate", `${reason}.`, "Probe it all the way round, or use GG.");
  logbook.conventions.add(`${reason}, so its least-squares size stands for its two-point sizes.`);
  return { ...(await sizesBy(logbook, feature, "GG")), possibleMm: sizes.unpairedMm };
}
