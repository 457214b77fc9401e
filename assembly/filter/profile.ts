// The run of readings that a filter works on, and where along the trace each lies.
import { SetKind } from "../../protocol/operations";
import { Q32 } from "../math/fixed";
import { Ints } from "../memory/views";
import { SampleSet } from "../store/sample-set";

const TURN: i64 = 1 << 32;
/** What the screens and a further filter can take. A filter whose result may exceed it must check. */
export const LARGEST_FILTERED = 1 << 28;

export let readings = changetype<Ints>(0);
export let count = 0;
export let closed = false;
export let even = false;
/** From the first sample to the last, or a whole turn, in the abscissa's counts. */
export let span: f64 = 0;
/** The mean distance between samples, in counts. */
export let spacing: f64 = 0;
/** Counts to a turn of a trace, or to a millimetre of a profile. */
export let countsPerUnit: f64 = 0;
export let stepMm: f64 = 0;

let samples = changetype<SampleSet>(0);
let firstIndex = 0;
let firstAbscissa: u32 = 0;

/** From the first sample. A closed profile repeats beyond its ends; an open one stops there. Uneven profiles only. */
export function positionAt(index: i32): i64 {
  let turns = 0;
  if (<u32>index >= <u32>count) {
    if (closed) turns = index < 0 ? (index + 1) / count - 1 : index / count;
    index = min(max(index - turns * count, 0), count - 1);
  }
  return turns * TURN + <i64>(samples.abscissa(firstIndex + index) - firstAbscissa);
}

/** `positionAt` for any profile, in counts. */
export function placeAt(index: i32): f64 {
  return even ? index * spacing : <f64>positionAt(index);
}

export function readingAt(index: i32): i32 {
  return readings[closed ? ((index % count) + count) % count : min(max(index, 0), count - 1)];
}

/** False unless there are three samples or more, in one ring and in order. */
export function selectProfile(set: SampleSet, first: i32, length: i32, isClosed: bool): bool {
  readings = set.readings.from(first);
  samples = set;
  firstIndex = first;
  firstAbscissa = set.abscissa(first);
  count = length;
  closed = isClosed;
  even = set.isEven;
  stepMm = set.stepMm;
  countsPerUnit = set.kind == SetKind.Profile ? 1 / set.firstStepMm : Q32;
  if (count < 3 || (closed && set.kind == SetKind.Profile)) return false;
  if (even) {
    if ((first % set.period) + count > set.period || <f64>set.spacingQ32 * (count - 1) >= Q32 * Q32) return false;
    const spacingQ32 = set.spacingQ32;
    span = closed ? Q32 : (<f64>spacingQ32 / Q32) * (count - 1);
    // An even arc that is taken as closed has one step unlike the others. A whole turn wraps to nearly nothing.
    if (closed) even = abs(<i64>(spacingQ32 * count)) < TURN << 12;
  } else {
    for (let i = 1; i < count; i++) if (positionAt(i) < positionAt(i - 1)) return false;
    span = closed ? Q32 : <f64>positionAt(count - 1);
  }
  spacing = span / (closed ? count : count - 1);
  return spacing >= 1;
}
