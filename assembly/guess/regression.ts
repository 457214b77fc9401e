// A linear least-squares fit with up to four terms, for starting values.
import { conjugateBasis, minimiseInBasis } from "../math/conjugate";
import { Doubles, TAIL_PADDING, tailOf } from "../memory/views";

const MOST_TERMS = 4;
/** Lets a term that the data cannot tell from the others come out as zero. */
const RIDGE = 1e-13;

@unmanaged
export class Regression {
  sumOfSquares: f64;
  terms: i32;

  @inline get coefficients(): Doubles {
    return changetype<Doubles>(tailOf(this));
  }

  @inline get slope(): Doubles {
    return this.coefficients.from(MOST_TERMS);
  }

  @inline get matrix(): Doubles {
    return this.slope.from(MOST_TERMS);
  }

  /** value ≈ c₀ + c₁ · first + c₂ · second + c₃ · third, as far as there are terms. */
  observe(value: f64, first: f64, second: f64, third: f64): void {
    const terms = this.terms;
    const row = this.coefficients;
    row[0] = 1;
    row[1] = first;
    row[2] = second;
    row[3] = third;
    for (let i = 0; i < terms; i++) this.matrix.from(i * terms).addScaled(row, row[i], i + 1);
    this.slope.addScaled(row, -value, terms);
    this.sumOfSquares += value * value;
  }

  /** Fills `coefficients` and returns the sum of squared residuals, or infinity if there is no solution. */
  finish(): f64 {
    const basis = changetype<Doubles>(memory.data(MOST_TERMS * MOST_TERMS * 8, 8));
    const weights = changetype<Doubles>(memory.data(MOST_TERMS * 8, 8));
    const terms = this.terms;
    const matrix = this.matrix;
    for (let i = 0; i < terms; i++) matrix[i * terms + i] += RIDGE * matrix[0];
    this.coefficients.clear(MOST_TERMS);
    if (!conjugateBasis(matrix, terms, basis, weights)) return Infinity;
    minimiseInBasis(basis, weights, terms, this.slope, this.coefficients);
    return max(this.sumOfSquares + this.slope.dot(this.coefficients, terms), 0);
  }
}

const REGRESSION_BYTES = <i32>offsetof<Regression>() + TAIL_PADDING + 8 * MOST_TERMS * (MOST_TERMS + 2);

/** There is one at a time. */
export function openRegression(terms: i32): Regression {
  const regression = changetype<Regression>(memory.data(REGRESSION_BYTES, 8));
  regression.terms = terms;
  regression.matrix.clear(terms * terms);
  regression.slope.clear(terms);
  regression.sumOfSquares = 0;
  return regression;
}
