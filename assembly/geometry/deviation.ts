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

/** The gradient of the deviation that was computed last. */
export function gradientOfLast(member: Member, gradient: Doubles): void {
  const outwards = member.sign > 0;
  let unknown = 0;
  if (freedoms & TURNS) moment.setCross(local, normal);
  for (let kind = 0; kind < 6; kind++) {
    if (!(freedoms & (1 << kind))) continue;
    const slope = kind < 3 ? normal.components[kind] : moment.components[kind - 3] * perLever;
    gradient[unknown++] = outwards ? -slope : slope;
  }
  if (FULL_BUILD && freedoms & Freedom.Extra) gradient[unknown++] = member.sign * extraSlope * perLever;
  for (; unknown < unknowns; unknown++) gradient[unknown] = 0;
  if (member.offsetIndex != NO_OFFSET) gradient[freedomCount + member.offsetIndex] = -1;
  if (FULL_BUILD && perWidth != 1) gradient.setScaled(gradient, perWidth, unknowns);
}
