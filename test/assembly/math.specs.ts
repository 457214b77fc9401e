import { conjugateBasis, minimiseInBasis } from "../../assembly/math/conjugate";
import { decay } from "../../assembly/math/decay";
import { diagonalise } from "../../assembly/math/eigen";
import { Q30, Q32 } from "../../assembly/math/fixed";
import { FRAME_BYTES, Frame } from "../../assembly/math/frame";
import { bearingAt, cosineOf, sineOf } from "../../assembly/math/trig";
import { Doubles } from "../../assembly/memory/views";
import { expectNear, reset } from "./fixtures";

const axes = changetype<Frame>(memory.data(FRAME_BYTES, 8));

describe("arithmetic", () => {
  beforeEach(reset);

  it("gives cosine and sine to six counts of 2⁻³⁰, all the way round", () => {
    let worst: f64 = 0;
    for (let i: u32 = 0; i < 100000; i++) {
      const angle = i * 0x9e3779b9;
      const radians = (2 * Math.PI * <f64>angle) / Q32;
      const bearing = bearingAt(angle);
      const cosine = cosineOf(bearing);
      const sine = sineOf(bearing);
      worst = max(worst, max(abs(cosine - Math.cos(radians) * Q30), abs(sine - Math.sin(radians) * Q30)));
    }
    expectNear(worst, 0, 6);
  });

  it("decays like the exponential", () => {
    for (let x: f64 = 0; x < 40; x += 0.37) expectNear(decay(x), Math.exp(-x), 1e-10);
  });

  it("finds the eigenvalues 2 + √2, 2 and 2 − √2 of the second-difference matrix", () => {
    const diagonal = changetype<Doubles>(memory.data<f64>([2, 2, 2]));
    diagonalise(diagonal, changetype<Doubles>(memory.data<f64>([-1, 0, -1])), axes);
    expectNear(diagonal[0], 2 + Math.SQRT2, 1e-14);
    expectNear(diagonal[1], 2, 1e-14);
    expectNear(diagonal[2], 2 - Math.SQRT2, 1e-14);
    expectNear(abs(axes.z.y), Math.SQRT1_2, 1e-14);
    expectNear(axes.z.x, axes.z.z, 1e-14);
  });

  it("minimises a positive definite quadratic, and declines an indefinite one", () => {
    const basis = changetype<Doubles>(memory.data(32, 8));
    const weights = changetype<Doubles>(memory.data(16, 8));
    const solution = changetype<Doubles>(memory.data(16, 8));
    expect(conjugateBasis(changetype<Doubles>(memory.data<f64>([4, 1, 1, 3])), 2, basis, weights)).toBe(true);
    minimiseInBasis(basis, weights, 2, changetype<Doubles>(memory.data<f64>([-6, -7])), solution);
    expectNear(solution[0], 1, 1e-14);
    expectNear(solution[1], 2, 1e-14);
    expect(conjugateBasis(changetype<Doubles>(memory.data<f64>([1, 2, 2, 1])), 2, basis, weights)).toBe(false);
  });

  it("turns a frame by 2 atan(ω / 2) about its own axis", () => {
    axes.z.set(0, 0, 1);
    axes.squareAboutZ();
    axes.turn(2, 0, 0);
    expectNear(axes.z.y, -1, 1e-15);
    expectNear(axes.y.z, 1, 1e-15);
    expectNear(axes.x.x, 1, 1e-15);
  });
});
