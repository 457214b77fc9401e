// Problem: the spline filter of ISO 16610-22, (W + β a² P + (1 − β) a⁴ Q) w = W z, and its robust variant.
// Method: as a least-squares problem, by root-free Givens rotations along the band. The normal equations would lose
// a⁴ in precision, and this loses a². A closed profile is continued round until its ends no longer matter. The robust
// variant reweights so that residuals beyond the usual size count by their size and not their square.
// Cost: linear, in f64; steady-spline.ts takes the usual case. The robust variant fails if its weights do not settle.
import { Status } from "../../protocol/wire";
import { MAX_ROBUST_PASSES } from "../limits";
import { nextLimit } from "../math/biweight";
import { roundToInt } from "../math/fixed";
import { allocate, allocateInts, hasRefused } from "../memory/arena";
import { Ints } from "../memory/views";
import { EvenSamples } from "./even-samples";
import { wrapped } from "./even-values";
import { filterSteadySpline } from "./steady-spline";

/** An end's influence falls by e every √2 a samples or sooner, so this many a leave 1e-9 of it. */
const CONTINUATION = 30;
/** The usual residual is one standard deviation, and an outlier's limit three. */
const USUAL_PER_LIMIT = 1.0 / 3;
const SETTLED_SHARE = 1e-3;

/** One row of the triangular factor, scaled to a leading 1. */
@unmanaged
class Pivot {
  weight: f64;
  next: f64;
  afterNext: f64;
  target: f64;
}

/** @singleton */
@unmanaged
class Spline {
  /** The weights of second and first differences. */
  stiffness: f64;
  tautness: f64;
  samples: EvenSamples;
  /** Values by which a closed profile is continued at each end. */
  margin: i32;
  pivots: usize;
  residuals: Ints;
}

function pivotAt(pivots: usize, index: i32): Pivot {
  return changetype<Pivot>(pivots + <usize>index * offsetof<Pivot>());
}

/** Adds the equation x₀ w[i] + x₁ w[i+1] + x₂ w[i+2] = target. Equations come in the order of i. */
function include(pivots: usize, index: i32, x0: f64, x1: f64, x2: f64, target: f64, weight: f64): void {
  for (const end = index + 3; index < end && weight > 0; index++) {
    const pivot = pivotAt(pivots, index);
    const lead = x0;
    const second = x1;
    const third = x2;
    x0 = second - lead * pivot.next;
    x1 = third - lead * pivot.afterNext;
    x2 = 0;
    if (lead == 0) continue;
    const total = pivot.weight + weight * lead * lead;
    const kept = pivot.weight / total;
    const taken = (weight * lead) / total;
    const rest = target - lead * pivot.target;
    pivot.weight = total;
    pivot.next = kept * pivot.next + taken * second;
    pivot.afterNext = kept * pivot.afterNext + taken * third;
    pivot.target = kept * pivot.target + taken * target;
    target = rest;
    weight *= kept;
  }
}

/** Replaces the residuals by those of a new solution, and returns the most that one changed. */
function solve(spline: Spline, usual: f64): i32 {
  const values = spline.samples.values;
  const count = spline.samples.count;
  const margin = spline.margin;
  const pivots = spline.pivots;
  const residuals = spline.residuals;
  const length = count + 2 * margin;
  memory.fill(pivots, 0, <usize>(length + 2) * offsetof<Pivot>());
  for (let i = 0; i < length; i++) {
    const source = wrapped(i - margin, count);
    include(pivots, i, 1, 0, 0, values[source], min(usual / abs(<f64>residuals[source]), 1));
    if (i + 1 < length) include(pivots, i, -1, 1, 0, 0, spline.tautness);
    if (i + 2 < length) include(pivots, i, 1, -2, 1, 0, spline.stiffness);
  }
  let change = 0;
  for (let i = length - 1; i >= margin; i--) {
    const pivot = pivotAt(pivots, i);
    pivot.target -= pivot.next * pivotAt(pivots, i + 1).target + pivot.afterNext * pivotAt(pivots, i + 2).target;
    if (i >= margin + count) continue;
    const residual = values[i - margin] - roundToInt(pivot.target);
    change = max(change, abs(residual - residuals[i - margin]));
    residuals[i - margin] = residual;
  }
  return change;
}

/** `wavelength` is in samples. */
export function filterSpline(samples: EvenSamples, wavelength: f64, tension: f64, robust: bool): Status {
  const values = samples.values;
  const count = samples.count;
  const a = 0.5 / Math.sin(Math.PI / max(wavelength, 2));
  const stiffness = (1 - tension) * a * a * a * a;
  const tautness = tension * a * a;
  const reach = <i32>(CONTINUATION * a) + 16;
  if (!robust && filterSteadySpline(samples, tautness, stiffness, reach)) return Status.Ok;
  const margin = samples.profile.closed ? reach : 0;
  const residuals = allocateInts(count);
  const spline = changetype<Spline>(memory.data(<i32>offsetof<Spline>(), 8));
  spline.stiffness = stiffness;
  spline.tautness = tautness;
  spline.samples = samples;
  spline.margin = margin;
  spline.residuals = residuals;
  spline.pivots = allocate((<u64>count + 2 * <u64>margin + 2) * offsetof<Pivot>());
  if (hasRefused()) return Status.OutOfMemory;
  residuals.clear(count);
  let limit = Infinity;
  for (let pass = 0; pass < MAX_ROBUST_PASSES; pass++) {
    const usual = USUAL_PER_LIMIT * limit;
    const change = solve(spline, usual);
    if (!robust || (pass > 0 && change <= SETTLED_SHARE * usual + 2)) {
      for (let i = 0; i < count; i++) values[i] -= residuals[i];
      return Status.Ok;
    }
    limit = nextLimit(pass, limit, residuals, count, samples.profile.stepMm);
  }
  return Status.NotConverged;
}
