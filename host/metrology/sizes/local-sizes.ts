// What is known of a feature's two-point sizes.
import { meanOf, rangeOf } from "../../common/geometry/series.js";
import type { Tally } from "../../device/controller/gauging-operations.js";

export interface LocalSizes extends Tally {
  varianceMm2: number;
  /** Every size, unless the controller has only tallied them. */
  valuesMm?: number[];
  /** For each point that has none opposite: its size if the other side were its mirror image. */
  unpairedMm: number[];
}

export function localSizesOf(valuesMm: number[], unpairedMm: number[] = []): LocalSizes {
  const { least: leastMm, greatest: greatestMm } = rangeOf(valuesMm);
  const meanMm = meanOf(valuesMm);
  const varianceMm2 = meanOf(valuesMm.map((mm) => (mm - meanMm) ** 2));
  return { count: valuesMm.length, leastMm, greatestMm, meanMm, varianceMm2, valuesMm, unpairedMm };
}

export function joinLocalSizes(all: LocalSizes[]): LocalSizes {
  const paired = all.filter(({ count }) => count > 0);
  const count = paired.reduce((sum, sizes) => sum + sizes.count, 0);
  const weighted = (of: (sizes: LocalSizes) => number): number =>
    paired.reduce((sum, sizes) => sum + (of(sizes) * sizes.count) / count, 0);
  const meanMm = weighted((sizes) => sizes.meanMm);
  return {
    count,
    leastMm: rangeOf(paired.map(({ leastMm }) => leastMm)).least,
    greatestMm: rangeOf(paired.map(({ greatestMm }) => greatestMm)).greatest,
    meanMm,
    varianceMm2: weighted((sizes) => sizes.varianceMm2 + (sizes.meanMm - meanMm) ** 2),
    valuesMm: paired.every(({ valuesMm }) => valuesMm) ? paired.flatMap(({ valuesMm }) => valuesMm!) : undefined,
    unpairedMm: all.flatMap(({ unpairedMm }) => unpairedMm),
  };
}
