// Problem: eigenvalues and eigenvectors of a symmetric 3 × 3 matrix.
// Method: cyclic Jacobi rotations, which keep small eigenvalues accurate beside large ones.
// Cost: four or five sweeps of three rotations. It cannot fail; equal eigenvalues give some orthonormal basis.
import { MAX_JACOBI_SWEEPS } from "../limits";
import { Doubles } from "../memory/views";
import { Frame } from "./frame";

const NEGLIGIBLE = 1e-17;

function rotate(values: Doubles, first: i32, second: i32, cosine: f64, sine: f64): void {
  const a = values[first];
  const b = values[second];
  values[first] = cosine * a - sine * b;
  values[second] = sine * a + cosine * b;
}

function swap(values: Doubles, first: i32, second: i32): void {
  const held = values[first];
  values[first] = values[second];
  values[second] = held;
}

/**
 * `diagonal` becomes the eigenvalues, largest first, and the axes of `axes` their vectors.
 * `across[k]` is the entry that lies in neither row k nor column k; it is destroyed.
 */
export function diagonalise(diagonal: Doubles, across: Doubles, axes: Frame): void {
  const vectors = changetype<Doubles>(axes);
  for (let i = 0; i < 9; i++) vectors[i] = (i & 3) == 0 ? 1 : 0;
  const negligible = NEGLIGIBLE * (abs(diagonal[0]) + abs(diagonal[1]) + abs(diagonal[2]));
  for (let rotation = 0; rotation < 3 * MAX_JACOBI_SWEEPS; rotation++) {
    const k = rotation % 3;
    const p = (k + 1) % 3;
    const q = (k + 2) % 3;
    const entry = across[k];
    if (!(abs(entry) > negligible)) continue;
    const gap = (diagonal[q] - diagonal[p]) * 0.5;
    const tangent = entry / (gap + copysign(sqrt(gap * gap + entry * entry), gap));
    const cosine = 1 / sqrt(1 + tangent * tangent);
    const sine = tangent * cosine;
    diagonal[p] -= tangent * entry;
    diagonal[q] += tangent * entry;
    across[k] = 0;
    rotate(across, q, p, cosine, sine);
    for (let i = 0; i < 3; i++) rotate(vectors, 3 * p + i, 3 * q + i, cosine, sine);
  }
  for (let comparison = 0; comparison < 3; comparison++) {
    const p = comparison & 1;
    if (diagonal[p] >= diagonal[p + 1]) continue;
    swap(diagonal, p, p + 1);
    for (let i = 0; i < 3; i++) swap(vectors, 3 * p + i, 3 * p + 3 + i);
  }
  axes.y.setCross(axes.z, axes.x);
}
