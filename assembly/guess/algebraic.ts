// Problem: a round feature's place and size, given the direction of its axis.
// Method: linear fits of squared distances (Kåsa's circle) on the subset. They are biased on short, rough arcs, which is
// why they only start the geometric fit.
import { GuessKind } from "../../protocol/operations";
import { FRAME_BYTES, Frame } from "../math/frame";
import { VECTOR_BYTES, Vector } from "../math/vector";
import { SampleSet } from "../store/sample-set";
import { coefficients, finishRegression, observe, startRegression } from "./regression";
import { principal, spreadMm } from "./spread";
import { subset, subsetCount } from "./subset";
import { hasSection } from "./traits";

/** The caller sets its z axis, and `fitAlgebraically` the rest. Its origin is relative to the centroid. */
export const trial = changetype<Frame>(memory.data(FRAME_BYTES, 8));
export let trialSizeMm: f64 = 0;
export let trialExtra: f64 = 0;

const point = changetype<Vector>(memory.data(VECTOR_BYTES, 8));

/** In the trial frame and in units of the longest spread, so that all terms are of order 1. */
function loadPoint(set: SampleSet, pick: i32): f64 {
  set.pointAt(subset[pick], principal.origin, point);
  trial.toLocal(point, point);
  point.components.setScaled(point.components, 1 / spreadMm[0], 3);
  return point.x * point.x + point.y * point.y;
}

/** Refits a cone's or a torus's section about the axis just found. */
function fitSection(set: SampleSet, kind: GuessKind): f64 {
  const scale = spreadMm[0];
  startRegression(kind == GuessKind.Cone ? 2 : 3);
  for (let i = 0; i < subsetCount; i++) {
    const square = loadPoint(set, i);
    observe(kind == GuessKind.Cone ? sqrt(square) : square + point.z * point.z, point.z, sqrt(square), 0);
  }
  const residual = sqrt(finishRegression());
  if (kind == GuessKind.Cone) {
    trialSizeMm = coefficients[0] * scale;
    trialExtra = coefficients[1];
    return residual;
  }
  const height = coefficients[1] * 0.5;
  const ring = coefficients[2] * 0.5;
  const tube = sqrt(coefficients[0] + height * height + ring * ring);
  trial.addLocal(trial.origin, 0, 0, height * scale);
  trialSizeMm = tube * scale;
  trialExtra = ring * scale;
  return residual / (2 * tube);
}

/** Returns a measure of misfit that ranks directions. It is not finite when the fit fails. */
export function fitAlgebraically(set: SampleSet, kind: GuessKind): f64 {
  const isSphere = FULL_BUILD && kind == GuessKind.Sphere;
  trial.squareAboutZ();
  trial.origin.set(0, 0, 0);
  startRegression(isSphere || kind == GuessKind.Cone ? 4 : 3);
  for (let i = 0; i < subsetCount; i++) {
    const square = loadPoint(set, i);
    observe(isSphere ? square + point.z * point.z : square, point.x, point.y, point.z);
  }
  const residual = sqrt(finishRegression());
  point.set(coefficients[1] * 0.5, coefficients[2] * 0.5, isSphere ? coefficients[3] * 0.5 : 0);
  const radius = sqrt(coefficients[0] + point.dot(point));
  const scale = spreadMm[0];
  trial.addLocal(trial.origin, point.x * scale, point.y * scale, point.z * scale);
  trialSizeMm = radius * scale;
  trialExtra = 0;
  return FULL_BUILD && hasSection(kind) ? fitSection(set, kind) : residual / (2 * radius);
}
