// A feature's own associated shape, free of any datum.
import { GuessKind, Shape } from "../../../protocol/operations.js";
import { type Fit, associate, fitMembers, isSensitive } from "../association/associate.js";
import { type Member, idealOf, memberOf } from "../association/ideal.js";
import { guess } from "../../device/controller/model-operations.js";
import { frameAlong } from "../../common/geometry/frame.js";
import { spanOf } from "../../common/geometry/series.js";
import { facing } from "../../common/geometry/vector.js";
import { GaugeError } from "../../common/errors.js";
import type { Vector } from "../../common/types/probe-data.js";
import type { Association } from "../../common/types/specification.js";
import { holdCloud } from "../samples/hold.js";
import { type Cloud, LocalPlaces, boundsOf } from "../samples/samples.js";
import { type Feature, titleOf, unsupported } from "./feature.js";
import type { Logbook } from "./logbook.js";
import { Once } from "./once.js";
import { type Start, startOf } from "./start.js";

const SIZED = ["circle", "cylinder", "sphere", "slab"];
const leastSquaresMembers = new WeakMap<Feature, Once<Member>>();

export const isOfSize = (feature: Pick<Feature, "type">): boolean => SIZED.includes(feature.type);

export function requireSize(feature: Feature, what: string): void {
  if (isOfSize(feature)) return;
  throw unsupported(
    `${what} needs a feature of linear size, and ${titleOf(feature)} is none.`,
    "Remove it, or use C or G.",
  );
}

export function requireSide(start: Start, feature: Feature, what: string): void {
  if (!start.sideUnknown) return;
  const reason = `${what} depends on the material's side, and the outside of ${titleOf(feature)} is not clear from its pose.`;
  throw new GaugeError(
    "usage",
    reason,
    "Give the direction out of the material with --outward X,Y,Z, or as outward in a plan.",
  );
}

/** The direction out of a line's or a plane's material, for a result's conventions. */
export function outsideOf({ member: { ideal } }: Start): string {
  return ideal.frame.z.map((component) => Number(((ideal.flipped ? -1 : 1) * component).toFixed(2)) + 0).join(", ");
}

/** Refuses a round fit whose own deviations are as large as what determines it. */
function requirePlausible(feature: Feature, { members: [member], peakMm, valleyMm }: Fit): void {
  const { shape, sizeMm, frame } = member.ideal;
  if (shape !== Shape.Cylinder || member.samples.kind !== "cloud") return;
  const formMm = peakMm - valleyMm;
  const halfChordMm = boundsOf(member.samples).radiusMm;
  const radiusMm = sizeMm + (member.ideal.flipped ? -member.biasMm : member.biasMm);
  if (feature.type === "circle" && radiusMm > 4 * halfChordMm && halfChordMm ** 2 / (2 * radiusMm) < formMm) {
    const reason = "The points lie on a line as nearly as on any circle.";
    throw new GaugeError("degenerate", reason, "Probe a longer arc, or evaluate straightness.");
  }
  if (feature.type !== "cylinder") return;
  const lengthMm = spanOf(new LocalPlaces(member.samples, frame).w);
  if (lengthMm < 0.05 * radiusMm && lengthMm < 30 * formMm) {
    const reason = "The points form one section, which does not determine an axis.";
    throw new GaugeError("degenerate", reason, "Probe at least two sections, well apart.");
  }
}

export async function fitFeature(
  logbook: Logbook,
  feature: Feature,
  association: Association,
  exact = false,
): Promise<Fit> {
  if (association === "N" || association === "X") requireSize(feature, `The association ${association}`);
  const sensitive = exact || isSensitive(association);
  const start = await startOf(logbook, feature, sensitive);
  if (/[EI]/.test(association)) requireSide(start, feature, `The association ${association}`);
  const wishes = { roughStart: start.rough, mustBeDetermined: true, sensitive };
  const fit = await associate(logbook.job, [start.member], start.mobility, association, wishes);
  requirePlausible(feature, fit);
  return fit;
}

/** The least-squares shape, which gives a feature its own frame. It is fitted once. */
export function leastSquaresMember(logbook: Logbook, feature: Feature): Promise<Member> {
  if (!leastSquaresMembers.has(feature)) leastSquaresMembers.set(feature, new Once());
  return leastSquaresMembers.get(feature)!.get(logbook, async (notes) => {
    const { member, mobility } = await startOf(notes, feature);
    return feature.type === "point"
      ? member
      : (await fitMembers(notes.job, [member], mobility, { mustBeDetermined: true }))[0];
  });
}

/** The least-squares line in space, as a zone of no diameter. */
export async function axisThrough(logbook: Logbook, cloud: Cloud, towards: Vector = [1e-6, 1e-3, 1]): Promise<Member> {
  const { frame } = await guess(logbook.job, await holdCloud(logbook.job, cloud, true), GuessKind.Line, true);
  return memberOf(cloud, idealOf(Shape.Cylinder, frameAlong(frame.origin, facing(frame.x, towards))));
}
