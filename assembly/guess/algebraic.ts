// Problem: a round feature's place and size, given the direction of its axis.
// Method: linear fits of squared distances (Kåsa's circle) on the subset. They are biased on short, rough arcs, which is
// why they only start the geometric fit.
import { GuessKind } from "../../protocol/operations";
import { FRAME_BYTES, Frame } from "../math/frame";
import { VECTOR_BYTES, Vector } from "../math/vector";
import { TAIL_PADDING, tailOf } from "../memory/views";
import { openRegression } from "./regression";
import { Subset } from "./subset";
import { hasSection } from "./traits";

/** A round shape. Its size and `extra` mean what a member's do. */
@unmanaged
export class Candidate {
  sizeMm: f64;
  extra: f64;
  /** Of a geometric fit to the subset. */
  rmsMm: f64;
  /** Whether the points touch it only on two opposite strips, which two planes would fit as well. */
  isPinched: bool;

  @inline get frame(): Frame {
    return changetype<Frame>(tailOf(this));
  }

  copy(other: Candidate): void {
    memory.copy(changetype<usize>(this), changetype<usize>(other), CANDIDATE_BYTES);
  }
}

export const CANDIDATE_BYTES = ((<i32>offsetof<Candidate>() + TAIL_PADDING) & ~TAIL_PADDING) + FRAME_BYTES;

/** In the frame and in units of the longest spread, so that all terms are of order 1. Returns x² + y². */
function loadPoint(subset: Subset, pick: i32, frame: Frame, point: Vector): f64 {
  subset.set.pointAt(subset.indices[pick], subset.spread.principal.origin, point);
  frame.toLocal(point, point);
  point.components.setScaled(point.components, 1 / subset.spread.alongMm[0], 3);
  return point.x * point.x + point.y * point.y;
}

/** Refits a cone's or a torus's section about the axis just found. */
function fitSection(subset: Subset, kind: GuessKind, trial: Candidate): f64 {
  const point = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
  const frame = trial.frame;
  const scale = subset.spread.alongMm[0];
  const regression = openRegression(kind == GuessKind.Cone ? 2 : 3);
  for (let i = 0; i < subset.count; i++) {
    const square = loadPoint(subset, i, frame, point);
    regression.observe(kind == GuessKind.Cone ? sqrt(square) : square + point.z * point.z, point.z, sqrt(square), 0);
  }
  const residual = sqrt(regression.finish());
  const coefficients = regression.coefficients;
  if (kind == GuessKind.Cone) {
    trial.sizeMm = coefficients[0] * scale;
    trial.extra = coefficients[1];
    return residual;
  }
  const height = coefficients[1] * 0.5;
  const ring = coefficients[2] * 0.5;
  const tube = sqrt(coefficients[0] + height * height + ring * ring);
  frame.addLocal(frame.origin, 0, 0, height * scale);
  trial.sizeMm = tube * scale;
  trial.extra = ring * scale;
  return residual / (2 * tube);
}

/**
 * Completes a trial whose z axis is set, with its origin relative to the centroid.
 * Returns a measure of misfit that ranks directions. It is not finite when the fit fails.
 */
export function fitAlgebraically(subset: Subset, kind: GuessKind, trial: Candidate): f64 {
  const point = changetype<Vector>(memory.data(VECTOR_BYTES, 8));
  const frame = trial.frame;
  const isSphere = FULL_BUILD && kind == GuessKind.Sphere;
  frame.squareAboutZ();
  frame.origin.set(0, 0, 0);
  const regression = openRegression(isSphere || kind == GuessKind.Cone ? 4 : 3);
  for (let i = 0; i < subset.count; i++) {
    const square = loadPoint(subset, i, frame, point);
    regression.observe(isSphere ? square + point.z * point.z : square, point.x, point.y, point.z);
  }
  const residual = sqrt(regression.finish());
  const coefficients = regression.coefficients;
  point.set(coefficients[1] * 0.5, coefficients[2] * 0.5, isSphere ? coefficients[3] * 0.5 : 0);
  const radius = sqrt(coefficients[0] + point.dot(point));
  const scale = subset.spread.alongMm[0];
  frame.addLocal(frame.origin, point.x * scale, point.y * scale, point.z * scale);
  trial.sizeMm = radius * scale;
  trial.extra = 0;
  return FULL_BUILD && hasSection(kind) ? fitSection(subset, kind, trial) : residual / (2 * radius);
}
