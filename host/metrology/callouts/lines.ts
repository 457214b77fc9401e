// Tolerances on the lines of a surface: each line gets a zone of its own, and the worst counts.
import { Shape } from "../../../protocol/operations.js";
import { GaugeError } from "../../common/errors.js";
import { frameAlong } from "../../common/geometry/frame.js";
import { middleOf, pick, sortedBy, spanOf, stepsOf } from "../../common/geometry/series.js";
import { areParallel, minus } from "../../common/geometry/vector.js";
import { associate } from "../association/associate.js";
import type { Member } from "../association/ideal.js";
import type { Mobility } from "../association/mobility.js";
import { type Feature, titleOf } from "../features/feature.js";
import { sectionsOf } from "../features/sections.js";
import { settled } from "../samples/hold.js";
import { type Cloud, LocalPlaces, pointAt, subsetOf } from "../samples/samples.js";
import { groupByLevel } from "../samples/sections.js";
import { cutDirection, takeIfSquare } from "./auxiliary.js";
import type { Callout } from "./callout.js";
import { type MeasuredValue, worstLineOf, worstOf } from "./measured-value.js";
import { judgeExtent } from "./windows.js";

/** Midpoints closer than this along a line are one place. */
const SAME_PLACE_MM = 0.1;

/** Judges each line of a plane or a median surface by itself. Without an intersection plane the lines are those that were scanned. */
export async function judgeLines(
  callout: Callout,
  feature: Feature,
  member: Member,
  mobility: Mobility,
): Promise<MeasuredValue> {
  const { job, conventions } = callout.logbook;
  callout.take("lineElement");
  callout.take("intersectionPlane");
  const samples = await settled(job, member.samples);
  const stated = await cutDirection(callout, feature);
  const scanned = feature.type === "slab" ? feature.samples : samples;
  const frame = frameAlong(
    member.ideal.frame.origin,
    member.ideal.frame.z,
    stated ?? minus(pointAt(scanned, 1), pointAt(scanned, 0)),
  );
  const { u, v, w } = new LocalPlaces(samples, frame);
  const lines = groupByLevel(v, 0.003 * spanOf(u));
  // A median surface has each midpoint twice, so three of them may be only two places.
  const showsBend = (line: number[]): boolean =>
    stepsOf(pick(u, line).sort()).filter((stepMm) => stepMm > SAME_PLACE_MM).length >= 2;
  if (!lines || (feature.type === "slab" && mobility.turns === "all" && !lines.every(showsBend)))
    throw noLines(feature);
  conventions.add(
    `Each line ${stated ? "in the intersection plane" : "in the direction of scanning"} gets its own zone, and the worst counts.`,
  );
  // A line's zone must not roll about the line, or it could turn edge-on.
  const turns =
    mobility.turns === "all"
      ? frame.y
      : mobility.turns && areParallel(mobility.turns, frame.x)
        ? undefined
        : mobility.turns;
  const setting = { feature, layout: "line" as const, mobility: { ...mobility, turns } };
  const positionOf = (line: number[]): number => middleOf(pick(v, line));
  const judge = async (line: number[]): Promise<MeasuredValue> => {
    const own = { ...member, samples: subsetOf(samples, line), ideal: { ...member.ideal, frame } };
    return judgeExtent(
      callout,
      await associate(job, [own], setting.mobility, callout.spec.association ?? "C"),
      setting,
    );
  };
  const isFree = mobility.turns === "all" && member.offsetIndex === 0 && !member.variation && !member.limits;
  if (!isFree || member.ideal.shape !== Shape.Plane) return worstOf(lines, positionOf, judge, { job, samples });
  const profileOf = (line: number[]): Cloud => {
    const order = sortedBy(line, u);
    return { kind: "cloud", x: pick(u, order), y: pick(w, order) };
  };
  return worstLineOf(callout, { lines, samples, profileOf }, positionOf, judge);
}

/** The line profile of each section square to a shape's axis. A zone may move only within its section's plane. */
export async function judgeSections(
  callout: Callout,
  feature: Feature,
  member: Member,
  open: Mobility,
): Promise<MeasuredValue> {
  const { logbook, spec } = callout;
  const { frame } = member.ideal;
  if (feature.type === "cylinder" && !spec.intersectionPlane && !spec.anyCrossSection) {
    const remedy = "Add an intersection plane square to the axis, or one that holds it.";
    throw callout.refusal("An indicator that does not say which lines are meant", feature, remedy);
  }
  callout.take("lineElement");
  callout.take("anyCrossSection");
  await takeIfSquare(callout, "intersectionPlane", frame.z);
  const mayTurn = open.turns === "all" || (open.turns && areParallel(open.turns, frame.z));
  const mobility = { ...open, turns: mayTurn ? frame.z : undefined };
  const sections = await sectionsOf(logbook, { ...feature, samples: member.samples }, frame);
  if (sections.length > 1) logbook.conventions.add("Each section gets its own zone, and the worst counts.");
  const setting = { feature, layout: feature.type === "profile" ? feature.type : ("circle" as const), mobility };
  return worstOf(
    sections,
    ({ levelMm }) => levelMm,
    async ({ samples }) => {
      const fit = await associate(logbook.job, [{ ...member, samples }], mobility, spec.association ?? "C", {
        roughStart: true,
      });
      return judgeExtent(callout, fit, setting);
    },
    { job: logbook.job, samples: member.samples },
  );
}

export const noLines = (feature: Feature): GaugeError =>
  new GaugeError(
    "degenerate",
    `The points of ${titleOf(feature)} form no lines in the toleranced direction.`,
    "Probe it along such lines.",
  );
