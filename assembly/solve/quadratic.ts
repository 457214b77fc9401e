// Problem: minimise slopeᵀ x + ½ xᵀ H x, keeping each row of the working set at or below its bound.
// Method: Goldfarb and Idnani's dual active set, on a basis of H-conjugate vectors so that no root is needed. Vector j
// belongs to an active row, which it changes by one while leaving the others alone, or is free and changes none.
// With a tiny H this is the dual simplex, or exchange, method, and it picks the shortest of equally good steps.
// Cost: about 4n² multiplications a pivot. Fails on rows that contradict each other, and at MAX_PIVOTS.
import { Status } from "../../protocol/wire";
import { MAX_PIVOTS } from "../limits";
import { conjugateBasis, minimiseInBasis } from "../math/conjugate";
import { allocateDoubles, allocateInts } from "../memory/arena";
import { Doubles, Ints } from "../memory/views";
import { Row, WorkingSet } from "./working-set";

export const FREE = -1;
/** Slopes are of order 1, so a product with a basis vector below this is rounding. */
const NEGLIGIBLE_SLOPE = 1e-11;

/** @singleton */
@unmanaged
export class Quadratic {
  /** Nonzero when H is this multiple of the identity. */
  uniformCurvature: f64;
  rows: WorkingSet;
  size: i32;
  /** The caller fills in H, by rows and symmetric, and the slope. */
  hessian: Doubles;
  slope: Doubles;
  solution: Doubles;
  basis: Doubles;
  /** For each basis vector: its row or FREE, and if free its weight zᵀ H z. */
  owners: Ints;
  basisWeights: Doubles;
  activeCount: i32;
  /** The entering row's product with each basis vector. */
  products: Doubles;
  direction: Doubles;

  @inline basisVector(index: i32): Doubles {
    return this.basis.from(index * this.size);
  }
}

/** For programs of up to `most` unknowns. The caller checks the arena for a refusal. */
export function openQuadratic(rows: WorkingSet, most: i32): Quadratic {
  const program = changetype<Quadratic>(memory.data(<i32>offsetof<Quadratic>(), 8));
  program.rows = rows;
  program.hessian = allocateDoubles(most * most);
  program.basis = allocateDoubles(most * most);
  program.slope = allocateDoubles(most);
  program.solution = allocateDoubles(most);
  program.basisWeights = allocateDoubles(most);
  program.products = allocateDoubles(most);
  program.direction = allocateDoubles(most);
  program.owners = allocateInts(most);
  return program;
}

/** Takes H from `hessian`. False if it is not positive definite. */
export function useHessian(program: Quadratic, n: i32): bool {
  program.size = n;
  program.uniformCurvature = 0;
  return conjugateBasis(program.hessian, n, program.basis, program.basisWeights);
}

export function useUniformCurvature(program: Quadratic, n: i32, curvature: f64): void {
  program.size = n;
  program.uniformCurvature = curvature;
  program.basis.clear(n * n);
  for (let i = 0; i < n; i++) {
    program.basis[i * n + i] = 1;
    program.basisWeights[i] = curvature;
  }
}

/** The last unknown of a minimax problem is the level's change from `levelMm`. */
function violationOf(program: Quadratic, row: Row): f64 {
  return (
    row.slopes.dot(program.solution, program.size) + (row.levelled ? row.excessMm - program.rows.levelMm : row.excessMm)
  );
}

function release(program: Quadratic, leaving: i32): void {
  const n = program.size;
  const owners = program.owners;
  const products = program.products;
  const direction = program.direction;
  const row = program.rows.at(owners[leaving]);
  row.active = false;
  row.weight = 0;
  owners[leaving] = FREE;
  program.activeCount--;
  const vector = program.basisVector(leaving);
  if (program.uniformCurvature != 0) direction.copy(vector, n);
  else for (let i = 0; i < n; i++) direction[i] = program.hessian.from(i * n).dot(vector, n);
  const weight = direction.dot(vector, n);
  program.basisWeights[leaving] = program.uniformCurvature != 0 ? weight * program.uniformCurvature : weight;
  const perWeight = -1 / weight;
  for (let j = 0; j < n; j++) {
    if (owners[j] == FREE) continue;
    const share = program.basisVector(j).dot(direction, n) * perWeight;
    program.basisVector(j).addScaled(vector, share, n);
    products[j] += products[leaving] * share;
  }
}

/**
 * Recombines the free vectors so that only one changes the entering row, and by exactly one.
 * Returns that vector, or FREE if the row depends on the active ones.
 */
function gatherFreeVectors(program: Quadratic): i32 {
  const n = program.size;
  const owners = program.owners;
  const products = program.products;
  let leader = FREE;
  let most = NEGLIGIBLE_SLOPE;
  for (let j = 0; j < n; j++) {
    if (owners[j] != FREE || !(abs(products[j]) > most)) continue;
    leader = j;
    most = abs(products[j]);
  }
  if (leader == FREE) return FREE;
  const lead = program.basisVector(leader);
  const scale = 1 / products[leader];
  lead.setScaled(lead, scale, n);
  let weight = program.basisWeights[leader] * scale * scale;
  products[leader] = 1;
  for (let j = 0; j < n; j++) {
    if (owners[j] != FREE || j == leader || products[j] == 0) continue;
    const other = program.basisVector(j);
    const overlap = products[j] * weight;
    const otherWeight = program.basisWeights[j] + products[j] * overlap;
    const share = overlap / otherWeight;
    other.addScaled(lead, -products[j], n);
    lead.addScaled(other, share, n);
    weight *= program.basisWeights[j] / otherWeight;
    program.basisWeights[j] = otherWeight;
    products[j] = 0;
  }
  program.basisWeights[leader] = weight;
  return leader;
}

/** Raises the row's weight until it is met, releasing active rows whose weights reach zero on the way. */
function enforce(program: Quadratic, entering: i32, violation: f64): bool {
  const n = program.size;
  const rows = program.rows;
  const owners = program.owners;
  const products = program.products;
  const row = rows.at(entering);
  for (let j = 0; j < n; j++) products[j] = row.slopes.dot(program.basisVector(j), n);
  row.weight = 0;
  for (let releases = 0; releases <= n; releases++) {
    const leader = gatherFreeVectors(program);
    let rise = leader == FREE ? Infinity : violation * program.basisWeights[leader];
    let leaving = FREE;
    for (let j = 0; j < n; j++) {
      if (owners[j] == FREE || !(products[j] > NEGLIGIBLE_SLOPE)) continue;
      const weight = rows.at(owners[j]).weight;
      if (!(weight < rise * products[j])) continue;
      rise = weight / products[j];
      leaving = j;
    }
    if (!isFinite(rise)) return false;
    for (let j = 0; j < n; j++) if (owners[j] != FREE) rows.at(owners[j]).weight -= rise * products[j];
    row.weight += rise;
    if (leader != FREE) {
      const relief = leaving == FREE ? violation : rise / program.basisWeights[leader];
      program.solution.addScaled(program.basisVector(leader), -relief, n);
      violation -= relief;
    }
    if (leaving != FREE) {
      release(program, leaving);
      continue;
    }
    for (let j = 0; j < n; j++)
      if (owners[j] != FREE) program.basisVector(j).addScaled(program.basisVector(leader), -products[j], n);
    owners[leader] = entering;
    row.active = true;
    program.activeCount++;
    return true;
  }
  return false;
}

/** Solves for `solution` and the rows' weights. A row may end up to `toleranceMm` over its bound. */
export function solveQuadratic(program: Quadratic, toleranceMm: f64): Status {
  const n = program.size;
  const rows = program.rows;
  const owners = program.owners;
  minimiseInBasis(program.basis, program.basisWeights, n, program.slope, program.solution);
  for (let j = 0; j < n; j++) owners[j] = FREE;
  program.activeCount = 0;
  // The last solution's contacts go first: most of them stay, and they need no pricing.
  for (let i = 0; i < rows.count; i++) {
    const row = rows.at(i);
    if (!row.active) continue;
    row.active = false;
    row.weight = 0;
    const violation = violationOf(program, row);
    if (violation > toleranceMm && !enforce(program, i, violation)) return Status.Infeasible;
  }
  for (let pivot = 0; pivot < MAX_PIVOTS; pivot++) {
    let worst = FREE;
    let worstViolation = toleranceMm;
    for (let i = 0; i < rows.count; i++) {
      if (rows.at(i).active) continue;
      const violation = violationOf(program, rows.at(i));
      if (!(violation > worstViolation)) continue;
      worst = i;
      worstViolation = violation;
    }
    if (worst == FREE) return Status.Ok;
    if (!enforce(program, worst, worstViolation)) return Status.Infeasible;
  }
  return Status.NotConverged;
}
