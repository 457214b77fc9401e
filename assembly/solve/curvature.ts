// Problem: the second-order term of a minimax problem. Without it, an optimum held by fewer contacts than a vertex has
// (a circumscribed circle on two points) is never reached.
// Method: differences of the contacts' weighted gradients. Where that matrix is not positive definite, stiffness across
// the contacts is added, which leaves the solution alone. If it still is not, the level falls away along the contacts:
// then only the upward curvature along them is kept, so that a step can run down to the next contact.
import { POSE_BYTES } from "../geometry/model";
import { Doubles } from "../memory/views";
import { Quadratic, useHessian } from "./quadratic";

/** As a share of the lever: far below any zone's radius, and far above rounding. */
const NUDGE = 1e-9;
const STIFFNESS = 16;
const BEARING_WEIGHT = 1e-3;

function differenceGradients(program: Quadratic, size: i32): void {
  const rows = program.rows;
  const model = program.rows.model;
  const hessian = program.hessian;
  const slope = program.slope;
  const nudgeMm = NUDGE * model.leverMm;
  hessian.clear(size * size);
  const resting = changetype<Doubles>(memory.data(POSE_BYTES, 8));
  model.savePose(resting);
  for (let freedom = 0; freedom < model.freedomCount; freedom++) {
    program.solution.clear(size);
    program.solution[freedom] = nudgeMm;
    model.move(program.solution);
    for (let i = 0; i < rows.count; i++) {
      const row = rows.at(i);
      if (!row.active) continue;
      row.evaluate(model, slope);
      const halfWeight = (0.5 * row.weight) / nudgeMm;
      for (let j = 0; j < model.freedomCount; j++) {
        const half = (slope[j] - row.slopes[j]) * halfWeight;
        hessian[freedom * size + j] += half;
        hessian[j * size + freedom] += half;
      }
    }
    model.restorePose(resting);
  }
}

function stiffenAcrossContacts(program: Quadratic, size: i32): void {
  const rows = program.rows;
  const hessian = program.hessian;
  let largest: f64 = 0;
  for (let i = 0; i < size * size; i++) largest = max(largest, abs(hessian[i]));
  for (let i = 0; i < rows.count; i++) {
    const slopes = rows.at(i).slopes;
    if (!rows.at(i).active) continue;
    addProduct(hessian, slopes, slopes, STIFFNESS * largest, size);
  }
}

/** hessian += factor · a bᵀ. */
function addProduct(hessian: Doubles, a: Doubles, b: Doubles, factor: f64, size: i32): void {
  for (let i = 0; i < size; i++) hessian.from(i * size).addScaled(b, factor * a[i], size);
}

/** Removes from the matrix every direction that changes a contact which bears weight. */
function projectAlongContacts(program: Quadratic, size: i32): void {
  const rows = program.rows;
  const hessian = program.hessian;
  const slope = program.slope;
  for (let i = 0, kept = 0; i < rows.count && kept < size; i++) {
    if (!rows.at(i).active || rows.at(i).weight < BEARING_WEIGHT) continue;
    const normal = program.basisVector(kept);
    normal.copy(rows.at(i).slopes, size);
    for (let j = 0; j < kept; j++)
      normal.addScaled(program.basisVector(j), -normal.dot(program.basisVector(j), size), size);
    normal.setScaled(normal, 1 / sqrt(normal.dot(normal, size)), size);
    kept++;
    for (let j = 0; j < size; j++) slope[j] = hessian.from(j * size).dot(normal, size);
    slope.addScaled(normal, -0.5 * slope.dot(normal, size), size);
    addProduct(hessian, normal, slope, -1, size);
    addProduct(hessian, slope, normal, -1, size);
  }
}

/** Cholesky's elimination, largest pivot first, for as long as there is a positive one. */
function keepUpwardCurvature(program: Quadratic, size: i32, leastPivot: f64): void {
  const hessian = program.hessian;
  let count = 0;
  for (; count < size; count++) {
    let largest = 0;
    for (let i = 1; i < size; i++) if (hessian[i * size + i] > hessian[largest * size + largest]) largest = i;
    const pivot = hessian[largest * size + largest];
    if (!(pivot > leastPivot)) break;
    program.basisVector(count).setScaled(hessian.from(largest * size), 1 / sqrt(pivot), size);
    addProduct(hessian, program.basisVector(count), program.basisVector(count), -1, size);
  }
  hessian.clear(size * size);
  for (let i = 0; i < count; i++) addProduct(hessian, program.basisVector(i), program.basisVector(i), 1, size);
}

function useDamped(program: Quadratic, size: i32, damping: f64): bool {
  for (let i = 0; i < size; i++) program.hessian[i * size + i] += damping;
  return useHessian(program, size);
}

/** Gives the quadratic program its H, with at least `damping` on the diagonal. Overwrites its slope and solution. */
export function useCurvature(program: Quadratic, damping: f64): bool {
  const size = program.rows.model.unknowns + 1;
  differenceGradients(program, size);
  if (useDamped(program, size, damping)) return true;
  stiffenAcrossContacts(program, size);
  if (useHessian(program, size)) return true;
  differenceGradients(program, size);
  projectAlongContacts(program, size);
  keepUpwardCurvature(program, size, damping);
  return useDamped(program, size, damping);
}
