// A set gives columns their meaning: points in space, or probe readings along a trace.
import { FINE_BITS, SetKind } from "../../protocol/operations";
import { MAX_SETS } from "../limits";
import { Q30 } from "../math/fixed";
import { bearingAt, cosineOf, sineOf } from "../math/trig";
import { Vector } from "../math/vector";
import { Ints } from "../memory/views";
import { keepColumns } from "./column";

export const FINE_MASK = (1 << FINE_BITS) - 1;
export const FINE_STEP: f64 = 1 / <f64>(FINE_MASK + 1);

@unmanaged
export class SampleSet {
  /** For points, x, y and z. For traces, the position (of a profile), the level and the reading. */
  firstOriginMm: f64;
  secondOriginMm: f64;
  thirdOriginMm: f64;
  firstStepMm: f64;
  secondStepMm: f64;
  /** Of the readings, and of all three coordinates of points. */
  stepMm: f64;
  /** Without a first column, sample i of a ring lies at phase + i · spacing. */
  spacingQ32: u64;
  phase: u32;
  /** A trace's fine column holds two 16-bit corrections a value, each worth this many counts of that angle. */
  correctionCounts: i32;
  kind: SetKind;
  count: i32;
  /** Samples in a ring. The level column has one entry a ring. */
  period: i32;
  first: Ints;
  second: Ints;
  third: Ints;
  fine: Ints;

  @inline get readings(): Ints {
    return this.third;
  }

  @inline get isEven(): bool {
    return !this.first.present && !this.fine.present;
  }

  coordinates(axis: i32): Ints {
    return axis == 0 ? this.first : axis == 1 ? this.second : this.third;
  }

  /** An angle in 2⁻³² turn, or a profile's position in its steps. */
  @inline abscissa(index: i32): u32 {
    return this.first.present ? this.first[index] : this.unlistedAbscissa(index);
  }

  private unlistedAbscissa(index: i32): u32 {
    const even = this.phase + <u32>((<u64>(index % this.period) * this.spacingQ32 + (1 << 30)) >> 32);
    return this.fine.present ? even + this.fine.halfAt(index) * this.correctionCounts : even;
  }

  level(index: i32): i32 {
    return this.second.present ? this.second[index / this.period] : 0;
  }

  /** The sample as a point relative to `base`, which is subtracted first so that a far origin costs no digits. */
  pointAt(index: i32, base: Vector, point: Vector): void {
    if (this.kind == SetKind.Points) {
      const origin = changetype<Vector>(this);
      point.setDifference(origin, base);
      for (let axis = 0; axis < 3; axis++) {
        const column = this.coordinates(axis);
        if (!column.present) continue;
        let steps = <f64>column[index];
        if (this.fine.present) steps += <f64>((this.fine[index] >> (axis * FINE_BITS)) & FINE_MASK) * FINE_STEP;
        point.components[axis] += steps * this.stepMm;
      }
      return;
    }
    const readingMm = this.thirdOriginMm + <f64>this.readings[index] * this.stepMm;
    if (this.kind == SetKind.Profile) {
      const positionMm = this.firstOriginMm + <f64>this.abscissa(index) * this.firstStepMm;
      point.set(positionMm - base.x, -base.y, readingMm - base.z);
      return;
    }
    const levelMm = this.secondOriginMm + <f64>this.level(index) * this.secondStepMm;
    const radial = this.kind == SetKind.RadialTrace;
    const bearing = bearingAt(this.abscissa(index));
    const cosine = cosineOf(bearing);
    const sine = sineOf(bearing);
    // The table's direction is good to 6 nrad. Its length is corrected here, for that error would count as form.
    const excessQ60 = <i64>cosine * cosine + <i64>sine * sine - ((<i64>1) << 60);
    const scale = (radial ? readingMm : levelMm) * (1 / Q30 - <f64>excessQ60 * (0.5 / (Q30 * Q30 * Q30)));
    point.set(<f64>cosine * scale - base.x, <f64>sine * scale - base.y, (radial ? levelMm : readingMm) - base.z);
  }
}

const SET_BYTES = (<i32>offsetof<SampleSet>() + 7) & ~7;
const sets = memory.data(MAX_SETS * SET_BYTES, 8);
export let setCount = 0;

export function setAt(index: i32): SampleSet {
  return changetype<SampleSet>(sets + index * SET_BYTES);
}

/** Makes the set that was filled in at `setAt(setCount)` count. */
export function acceptSet(): void {
  setCount++;
}

export function releaseStore(keptColumns: i32, keptSets: i32): void {
  keepColumns(keptColumns);
  setCount = keptSets;
}
