// Problem: minimise slopeᵀ x + ½ xᵀ H x, keeping each row of the working set at or below its bound.
// Method: Goldfarb and Idnani's dual active set, on a basis of H-conjugate vectors so that no root is needed. Vector j
// belongs to an active row, which it changes by one while leaving the others alone, or is free and changes none.
// With a tiny H this is the dual simplex, or exchange, method, and it picks the shortest of equally good steps.
// Cost: about 4n² multiplications a pivot. Fails on rows that contradict each other, and at MAX_PIVOTS.
import { Status } from "../../protocol/wire";
import { unknowns } from "../geometry/model";
import { MAX_PIVOTS } from "../limits";
import { conjugateBasis, minimiseInBasis } from "../math/conjugate";
import { allocateDoubles, allocateInts } from "../memory/arena";
import { Doubles, Ints } from "../memory/views";
import { Row, levelMm, rowAt, rowCount } from "./working-set";

export const FREE = -1;
/** Slopes are of order 1, so a product with a basis vector below this is rounding. */
const NEGLIGIBLE_SLOPE = 1e-11;

/** The caller fills in H, by rows and symmetric, and the slope. */
export let hessian = changetype<Doubles>(0);
export let slope = changetype<Doubles>(0);
export let solution = changetype<Doubles>(0);
/** For each basis vector: its row or FREE, and if free its weight zᵀ H z. */
export let owners = changetype<Ints>(0);
export let basisWeights = changetype<Doubles>(0);
export let activeCount = 0;

let basis = changetype<Doubles>(0);
let products = changetype<Doubles>(0);
let direction = changetype<Doubles>(0);
let n = 0;
/** Nonzero when H is this multiple of the identity. */
let uniformCurvature: f64 = 0;

export function allocateQuadratic(): void {
  const most = unknowns + 1;
  hessian = allocateDoubles(most * most);
  basis = allocateDoubles(most * most);
  slope = allocateDoubles(most);
  solution = allocateDoubles(most);
  basisWeights = allocateDoubles(most);
  products = allocateDoubles(most);
  direction = allocateDoubles(most);
  owners = allocateInts(most);
}

/** @inline */
export function basisVector(index: i32): Doubles {
  return basis.from(index * n);
}

/** Takes H from `hessian`. False if it is not positive definite. */
export function useHessian(size: i32): bool {
  n = size;
  uniformCurvature = 0;
  return conjugateBasis(hessian, n, basis, basisWeights);
}

export function useUniformCurvature(size: i32, curvature: f64): void {
  n = size;
  uniformCurvature = curvature;
  basis.clear(n * n);
  for (let i = 0; i < n; i++) {
    basis[i * n + i] = 1;
    basisWeights[i] = curvature;
  }
}

/** The last unknown of a minimax problem is the level's change from `levelMm`. */
function violationOf(row: Row): f64 {
  return row.slopes.dot(solution, n) + (row.levelled ? row.excessMm - levelMm : row.excessMm);
}

function release(leaving: i32): void {
  const row = rowAt(owners[leaving]);
  row.active = false;
  row.weight = 0;
  owners[leaving] = FREE;
  activeCount--;
  const vector = basisVector(leaving);
  if (uniformCurvature != 0) direction.copy(vector, n);
  else for (let i = 0; i < n; i++) direction[i] = hessian.from(i * n).dot(vector, n);
  const weight = direction.dot(vector, n);
  basisWeights[leaving] = uniformCurvature != 0 ? weight * uniformCurvature : weight;
  const perWeight = -1 / weight;
  for (let j = 0; j < n; j++) {
    if (owners[j] == FREE) continue;
    const share = basisVector(j).dot(direction, n) * perWeight;
    basisVector(j).addScaled(vector, share, n);
    products[j] += products[leaving] * share;
  }
}

/**
 * Recombines the free vectors so that only one changes the entering row, and by exactly one.
 * Returns that vector, or FREE if the row depends on the active ones.
 */
function gatherFreeVectors(): i32 {
  let leader = FREE;
  let most = NEGLIGIBLE_SLOPE;
  for (let j = 0; j < n; j++) {
    if (owners[j] != FREE || !(abs(products[j]) > most)) continue;
    leader = j;
    most = abs(products[j]);
  }
  if (leader == FREE) return FREE;
  const lead = basisVector(leader);
  const scale = 1 / products[leader];
  lead.setScaled(lead, scale, n);
  let weight = basisWeights[leader] * scale * scale;
  products[leader] = 1;
  for (let j = 0; j < n; j++) {
    if (owners[j] != FREE || j == leader || products[j] == 0) continue;
    const other = basisVector(j);
    const overlap = products[j] * weight;
    const otherWeight = basisWeights[j] + products[j] * overlap;
    const share = overlap / otherWeight;
    other.addScaled(lead, -products[j], n);
    lead.addScaled(other, share, n);
    weight *= basisWeights[j] / otherWeight;
    basisWeights[j] = otherWeight;
    products[j] = 0;
  }
  basisWeights[leader] = weight;
  return leader;
}

/** Raises the row's weight until it is met, releasing active rows whose weights reach zero on the way. */
function enforce(entering: i32, violation: f64): bool {
  const row = rowAt(entering);
  for (let j = 0; j < n; j++) products[j] = row.slopes.dot(basisVector(j), n);
  row.weight = 0;
  for (let releases = 0; releases <= n; releases++) {
    const leader = gatherFreeVectors();
    let rise = leader == FREE ? Infinity : violation * basisWeights[leader];
    let leaving = FREE;
    for (let j = 0; j < n; j++) {
      if (owners[j] == FREE || !(products[j] > NEGLIGIBLE_SLOPE)) continue;
      const weight = rowAt(owners[j]).weight;
      if (!(weight < rise * products[j])) continue;
      rise = weight / products[j];
      leaving = j;
    }
    if (!isFinite(rise)) return false;
    for (let j = 0; j < n; j++) if (owners[j] != FREE) rowAt(owners[j]).weight -= rise * products[j];
    row.weight += rise;
    if (leader != FREE) {
      const relief = leaving == FREE ? violation : rise / basisWeights[leader];
      solution.addScaled(basisVector(leader), -relief, n);
      violation -= relief;
    }
    if (leaving != FREE) {
      release(leaving);
      continue;
    }
    for (let j = 0; j < n; j++) if (owners[j] != FREE) basisVector(j).addScaled(basisVector(leader), -products[j], n);
    owners[leader] = entering;
    row.active = true;
    activeCount++;
    return true;
  }
  return false;
}

/** Solves for `solution` and the rows' weights. A row may end up to `toleranceMm` over its bound. */
export function solveQuadratic(toleranceMm: f64): Status {
  minimiseInBasis(basis, basisWeights, n, slope, solution);
  for (let j = 0; j < n; j++) owners[j] = FREE;
  activeCount = 0;
  // The last solution's contacts go first: most of them stay, and they need no pricing.
  for (let i = 0; i < rowCount; i++) {
    const row = rowAt(i);
    if (!row.active) continue;
    row.active = false;
    row.weight = 0;
    const violation = violationOf(row);
    if (violation > toleranceMm && !enforce(i, violation)) return Status.Infeasible;
  }
  for (let pivot = 0; pivot < MAX_PIVOTS; pivot++) {
    let worst = FREE;
    let worstViolation = toleranceMm;
    for (let i = 0; i < rowCount; i++) {
      if (rowAt(i).active) continue;
      const violation = violationOf(rowAt(i));
      if (!(violation > worstViolation)) continue;
      worst = i;
      worstViolation = violation;
    }
    if (worst == FREE) return Status.Ok;
    if (!enforce(worst, worstViolation)) return Status.Infeasible;
  }
  return Status.NotConverged;
}
