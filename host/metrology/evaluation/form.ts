// Straightness, flatness and cylindricity of one feature, with no datum and no drawn geometry.
import { generatricesOf } from "../analysis/cylinder.js";
import { associate } from "../association/associate.js";
import { FREE } from "../association/mobility.js";
import { requireSparePoints } from "../features/coverage.js";
import { medianLine, medianSurface } from "../features/derived.js";
import { type Feature, titleOf } from "../features/feature.js";
import { axisThrough, fitFeature, leastSquaresPart, outsideOf, requireSide } from "../features/fit.js";
import { startOf } from "../features/start.js";
import { cross } from "../../common/geometry/vector.js";
import { GaugeError } from "../../common/errors.js";
import { settledCloud } from "../samples/hold.js";
import { isPlanar, lacksRadius } from "../samples/samples.js";
import { firstSide, planeNormal, roughSituation, takeIfIncluding } from "./auxiliary.js";
import { type Finding, worstOf } from "./measured-value.js";
import { judgeLines } from "./lines.js";
import type { Task } from "./callout.js";
import { judgeExtent } from "./windows.js";

/** Asks for the side only where the value depends on it. */
export async function noteSide(task: Task, feature: Feature): Promise<void> {
  const { parameter, association = "C", zoneOffset } = task.spec;
  if (parameter !== "P" && parameter !== "V" && !/[EI]/.test(association) && !zoneOffset) return;
  if (feature.type !== "line" && feature.type !== "plane") {
    task.work.conventions.add(`The feature is ${feature.internal ? "internal" : "external"}.`);
    return;
  }
  const start = await startOf(task.work, feature);
  requireSide(start, feature, "The value");
  task.work.conventions.add(`The outside of the material is towards ${outsideOf(start)}.`);
}

async function judgeOwnShape(task: Task, feature: Feature): Promise<Finding> {
  const { work, spec } = task;
  requireSparePoints(feature);
  await noteSide(task, feature);
  const whole = await fitFeature(work, feature, spec.association ?? "C");
  const { frame } = whole.parts[0].ideal;
  if (feature.type === "line" && !isPlanar(feature.samples) && !feature.outward) {
    work.conventions.add(
      `The zone's width lies in the points' own plane, along ${frame.z.map((part) => Number(part.toFixed(2)) + 0).join(", ")}.`,
    );
  }
  const mobility = feature.type === "line" ? { ...FREE, turns: frame.y } : FREE;
  const firstDirection = await firstSide(task, frame.z);
  return judgeExtent(task, whole, { feature, layout: feature.type, mobility, firstDirection });
}

async function judgeMedianLine(task: Task, feature: Feature): Promise<Finding> {
  const { work, spec } = task;
  task.take("derived");
  if (feature.type === "line") work.conventions.add("The points are taken as the median line itself.");
  const samples =
    feature.type === "line" ? await settledCloud(work.job, feature.samples) : await medianLine(work, feature);
  requireSparePoints({ ...feature, type: "line", samples });
  const stretch = (feature.samples.kind === "trace" && feature.samples.stretch) || 1;
  const axis = await axisThrough(work, { ...samples, z: samples.z?.map((mm) => mm / stretch) });
  return judgeExtent(task, await associate(work.job, [axis], FREE, spec.association ?? "C"), {
    feature,
    layout: "line",
    mobility: FREE,
  });
}

/** A median line between two parallel planes, which stand as the orientation plane says. */
async function judgeMedianWidth(task: Task, feature: Feature): Promise<Finding> {
  const { work, spec } = task;
  const indicator = task.take("orientationPlane");
  if (!indicator || lacksRadius(feature.samples) || /[EIPV]/.test(`${spec.association}${spec.parameter}`))
    throw task.refusal("This width about a median line", feature, "Write ⌀, or give an orientation plane and no side.");
  task.take("derived");
  const axis = (await leastSquaresPart(work, feature)).ideal.frame.z;
  const outward = planeNormal(indicator, await roughSituation(task, indicator.datum), axis);
  return judgeOwnShape(task, { ...feature, type: "line", samples: await medianLine(work, feature), outward, tipMm: 0 });
}

async function judgeGeneratrices(task: Task, feature: Feature): Promise<Finding> {
  await takeIfIncluding(task, feature);
  task.take("lineElement");
  const lines = await generatricesOf(task.work, feature);
  if (!lines) {
    const reason = `The points of ${titleOf(feature)} form no lines along its axis.`;
    throw new GaugeError(
      "degenerate",
      reason,
      "Probe generatrices, or write ⌀ before the tolerance for the median line.",
    );
  }
  task.work.conventions.add(
    "Each generatrix gets its own zone, and the worst counts. Sections are given by their angle.",
  );
  return worstOf(
    lines,
    ({ angleDeg }) => angleDeg,
    ({ line }) => judgeOwnShape(task, line),
  );
}

async function judgeStraightness(task: Task, feature: Feature): Promise<Finding> {
  const { work, spec } = task;
  const hasAxis = feature.type === "cylinder" || feature.type === "cone";
  if (spec.zoneShape === "diameter") {
    if (hasAxis || feature.type === "line") return judgeMedianLine(task, feature);
    throw task.wrongFeature(feature, "a line, a cylinder or a cone");
  }
  if (hasAxis && (spec.derived || spec.orientationPlane)) return judgeMedianWidth(task, feature);
  if (hasAxis) return judgeGeneratrices(task, feature);
  if (feature.type === "plane") {
    await noteSide(task, feature);
    return judgeLines(task, feature, await leastSquaresPart(work, feature), FREE);
  }
  if (feature.type !== "line") throw task.wrongFeature(feature, "a line, a plane, a cylinder or a cone");
  task.take("lineElement");
  const indicator = task.take("intersectionPlane");
  if (!indicator || isPlanar(feature.samples) || feature.outward) return judgeOwnShape(task, feature);
  const { z } = (await axisThrough(work, await settledCloud(work.job, feature.samples))).ideal.frame;
  const width = cross(planeNormal(indicator, await roughSituation(task, indicator.datum), z), z);
  if (spec.parameter || spec.association)
    throw task.refusal("A side-dependent value", feature, "Give the feature its outward direction.");
  return judgeOwnShape(task, { ...feature, outward: width });
}

export async function judgeForm(task: Task, feature: Feature): Promise<Finding> {
  const { characteristic } = task.spec;
  if (characteristic === "straightness" || characteristic === "line-profile") return judgeStraightness(task, feature);
  if (characteristic === "cylindricity") {
    if (feature.type !== "cylinder") throw task.wrongFeature(feature, "a cylinder");
    return judgeOwnShape(task, feature);
  }
  if (feature.type === "plane") return judgeOwnShape(task, feature);
  if (feature.type !== "slab") throw task.wrongFeature(feature, "a plane, or a slab for its median surface");
  task.take("derived");
  return judgeOwnShape(task, { ...feature, type: "plane", samples: await medianSurface(task.work, feature), tipMm: 0 });
}
