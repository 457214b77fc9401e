// Problem: factor a small symmetric positive definite matrix H, to solve with it or to start a quadratic program.
// Method: Gram-Schmidt in H's inner product, giving vectors z with zᵢᵀ H zⱼ = 0 and the weights zᵢᵀ H zᵢ. No roots.
// Cost: n³ operations. Fails, returning false, when a weight is not positive.
import { Doubles } from "../memory/views";

/** All matrices are n × n, by rows. Only H's lower triangle is read. */
export function conjugateBasis(matrix: Doubles, n: i32, basis: Doubles, weights: Doubles): bool {
  basis.clear(n * n);
  for (let i = 0; i < n; i++) {
    const vector = basis.from(i * n);
    const row = matrix.from(i * n);
    let weight = row[i];
    for (let j = 0; j < i; j++) {
      const earlier = basis.from(j * n);
      const overlap = row.dot(earlier, j + 1);
      const share = overlap / weights[j];
      vector.addScaled(earlier, -share, j + 1);
      weight -= share * overlap;
    }
    vector[i] = 1;
    weights[i] = weight;
    if (!(weight > 0)) return false;
  }
  return true;
}

/** Sets `solution` to the minimum of slopeᵀ x + ½ xᵀ H x. */
export function minimiseInBasis(basis: Doubles, weights: Doubles, n: i32, slope: Doubles, solution: Doubles): void {
  solution.clear(n);
  for (let i = 0; i < n; i++) {
    const vector = basis.from(i * n);
    solution.addScaled(vector, -vector.dot(slope, i + 1) / weights[i], i + 1);
  }
}
