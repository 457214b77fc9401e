// The few points that a solver holds in f64. Each is one side of one sample: a row of the linearised problem.
import { Limit } from "../../protocol/operations";
import { linearisedDeviation } from "../geometry/deviation";
import { Member } from "../geometry/member";
import { Model } from "../geometry/model";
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
  evaluate(model: Model, gradient: Doubles): f64 {
    const deviation = linearisedDeviation(model, this.member, this.point, gradient);
    if (this.side > 0) return deviation;
    for (let i = 0; i < model.unknowns; i++) gradient[i] = -gradient[i];
    return -deviation;
  }
}

/** @singleton */
@unmanaged
export class WorkingSet {
  /** The largest excess among the rows that the level bounds, and among those that zero bounds (at least 0). */
  levelMm: f64;
  breachMm: f64;
  model: Model;
  first: usize;
  rowBytes: i32;
  capacity: i32;
  count: i32;

  @inline at(index: i32): Row {
    return changetype<Row>(this.first + index * this.rowBytes);
  }

  private lineariseRow(row: Row): void {
    row.excessMm = row.evaluate(this.model, row.slopes);
    if (row.levelled) this.levelMm = max(this.levelMm, row.excessMm);
    else this.breachMm = max(this.breachMm, row.excessMm);
  }

  linearise(): void {
    this.levelMm = -Infinity;
    this.breachMm = 0;
    for (let i = 0; i < this.count; i++) this.lineariseRow(this.at(i));
  }

  /** Of the contacts that the level bounds. It is 1 but for damping. */
  levelledWeight(): f64 {
    let sum: f64 = 0;
    for (let i = 0; i < this.count; i++) {
      const row = this.at(i);
      if (row.active && row.levelled) sum += row.weight;
    }
    return sum;
  }

  /** The contacts' excesses, averaged by their weights. No nearby pose has a lower level. */
  weightedLevelMm(): f64 {
    let sumMm: f64 = 0;
    for (let i = 0; i < this.count; i++) {
      const row = this.at(i);
      if (row.active) sumMm += row.weight * row.excessMm;
    }
    return sumMm / this.levelledWeight();
  }

  largestExcessMm(): f64 {
    let largest: f64 = 0;
    for (let i = 0; i < this.count; i++) largest = max(largest, abs(this.at(i).excessMm));
    return largest;
  }

  clear(): void {
    this.count = 0;
  }

  holds(member: Member, index: i32, side: i32): bool {
    for (let i = 0; i < this.count; i++) {
      const row = this.at(i);
      if (row.index == index && row.member == member && row.side == side) return true;
    }
    return false;
  }

  /** There is always one: the set holds more rows than can be active. */
  private slackest(): Row {
    let slackest = this.at(0);
    let mostSlackMm = -Infinity;
    for (let i = 0; i < this.count; i++) {
      const row = this.at(i);
      const slackMm = (row.levelled ? this.levelMm : 0) - row.excessMm;
      if (row.active || slackMm < mostSlackMm) continue;
      slackest = row;
      mostSlackMm = slackMm;
    }
    return slackest;
  }

  add(member: Member, index: i32, side: i32): void {
    const row = this.count < this.capacity ? this.at(this.count++) : this.slackest();
    row.member = member;
    row.index = index;
    row.side = <i16>side;
    row.levelled = member.limit(side) == Limit.Level;
    row.active = false;
    row.weight = 0;
    row.slopes[this.model.unknowns] = row.levelled ? -1 : 0;
    member.samples.pointAt(index, this.model.base, row.point);
    this.lineariseRow(row);
  }

  dropInactive(): void {
    let kept = 0;
    for (let i = 0; i < this.count; i++) {
      const row = this.at(i);
      if (row.active) memory.copy(changetype<usize>(this.at(kept++)), changetype<usize>(row), this.rowBytes);
    }
    this.count = kept;
  }
}

/** The caller checks the arena for a refusal. */
export function openWorkingSet(model: Model, capacity: i32): WorkingSet {
  const rows = changetype<WorkingSet>(memory.data(<i32>offsetof<WorkingSet>(), 8));
  rows.model = model;
  rows.rowBytes = <i32>offsetof<Row>() + VECTOR_BYTES + 8 * (model.unknowns + 1);
  rows.capacity = capacity;
  rows.first = allocate(capacity * rows.rowBytes);
  rows.count = 0;
  return rows;
}
