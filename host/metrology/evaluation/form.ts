// Straightness, flatness and cylindricity of one feature, with no datum and no drawn geometry.
import { GaugeError } from "../../common/errors.js";
import { cross } from "../../common/geometry/vector.js";
import { generatricesOf } from "../analysis/cylinder.js";
import { associate } from "../association/associate.js";
import { FREE } from "../association/mobility.js";
import { firstSide, planeNormal, roughSituation, takeIfIncluding } from "../callouts/auxiliary.js";
import type { Callout } from "../callouts/callout.js";
import { judgeLines } from "../callouts/lines.js";
import { type MeasuredValue, worstLineOf } from "../callouts/measured-value.js";
import { OWN_SHAPES } from "../callouts/own-shapes.js";
import { noteSide } from "../callouts/side.js";
import { judgeExtent } from "../callouts/windows.js";
import { requireSparePoints } from "../features/coverage.js";
import { medianSurface } from "../features/derived.js";
import { type Feature, titleOf } from "../features/feature.js";
import { axisThrough, fitFeature, leastSquaresMember } from "../features/fit.js";
import { medianLine } from "../features/median-line.js";
import { settledCloud } from "../samples/hold.js";
import { type Cloud, isPlanar, lacksRadius, stretchOf, toCloud } from "../samples/samples.js";

async function judgeOwnShape(callout: Callout, feature: Feature): Promise<MeasuredValue> {
  const { logbook, spec } = callout;
  requireSparePoints(feature);
  await noteSide(callout, feature);
  const whole = await fitFeature(logbook, feature, spec.association ?? "C");
  const { frame } = whole.members[0].ideal;
  if (feature.type === "line" && !isPlanar(feature.samples) && !feature.outward) {
    logbook.conventions.add(
      `The zone's width lies in the points' own plane, along ${frame.z.map((component) => Number(component.toFixed(2)) + 0).join(", ")}.`,
    );
  }
  const mobility = feature.type === "line" ? { ...FREE, turns: frame.y } : FREE;
  const firstDirection = await firstSide(callout, frame.z);
  return judgeExtent(callout, whole, { feature, layout: feature.type, mobility, firstDirection });
}

/** Two centres lie on a line however the feature is bent. */
async function bentMedianLine({ logbook }: Callout, feature: Feature): Promise<Cloud> {
  const { samples, centreCount } = await medianLine(logbook, feature);
  if (centreCount >= 3) return samples;
  const reason = `The points of ${titleOf(feature)} give fewer than three centres, which would be straight whatever its form.`;
  throw new GaugeError("degenerate", reason, "Probe at least three sections, and many more for a fair value.");
}

async function judgeMedianLine(callout: Callout, feature: Feature): Promise<MeasuredValue> {
  const { logbook, spec } = callout;
  callout.take("derived");
  if (feature.type === "line") logbook.conventions.add("The points are taken as the median line itself.");
  const samples =
    feature.type === "line" ? await settledCloud(logbook.job, feature.samples) : await bentMedianLine(callout, feature);
  requireSparePoints({ ...feature, type: "line", samples });
  const stretch = stretchOf(feature.samples);
  const axis = await axisThrough(logbook, { ...samples, z: samples.z?.map((mm) => mm / stretch) });
  return judgeExtent(callout, await associate(logbook.job, [axis], FREE, spec.association ?? "C"), {
    feature,
    layout: "line",
    mobility: FREE,
  });
}

/** A median line between two parallel planes, which stand as the orientation plane says. */
async function judgeMedianWidth(callout: Callout, feature: Feature): Promise<MeasuredValue> {
  const { logbook, spec } = callout;
  const indicator = callout.take("orientationPlane");
  if (!indicator || lacksRadius(feature.samples) || /[EIPV]/.test(`${spec.association}${spec.parameter}`))
    throw callout.refusal(
      "This width about a median line",
      feature,
      "Write ⌀, or give an orientation plane and no side.",
    );
  callout.take("derived");
  const axis = (await leastSquaresMember(logbook, feature)).ideal.frame.z;
  const outward = planeNormal(indicator, await roughSituation(callout, indicator.datum), axis);
  return judgeOwnShape(callout, {
    ...feature,
    type: "line",
    samples: await bentMedianLine(callout, feature),
    outward,
    tipMm: 0,
  });
}

async function judgeGeneratrices(callout: Callout, feature: Feature): Promise<MeasuredValue> {
  await takeIfIncluding(callout, feature);
  callout.take("lineElement");
  const lines = await generatricesOf(callout.logbook, feature);
  if (!lines) {
    const reason = `The points of ${titleOf(feature)} form no lines along its axis.`;
    throw new GaugeError(
      "degenerate",
      reason,
      "Probe generatrices, or write ⌀ before the tolerance for the median line.",
    );
  }
  callout.logbook.conventions.add(
    "Each generatrix gets its own zone, and the worst counts. Sections are given by their angle.",
  );
  return worstLineOf(
    callout,
    { lines, samples: feature.samples, profileOf: ({ line }) => toCloud(line.samples) },
    ({ angleDeg }) => angleDeg,
    ({ line }) => judgeOwnShape(callout, line),
  );
}

async function medianFace(callout: Callout, slab: Feature): Promise<Feature> {
  callout.take("derived");
  return { ...slab, type: "plane", samples: await medianSurface(callout.logbook, slab), tipMm: 0 };
}

async function judgeStraightness(callout: Callout, feature: Feature): Promise<MeasuredValue> {
  const { logbook, spec } = callout;
  const hasAxis = feature.type === "cylinder" || feature.type === "cone";
  if (spec.zoneShape === "diameter") {
    if (hasAxis || feature.type === "line") return judgeMedianLine(callout, feature);
    throw callout.wrongFeature(feature, "a line, a cylinder or a cone");
  }
  if (hasAxis && (spec.derived || spec.orientationPlane)) return judgeMedianWidth(callout, feature);
  if (hasAxis) return judgeGeneratrices(callout, feature);
  if (feature.type === "plane") {
    await noteSide(callout, feature);
    return judgeLines(callout, feature, await leastSquaresMember(logbook, feature), FREE);
  }
  if (feature.type === "slab")
    return judgeLines(callout, feature, await leastSquaresMember(logbook, await medianFace(callout, feature)), FREE);
  if (feature.type !== "line") throw callout.wrongFeature(feature, "a line, a plane, a slab, a cylinder or a cone");
  callout.take("lineElement");
  const indicator = callout.take("intersectionPlane");
  if (!indicator || isPlanar(feature.samples) || feature.outward) return judgeOwnShape(callout, feature);
  const { z } = (await axisThrough(logbook, await settledCloud(logbook.job, feature.samples))).ideal.frame;
  const width = cross(planeNormal(indicator, await roughSituation(callout, indicator.datum), z), z);
  if (spec.parameter || spec.association)
    throw callout.refusal("A side-dependent value", feature, "Give the feature its outward direction.");
  return judgeOwnShape(callout, { ...feature, outward: width });
}

export async function judgeForm(callout: Callout, feature: Feature): Promise<MeasuredValue> {
  const { characteristic } = callout.spec;
  if (characteristic === "straightness" || characteristic === "line-profile")
    return judgeStraightness(callout, feature);
  const shape = OWN_SHAPES[characteristic];
  if (shape) {
    if (feature.type !== shape) throw callout.wrongFeature(feature, `a ${shape}`);
    return judgeOwnShape(callout, feature);
  }
  if (feature.type === "plane") return judgeOwnShape(callout, feature);
  if (feature.type !== "slab") throw callout.wrongFeature(feature, "a plane, or a slab for its median surface");
  return judgeOwnShape(callout, await medianFace(callout, feature));
}
