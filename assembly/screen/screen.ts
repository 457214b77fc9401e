// The cheap path of every pass: integer scores with a known margin, for planes and cylinders.
import { SetKind, Shape } from "../../protocol/operations";
import { Member } from "../geometry/member";
import { shiftOf } from "../geometry/model";
import { BLOCK } from "../limits";
import { SCORE_LIMIT, block } from "./block";
import { preparePoints, screenPoints } from "./point-screen";
import { prepareTrace, screenTrace } from "./trace-screen";

/** Sets the screen up for the model's present pose. False means that this member needs f64. */
export function prepareScreen(member: Member, withPlaces: bool): bool {
  if (member.placed || member.shape > Shape.Cylinder) return false;
  const round = member.shape == Shape.Cylinder;
  const levelMm = member.sizeMm + member.sign * shiftOf(member);
  block.curvaturePerMm = round ? 1 / levelMm : 0;
  if (member.samples.kind == SetKind.Points) return preparePoints(member, round, levelMm);
  return prepareTrace(member, round, levelMm, withPlaces);
}

/** Scores the next block from `first`, not past `end`, and returns its length. */
export function screenBlock(member: Member, first: i32, end: i32, withPlaces: bool): i32 {
  const count = min(BLOCK, end - first);
  if (member.samples.kind != SetKind.Points) return screenTrace(member.samples, first, count, withPlaces);
  screenPoints(member.samples, first, count, withPlaces);
  return count;
}

/** The score of a point this far out of the shape. An infinite distance gives one beyond all scores. */
export function scoreOf(distanceMm: f64): i32 {
  const bend = distanceMm * block.curvaturePerMm;
  const score = (isFinite(distanceMm) && bend > -1 ? distanceMm * (1 + 0.5 * bend) : distanceMm) / block.unitMm;
  return <i32>min(max(score, -1.5 * SCORE_LIMIT), 1.5 * SCORE_LIMIT);
}
