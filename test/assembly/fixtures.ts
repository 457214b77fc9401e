// Builds samples and models directly in the module's memory.
import { Member } from "../../assembly/geometry/member";
import { initCrc } from "../../assembly/link/crc";
import { initTrig } from "../../assembly/math/trig";
import { allocateInts, initArena, keepAllocations, releaseFrom } from "../../assembly/memory/arena";
import { Ints } from "../../assembly/memory/views";
import { openSolver, theSolver } from "../../assembly/solve/solver";
import { SampleSet, setAt } from "../../assembly/store/sample-set";
import { Limit, SetKind, Shape } from "../../protocol/operations";

/** The test runner has a heap of its own, so the arena gets a block that is ample for every spec. */
const arena = memory.data(1 << 20, 8);
/** Readings reach ±33 µm within their 27 bits. */
export const READING_STEP_MM = 2.5e-10;
export const POINT_STEP_MM = 1e-7;

export const solver = theSolver();
export const model = solver.model;

let started = false;
let seed: u32 = 1;

export function reset(): void {
  seed = 1;
  if (started) {
    releaseFrom(0);
    return;
  }
  started = true;
  initArena(arena, memory.size(), memory.size());
  initTrig();
  initCrc();
}

/** From −1 to 1. */
export function noise(): f64 {
  seed = seed * 1664525 + 1013904223;
  return <f64>(<i32>seed) / 2147483648;
}

export function column(count: i32): Ints {
  const values = allocateInts(count);
  keepAllocations();
  return values;
}

function emptySet(kind: SetKind, count: i32, stepMm: f64): SampleSet {
  const set = setAt(0);
  memory.fill(changetype<usize>(set), 0, offsetof<SampleSet>());
  set.kind = kind;
  set.count = set.period = count;
  set.stepMm = stepMm;
  set.third = column(count);
  return set;
}

/** One even turn of `radiusMm` plus `formMm(angle in radians)`. */
export function evenTrace(count: i32, radiusMm: f64, formMm: (angle: f64) => f64): SampleSet {
  const set = emptySet(SetKind.RadialTrace, count, READING_STEP_MM);
  set.thirdOriginMm = radiusMm;
  set.spacingQ32 = u64.MAX_VALUE / <u64>count;
  for (let i = 0; i < count; i++) set.third[i] = <i32>nearest(formMm((2 * Math.PI * i) / count) / READING_STEP_MM);
  return set;
}

/** Points within ±100 mm of the origin, whose coordinates `place` gives one axis at a time. */
export function points(count: i32, place: (index: i32, axis: i32) => f64): SampleSet {
  const set = emptySet(SetKind.Points, count, POINT_STEP_MM);
  set.period = 1;
  set.first = column(count);
  set.second = column(count);
  for (let i = 0; i < count; i++) {
    for (let axis = 0; axis < 3; axis++) set.coordinates(axis)[i] = <i32>nearest(place(i, axis) / POINT_STEP_MM);
  }
  return set;
}

/** A model of one member on the z axis, with one free offset. */
export function modelOf(set: SampleSet, shape: Shape, sizeMm: f64, freedoms: i32, leverMm: f64, limit: Limit): Member {
  const frame = model.frame;
  frame.origin.set(0, 0, 0);
  frame.z.set(0, 0, 1);
  frame.squareAboutZ();
  model.open(freedoms, 1, leverMm, 1);
  openSolver(solver, true);
  const member = model.addMember();
  member.samples = set;
  member.count = set.count;
  member.shape = shape;
  member.sizeMm = sizeMm;
  member.sign = 1;
  member.above = member.below = limit;
  return member;
}

export function expectNear(actual: f64, expected: f64, within: f64): void {
  expect(abs(actual - expected)).toBeLessThanOrEqual(within, actual.toString() + " should be " + expected.toString());
}
