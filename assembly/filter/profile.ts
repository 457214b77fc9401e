// The run of readings that a filter works on, and where along the trace each lies.
import { SetKind } from "../../protocol/operations";
import { Q32 } from "../math/fixed";
import { Ints } from "../memory/views";
import { SampleSet } from "../store/sample-set";

const TURN: i64 = 1 << 32;
/** What the screens and a further filter can take. A filter whose result may exceed it must check. */
export const LARGEST_FILTERED = 1 << 28;

@unmanaged
export class Profile {
  /** From the first sample to the last, or a whole turn, in the abscissa's counts. */
  span: f64;
  /** The mean distance between samples, in counts. */
  spacing: f64;
  spacingQ16: i64;
  /** Counts to a turn of a trace, or to a millimetre of a profile. */
  countsPerUnit: f64;
  stepMm: f64;
  readings: Ints;
  count: i32;
  samples: SampleSet;
  firstIndex: i32;
  firstAbscissa: u32;
  closed: bool;
  even: bool;

  /** From the first sample. A closed profile repeats beyond its ends; an open, uneven one stops there. */
  positionAt(index: i32): i64 {
    if (FULL_BUILD && this.even) return (index * this.spacingQ16) >> 16;
    const count = this.count;
    let turns = 0;
    if (<u32>index >= <u32>count) {
      if (this.closed) turns = index < 0 ? (index + 1) / count - 1 : index / count;
      index = min(max(index - turns * count, 0), count - 1);
    }
    return turns * TURN + <i64>(this.samples.abscissa(this.firstIndex + index) - this.firstAbscissa);
  }

  placeAt(index: i32): f64 {
    return <f64>this.positionAt(index);
  }

  readingAt(index: i32): i32 {
    const count = this.count;
    if (<u32>index >= <u32>count) index = this.closed ? ((index % count) + count) % count : index < 0 ? 0 : count - 1;
    return this.readings[index];
  }

  /** False unless there are three samples or more, in one ring and in order. */
  select(set: SampleSet, first: i32, count: i32, closed: bool): bool {
    this.readings = set.readings.from(first);
    this.samples = set;
    this.firstIndex = first;
    this.firstAbscissa = set.abscissa(first);
    this.count = count;
    this.closed = closed;
    this.even = set.isEven;
    this.stepMm = set.stepMm;
    this.countsPerUnit = set.kind == SetKind.Profile ? 1 / set.firstStepMm : Q32;
    if (count < 3 || (closed && set.kind == SetKind.Profile)) return false;
    if (this.even) {
      const spacingQ32 = set.spacingQ32;
      if ((first % set.period) + count > set.period || <f64>spacingQ32 * (count - 1) >= Q32 * Q32) return false;
      this.span = closed ? Q32 : (<f64>spacingQ32 / Q32) * (count - 1);
      // An even arc that is taken as closed has one step unlike the others. A whole turn wraps to nearly nothing.
      if (closed) this.even = abs(<i64>(spacingQ32 * count)) < TURN << 12;
    } else {
      let last: u32 = 0;
      for (let i = 1, start = this.firstAbscissa; i < count; i++) {
        const position = set.abscissa(first + i) - start;
        if (position < last) return false;
        last = position;
      }
      this.span = closed ? Q32 : <f64>last;
    }
    this.spacing = this.span / (closed ? count : count - 1);
    if (FULL_BUILD) this.spacingQ16 = <i64>(this.spacing * 65536 + 0.5);
    return this.spacing >= 1;
  }
}

export const PROFILE_BYTES = <i32>offsetof<Profile>();
