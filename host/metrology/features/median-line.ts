// Problem: a cylinder's or a cone's median line over its whole probed length, however it was probed.
// Method: the least-squares centre of each section square to the least-squares axis. Scattered points are cut into
// slices that each go round. A centre lies in the middle of its turn or slice, so the line is carried on straight to the
// probed ends. Cost: one small fit a section. A bend shorter than a turn or a slice is smoothed, and a bow
// that is smoothed draws a doubt.
import { GaugeError } from "../../common/errors.js";
import { type Frame, toLocal, toWorld } from "../../common/geometry/frame.js";
import { indicesTo, largest, pick, rangeOf, spanOf } from "../../common/geometry/series.js";
import { RADIANS_PER_DEGREE, length, minus, plus } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import { fitMembers } from "../association/associate.js";
import { type Member, centredOn } from "../association/ideal.js";
import { SHIFTING } from "../association/mobility.js";
import { settled } from "../samples/hold.js";
import {
  type Cloud,
  LocalPlaces,
  type Samples,
  boundsOf,
  cloudFrom,
  cloudOf,
  countOf,
  subsetOf,
} from "../samples/samples.js";
import { unseenDegrees } from "../samples/sections.js";
import { bowMm } from "./bow.js";
import { type Feature, titleOf } from "./feature.js";
import { leastSquaresMember } from "./fit.js";
import type { Logbook } from "./logbook.js";
import { RingForm } from "./ring-form.js";
import { sectionsIfAny, sectionsOf } from "./sections.js";

const SPARSE_POINTS = 24;
const SLICE_POINTS = 12;
const MOST_SLICES = 16;
/** A slice that leaves more of the turn unprobed than all the points do, by this, has no steady centre. */
const LOPSIDED_DEG = 150;
const SHORTEST_ARC_GAP_DEG = 275;
/** Sections thinner than this share of the length smooth a bow by under 3 %. */
const THICK_SHARE = 0.1;
/** Sections that are a share h of the length miss up to this times h² of a bow. */
const SMOOTHING = 2.5;
/** A centre within this share of the length from an end is that end. */
const END_SHARE = 0.005;

async function circleOf(logbook: Logbook, whole: Member, samples: Samples): Promise<Member> {
  const start = { ...whole, samples, ideal: centredOn(whole.ideal, samples) };
  return (await fitMembers(logbook.job, [start], SHIFTING, { mustBeDetermined: true }))[0];
}

/** The few points of a bird-cage's generatrices would turn lobes into a shift, so a full section's form is taken off. */
function lessFormOf(samples: Samples, form: RingForm, frame: Frame): Samples {
  const places = new LocalPlaces(samples, frame);
  const [angles, radii] = [places.angles(), places.radii()];
  const formMm = angles.map((degrees) => form.at(degrees).radiusMm - form.at(angles[0]).radiusMm);
  if (samples.kind === "trace") return { ...samples, readingMm: samples.readingMm.map((mm, i) => mm - formMm[i]) };
  return cloudOf(angles.length, (i) => {
    const [radiusMm, radians] = [radii[i] - formMm[i], angles[i] * RADIANS_PER_DEGREE];
    return toWorld(frame, [radiusMm * Math.cos(radians), radiusMm * Math.sin(radians), places.w[i]]);
  });
}

const unseenAbout = (samples: Samples, frame: Frame): number => unseenDegrees(new LocalPlaces(samples, frame).angles());

/** Each circle keeps its section's own samples. */
async function circlesOf(logbook: Logbook, whole: Member, sections: Samples[]): Promise<Member[]> {
  const { frame } = whole.ideal;
  const fewest = Math.min(SPARSE_POINTS, rangeOf(sections.map(countOf)).greatest / 3);
  const full: Member[] = [];
  for (const samples of sections) if (countOf(samples) >= fewest) full.push(await circleOf(logbook, whole, samples));
  const heightOf = ({ samples }: Pick<Member, "samples">): number => toLocal(frame, boundsOf(samples).centroid)[2];
  const circles = [...full];
  const forms = new Map<Member, RingForm>();
  for (const samples of sections.filter((section) => countOf(section) < fewest)) {
    const nearest = largest(full, (circle) => -Math.abs(heightOf(circle) - heightOf({ samples })));
    if (unseenAbout(samples, frame) > Math.max(unseenAbout(nearest.samples, frame), SHORTEST_ARC_GAP_DEG)) {
      logbook.doubt("unprobed-arc", "A section has too short an arc for a centre, and is left out of the median line.");
      continue;
    }
    if (!forms.has(nearest))
      forms.set(nearest, new RingForm(await settled(logbook.job, nearest.samples), nearest.ideal.frame));
    logbook.conventions.add("A sparse section's centre is found with the nearest full section's form taken off.");
    const round = lessFormOf(await settled(logbook.job, samples), forms.get(nearest)!, frame);
    const circle = { ...(await circleOf(logbook, whole, round)), samples };
    circles.push(circle);
    const sides = new Set(full.map((other) => Math.sign(heightOf(other) - heightOf(circle))));
    if (sides.size > 1) continue;
    // Beyond the full sections, nothing says that their form goes on.
    const plain = await circleOf(logbook, whole, samples);
    const text = "A sparse section's centre depends on its form. Probe more points in it.";
    logbook.notePlay(2 * length(minus(plain.ideal.frame.origin, circle.ideal.frame.origin)), text);
  }
  return circles.sort((a, b) => heightOf(a) - heightOf(b));
}

/** The least-squares circle of each section square to the least-squares axis. */
export async function sectionCircles(logbook: Logbook, feature: Feature): Promise<Member[]> {
  const whole = await leastSquaresMember(logbook, feature);
  const sections = await sectionsOf(logbook, feature, whole.ideal.frame);
  return circlesOf(
    logbook,
    whole,
    sections.map(({ samples }) => samples),
  );
}

/** As many slices of equal height as each give a steady centre. */
function slicesOf(samples: Samples, frame: Frame): Samples[] {
  const places = new LocalPlaces(samples, frame);
  const angles = places.angles();
  const { least, greatest } = rangeOf(places.w);
  const allowedDeg = Math.max(unseenDegrees(angles), LOPSIDED_DEG - 30) + 30;
  for (let count = Math.min(Math.floor(angles.length / SLICE_POINTS), MOST_SLICES); count > 1; count--) {
    const slices = indicesTo(count).map((): number[] => []);
    places.w.forEach((mm, i) =>
      slices[Math.min(Math.floor((count * (mm - least)) / (greatest - least)), count - 1)].push(i),
    );
    if (slices.every((slice) => slice.length >= SLICE_POINTS && unseenDegrees(pick(angles, slice)) <= allowedDeg))
      return slices.map((slice) => subsetOf(samples, slice));
  }
  return [samples];
}

/** A place on the median line, with the circle that it is the centre of or is carried on from. */
export interface MedianNode {
  centre: Vector;
  circle: Member;
  /** It lies beyond that circle, at a probed end. */
  isEnd?: boolean;
}

/** `onOneSection` hears if the points are one section, which shows nothing of the feature's length. */
export async function medianNodes(
  logbook: Logbook,
  feature: Feature,
  onOneSection?: (fault: GaugeError) => void,
): Promise<MedianNode[]> {
  const whole = await leastSquaresMember(logbook, feature);
  const { frame } = whole.ideal;
  let sections = (await sectionsIfAny(logbook, feature, frame))?.map(({ samples }) => samples) ?? [];
  if (sections.length === 1) {
    const reason = `One section of ${titleOf(feature)} gives no median line.`;
    onOneSection?.(new GaugeError("degenerate", reason, "Probe at least two, or type it a circle."));
  }
  if (sections.length < 2) {
    sections = slicesOf(await settled(logbook.job, feature.samples), frame);
    logbook.conventions.add(
      sections.length > 1
        ? `The points form no sections, so they are cut into ${sections.length} slices.`
        : "The points are too few or too scattered for sections, so the least-squares axis stands for the median line.",
    );
  }
  const circles = await circlesOf(logbook, whole, sections);
  const nodes: MedianNode[] = circles.map((circle) => ({ centre: circle.ideal.frame.origin, circle }));
  const heightOf = ({ centre }: MedianNode): number => toLocal(frame, centre)[2];
  const { least, greatest } = rangeOf(new LocalPlaces(feature.samples, frame).w);
  const thickness =
    Math.max(...sections.map((samples) => spanOf(new LocalPlaces(samples, frame).w))) / (greatest - least);
  if (thickness > THICK_SHARE) {
    const missedMm =
      Math.min(SMOOTHING * thickness ** 2, 1) * bowMm(await settled(logbook.job, feature.samples), frame);
    logbook.notePlay(
      2 * missedMm,
      `The axis of ${titleOf(feature)} is bowed, which this probing smooths. Probe it in sections.`,
    );
  }
  const endOf = ([last, ...inner]: MedianNode[], endMm: number): MedianNode[] => {
    const beyondMm = endMm - heightOf(last);
    if (Math.abs(beyondMm) <= END_SHARE * (greatest - least)) return [];
    // A nearer centre would magnify its noise.
    const from = inner.find((node) => Math.abs(heightOf(node) - heightOf(last)) >= Math.abs(beyondMm));
    const centre = from
      ? plus(last.centre, minus(last.centre, from.centre), beyondMm / (heightOf(last) - heightOf(from)))
      : plus(last.centre, frame.z, beyondMm);
    return [{ centre, circle: last.circle, isEnd: true }];
  };
  return [...endOf(nodes, least), ...nodes, ...endOf(nodes.toReversed(), greatest)];
}

/** A helix's last turn may overlap the one before, and then tells little more. */
function countCentres(nodes: MedianNode[]): number {
  let last: Vector | undefined;
  return nodes.filter(({ centre, circle: { samples, ideal }, isEnd }) => {
    if (isEnd || (last && length(minus(centre, last)) < spanOf(new LocalPlaces(samples, ideal.frame).w) / 2))
      return false;
    last = centre;
    return true;
  }).length;
}

/** `centreCount` is how many of the points were measured apart from the others. */
export async function medianLine(logbook: Logbook, feature: Feature): Promise<{ samples: Cloud; centreCount: number }> {
  logbook.conventions.add("Median line: the least-squares centres of sections square to the least-squares axis.");
  const nodes = await medianNodes(logbook, feature, (fault) => {
    throw fault;
  });
  if (nodes.some(({ isEnd }) => isEnd)) logbook.conventions.add("The median line is carried on to the probed ends.");
  return { samples: cloudFrom(nodes.map(({ centre }) => centre)), centreCount: countCentres(nodes) };
}
