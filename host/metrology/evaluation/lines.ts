// Tolerances on the lines of a surface: each line gets a zone of its own, and the worst counts.
import { associate } from "../association/associate.js";
import type { Part } from "../association/ideal.js";
import type { Mobility } from "../association/mobility.js";
import { sectionsOf } from "../features/derived.js";
import { type Feature, titleOf } from "../features/feature.js";
import { frameAlong } from "../../common/geometry/frame.js";
import { middleOf, pick, spanOf } from "../../common/geometry/series.js";
import { areParallel, minus } from "../../common/geometry/vector.js";
import { GaugeError } from "../../common/errors.js";
import { settled } from "../samples/hold.js";
import { LocalPlaces, pointAt, subsetOf } from "../samples/samples.js";
import { groupByLevel } from "../samples/sections.js";
import { cutDirection, takeIfSquare } from "./auxiliary.js";
import { type Finding, worstOf } from "./measured-value.js";
import type { Task } from "./callout.js";
import { judgeExtent } from "./windows.js";

/** Judges each line of a plane by itself. Without an intersection plane the lines are those that were scanned. */
export async function judgeLines(task: Task, feature: Feature, part: Part, mobility: Mobility): Promise<Finding> {
  const { job, conventions } = task.work;
  task.take("lineElement");
  task.take("intersectionPlane");
  const samples = await settled(job, part.samples);
  const stated = await cutDirection(task, feature);
  const frame = frameAlong(
    part.ideal.frame.origin,
    part.ideal.frame.z,
    stated ?? minus(pointAt(samples, 1), pointAt(samples, 0)),
  );
  const { u, v } = new LocalPlaces(samples, frame);
  const lines = groupByLevel(v, 0.003 * spanOf(u));
  if (!lines) {
    throw new GaugeError(
      "degenerate",
      `The points of ${titleOf(feature)} form no lines in the toleranced direction.`,
      "Probe it along such lines.",
    );
  }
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
  return worstOf(
    lines,
    (line) => middleOf(pick(v, line)),
    async (line) => {
      const own = { ...part, samples: subsetOf(samples, line), ideal: { ...part.ideal, frame } };
      return judgeExtent(task, await associate(job, [own], setting.mobility, task.spec.association ?? "C"), setting);
    },
  );
}

/** The line profile of each section square to a shape's axis. A zone may move only within its section's plane. */
export async function judgeSections(task: Task, feature: Feature, part: Part, open: Mobility): Promise<Finding> {
  const { work, spec } = task;
  const { frame } = part.ideal;
  if (feature.type === "cylinder" && !spec.intersectionPlane && !spec.anyCrossSection) {
    const remedy = "Add an intersection plane square to the axis, or use straightness for the generatrices.";
    throw task.refusal("An indicator that does not say which lines are meant", feature, remedy);
  }
  task.take("lineElement");
  task.take("anyCrossSection");
  await takeIfSquare(task, "intersectionPlane", frame.z);
  const mayTurn = open.turns === "all" || (open.turns && areParallel(open.turns, frame.z));
  const mobility = { ...open, turns: mayTurn ? frame.z : undefined };
  const sections = await sectionsOf(work, { ...feature, samples: part.samples }, frame);
  if (sections.length > 1) work.conventions.add("Each section gets its own zone, and the worst counts.");
  const setting = { feature, layout: feature.type === "profile" ? feature.type : ("circle" as const), mobility };
  return worstOf(
    sections,
    ({ levelMm }) => levelMm,
    async ({ samples }) => {
      const solution = await associate(work.job, [{ ...part, samples }], mobility, spec.association ?? "C", {
        roughStart: true,
      });
      return judgeExtent(task, solution, setting);
    },
  );
}
