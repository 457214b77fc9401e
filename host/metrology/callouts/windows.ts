// A restricted extent: which windows it means on each kind of feature.
import { Shape } from "../../../protocol/operations.js";
import { GaugeError } from "../../common/errors.js";
import { type Frame, frameAlong } from "../../common/geometry/frame.js";
import { middleOf } from "../../common/geometry/series.js";
import { areParallel, turned } from "../../common/geometry/vector.js";
import type { FeatureType } from "../../common/types/plan.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { Extent } from "../../common/types/specification.js";
import { type Fit, associate } from "../association/associate.js";
import { type Member, referenceOf } from "../association/ideal.js";
import { type Mobility, SHIFTING } from "../association/mobility.js";
import { valuesOf } from "../association/model.js";
import type { Feature } from "../features/feature.js";
import { settled, sliceOf } from "../samples/hold.js";
import { LocalPlaces, lacksRadius, pointAt, stretchOf } from "../samples/samples.js";
import type { Callout } from "./callout.js";
import { type MeasuredValue, measuredValueOf } from "./measured-value.js";
import { perimeterOf } from "./nominal-shape.js";
import { doubtSpacing } from "./spacing.js";
import { type Windows, rowRadians, showsFormSomewhere, widenedWindows } from "./window-cover.js";
import { type Dimension, worstWindow } from "./window-search.js";

/** So few points may fit a shape exactly. */
const MOST_PARAMETERS = 5;
/** A smooth bow grows with the square of a window's size. Beyond this factor that excuses nothing. */
const MOST_BOW_GROWTH = 3;

function windowFrame(member: Member, { firstDirection }: WindowSetting): Frame {
  const { frame } = referenceOf(member);
  return firstDirection ? frameAlong(frame.origin, frame.z, firstDirection) : frame;
}

async function dimensionsOf(
  callout: Callout,
  member: Member,
  extent: Extent,
  setting: WindowSetting,
): Promise<Dimension[] | undefined> {
  const { feature, layout } = setting;
  const { shape, sizeMm } = referenceOf(member);
  const local = new LocalPlaces(member.samples, windowFrame(member, setting));
  const { u, v, w } = local;
  const angles = (size: number): Dimension => ({ places: local.angles(), size, period: 360 });
  const stretch = stretchOf(member.samples);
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

export interface WindowSetting {
  feature: Feature;
  layout: FeatureType;
  mobility: Mobility;
  /** On a plane, the direction of a rectangle's first side. */
  firstDirection?: Vector;
}

const tooSparse = (reason: string): GaugeError => new GaugeError("degenerate", reason, "Probe more densely.");

/** Where the points are too sparse for a window, a pass must hold over the wider stretch that they do show. */
async function requireCover(
  windows: Windows,
  { samples }: Member,
  { toleranceMm, worstMm }: { toleranceMm: number; worstMm: number },
  judge: (indices: number[]) => Promise<MeasuredValue>,
): Promise<void> {
  for (const { index, indices, scale } of widenedWindows(windows)) {
    const { value } = await judge(indices);
    if (value <= Math.max(toleranceMm, worstMm * Math.min(scale ** 2, MOST_BOW_GROWTH))) continue;
    const place = pointAt(samples, index).map((mm) => Number(mm.toFixed(1)) + 0);
    const finding = `over a wider stretch the value is ${Number(value.toPrecision(3))} mm`;
    throw tooSparse(`Near ${place.join(", ")} the points are too sparse for the restricted extent, and ${finding}.`);
  }
}

/** The whole feature's value, or with a restricted extent its worst window's. */
export async function judgeExtent(callout: Callout, whole: Fit, setting: WindowSetting): Promise<MeasuredValue> {
  const { feature, layout, mobility } = setting;
  const { job, conventions } = callout.logbook;
  const { association = "C", parameter = "T", toleranceMm } = callout.spec;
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
  const frame = windowFrame(member, setting);
  const { turns } = mobility;
  const leans =
    (layout === "plane" || layout === "line") && (turns === "all" || (!!turns && !areParallel(turns, frame.z)));
  const windows = { dimensions, round: extent.kind === "circle", leans };
  const rowOf = (indices: number[]): number | undefined =>
    layout === "plane" && turns === "all" ? rowRadians(windows, indices) : undefined;
  const judge = async (indices: number[]): Promise<MeasuredValue> => {
    const window = { ...member, samples: sliceOf(member.samples, indices) };
    // A zone that may roll about a row would hold it edge-on, whatever its form.
    const radians = rowOf(indices);
    const allowed = radians === undefined ? mobility : { ...mobility, turns: turned(frame.y, frame.z, radians) };
    return measuredValueOf(callout, await associate(job, [window], allowed, "C"), layout);
  };
  const worst = await worstWindow(job, dimensions, windows.round, judge);
  if (worst.measured.value <= toleranceMm && whole.peakMm > 1e-6) {
    const fitsExactly = worst.indices.length <= MOST_PARAMETERS && worst.measured.value < 1e-6;
    if ((fitsExactly || rowOf(worst.indices) !== undefined) && !showsFormSomewhere(windows))
      throw tooSparse("No window of the restricted extent holds enough points to show any form.");
    // No window is worse than the whole.
    if ((await measuredValueOf(callout, whole, layout)).value > toleranceMm)
      await requireCover(windows, member, { toleranceMm, worstMm: worst.measured.value }, judge);
  }
  conventions.add("Restricted extent: every window gets its own zone, and the worst counts.");
  return worst.measured;
}
