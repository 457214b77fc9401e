// The sections of a round feature.
import { GuessKind } from "../../../protocol/operations.js";
import { GaugeError } from "../../common/errors.js";
import { type Frame, frameAlong } from "../../common/geometry/frame.js";
import { middleOf, pick, rangeOf, spanOf } from "../../common/geometry/series.js";
import { Z_AXIS, facing } from "../../common/geometry/vector.js";
import { guess } from "../../device/controller/model-operations.js";
import { unlessUnsolved } from "../association/solve.js";
import { holdCloud, settled, settledCloud } from "../samples/hold.js";
import { LocalPlaces, type Samples, countOf, ringsOf, stretchOf, subsetOf } from "../samples/samples.js";
import { findSections, groupByLevel, ringThicknessMm } from "../samples/sections.js";
import { type Feature, titleOf } from "./feature.js";
import { leastSquaresMember } from "./fit.js";
import type { Logbook } from "./logbook.js";

/** Points whose least spread is above the first share of the next may be several sections; above the second they are. */
const THIN_RING = 0.005;
const THICK_RING = 0.1;
/** On a large ring, any spread beyond a probe's jitter may be sections too. */
const JITTER_SPREAD_MM = 0.025;

export interface Section {
  samples: Samples;
  /** Along the axis, or from it on a face. */
  levelMm: number;
}

/** A trace's own rings, or else the sections about the axis of `frame`. Scattered points have none. */
export async function sectionsIfAny(logbook: Logbook, feature: Feature, frame: Frame): Promise<Section[] | undefined> {
  if (feature.samples.kind === "trace" && feature.samples.ringStarts) {
    return ringsOf(feature.samples).map((ring) => ({ samples: ring, levelMm: middleOf(ring.levelMm) }));
  }
  const samples = await settled(logbook.job, feature.samples);
  const places = new LocalPlaces(samples, frame);
  const radii = places.radii();
  const stretch = stretchOf(samples);
  const levels = feature.type === "plane" ? radii : places.w.map((heightMm) => heightMm / stretch);
  if (feature.type === "circle" && samples.kind === "cloud") return [{ samples, levelMm: middleOf(levels) }];
  const thinMm = stretch === 1 ? ringThicknessMm(rangeOf(radii).greatest, radii.length) : 0;
  const found = findSections(levels, places.angles(), thinMm);
  if (found?.helical) logbook.conventions.add("Sections: each turn of the helix counts as one.");
  return found?.sections.map((indices) => ({
    samples: subsetOf(samples, indices),
    levelMm: middleOf(pick(levels, indices)),
  }));
}

/** The frame at a sphere's centre in which its points form the fewest sections. */
export async function probedAbout({ job }: Logbook, sphere: Feature, own: Frame): Promise<Frame> {
  const cloud = await settledCloud(job, sphere.samples);
  const { x, y, z } = (await guess(job, await holdCloud(job, cloud, false), GuessKind.Axes, false)).frame;
  const frames = [own.z, Z_AXIS, z, y, x].map((axis) => frameAlong(own.origin, facing(axis, own.z)));
  const counts = frames.map((frame) => groupByLevel(new LocalPlaces(cloud, frame).w, 0)?.length ?? Infinity);
  return frames[counts.indexOf(Math.min(...counts))];
}

export async function sectionsOf(logbook: Logbook, feature: Feature, frame: Frame): Promise<Section[]> {
  const sections = await sectionsIfAny(logbook, feature, frame);
  if (sections) return sections;
  const reason = `The points of ${titleOf(feature)} form neither sections nor a helix about the axis.`;
  throw new GaugeError("degenerate", reason, "Probe it in circles, or use a tolerance on the whole surface.");
}

/** Points in space that were called a circle may turn out to be several sections of a cylinder. */
export async function asSections(logbook: Logbook, feature: Feature): Promise<Feature> {
  const { samples } = feature;
  if (feature.type !== "circle" || samples.kind !== "cloud" || !samples.z || countOf(samples) < 6) return feature;
  const { spreadsMm, frame } = await guess(
    logbook.job,
    await holdCloud(logbook.job, samples, false),
    GuessKind.Axes,
    false,
  );
  if (spreadsMm[2] <= Math.min(THIN_RING * spreadsMm[1] + 1e-6, JITTER_SPREAD_MM)) return feature;
  const places = new LocalPlaces(samples, frame);
  const thicknessMm = ringThicknessMm(middleOf(places.radii()), countOf(samples));
  if (spanOf(places.w) <= thicknessMm && findSections(places.w, places.angles(), thicknessMm)?.sections.length === 1)
    return feature;
  const cylinder: Feature = { ...feature, type: "cylinder" };
  const thick = spreadsMm[2] > THICK_RING * spreadsMm[1];
  const sections = leastSquaresMember(logbook, cylinder).then(({ ideal }) =>
    sectionsOf(logbook, cylinder, ideal.frame),
  );
  const found = await (thick ? sections : sections.catch(unlessUnsolved));
  return thick || (found?.length ?? 0) > 1 ? cylinder : feature;
}
