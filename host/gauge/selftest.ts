// Jobs whose answers follow from their construction, small enough for any controller.
import { series } from "../common/geometry/series.js";
import type { ControllerInfo, Gauge } from "../common/types/gauge.js";
import { MAX_POINTS } from "../common/limits.js";
import type { ProbeData } from "../common/types/probe-data.js";
import type { Verdict } from "../common/types/results.js";

interface KnownJob {
  name: string;
  spec: string;
  data: ProbeData;
  expected: number;
  withinMm: number;
}

export interface SelftestReport {
  verdict: Verdict;
  controller: ControllerInfo;
  /** About how many the memory takes. */
  traceSamples: number;
  points: number;
  jobs: {
    name: string;
    verdict: Verdict;
    value: number;
    expected: number;
    busyMicroseconds: number;
    elapsedMs: number;
  }[];
}

const SOLVER_MM = 2e-6;
const SOLVER_BYTES = 6144;
/** A reading with its angle's correction, and three coordinates with their fine bits. */
const [SAMPLE_BYTES, POINT_BYTES] = [6, 16];
const TURN = 2 * Math.PI;

function knownJobs(): KnownJob[] {
  const angle = series(3600, (i) => i / 10);
  const wave = (upr: number, amplitudeMm: number): Float64Array =>
    series(3600, (i) => amplitudeMm * Math.cos((TURN * upr * i) / 3600));
  const lobes = wave(50, 0.004);
  const grid = (valueAt: (u: number, v: number) => number): Float64Array =>
    series(21 * 21, (i) => valueAt((i % 21) / 10 - 1, Math.floor(i / 21) / 10 - 1));
  // A saddle, tipped by a 3-4-5 turn.
  const saddle = {
    x: grid((u) => 50 * u),
    y: grid((u, v) => 40 * v - 0.0018 * u * v),
    z: grid((u, v) => 30 * v + 0.0024 * u * v),
  };
  const barrel = {
    angle: series(360, (i) => (i % 120) * 3),
    z: series(360, (i) => Math.floor(i / 120) * 20),
    radius: series(360, (i) => (Math.floor(i / 120) === 1 ? 10.002 : 10)),
  };
  return [
    {
      name: "Run-out",
      spec: "runout | 0.1 | A",
      data: { angle, deviation: wave(1, 0.01) },
      expected: 0.02,
      withinMm: SOLVER_MM,
    },
    // The Gaussian passes half of a wave at its cut-off.
    {
      name: "Roundness, filtered",
      spec: "roundness | 0.1 G50-",
      data: { angle, radius: lobes.map((mm) => 12 + mm) },
      expected: 0.004,
      withinMm: 6e-6,
    },
    {
      name: "Roundness, inscribed",
      spec: "roundness | 0.1 X",
      data: { angle, radius: wave(3, 0.002).map((mm) => 8 + mm) },
      expected: 0.004,
      withinMm: SOLVER_MM,
    },
    { name: "Flatness", spec: "flatness | 0.1", data: saddle, expected: 0.006, withinMm: SOLVER_MM },
    { name: "Cylindricity", spec: "cylindricity | 0.1", data: barrel, expected: 0.002, withinMm: SOLVER_MM },
  ];
}

/** With `showVerdicts` the jobs drive the pins as parts would, which tests their wiring. */
export async function testController(gauge: Gauge, { showVerdicts = false } = {}): Promise<SelftestReport> {
  const controller = await gauge.info();
  const jobs: SelftestReport["jobs"] = [];
  for (const { name, spec, data, expected, withinMm } of knownJobs()) {
    const startMs = performance.now();
    const result = await gauge.evaluate(spec, data, { trial: !showVerdicts });
    const verdict = Math.abs(result.value - expected) <= withinMm ? "pass" : "fail";
    jobs.push({
      name,
      verdict,
      value: result.value,
      expected,
      busyMicroseconds: result.controller.busyMicroseconds,
      elapsedMs: performance.now() - startMs,
    });
  }
  if (showVerdicts) {
    // The known jobs all pass. This one lights the fail pin, and a job without a verdict then clears it.
    await gauge.evaluate("runout | 0.001 | A", knownJobs()[0].data);
    await gauge.fit("point", { x: [0], y: [0] });
  }
  const roomFor = (bytesEach: number): number =>
    Math.min(Math.floor((controller.capacityBytes - SOLVER_BYTES) / bytesEach), MAX_POINTS);
  const verdict = jobs.every((job) => job.verdict === "pass") ? "pass" : "fail";
  return { verdict, controller, traceSamples: roomFor(SAMPLE_BYTES), points: roomFor(POINT_BYTES), jobs };
}
