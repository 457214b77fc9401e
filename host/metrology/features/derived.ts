// Sections of a round feature, and the median features that are derived from a surface.
import { Shape } from "../../../protocol/operations.js";
import { fitMembers } from "../association/associate.js";
import { type Member, centredOn, referenceOf } from "../association/ideal.js";
import { SHIFTING } from "../association/mobility.js";
import { type Frame, toWorld } from "../../common/geometry/frame.js";
import { indicesTo, middleOf, pick, rangeOf, sortedBy } from "../../common/geometry/series.js";
import { mean } from "../../common/geometry/vector.js";
import { GaugeError } from "../../common/errors.js";
import type { Vector } from "../../common/types/probe-data.js";
import { settled } from "../samples/hold.js";
import {
  type Cloud,
  LocalPlaces,
  type Samples,
  cloudFrom,
  countOf,
  pointAt,
  ringsOf,
  subsetOf,
} from "../samples/samples.js";
import { findSections } from "../samples/sections.js";
import { type Feature, titleOf } from "./feature.js";
import type { Logbook } from "./logbook.js";
import { leastSquaresMember } from "./fit.js";

/** Opposite points further apart sideways than this are worth a warning. */
const OPPOSITE_MM = 1;
const SPARSE_POINTS = 24;

export interface Section {
  samples: Samples;
  /** Along the axis, or from it on a face. */
  levelMm: number;
}

/** A trace's own rings, or else the sections about the axis of `frame`. */
export async function sectionsOf(logbook: Logbook, feature: Feature, frame: Frame): Promise<Section[]> {
  if (feature.samples.kind === "trace" && feature.samples.ringStarts) {
    return ringsOf(feature.samples).map((ring) => ({ samples: ring, levelMm: middleOf(ring.levelMm) }));
  }
  const samples = await settled(logbook.job, feature.samples);
  const places = new LocalPlaces(samples, frame);
  const radii = places.radii();
  const stretch = (samples.kind === "trace" && samples.stretch) || 1;
  const levels = feature.type === "plane" ? radii : places.w.map((heightMm) => heightMm / stretch);
  if (feature.type === "circle" && samples.kind === "cloud") return [{ samples, levelMm: middleOf(levels) }];
  const found = findSections(levels, places.angles(), stretch === 1 ? 0.02 * rangeOf(radii).greatest : 0);
  if (!found) {
    const reason = `The points of ${titleOf(feature)} form neither sections nor a helix about the axis.`;
    throw new GaugeError("degenerate", reason, "Probe it in circles, or use a tolerance on the whole surface.");
  }
  if (found.helical) logbook.conventions.add("Sections: each turn of the helix counts as one.");
  return found.sections.map((indices) => ({
    samples: subsetOf(samples, indices),
    levelMm: middleOf(pick(levels, indices)),
  }));
}

/** The least-squares circle of each section square to the least-squares axis. */
export async function sectionCircles(logbook: Logbook, feature: Feature): Promise<Member[]> {
  const whole = await leastSquaresMember(logbook, feature);
  const circles: Member[] = [];
  const sections = await sectionsOf(logbook, feature, whole.ideal.frame);
  // In a bird-cage the generatrices' few points at each height would turn lobes into a shift of the centre.
  const fewest = Math.min(SPARSE_POINTS, rangeOf(sections.map(({ samples }) => countOf(samples))).greatest / 3);
  for (const { samples } of sections) {
    if (countOf(samples) < fewest) {
      logbook.conventions.add("Heights with only the generatrices' points give no centre.");
      continue;
    }
    const start = { ...whole, samples, ideal: centredOn(whole.ideal, samples) };
    circles.push(...(await fitMembers(logbook.job, [start], SHIFTING, { mustBeDetermined: true })));
  }
  return circles;
}

export async function medianLine(logbook: Logbook, feature: Feature): Promise<Cloud> {
  logbook.conventions.add("Median line: the least-squares centres of sections square to the least-squares axis.");
  const circles = await sectionCircles(logbook, feature);
  if (circles.length < 2) {
    throw new GaugeError(
      "degenerate",
      `One section of ${titleOf(feature)} gives no median line.`,
      "Probe at least two.",
    );
  }
  return cloudFrom(circles.map((circle) => circle.ideal.frame.origin));
}

/** For each of `from`, the nearest of `among` as seen along the normal. */
function nearestOpposite({ u, v }: LocalPlaces, from: number[], among: number[]): { index: number; apartMm: number }[] {
  const sorted = sortedBy(among, u);
  let start = 0;
  return from.map((point) => {
    while (start + 1 < sorted.length && u[sorted[start]] < u[point]) start++;
    let best = { index: sorted[start], apartMm: Infinity };
    for (const step of [1, -1]) {
      for (let k = step > 0 ? start : start - 1; k >= 0 && k < sorted.length; k += step) {
        if (Math.abs(u[sorted[k]] - u[point]) > best.apartMm) break;
        const apartMm = Math.hypot(u[sorted[k]] - u[point], v[sorted[k]] - v[point]);
        if (apartMm < best.apartMm) best = { index: sorted[k], apartMm };
      }
    }
    return best;
  });
}

export async function medianSurface(logbook: Logbook, feature: Feature): Promise<Cloud> {
  logbook.conventions.add("Median surface: the midpoints of each point and the nearest one opposite.");
  const { samples, ideal } = await leastSquaresMember(logbook, feature);
  const places = new LocalPlaces(samples, ideal.frame);
  const order = sortedBy(indicesTo(places.w.length), places.u);
  const sides = [order.filter((i) => places.w[i] >= 0), order.filter((i) => places.w[i] < 0)];
  const midpoints = sides.flatMap((side, which) =>
    nearestOpposite(places, side, sides[1 - which]).map(({ index, apartMm }, rank) => {
      if (apartMm > OPPOSITE_MM)
        logbook.warnings.add(`Some points of ${titleOf(feature)} have none within 1 mm opposite.`);
      return mean([pointAt(samples, side[rank]), pointAt(samples, index)]);
    }),
  );
  return cloudFrom(midpoints);
}

/** The associated shape's median feature, or the shape itself if it has none, over the extent of its samples. */
export function extentOf(member: Member, feature: Feature): Cloud {
  const { shape, frame } = referenceOf(member);
  if (feature.type === "circle" || shape === Shape.Sphere || shape === Shape.Torus) return cloudFrom([frame.origin]);
  const { u, v, w } = new LocalPlaces(member.samples, frame);
  const ends = (values: Float64Array): number[] => Object.values(rangeOf(values));
  let local: Vector[];
  if (shape === Shape.Cylinder || shape === Shape.Cone) local = ends(w).map((heightMm) => [0, 0, heightMm]);
  else if (feature.type === "line") local = ends(u).map((alongMm) => [alongMm, 0, 0]);
  else local = Array.from(u, (alongMm, i) => [alongMm, v[i], 0]);
  return cloudFrom(local.map((point) => toWorld(frame, point)));
}
