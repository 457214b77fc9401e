// Problem: a boundary of perfect form could slip between a round feature's points, or leave through an unprobed arc.
// Method: points are added wherever there are none. On a cylinder or a circle they lie about each section's own centre,
// at a radius that changes evenly between its samples; on a sphere, as far out as the nearest sample. One more goes
// exactly where the boundary, as placed, comes closest. A slab needs none, since planes clear all between their points.
// Cost: about a thousand points. A boundary that then moves gains at most 0.02 % of its offset, or 0.4 % on over 27 sections.
import type { GaugeError } from "../../common/errors.js";
import { type Frame, directionToLocal, toLocal, toWorld } from "../../common/geometry/frame.js";
import { unmeantFromDeg } from "../../common/geometry/gaps.js";
import { indicesTo, largest, spreadIndices } from "../../common/geometry/series.js";
import {
  RADIANS_PER_DEGREE,
  across,
  bearingDegrees,
  dot,
  length,
  minus,
  scaled,
  unit,
} from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import { settled, settledCloud } from "../samples/hold.js";
import { type Cloud, type Samples, cloudOf, countOf, isPlanar, joinClouds, pointAt } from "../samples/samples.js";
import { type Feature, titleOf } from "./feature.js";
import { leastSquaresMember } from "./fit.js";
import type { Logbook } from "./logbook.js";
import { type MedianNode, medianNodes } from "./median-line.js";
import { RingForm } from "./ring-form.js";

const ADDED_POINTS = 1000;
const FINEST_STEP_DEG = 2;
const COARSEST_STEP_DEG = 10;
/** Between samples closer than this, an offset hides under 0.004 % of itself. */
const DENSE_DEG = 1;
/** With no more than half the way round, a section's centre and radius trade off against each other. */
const WIDEST_GAP_DEG = 181;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

async function pointsOnRings(
  logbook: Logbook,
  feature: Feature,
  nodes: MedianNode[],
  boundary: Frame,
): Promise<Vector[]> {
  const stepDeg = Math.min(Math.max((360 * nodes.length) / ADDED_POINTS, FINEST_STEP_DEG), COARSEST_STEP_DEG);
  const count = Math.round(360 / stepDeg);
  const points: Vector[] = [];
  let leastGapDeg = 360;
  for (const { centre, circle, isEnd } of nodes) {
    const { frame } = circle.ideal;
    const form = new RingForm(await settled(logbook.job, circle.samples), frame);
    const [x, y] = directionToLocal(frame, across(minus(boundary.origin, centre), boundary.z));
    const towardsDeg = bearingDegrees(x, y);
    let widestDeg = 0;
    for (const degrees of [towardsDeg + 180, ...indicesTo(count).map((i) => towardsDeg + (360 * i) / count)]) {
      const { radiusMm, gapDeg } = form.at(degrees);
      widestDeg = Math.max(widestDeg, gapDeg);
      const isClosest = degrees === towardsDeg || degrees === towardsDeg + 180;
      if (!isEnd && gapDeg <= (isClosest ? DENSE_DEG : stepDeg) + 1e-6) continue;
      const radians = degrees * RADIANS_PER_DEGREE;
      points.push(
        toWorld({ ...frame, origin: centre }, [radiusMm * Math.cos(radians), radiusMm * Math.sin(radians), 0]),
      );
    }
    leastGapDeg = Math.min(leastGapDeg, widestDeg);
  }
  if (leastGapDeg > Math.max(WIDEST_GAP_DEG, unmeantFromDeg(feature.arc)) && !feature.exclude) {
    const text = `${Math.round(leastGapDeg)}° of ${titleOf(feature)} has no points, and is taken to be round.`;
    logbook.doubt("unprobed-arc", text);
  }
  return points;
}

function pointsOnSphere(cloud: Cloud, own: Frame, boundary: Frame): Vector[] {
  const spokes = Array.from(spreadIndices(countOf(cloud), ADDED_POINTS), (i) => toLocal(own, pointAt(cloud, i)));
  const directions = indicesTo(ADDED_POINTS).map((i): Vector => {
    const height = (2 * i + 1) / ADDED_POINTS - 1;
    const reach = Math.sqrt(1 - height * height);
    return [reach * Math.cos(i * GOLDEN_ANGLE), reach * Math.sin(i * GOLDEN_ANGLE), height];
  });
  const offset = toLocal(own, boundary.origin);
  if (length(offset) > 0) directions.push(unit(offset), scaled(unit(offset), -1));
  return directions.map((direction) => {
    const nearest = largest(spokes, (spoke) => dot(spoke, direction) / length(spoke));
    return toWorld(own, scaled(direction, length(nearest)));
  });
}

/** The samples, with the surface that they stand for. `boundary` is the frame of the shape that must clear it. */
export async function filledSurface(
  logbook: Logbook,
  feature: Feature,
  boundary: Frame,
  onOneSection?: (fault: GaugeError) => void,
): Promise<Samples> {
  if (feature.type === "slab") return feature.samples;
  const own = await leastSquaresMember(logbook, feature);
  let added: Vector[];
  if (feature.type === "sphere") {
    added = pointsOnSphere(await settledCloud(logbook.job, feature.samples), own.ideal.frame, boundary);
  } else {
    const nodes =
      feature.type === "circle"
        ? [{ centre: own.ideal.frame.origin, circle: own }]
        : await medianNodes(logbook, feature, onOneSection);
    added = await pointsOnRings(logbook, feature, nodes, boundary);
  }
  if (added.length === 0) return feature.samples;
  logbook.conventions.add("Between its points, a surface is taken to run on as evenly as they allow.");
  const cloud = await settledCloud(logbook.job, feature.samples);
  return joinClouds([cloud, cloudOf(added.length, (i) => added[i], isPlanar(cloud))]);
}
