// Whether the data is of the feature that the plan describes. A slip in a plan mostly makes a part look better.
import { Shape } from "../../../protocol/operations.js";
import { indicesTo, meanOf, middleOf, spanOf, spreadIndices } from "../../common/geometry/series.js";
import {
  RADIANS_PER_DEGREE,
  Z_AXIS,
  areParallel,
  areSquare,
  cross,
  dot,
  length,
  minus,
} from "../../common/geometry/vector.js";
import { type Member, referenceOf } from "../association/ideal.js";
import type { Alignment } from "../datums/alignment.js";
import { situationOf } from "../datums/drawing.js";
import { startingMember } from "../datums/placing.js";
import { type DatumSystem, datumFeatureNames } from "../datums/system.js";
import { isTurnedOver } from "../datums/turned-over.js";
import { type Feature, titleOf } from "../features/feature.js";
import { isOfSize, leastSquaresMember } from "../features/fit.js";
import { LocalPlaces, boundsOf, countOf, lacksRadius, pointAt } from "../samples/samples.js";
import { findSections, ringThicknessMm } from "../samples/sections.js";
import type { Callout } from "./callout.js";

/** No machining error is this share of a size. A wrong unit or a wrong file is. */
const SIZE_SHARE = 0.2;
/** Points that miss their own shape by this share of its size have another shape. */
const FORM_SHARE = 0.2;
const ASTRAY_DEG = 15;
const SMALLEST_CONE_SHARE = 0.15;
/** Touches of one point lie within this of their middle. */
const POINT_MM = 1;
/** A shorter distance from a datum plane says nothing of the pose or the unit. */
const TELLING_MM = 2;
const INCHES_PER_MM = 1 / 25.4;
const COMPARED_POINTS = 16;
/** A lean counts if over this many of the datum's own sizes it adds up to this share of the tolerance. */
const LEAN_REACH = 20;
const LEAN_SHARE = 0.02;
/** Points that scatter across their line by less than both of these are one row. */
const ROW_MM = 0.03;
const ROW_SHARE = 0.002;
/** These take only an axis from a datum cone, whichever way it opens. */
const AXIS_ONLY = ["circular-runout", "total-runout", "coaxiality", "concentricity"];

interface Shaped {
  feature: Feature;
  ownShape: Member;
}

const isNear = (ratio: number, expected: number): boolean => Math.abs(ratio / expected - 1) < SIZE_SHARE;

export async function doubtSize({ logbook, spec }: Callout, feature: Feature): Promise<void> {
  const { size, nominal, samples, tipMm, internal } = feature;
  const drawnMm = nominal?.diameter ?? nominal?.width;
  const [least, greatest] = size ?? [drawnMm, drawnMm];
  // A cone's drawn diameter may lie anywhere along it, but not this far beyond all its points.
  if (
    feature.type === "cone" &&
    drawnMm &&
    !lacksRadius(samples) &&
    2 * boundsOf(samples).radiusMm < SMALLEST_CONE_SHARE * drawnMm
  )
    logbook.doubt(
      "wrong-size",
      `The points of ${titleOf(feature)} span far less than its diameter. Check the file and its unit.`,
    );
  if (!isOfSize(feature) || least === undefined || greatest === undefined || lacksRadius(samples)) return;
  const sizeMm =
    samples.kind === "trace" && feature.type !== "sphere"
      ? 2 * (samples.zeroMm + middleOf(samples.readingMm) + (internal ? tipMm : -tipMm))
      : 2 * referenceOf(await leastSquaresMember(logbook, feature)).sizeMm;
  if (Math.max(least - sizeMm, sizeMm - greatest) <= SIZE_SHARE * least + spec.toleranceMm) return;
  const cause = isNear(sizeMm / least, INCHES_PER_MM)
    ? "The data seems to be in inches"
    : "Check the file and its unit";
  const drawn = Number(((least + greatest) / 2).toPrecision(4));
  logbook.doubt(
    "wrong-size",
    `The size of ${titleOf(feature)} is ${Number(sizeMm.toPrecision(4))} mm, and ${drawn} is drawn. ${cause}.`,
  );
}

/** Nearly all of them, in any order. One that is only a part of the other may be meant. */
function haveSamePoints({ samples: one }: Feature, { samples: other }: Feature): boolean {
  const [first, second] = [boundsOf(one), boundsOf(other)];
  const isAlike =
    isNear(countOf(one), countOf(other)) &&
    length(minus(first.centroid, second.centroid)) <= SIZE_SHARE * first.radiusMm;
  if (!isAlike) return false;
  const others = indicesTo(countOf(other)).map((i) => pointAt(other, i));
  const compared = Array.from(spreadIndices(countOf(one), COMPARED_POINTS), (i) => pointAt(one, i));
  const shared = compared.filter(([x, y, z]) =>
    others.some((point) => point[0] === x && point[1] === y && point[2] === z),
  );
  return isNear(shared.length, compared.length);
}

/** A feature may be one of a common datum's, or carry datum targets, but is always true to itself alone. */
export async function doubtOwnDatum({ logbook, spec, part }: Callout, feature: Feature): Promise<void> {
  const isOwn = async (letter: string): Promise<boolean> =>
    part.described(letter).type !== "spindle" &&
    !part.described(letter).targets &&
    (letter === feature.name || haveSamePoints(feature, await part.probed(logbook, letter)));
  for (const { letters } of spec.datums) {
    let areOwn = true;
    for (const name of datumFeatureNames(part, letters)) areOwn &&= await isOwn(name);
    const text = `Datum ${letters.join("-")} has the very points of ${titleOf(feature)}, which is then measured from itself.`;
    if (areOwn) logbook.doubt("own-datum", text);
  }
}

/** One row says nothing of a face's tilt across it. */
function isOneRow({ feature: { type }, ownShape: { samples, ideal } }: Shaped): boolean {
  if (type !== "plane" || samples.kind === "trace") return false;
  const { u, v } = new LocalPlaces(samples, ideal.frame);
  const [uMean, vMean] = [meanOf(u), meanOf(v)];
  let [uu, uv, vv] = [0, 0, 0];
  for (let i = 0; i < u.length; i++) {
    uu += (u[i] - uMean) ** 2;
    uv += (u[i] - uMean) * (v[i] - vMean);
    vv += (v[i] - vMean) ** 2;
  }
  const acrossMm = Math.sqrt(Math.max((uu + vv) / 2 - Math.hypot((uu - vv) / 2, uv), 0) / u.length);
  return acrossMm < Math.min(ROW_MM, ROW_SHARE * Math.sqrt((uu + vv) / u.length));
}

function isOtherShape({ feature: { type }, ownShape }: Shaped): boolean {
  const { samples } = ownShape;
  const { frame, sizeMm, extra } = referenceOf(ownShape);
  if (samples.kind === "trace") return type === "circle" && samples.ringStarts?.length !== 2;
  if (type === "point") return boundsOf(samples).radiusMm > POINT_MM;
  if (!["circle", "cylinder", "cone", "sphere"].includes(type)) return false;
  const places = new LocalPlaces(samples, frame);
  const radii = places
    .radii()
    .map((mm, i) => (type === "sphere" ? Math.hypot(mm, places.w[i]) : mm - extra * places.w[i]));
  if (spanOf(radii) > FORM_SHARE * sizeMm) return true;
  if (type !== "circle") return false;
  return findSections(places.w, places.angles(), ringThicknessMm(sizeMm, radii.length))?.sections.length !== 1;
}

/** The axis or the median plane against its drawn direction, and a cone's taper against its drawn sense. */
export function doubtDirection(
  { logbook }: Callout,
  { feature, ownShape }: Shaped,
  alignment: Alignment,
  senseCounts = true,
): void {
  const { shape, frame } = ownShape.ideal;
  if (!feature.nominal?.direction || shape === Shape.Plane || shape === Shape.Sphere || feature.type === "line") return;
  const cosine = dot(frame.z, alignment.direction(feature.nominal.direction));
  const degrees = Math.acos(Math.min(Math.abs(cosine), 1)) / RADIANS_PER_DEGREE;
  if (degrees > ASTRAY_DEG)
    logbook.doubt(
      "wrong-direction",
      `The direction of ${titleOf(feature)} is ${Math.round(degrees)}° from its nominal's.`,
    );
  else if (shape === Shape.Cone && cosine < 0 && senseCounts)
    logbook.doubt(
      "wrong-direction",
      `Either ${titleOf(feature)} opens against its nominal direction, or the part is turned round.`,
    );
}

/** Datums only say how the part lies if it is turned by less than 45°. Beyond that, features end up on their wrong side. */
function doubtSides({ logbook }: Callout, { datums }: DatumSystem, alignment: Alignment, shaped: Shaped[]): void {
  for (const { features, anchors } of datums) {
    const [{ drawn: plane, actual }] = anchors;
    if (features.length !== 1 || plane.kind !== "plane" || !features[0].nominal?.point) continue;
    for (const { feature, ownShape } of shaped) {
      const { point, direction } = feature.nominal ?? {};
      const own = situationOf(feature, ownShape);
      const stands = own.kind === "plane" ? areParallel : areSquare;
      if (!point || (own.kind !== "point" && !(direction && stands(direction, plane.direction)))) continue;
      const drawnMm = dot(minus(point, plane.point), plane.direction);
      if (Math.abs(drawnMm) < TELLING_MM) continue;
      const ratio = dot(minus(own.point, actual.point), alignment.direction(plane.direction)) / drawnMm;
      const pair = `${titleOf(feature)} and datum ${features[0].name}`;
      if (isNear(ratio, -1))
        logbook.doubt(
          "part-turned",
          `The sides of ${pair} are swapped, as if the part were turned by more than 45° from the drawing.`,
        );
      if (isNear(ratio, INCHES_PER_MM))
        logbook.doubt("wrong-size", `The distance between ${pair} seems to be in inches.`);
    }
  }
}

/** About an axis that leans from the spindle's, a trace's offset depends on its height. */
export function doubtHeights({ logbook, spec }: Callout, { datums }: DatumSystem, toleranced: Feature[]): void {
  if (![...datums.flatMap(({ features }) => features), ...toleranced].some(({ heightAssumed }) => heightAssumed))
    return;
  const leans = datums.some(({ anchors, features }) => {
    const bounds = features.map(({ samples }) => boundsOf(samples));
    const reachMm = Math.max(...bounds.map(({ centre, radiusMm }) => Math.abs(centre[2]) + LEAN_REACH * radiusMm));
    return anchors.some(
      ({ actual }) =>
        actual.kind !== "point" && length(cross(actual.direction, Z_AXIS)) * reachMm > LEAN_SHARE * spec.toleranceMm,
    );
  });
  for (const feature of leans ? [...datums.flatMap(({ features }) => features), ...toleranced] : []) {
    if (!feature.heightAssumed) continue;
    const text = `The trace of ${titleOf(feature)} has no height, so it is put at 0, though the datum leans.`;
    logbook.doubt("no-height", `${text} Give it a z column, or a nominal point.`);
  }
}

/** For the datums, and for toleranced features of which only a centre, an axis or a median plane is judged. */
export async function doubtPlacing(
  callout: Callout,
  system: DatumSystem,
  alignment: Alignment,
  toleranced: Shaped[],
  judgesCone = toleranced.some(({ feature }) => feature.type === "cone"),
): Promise<void> {
  const { logbook } = callout;
  const { datums, drawing } = system;
  const shaped = [...toleranced];
  for (const { features, anchors, before } of datums) {
    for (const i of indicesTo(features.length)) {
      const feature = features[i];
      shaped.push({ feature, ownShape: await startingMember(logbook, feature, drawing.complete ? before : undefined) });
      await doubtSize(callout, feature);
      if (feature.type !== "plane" || feature.samples.kind === "trace") continue;
      const { w } = new LocalPlaces(feature.samples, alignment.frameOf(anchors[i].drawn));
      if (spanOf(w) > FORM_SHARE * boundsOf(feature.samples).radiusMm + POINT_MM)
        logbook.doubt(
          "wrong-direction",
          `The points of datum ${feature.name} lie in no plane of its nominal direction.`,
        );
    }
  }
  for (const { feature } of toleranced.filter(isOneRow))
    logbook.doubt(
      "wrong-type",
      `The points of ${titleOf(feature)} lie in one row. Probe more rows, or type it a line.`,
    );
  const senseCounts = judgesCone || !AXIS_ONLY.includes(callout.spec.characteristic);
  for (const each of shaped) {
    if (isOtherShape(each))
      logbook.doubt("wrong-type", `The points of ${titleOf(each.feature)} have another shape. Check its type.`);
    if (drawing.complete) doubtDirection(callout, each, alignment, senseCounts);
  }
  if (drawing.complete) doubtSides(callout, system, alignment, shaped);
  const features = toleranced.map(({ feature }) => feature);
  if (drawing.complete && isTurnedOver(datums, features, alignment))
    logbook.doubt("part-turned", "The axes lie on the wrong side of the datum plane, as if the part were turned over.");
  doubtHeights(callout, system, features);
}
