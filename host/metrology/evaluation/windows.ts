// A restricted extent: which windows it means on each kind of feature.
import { Shape } from "../../../protocol/operations.js";
import { type Fit, associate } from "../association/associate.js";
import { type Member, referenceOf } from "../association/ideal.js";
import { type Mobility, SHIFTING } from "../association/mobility.js";
import { valuesOf } from "../association/model.js";
import type { Feature } from "../features/feature.js";
import { frameAlong } from "../../common/geometry/frame.js";
import { middleOf, pick, spanOf } from "../../common/geometry/series.js";
import { GaugeError } from "../../common/errors.js";
import type { FeatureType } from "../../common/types/plan.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { Extent } from "../../common/types/specification.js";
import { settled } from "../samples/hold.js";
import { LocalPlaces, lacksRadius, subsetOf } from "../samples/samples.js";
import { type MeasuredValue, measuredValueOf } from "./measured-value.js";
import { perimeterOf } from "./nominal-shape.js";
import type { Callout } from "./callout.js";
import { doubtSpacing } from "./spacing.js";
import { type Dimension, worstWindow } from "./window-search.js";

/** So few points may fit a shape exactly. */
const MOST_PARAMETERS = 5;
/** Points that span less than this share of a window are one row. */
const ROW_SHARE = 0.01;

async function dimensionsOf(
  callout: Callout,
  member: Member,
  extent: Extent,
  { feature, layout, firstDirection: first }: WindowSetting,
): Promise<Dimension[] | undefined> {
  const { shape, frame, sizeMm } = referenceOf(member);
  const local = new LocalPlaces(member.samples, first ? frameAlong(frame.origin, frame.z, first) : frame);
  const { u, v, w } = local;
  const angles = (size: number): Dimension => ({ places: local.angles(), size, period: 360 });
  const stretch = (member.samples.kind === "trace" && member.samples.stretch) || 1;
  const axial = (size: number): Dimension => ({ places: w.map((mm) => mm / stretch), size });
  const hasAxis = shape === Shape.Cylinder || shape === Shape.Cone;
  const outline = shape === Shape.Outline ? feature.nominal?.shape : undefined;
  switch (extent.kind) {
    case "length":
      if (outline?.kind === "outline") {
        const perimeterMm = perimeterOf(outline);
        const places = await valuesOf(callout.logbook.job, [member], "along", perimeterMm);
        return [{ places, size: extent.lengthMm, period: outline.closed ? perimeterMm : undefined }];
      }
      if (layout === "circle")
        return lacksRadius(member.samples)
          ? undefined
          : [angles((180 * extent.lengthMm) / (Math.PI * (hasAxis ? sizeMm : middleOf(local.radii()))))];
      return hasAxis
        ? [axial(extent.lengthMm)]
        : layout === "line"
          ? [{ places: u, size: extent.lengthMm }]
          : undefined;
    case "angle":
      return layout === "circle" || (hasAxis && sizeMm > 0) ? [angles(extent.angleDeg)] : undefined;
    case "length-angle":
      return hasAxis && sizeMm > 0 ? [axial(extent.lengthMm), angles(extent.angleDeg)] : undefined;
    case "angle-angle": {
      const latitudes = w.map((mm, i) => (180 / Math.PI) * Math.atan2(mm, Math.hypot(u[i], v[i])));
      return shape === Shape.Sphere
        ? [angles(extent.angleDeg), { places: latitudes, size: extent.secondAngleDeg }]
        : undefined;
    }
    default: {
      const sizes =
        extent.kind === "circle" ? [extent.diameterMm, extent.diameterMm] : [extent.lengthMm, extent.widthMm];
      return layout === "plane" ? [u, v].map((places, i) => ({ places, size: sizes[i] })) : undefined;
    }
  }
}

interface WindowSetting {
  feature: Feature;
  layout: FeatureType;
  mobility: Mobility;
  /** On a plane, the direction of a rectangle's first side. */
  firstDirection?: Vector;
}

/** The whole feature's value, or with a restricted extent its worst window's. */
export async function judgeExtent(callout: Callout, whole: Fit, setting: WindowSetting): Promise<MeasuredValue> {
  const { feature, layout, mobility } = setting;
  const { job, conventions } = callout.logbook;
  const { association = "C", parameter = "T" } = callout.spec;
  const stated = whole.members.length === 1 ? callout.take("extent") : undefined;
  if (!stated) {
    const measured = await measuredValueOf(callout, whole, layout);
    if (parameter === "Q") await doubtSpacing(callout, measured, layout === "circle" ? SHIFTING : mobility);
    return measured;
  }
  const isOnFace = stated.kind === "length" && layout === "plane";
  if (isOnFace) conventions.add(`On a face, the extent is any circle of ⌀${stated.lengthMm}.`);
  const extent: Extent = isOnFace ? { kind: "circle", diameterMm: stated.lengthMm } : stated;
  if (association !== "C" || parameter !== "T") {
    throw callout.refusal(
      "A restricted extent with another association or parameter",
      feature,
      "Use the minimum zone.",
    );
  }
  const member = { ...whole.members[0], samples: await settled(job, whole.members[0].samples) };
  const dimensions = await dimensionsOf(callout, member, extent, setting);
  if (!dimensions)
    throw callout.refusal(
      "An extent of this form",
      feature,
      "Give a length on a line, an area on a plane, an angle on a round feature.",
    );
  const worst = await worstWindow(dimensions, extent.kind === "circle", async (indices) => {
    const window = { ...member, samples: subsetOf(member.samples, indices) };
    return measuredValueOf(callout, await associate(job, [window], mobility, "C"), layout);
  });
  const fitsExactly = worst.indices.length <= MOST_PARAMETERS && worst.measured.value < 1e-6;
  // A zone that may turn holds one row of a plane's points edge-on, whatever their form.
  const isRow = dimensions.some(({ places, size }) => spanOf(pick(places, worst.indices)) < ROW_SHARE * size);
  if ((fitsExactly || (isRow && layout === "plane" && mobility.turns === "all")) && whole.peakMm > 1e-6) {
    throw new GaugeError(
      "degenerate",
      "No window of the restricted extent holds enough points to show any form.",
      "Probe more densely.",
    );
  }
  conventions.add("Restricted extent: every window gets its own zone, and the worst counts.");
  return worst.measured;
}
