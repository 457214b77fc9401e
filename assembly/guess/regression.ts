// A linear least-squares fit with up to four terms, for starting values.
import { conjugateBasis, minimiseInBasis } from "../math/conjugate";
import { Doubles } from "../memory/views";

const MOST_TERMS = 4;
/** Lets a term that the data cannot tell from the others come out as zero. */
const RIDGE = 1e-13;

export const coefficients = changetype<Doubles>(memory.data(MOST_TERMS * 8, 8));
const matrix = changetype<Doubles>(memory.data(MOST_TERMS * MOST_TERMS * 8, 8));
const basis = changetype<Doubles>(memory.data(MOST_TERMS * MOST_TERMS * 8, 8));
const slope = changetype<Doubles>(memory.data(MOST_TERMS * 8, 8));
const weights = changetype<Doubles>(memory.data(MOST_TERMS * 8, 8));
let terms = 0;
let sumOfSquares: f64 = 0;

export function startRegression(termCount: i32): void {
  terms = termCount;
  matrix.clear(terms * terms);
  slope.clear(terms);
  sumOfSquares = 0;
}

/** value ≈ c₀ + c₁ · first + c₂ · second + c₃ · third, as far as there are terms. */
export function observe(value: f64, first: f64, second: f64, third: f64): void {
  const row = coefficients;
  row[0] = 1;
  row[1] = first;
  row[2] = second;
  row[3] = third;
  for (let i = 0; i < terms; i++) matrix.from(i * terms).addScaled(row, row[i], i + 1);
  slope.addScaled(row, -value, terms);
  sumOfSquares += value * value;
}

/** Fills `coefficients` and returns the sum of squared residuals, or infinity if there is no solution. */
export function finishRegression(): f64 {
  for (let i = 0; i < terms; i++) matrix[i * terms + i] += RIDGE * matrix[0];
  coefficients.clear(MOST_TERMS);
  if (!conjugateBasis(matrix, terms, basis, weights)) return Infinity;
  minimiseInBasis(basis, weights, terms, slope, coefficients);
  return max(sumOfSquares + slope.dot(coefficients, terms), 0);
}
