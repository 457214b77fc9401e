// Instruments write 0 where they probed nothing. Such zeros stand apart from the other heights, or are far too many.
import { indicesTo, rangeOf } from "../../common/geometry/series.js";
import type { ProbeData } from "../../common/types/probe-data.js";
import { type Feature, titleOf } from "../features/feature.js";
import type { Logbook } from "../features/logbook.js";

const FEWEST_HEIGHTS = 3;
/** Among this many different heights, one that is so many times as common as any other is no reading. */
const VARIED_HEIGHTS = 16;
const TOO_COMMON_RATIO = 10;
const TOO_COMMON_SHARE = 0.02;
/** A dial is zeroed at its first reading, a straightedge at its ends, a plate on up to three corners. */
const MOST_SET_ZEROS = 3;
/** Zeros in such places stand apart only at this many times the other heights' range. */
const SET_ZERO_RATIO = 10;
/** A point within this share of the feature from its bounds lies on them. */
const RIM_SHARE = 0.05;

function heightsOf(type: Feature["type"], { y, z, deviation }: ProbeData): ArrayLike<number> | undefined {
  return deviation ?? (type === "plane" ? z : type === "line" && !z ? y : undefined);
}

function areWhereSet(heights: ArrayLike<number>, { x, y }: ProbeData): boolean {
  const axes = [x, y].flatMap((places) => (places && places !== heights ? { places, ...rangeOf(places) } : []));
  const isCorner = (i: number): boolean =>
    axes.length > 0 &&
    axes.every(
      ({ places, least, greatest }) =>
        Math.min(places[i] - least, greatest - places[i]) <= RIM_SHARE * (greatest - least),
    );
  return indicesTo(heights.length).every((i) => heights[i] !== 0 || i === 0 || i === heights.length - 1 || isCorner(i));
}

export function doubtZeros(logbook: Logbook, feature: Pick<Feature, "type" | "name">, data: ProbeData): void {
  const heights = heightsOf(feature.type, data) ?? [];
  let [zeros, least, greatest] = [0, Infinity, -Infinity];
  for (let i = 0; i < heights.length; i++) {
    if (heights[i] === 0) zeros++;
    else [least, greatest] = [Math.min(least, heights[i]), Math.max(greatest, heights[i])];
  }
  if (zeros === 0 || 2 * zeros > heights.length) return;
  const ratio = zeros <= MOST_SET_ZEROS && areWhereSet(heights, data) ? SET_ZERO_RATIO : 1;
  const standApart = Math.max(least, -greatest) > ratio * (greatest - least);
  if (!standApart && zeros < Math.max(TOO_COMMON_RATIO, TOO_COMMON_SHARE * heights.length)) return;
  const counts = new Map<number, number>();
  let commonest = 0;
  for (let i = 0; i < heights.length && (standApart || zeros >= TOO_COMMON_RATIO * commonest); i++) {
    if (heights[i] === 0) continue;
    counts.set(heights[i], (counts.get(heights[i]) ?? 0) + 1);
    commonest = Math.max(commonest, counts.get(heights[i])!);
  }
  if (standApart ? counts.size < FEWEST_HEIGHTS : counts.size < VARIED_HEIGHTS || zeros < TOO_COMMON_RATIO * commonest)
    return;
  const which = `${zeros} of the heights of ${titleOf(feature)} ${zeros === 1 ? "is" : "are"} exactly zero`;
  logbook.doubt("unprobed-zeros", `${which}, as where nothing was probed. If so, take them out of the data.`);
}
