// Problem: on a tapered journal, a rocking plane or two holes, many quite different fits are equally good by the
// extreme criterion, and noise picks among them. Whatever is measured from such a fit inherits that choice.
// Method: least squares on the same side of the material is the balanced fit. It replaces the extreme one where it loses
// next to nothing by that criterion, for how far apart the two lie. Where only some freedoms are tied, least squares
// gets only those: a plane's roll about its contacts, or whatever a common datum's worst member leaves to the others.
// A cylinder whose taper would mislead least squares gets its upright envelope instead.
// Cost: one or two more fits. If they fail, the extreme fit stands.
import { Limit, Shape } from "../../../protocol/operations.js";
import { largest, spanOf, spreadIndices } from "../../common/geometry/series.js";
import { across, length, minus, unit } from "../../common/geometry/vector.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { Association } from "../../common/types/specification.js";
import type { ControllerJob } from "../../device/controller/job.js";
import { boundsOf, countOf, pointAt } from "../samples/samples.js";
import { associate, raised } from "./associate.js";
import { fromMiddleMm, isRoundZone, referenceOf } from "./ideal.js";
import type { Mobility } from "./mobility.js";
import { UNLIMITED } from "./model.js";
import { type Fit, fitAndMeasure, measureMembers, unlessUnsolved } from "./solve.js";
import { uprightEnvelope } from "./upright.js";

/** Two fits are tied if the criterion differs by less than this share of the distance between them. */
const TIE_SLOPE = 0.05;
/** A band is wider than the least one by this share of that distance, which leaves room for noise. */
const BAND_SLACK = 0.01;
const SAME_FIT_MM = 2e-6;
const COMPARED_POINTS = 200;
const BEARING_WEIGHT = 0.05;
/** Contacts within this share of the plane's extent from one line leave it free to roll. */
const IN_LINE_SHARE = 0.1;

/** How far the shapes lie apart at the samples, whatever their sizes. */
function apartMm(one: Fit, other: Fit): number {
  const each = one.members.map(({ samples, ideal }, m) => {
    const points = Array.from(spreadIndices(countOf(samples), COMPARED_POINTS), (i) => pointAt(samples, i));
    return spanOf(points.map((point) => fromMiddleMm(ideal, point) - fromMiddleMm(other.members[m].ideal, point))) / 2;
  });
  return Math.max(...each);
}

/** The direction of the line on which a plane's bearing contacts lie, if they do. */
function hingeOf({ members: [{ samples, ideal }], proof }: Fit): Vector | undefined {
  const points = proof!.contacts
    .filter(({ weight }) => weight > BEARING_WEIGHT)
    .map(({ index }) => pointAt(samples, index));
  const ways = points.flatMap((from) => points.map((to) => across(minus(to, from), ideal.frame.z)));
  const [longest, inLineMm] = [largest(ways, length), IN_LINE_SHARE * boundsOf(samples).radiusMm];
  if (length(longest) <= inLineMm) return undefined;
  return ways.every((way) => length(across(way, unit(longest))) < inLineMm) ? unit(longest) : undefined;
}

/** Least squares, with every sample kept in a band that is `widthMm` deep into the material. */
async function withinBand(job: ControllerJob, { members }: Fit, mobility: Mobility, widthMm: number): Promise<Fit> {
  const outer = members.map((member) => ({ ...member, limits: { above: Limit.Zero, below: Limit.None } }));
  const inner = members.map((member) => ({
    ...member,
    biasMm: member.biasMm - widthMm,
    limits: { above: Limit.None, below: Limit.Zero },
  }));
  const { members: moved, measurements } = await fitAndMeasure(job, [...outer, ...inner], mobility, UNLIMITED);
  // A free size is brought back onto its surface.
  const touching = members.map(({ offsetIndex }, m) => ({
    ...moved[m],
    limits: undefined,
    biasMm: moved[m].biasMm + (offsetIndex === undefined ? 0 : measurements![m].peakMm),
  }));
  return measureMembers(job, touching);
}

/** The balanced fit, if it is as good as `extreme`, which `association` gave. */
export async function balancedFit(
  job: ControllerJob,
  extreme: Fit,
  mobility: Mobility,
  association: Association,
): Promise<Fit | undefined> {
  const isEnvelope = association === "N" || association === "X";
  const members = isEnvelope ? extreme.members.map((member) => ({ ...member, offsetIndex: 0 })) : extreme.members;
  const [{ ideal }] = members;
  if (!extreme.proof || isRoundZone(ideal)) return undefined;
  const isOutside = !isEnvelope || (association === "N") !== ideal.flipped;
  const balance = async (freedoms: Mobility): Promise<Fit> => {
    if (association !== "C")
      return associate(job, members, freedoms, isOutside ? "GE" : "GI", { sensitive: isEnvelope });
    const fit = await associate(job, members, freedoms, "G");
    return raised(fit, (fit.peakMm + fit.valleyMm) / 2);
  };
  const criterionMm = (fit: Fit): number =>
    isEnvelope ? referenceOf(fit.members[0]).sizeMm : fit.peakMm - fit.valleyMm;
  const isTied = (fit: Fit, slackMm = 0): boolean =>
    Math.abs(criterionMm(fit) - criterionMm(extreme)) <= TIE_SLOPE * apartMm(fit, extreme) + slackMm;

  const upright = isEnvelope && (await uprightEnvelope(job, members[0], mobility, association).catch(unlessUnsolved));
  if (upright && isTied(upright.fit, upright.slackMm + SAME_FIT_MM))
    return apartMm(upright.fit, extreme) < SAME_FIT_MM ? undefined : upright.fit;
  const free = await balance(mobility).catch(unlessUnsolved);
  if (!free || apartMm(free, extreme) < SAME_FIT_MM) return undefined;
  if (isTied(free)) return free;
  let partly: Fit | undefined;
  if (members.length > 1) {
    const widthMm = criterionMm(extreme) + BAND_SLACK * apartMm(free, extreme);
    partly = await withinBand(job, extreme, mobility, widthMm).catch(unlessUnsolved);
  } else if (ideal.shape === Shape.Plane && mobility.turns === "all") {
    const turns = hingeOf(extreme);
    partly = turns && (await balance({ ...mobility, turns }).catch(unlessUnsolved));
  }
  return partly && apartMm(partly, extreme) >= SAME_FIT_MM && isTied(partly) ? partly : undefined;
}
