// The cheap path of every pass: integer scores with a known margin, for planes and cylinders.
import { SetKind, Shape } from "../../protocol/operations";
import { deviationAt } from "../geometry/deviation";
import { Member } from "../geometry/member";
import { Model } from "../geometry/model";
import { isPlaneOrCylinder } from "../geometry/shape-traits";
import { BLOCK } from "../limits";
import { Detail, Purpose, block } from "./block";
import { POINT_SCREEN_BYTES, PointScreen, distanceOfPointMm, preparePoints, screenPoints } from "./point-screen";
import { TraceScreen, prepareTrace, screenTrace } from "./trace-screen";

// Like the block, these have fixed addresses, since every sample of every pass reads them.
const points = changetype<PointScreen>(memory.data(POINT_SCREEN_BYTES, 8));
const trace = changetype<TraceScreen>(memory.data(<i32>offsetof<TraceScreen>(), 8));

/** Sets the screen up for the model's present pose. False means that this member needs f64. */
export function prepareScreen(model: Model, member: Member, purpose: Purpose): bool {
  if (member.placed || !isPlaneOrCylinder(member.shape)) return false;
  const round = member.shape == Shape.Cylinder;
  const levelMm = member.sizeMm + member.sign * model.shiftOf(member);
  const set = member.samples;
  block.curvaturePerMm = round ? 1 / levelMm : 0;
  if (set.kind == SetKind.Points) return preparePoints(points, model, set, round, levelMm, purpose == Purpose.Places);
  return prepareTrace(trace, model, set, round, levelMm, purpose);
}

/** Where the block from `first` stops: at `end`, or with an even ring. */
export function blockEnd(member: Member, first: i32, end: i32): i32 {
  const period = member.samples.period;
  const stop = min(first + BLOCK, end);
  return period < BLOCK ? stop : min(stop, first + period - (first % period));
}

export function screenBlock(member: Member, first: i32, end: i32, detail: Detail): void {
  const set = member.samples;
  if (set.kind == SetKind.Points) screenPoints(points, set, first, end - first, detail);
  else screenTrace(trace, set, first, end - first, detail);
}

/** The sample of the block from `first` whose score times `direction` is greatest. */
export function furthestIn(member: Member, first: i32, end: i32, direction: i32): i32 {
  screenBlock(member, first, blockEnd(member, first, end), Detail.Scores);
  let furthest = 0;
  for (let i = 1, count = blockEnd(member, first, end) - first; i < count; i++)
    if (block.scores[i] * direction > block.scores[furthest] * direction) furthest = i;
  return first + furthest;
}

/** A sample's deviation in f64, once its screen is prepared. Points then take a fraction of the usual work. */
export function screenedDeviationMm(model: Model, member: Member, index: i32): f64 {
  const set = member.samples;
  if (set.kind != SetKind.Points || set.fine.present) return deviationAt(model, member, index);
  const distanceMm = distanceOfPointMm(points, model, set, index);
  return member.sign > 0 ? distanceMm : -distanceMm;
}
