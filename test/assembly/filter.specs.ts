import { filterGaussian } from "../../assembly/filter/gaussian";
import { PROFILE_BYTES, Profile } from "../../assembly/filter/profile";
import { Q32 } from "../../assembly/math/fixed";
import { Status } from "../../protocol/wire";
import { READING_STEP_MM, evenTrace, expectNear, reset } from "./fixtures";

const AMPLITUDE_MM = 0.01;
const profile = changetype<Profile>(memory.data(PROFILE_BYTES, 8));
let upr: f64 = 0;

function expectGain(count: i32, cutoffUpr: f64, shortWave: bool): void {
  const shares: f64[] = [0.1, 0.5, 1, 2, 3];
  for (let s = 0; s < shares.length; s++) {
    reset();
    upr = ceil(shares[s] * cutoffUpr);
    const trace = evenTrace(count, 10, (angle) => AMPLITUDE_MM * Math.cos(upr * angle + 1));
    expect(profile.select(trace, 0, count, true)).toBe(true);
    expect(filterGaussian(profile, Q32 / cutoffUpr, shortWave)).toBe(Status.Ok);
    const longWaveGain = Math.pow(2, -Math.pow(upr / cutoffUpr, 2));
    const gain = shortWave ? 1 - longWaveGain : longWaveGain;
    let worst: f64 = 0;
    for (let i = 0; i < count; i++) {
      const wanted = gain * Math.cos((2 * Math.PI * upr * i) / count + 1);
      worst = max(worst, abs((trace.readings[i] * READING_STEP_MM) / AMPLITUDE_MM - wanted));
    }
    expectNear(worst, 0, 5e-4);
  }
}

describe("the Gaussian filter follows 2^−(k/fc)² at every sample", () => {
  it("when it decimates", () => {
    expectGain(3600, 50, false);
    expectGain(997, 15, false);
  });

  it("when it convolves directly", () => expectGain(3600, 500, false));

  it("as a short-wave pass", () => {
    expectGain(1024, 15, true);
    expectGain(1024, 100, true);
  });
});
