// Problem: the second-order term of a minimax problem. Without it, an optimum held by fewer contacts than a vertex has
// (a circumscribed circle on two points) is never reached.
// Method: differences of the contacts' weighted gradients. Where that matrix is not positive definite, stiffness across
// the contacts is added, which leaves the solution alone, and then damping.
import { POSE_DOUBLES, freedomCount, leverMm, moveModel, pose, unknowns } from "../geometry/model";
import { Doubles } from "../memory/views";
import { hessian, slope, solution, useHessian } from "./quadratic";
import { rowAt, rowCount } from "./working-set";

/** As a share of the lever: far below any zone's radius, and far above rounding. */
const NUDGE = 1e-9;
const STIFFNESS = 16;
const MAX_DAMPINGS = 40;

const resting = changetype<Doubles>(memory.data(POSE_DOUBLES * 8, 8));

function differenceGradients(size: i32): void {
  const nudgeMm = NUDGE * leverMm;
  hessian.clear(size * size);
  resting.copy(pose, POSE_DOUBLES);
  for (let freedom = 0; freedom < freedomCount; freedom++) {
    solution.clear(size);
    solution[freedom] = nudgeMm;
    moveModel(solution);
    for (let i = 0; i < rowCount; i++) {
      const row = rowAt(i);
      if (!row.active) continue;
      row.evaluate(slope);
      const halfWeight = (0.5 * row.weight) / nudgeMm;
      for (let j = 0; j < freedomCount; j++) {
        const half = (slope[j] - row.slopes[j]) * halfWeight;
        hessian[freedom * size + j] += half;
        hessian[j * size + freedom] += half;
      }
    }
    pose.copy(resting, POSE_DOUBLES);
  }
}

function stiffenAcrossContacts(size: i32): void {
  let largest: f64 = 0;
  for (let i = 0; i < size * size; i++) largest = max(largest, abs(hessian[i]));
  for (let i = 0; i < rowCount; i++) {
    const slopes = rowAt(i).slopes;
    if (!rowAt(i).active) continue;
    for (let j = 0; j < size; j++) hessian.from(j * size).addScaled(slopes, STIFFNESS * largest * slopes[j], size);
  }
}

/** Gives the quadratic program its H, with at least `damping` on the diagonal. Overwrites its slope and solution. */
export function useCurvature(damping: f64): bool {
  const size = unknowns + 1;
  differenceGradients(size);
  for (let attempt = 0; attempt < MAX_DAMPINGS; attempt++) {
    if (attempt == 1) stiffenAcrossContacts(size);
    for (let i = 0; i < size; i++) hessian[i * size + i] += damping;
    if (useHessian(size)) return true;
    damping *= 3;
  }
  return false;
}
