// A point's deviation from the model, in f64, and how each unknown changes it.
import { Freedom } from "../../protocol/operations";
import { VECTOR_BYTES, Vector } from "../math/vector";
import { Doubles } from "../memory/views";
import { FOOT_BYTES, Foot } from "./foot";
import { Member, NO_OFFSET } from "./member";
import { Model, TURNS } from "./model";
import { distanceToShape } from "./shapes";

/** A varying zone is not extended to where it would close. */
const LEAST_RELATIVE_WIDTH = 1e-6;

function placedDeviation(model: Model, member: Member, foot: Foot): f64 {
  const placed = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
  const placement = member.placement;
  placement.toLocal(foot.local, placed);
  const distance = distanceToShape(model, member, placed, foot);
  placed.copy(foot.normal);
  foot.normal.set(0, 0, 0);
  placement.addLocal(foot.normal, placed.x, placed.y, placed.z);
  const along = foot.alongMm - member.alongStartMm;
  foot.perWidth = 1 / max(1 + member.widthSlope * along, LEAST_RELATIVE_WIDTH);
  return (member.sign * distance - model.shiftOf(member) - member.biasSlope * along) * foot.perWidth;
}

/** `point` is relative to the model's base, and may be `foot.local`. */
function deviationOf(model: Model, member: Member, point: Vector, foot: Foot): f64 {
  model.frame.toLocal(point, foot.local);
  if (FULL_BUILD) {
    if (member.placed) return placedDeviation(model, member, foot);
    foot.perWidth = 1;
  }
  const distance = distanceToShape(model, member, foot.local, foot);
  return (member.sign > 0 ? distance : -distance) - model.shiftOf(member);
}

/** A sample's deviation. Also describes the shape under it, in `foot`. */
export function footAt(model: Model, member: Member, index: i32, foot: Foot): f64 {
  member.samples.pointAt(index, model.base, foot.local);
  return deviationOf(model, member, foot.local, foot);
}

export function deviationAt(model: Model, member: Member, index: i32): f64 {
  return footAt(model, member, index, changetype<Foot>(memory.data(FOOT_BYTES, 8)));
}

/** Without a floating-point unit this is far cheaper than a product with ±1. @inline */
function negatedIf(condition: bool, value: f64): f64 {
  return condition ? -value : value;
}

/** Returns the deviation of a point that is relative to the model's base, and writes its gradient. */
export function linearisedDeviation(model: Model, member: Member, point: Vector, gradient: Doubles): f64 {
  const foot = changetype<Foot>(memory.data(FOOT_BYTES, 8));
  const deviationMm = deviationOf(model, member, point, foot);
  const freedoms = model.freedoms;
  const normal = foot.normal;
  const outwards = member.sign > 0;
  let unknown = 0;
  if (freedoms & Freedom.MoveX) gradient[unknown++] = negatedIf(outwards, normal.x);
  if (freedoms & Freedom.MoveY) gradient[unknown++] = negatedIf(outwards, normal.y);
  if (freedoms & Freedom.MoveZ) gradient[unknown++] = negatedIf(outwards, normal.z);
  const moment = foot.local;
  if (freedoms & TURNS) moment.setCross(foot.local, normal);
  if (freedoms & Freedom.TurnX) gradient[unknown++] = negatedIf(outwards, moment.x * model.perLever);
  if (freedoms & Freedom.TurnY) gradient[unknown++] = negatedIf(outwards, moment.y * model.perLever);
  if (freedoms & Freedom.TurnZ) gradient[unknown++] = negatedIf(outwards, moment.z * model.perLever);
  if (FULL_BUILD && freedoms & Freedom.Extra) gradient[unknown++] = member.sign * foot.extraSlope * model.perLever;
  for (; unknown < model.unknowns; unknown++) gradient[unknown] = 0;
  if (member.offsetIndex != NO_OFFSET) gradient[model.freedomCount + member.offsetIndex] = -1;
  if (FULL_BUILD && foot.perWidth != 1) gradient.setScaled(gradient, foot.perWidth, model.unknowns);
  return deviationMm;
}
