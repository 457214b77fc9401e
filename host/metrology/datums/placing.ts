// A feature's own fit, and that shape put where the drawing says.
import { Shape } from "../../../protocol/operations.js";
import { type Member, centredOn, idealOf, memberOf, referenceOf } from "../association/ideal.js";
import type { Mobility } from "../association/mobility.js";
import { type Feature, titleOf, unsupported } from "../features/feature.js";
import type { Logbook } from "../features/logbook.js";
import { axisThrough, leastSquaresMember } from "../features/fit.js";
import { frameAlong } from "../../common/geometry/frame.js";
import { across, cross, dot, facing, length } from "../../common/geometry/vector.js";
import { GaugeError } from "../../common/errors.js";
import type { Vector } from "../../common/types/probe-data.js";
import { settledCloud } from "../samples/hold.js";
import { boundsOf, isPlanar, lacksRadius } from "../samples/samples.js";
import type { Alignment, Situation } from "./alignment.js";

/** sin 10°: a fitted normal that is further off was set by the form of one row of points. */
const ASTRAY_SINE = 0.17;

/** Whether a fitted normal stands to the earlier datums roughly as the drawn one does. */
function agrees(fitted: Vector, drawn: Vector, { turns }: Mobility): boolean {
  if (!turns) return length(across(fitted, drawn)) < ASTRAY_SINE;
  return turns === "all" || Math.abs(Math.abs(dot(fitted, turns)) - Math.abs(dot(drawn, turns))) < ASTRAY_SINE;
}

/**
 * The feature's own least-squares shape. A later plane may be probed in one row or one point, which gives no normal;
 * it then takes the drawn one, as `alignment` has it.
 */
export async function startingMember(logbook: Logbook, feature: Feature, alignment?: Alignment): Promise<Member> {
  if (lacksRadius(feature.samples)) {
    throw new GaugeError(
      "plan",
      `The readings of ${titleOf(feature)} have no radius, and a datum needs one.`,
      "Give the feature its radius.",
    );
  }
  if (feature.type === "line" && !isPlanar(feature.samples) && !feature.outward) {
    if (feature.tipMm > 0)
      throw unsupported(
        `The tip's radius cannot be taken off ${titleOf(feature)}, which has no side.`,
        "Give it its outward direction.",
      );
    return axisThrough(logbook, await settledCloud(logbook.job, feature.samples), feature.nominal?.direction);
  }
  const drawn = feature.type === "plane" ? feature.nominal?.direction : undefined;
  if (!drawn || !alignment || alignment.turns === "all") return leastSquaresMember(logbook, feature);
  const direction = alignment.direction(drawn);
  try {
    const member = await leastSquaresMember(logbook, feature);
    if (agrees(member.ideal.frame.z, direction, alignment.mobility)) return member;
  } catch (error) {
    if (!(error instanceof GaugeError && error.code === "degenerate")) throw error;
  }
  const frame = frameAlong(boundsOf(feature.samples).centre, direction);
  return memberOf(feature.samples, idealOf(Shape.Plane, frame), { tipMm: feature.tipMm, offsetIndex: 0 });
}

/** The fitted shape, turned to the drawn direction and put on the drawn situation. */
export function placedAt(member: Member, feature: Feature, drawn: Situation, alignment: Alignment): Member {
  const ideal = referenceOf(member);
  const [point, direction] = [alignment.point(drawn.point), alignment.direction(drawn.direction)];
  if (feature.type === "line" && ideal.shape === Shape.Plane) {
    const normal = facing(cross(ideal.frame.y, direction), ideal.frame.z);
    return { ...member, biasMm: 0, ideal: { ...ideal, frame: frameAlong(point, normal, direction) } };
  }
  const frame = frameAlong(point, facing(direction, ideal.frame.z));
  const sizeMm =
    drawn.kind === "axis-point" && ideal.shape === Shape.Cone ? feature.nominal!.diameter! / 2 : ideal.sizeMm;
  return { ...member, biasMm: 0, ideal: centredOn({ ...ideal, frame, sizeMm }, member.samples) };
}
