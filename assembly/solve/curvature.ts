// Problem: the second-order term of a minimax problem. Without it, an optimum held by fewer contacts than a vertex has
// (a circumscribed circle on two points) is never reached.
// Method: differences of the contacts' weighted gradients. Where that matrix is not positive definite, stiffness across
// the contacts is added, which leaves the solution alone. If it still is not, the level falls away along the contacts:
// then only the upward curvature along them is kept, so that a step can run down to the next contact.
import { POSE_DOUBLES, freedomCount, leverMm, moveModel, pose, unknowns } from "../geometry/model";
import { Doubles } from "../memory/views";
import { basisVector, hessian, slope, solution, useHessian } from "./quadratic";
import { rowAt, rowCount } from "./working-set";

/** As a share of the lever: far below any zone's radius, and far above rounding. */
const NUDGE = 1e-9;
const STIFFNESS = 16;
const BEARING_WEIGHT = 1e-3;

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
    addProduct(slopes, slopes, STIFFNESS * largest, size);
  }
}

/** hessian += factor · a bᵀ. */
function addProduct(a: Doubles, b: Doubles, factor: f64, size: i32): void {
  for (let i = 0; i < size; i++) hessian.from(i * size).addScaled(b, factor * a[i], size);
}

/** Removes from the matrix every direction that changes a contact which bears weight. */
function projectAlongContacts(size: i32): void {
  for (let i = 0, kept = 0; i < rowCount && kept < size; i++) {
    if (!rowAt(i).active || rowAt(i).weight < BEARING_WEIGHT) continue;
    const normal = basisVector(kept);
    normal.copy(rowAt(i).slopes, size);
    for (let j = 0; j < kept; j++) normal.addScaled(basisVector(j), -normal.dot(basisVector(j), size), size);
    normal.setScaled(normal, 1 / sqrt(normal.dot(normal, size)), size);
    kept++;
    for (let j = 0; j < size; j++) slope[j] = hessian.from(j * size).dot(normal, size);
    slope.addScaled(normal, -0.5 * slope.dot(normal, size), size);
    addProduct(normal, slope, -1, size);
    addProduct(slope, normal, -1, size);
  }
}

/** Cholesky's elimination, largest pivot first, for as long as there is a positive one. */
function keepUpwardCurvature(size: i32, leastPivot: f64): void {
  let count = 0;
  for (; count < size; count++) {
    let largest = 0;
    for (let i = 1; i < size; i++) if (hessian[i * size + i] > hessian[largest * size + largest]) largest = i;
    const pivot = hessian[largest * size + largest];
    if (!(pivot > leastPivot)) break;
    basisVector(count).setScaled(hessian.from(largest * size), 1 / sqrt(pivot), size);
    addProduct(basisVector(count), basisVector(count), -1, size);
  }
  hessian.clear(size * size);
  for (let i = 0; i < count; i++) addProduct(basisVector(i), basisVector(i), 1, size);
}

function useDamped(size: i32, damping: f64): bool {
  for (let i = 0; i < size; i++) hessian[i * size + i] += damping;
  return useHessian(size);
}

/** Gives the quadratic program its H, with at least `damping` on the diagonal. Overwrites its slope and solution. */
export function useCurvature(damping: f64): bool {
  const size = unknowns + 1;
  differenceGradients(size);
  if (useDamped(size, damping)) return true;
  stiffenAcrossContacts(size);
  if (useHessian(size)) return true;
  differenceGradients(size);
  projectAlongContacts(size);
  keepUpwardCurvature(size, damping);
  return useDamped(size, damping);
}
