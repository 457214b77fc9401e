// The cheap path of every pass: integer scores with a known margin, for planes and cylinders.
import { SetKind, Shape } from "../../protocol/operations";
import { Member } from "../geometry/member";
import { shiftOf } from "../geometry/model";
import { isPlaneOrCylinder } from "../geometry/shape-traits";
import { BLOCK } from "../limits";
import { Detail, SCORE_LIMIT, block } from "./block";
import { preparePoints, screenPoints } from "./point-screen";
import { prepareTrace, screenTrace } from "./trace-screen";

/** Sets the screen up for the model's present pose. False means that this member needs f64. */
export function prepareScreen(member: Member, withPlaces: bool): bool {
  if (member.placed || !isPlaneOrCylinder(member.shape)) return false;
  const round = member.shape == Shape.Cylinder;
  const levelMm = member.sizeMm + member.sign * shiftOf(member);
  block.curvaturePerMm = round ? 1 / levelMm : 0;
  if (member.samples.kind == SetKind.Points) return preparePoints(member, round, levelMm, withPlaces);
  return prepareTrace(member, round, levelMm, withPlaces);
}

/** Where the block from `first` stops: at `end`, or with an even ring. */
export function blockEnd(member: Member, first: i32, end: i32): i32 {
  const period = member.samples.period;
  const stop = min(first + BLOCK, end);
  return period < BLOCK ? stop : min(stop, first + period - (first % period));
}

export function screenBlock(member: Member, first: i32, end: i32, detail: Detail): void {
  if (member.samples.kind == SetKind.Points) screenPoints(member.samples, first, end - first, detail);
  else screenTrace(member.samples, first, end - first, detail);
}

/** The score of a point this far out of the shape. An infinite distance gives one beyond all scores. */
export function scoreOf(distanceMm: f64): i32 {
  const bend = distanceMm * block.curvaturePerMm;
  const score = (isFinite(distanceMm) && bend > -1 ? distanceMm * (1 + 0.5 * bend) : distanceMm) / block.unitMm;
  return <i32>min(max(score, -1.5 * SCORE_LIMIT), 1.5 * SCORE_LIMIT);
}
