// A point's deviation from the model, in f64, and how each unknown changes it.
import { Freedom } from "../../protocol/operations";
import { VECTOR_BYTES, Vector } from "../math/vector";
import { Doubles } from "../memory/views";
import { Member, NO_OFFSET } from "./member";
import { TURNS, base, frame, freedomCount, freedoms, perLever, shiftOf, unknowns } from "./model";
import { alongMm, distanceToShape, extraSlope, normal } from "./shapes";

/** A varying zone is not extended to where it would close. */
const LEAST_RELATIVE_WIDTH = 1e-6;

const local = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
const moment = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
const sample = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
let perWidth: f64 = 1;

function placedDeviation(member: Member): f64 {
  const placement = member.placement;
  placement.toLocal(local, moment);
  const distance = distanceToShape(member, moment);
  moment.copy(normal);
  normal.set(0, 0, 0);
  placement.addLocal(normal, moment.x, moment.y, moment.z);
  const along = alongMm - member.alongStartMm;
  perWidth = 1 / max(1 + member.widthSlope * along, LEAST_RELATIVE_WIDTH);
  return (member.sign * distance - shiftOf(member) - member.biasSlope * along) * perWidth;
}

/** `point` is relative to the model's base. */
export function deviationOf(member: Member, point: Vector): f64 {
  frame.toLocal(point, local);
  if (FULL_BUILD) {
    if (member.placed) return placedDeviation(member);
    perWidth = 1;
  }
  const distance = distanceToShape(member, local);
  return (member.sign > 0 ? distance : -distance) - shiftOf(member);
}

export function deviationAt(member: Member, index: i32): f64 {
  member.samples.pointAt(index, base, sample);
  return deviationOf(member, sample);
}

/** Without a floating-point unit this is far cheaper than a product with ±1. @inline */
function negatedIf(condition: bool, value: f64): f64 {
  return condition ? -value : value;
}

/** The gradient of the deviation that was computed last. */
export function gradientOfLast(member: Member, gradient: Doubles): void {
  const outwards = member.sign > 0;
  let unknown = 0;
  if (freedoms & Freedom.MoveX) gradient[unknown++] = negatedIf(outwards, normal.x);
  if (freedoms & Freedom.MoveY) gradient[unknown++] = negatedIf(outwards, normal.y);
  if (freedoms & Freedom.MoveZ) gradient[unknown++] = negatedIf(outwards, normal.z);
  if (freedoms & TURNS) moment.setCross(local, normal);
  if (freedoms & Freedom.TurnX) gradient[unknown++] = negatedIf(outwards, moment.x * perLever);
  if (freedoms & Freedom.TurnY) gradient[unknown++] = negatedIf(outwards, moment.y * perLever);
  if (freedoms & Freedom.TurnZ) gradient[unknown++] = negatedIf(outwards, moment.z * perLever);
  if (FULL_BUILD && freedoms & Freedom.Extra) gradient[unknown++] = member.sign * extraSlope * perLever;
  for (; unknown < unknowns; unknown++) gradient[unknown] = 0;
  if (member.offsetIndex != NO_OFFSET) gradient[freedomCount + member.offsetIndex] = -1;
  if (FULL_BUILD && perWidth != 1) gradient.setScaled(gradient, perWidth, unknowns);
}
