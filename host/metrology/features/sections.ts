// The sections of a round feature.
import { GuessKind } from "../../../protocol/operations.js";
import { GaugeError } from "../../common/errors.js";
import { type Frame, frameAlong } from "../../common/geometry/frame.js";
import { middleOf, pick, rangeOf } from "../../common/geometry/series.js";
import { Z_AXIS, facing } from "../../common/geometry/vector.js";
import { guess } from "../../device/controller/model-operations.js";
import { holdCloud, settled, settledCloud } from "../samples/hold.js";
import { LocalPlaces, type Samples, ringsOf, subsetOf } from "../samples/samples.js";
import { findSections, groupByLevel, ringThicknessMm } from "../samples/sections.js";
import { type Feature, titleOf } from "./feature.js";
import type { Logbook } from "./logbook.js";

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
  const stretch = (samples.kind === "trace" && samples.stretch) || 1;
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
