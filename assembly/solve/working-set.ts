// The few points that a solver holds in f64. Each is one side of one sample: a row of the linearised problem.
import { Limit } from "../../protocol/operations";
import { deviationOf, gradientOfLast } from "../geometry/deviation";
import { Member } from "../geometry/member";
import { base, unknowns } from "../geometry/model";
import { ROWS_PER_UNKNOWN } from "../limits";
import { VECTOR_BYTES, Vector } from "../math/vector";
import { allocate } from "../memory/arena";
import { Doubles } from "../memory/views";

@unmanaged
export class Row {
  /** The deviation times the side. */
  excessMm: f64;
  /** Its multiplier in the last quadratic program. Positive for a contact. */
  weight: f64;
  member: Member;
  index: i32;
  /** +1 above, −1 below. */
  side: i16;
  /** Whether it is bounded by the level t rather than by zero. */
  levelled: bool;
  active: bool;
  padding: i32;

  @inline get point(): Vector {
    return changetype<Vector>(changetype<usize>(this) + offsetof<Row>());
  }

  /** The gradient of the excess, then −1 or 0 for the level. */
  @inline get slopes(): Doubles {
    return changetype<Doubles>(changetype<usize>(this) + offsetof<Row>() + VECTOR_BYTES);
  }

  /** Returns the excess at the model's present pose, and writes its gradient. */
  evaluate(gradient: Doubles): f64 {
    const deviation = deviationOf(this.member, this.point);
    gradientOfLast(this.member, gradient);
    if (this.side > 0) return deviation;
    for (let i = 0; i < unknowns; i++) gradient[i] = -gradient[i];
    return -deviation;
  }
}

let rows: usize = 0;
let rowBytes = 0;
let capacity = 0;
export let rowCount = 0;
/** The largest excess among the rows that the level bounds, and among those that zero bounds (at least 0). */
export let levelMm: f64 = 0;
export let breachMm: f64 = 0;

export function allocateRows(): void {
  rowBytes = <i32>offsetof<Row>() + VECTOR_BYTES + 8 * (unknowns + 1);
  capacity = ROWS_PER_UNKNOWN * (unknowns + 1);
  rows = allocate(capacity * rowBytes);
}

/** @inline */
export function rowAt(index: i32): Row {
  return changetype<Row>(rows + index * rowBytes);
}

function linearise(row: Row): void {
  row.excessMm = row.evaluate(row.slopes);
  if (row.levelled) levelMm = max(levelMm, row.excessMm);
  else breachMm = max(breachMm, row.excessMm);
}

export function lineariseRows(): void {
  levelMm = -Infinity;
  breachMm = 0;
  for (let i = 0; i < rowCount; i++) linearise(rowAt(i));
}

/** Of the contacts that the level bounds. It is 1 but for damping. */
export function levelledWeight(): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < rowCount; i++) if (rowAt(i).active && rowAt(i).levelled) sum += rowAt(i).weight;
  return sum;
}

/** The contacts' excesses, averaged by their weights. No nearby pose has a lower level. */
export function weightedLevelMm(): f64 {
  let sumMm: f64 = 0;
  for (let i = 0; i < rowCount; i++) if (rowAt(i).active) sumMm += rowAt(i).weight * rowAt(i).excessMm;
  return sumMm / levelledWeight();
}

export function largestExcessMm(): f64 {
  let largest: f64 = 0;
  for (let i = 0; i < rowCount; i++) largest = max(largest, abs(rowAt(i).excessMm));
  return largest;
}

export function clearRows(): void {
  rowCount = 0;
}

export function holdsRow(member: Member, index: i32, side: i32): bool {
  for (let i = 0; i < rowCount; i++) {
    const row = rowAt(i);
    if (row.index == index && row.member == member && row.side == side) return true;
  }
  return false;
}

/** There is always one: the set holds more rows than can be active. */
function slackestRow(): Row {
  let slackest = rowAt(0);
  let mostSlackMm = -Infinity;
  for (let i = 0; i < rowCount; i++) {
    const row = rowAt(i);
    const slackMm = (row.levelled ? levelMm : 0) - row.excessMm;
    if (row.active || slackMm < mostSlackMm) continue;
    slackest = row;
    mostSlackMm = slackMm;
  }
  return slackest;
}

export function addRow(member: Member, index: i32, side: i32): void {
  const row = rowCount < capacity ? rowAt(rowCount++) : slackestRow();
  row.member = member;
  row.index = index;
  row.side = <i16>side;
  row.levelled = member.limit(side) == Limit.Level;
  row.active = false;
  row.weight = 0;
  row.slopes[unknowns] = row.levelled ? -1 : 0;
  member.samples.pointAt(index, base, row.point);
  linearise(row);
}

export function dropInactiveRows(): void {
  let kept = 0;
  for (let i = 0; i < rowCount; i++) {
    if (rowAt(i).active) memory.copy(changetype<usize>(rowAt(kept++)), changetype<usize>(rowAt(i)), rowBytes);
  }
  rowCount = kept;
}
