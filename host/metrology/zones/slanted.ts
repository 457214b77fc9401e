// Problem: a zone whose width does not run along the surface's normal, but in a cut's plane or as a direction feature says.
// Method: the controller measures along the normal, which is shorter by the cosine of the angle between the two. The normals
// come from how the deviations answer small shifts. Where the cosines differ, the points are moved along their normals until
// all deviations are short by the same factor, and the zone is fitted again.
// Cost: six passes for the normals, and one fit or up to twelve. If those do not settle, the value is too high and never too
// low. A width that only grazes the surface gives no pass.
import { shifted } from "../../common/geometry/frame.js";
import { rangeOf } from "../../common/geometry/series.js";
import { RADIANS_PER_DEGREE, ZERO, dot, plus, unit } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { ControllerJob } from "../../device/controller/job.js";
import { type Fit, associate, measureMembers } from "../association/associate.js";
import type { Member } from "../association/ideal.js";
import { ALL_MOVES } from "../association/mobility.js";
import { valuesOf } from "../association/model.js";
import { settledCloud } from "../samples/hold.js";
import { boundsOf, cloudOf, countOf, pointAt } from "../samples/samples.js";
import { degreesToDatum, roughSituation } from "../callouts/auxiliary.js";
import type { Callout } from "../callouts/callout.js";
import { type MeasuredValue, onProbed, scaledValue } from "../callouts/measured-value.js";
import { type WindowSetting, judgeExtent } from "../callouts/windows.js";

const NUDGE_MM = 0.005;
/** sin 3°: nearer than this to the surface, a width is not determined. */
const LEAST_COSINE = 0.05;
const SAME_COSINE = 2e-4;
const MOST_FITS = 12;

/** How far each sample lies out of its shape, with no offset taken off. */
function distancesMm(job: ControllerJob, members: Member[], by: Vector = ZERO): Promise<Float64Array> {
  const bare = members.map(({ ideal, ...member }) => ({
    ...member,
    ...{ biasMm: 0, variation: undefined, ideal: { ...ideal, frame: shifted(ideal.frame, by) } },
  }));
  return valuesOf(job, bare, "deviation", 4 * Math.max(...members.map(({ samples }) => boundsOf(samples).radiusMm), 1));
}

export async function normalsOf(job: ControllerJob, members: Member[]): Promise<Vector[]> {
  const changes: Float64Array[] = [];
  for (const move of ALL_MOVES) {
    const ahead = await distancesMm(job, members, plus(ZERO, move, NUDGE_MM));
    changes.push((await distancesMm(job, members, plus(ZERO, move, -NUDGE_MM))).map((mm, i) => mm - ahead[i]));
  }
  return Array.from(changes[0], (x, i) => unit([x, changes[1][i], changes[2][i]]));
}

/** The fit in which every deviation is the least cosine times what it is along the zone's width. */
async function fitEvenly(
  { logbook: { job }, spec }: Callout,
  members: Member[],
  { mobility }: WindowSetting,
  normals: Vector[],
  cosines: number[],
): Promise<Fit> {
  const { least, greatest } = rangeOf(cosines);
  const fitted = (start: Member[]): Promise<Fit> => associate(job, start, mobility, spec.association ?? "C");
  const shortened = members.map(({ biasMm, variation, ...member }) => ({
    ...member,
    biasMm: least * biasMm,
    variation: variation && { ...variation, biasSlope: least * variation.biasSlope },
  }));
  let fit = await fitted(shortened);
  if (greatest - least < SAME_COSINE * least) return fit;
  for (let fits = 1; ; fits++) {
    const probed = fit.members.map((member, m) => ({ ...member, samples: members[m].samples }));
    const distances = await distancesMm(job, probed);
    let at = -1;
    const evened = probed.map(({ samples, ...member }) => ({
      ...member,
      samples: cloudOf(countOf(samples), (i) =>
        plus(pointAt(samples, i), normals[++at], distances[at] * (least / cosines[at] - 1)),
      ),
    }));
    const reached = await measureMembers(job, evened);
    if (fits === MOST_FITS) return reached;
    fit = await fitted(evened);
    const gainMm = Math.max(Math.abs(fit.peakMm - reached.peakMm), Math.abs(fit.valleyMm - reached.valleyMm));
    if (gainMm < SAME_COSINE * least * (reached.peakMm - reached.valleyMm) + 1e-7) return fit;
  }
}

/** `normals` and `cosines` are those of each member's samples in turn. */
export async function judgeSlanted(
  callout: Callout,
  members: Member[],
  setting: WindowSetting,
  normals: Vector[],
  given: number[],
): Promise<MeasuredValue> {
  const { extent, toleranceMm } = callout.spec;
  const cosines = given.map((cosine) => Math.max(cosine || 0, LEAST_COSINE));
  const { least } = rangeOf(cosines);
  const measured = await judgeExtent(callout, await fitEvenly(callout, members, setting, normals, cosines), setting);
  const probed = members.map(({ samples }) => samples);
  const scaled = scaledValue(extent ? measured : onProbed(measured, probed), 1 / least);
  if (least > LEAST_COSINE || scaled.value > toleranceMm) return scaled;
  throw callout.refusal("A zone whose width grazes the surface", setting.feature, "Measure along its normal.");
}

/** The whole of the features, measured as the direction feature says. */
export async function judgeDirected(callout: Callout, given: Member[], setting: WindowSetting): Promise<MeasuredValue> {
  const { job, conventions } = callout.logbook;
  const indicator = callout.take("directionFeature")!;
  const datum = await roughSituation(callout, indicator.datum);
  if (datum.kind === "point")
    throw callout.refusal("A direction feature from a point", setting.feature, "Refer it to a plane or an axis.");
  const members: Member[] = [];
  for (const member of given) members.push({ ...member, samples: await settledCloud(job, member.samples) });
  const degrees = degreesToDatum(indicator, datum);
  const reference = datum.kind === "plane" ? "normal" : "axis";
  conventions.add(`Deviations are taken at ${Number(degrees.toFixed(3))}° to the ${reference} of ${indicator.datum}.`);
  const normals = await normalsOf(job, members);
  const cosines = normals.map((normal) =>
    Math.cos(Math.acos(Math.min(Math.abs(dot(normal, datum.direction)), 1)) - degrees * RADIANS_PER_DEGREE),
  );
  return judgeSlanted(callout, members, setting, normals, cosines);
}
