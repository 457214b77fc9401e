// The benchmark's data, and small helpers for measuring.
import { projectPath } from "../../hardware/tools.mjs";
import { readProbeFile } from "../../dist/host/index.js";
import { randomFrom } from "./cycle.mjs";

export { randomFrom };

export const FIRST_JOB = "roundness | 0.05 G50-";
export const trace = (await readProbeFile(projectPath("examples/trace.csv"))).data;
export const fiveTraces = (await readProbeFile(projectPath("examples/five-traces.csv"))).data;

/** Columns of `count` points, rounded to a nanometre as a file would have them. */
export function pointsOf(count, pointAt) {
  const [x, y, z] = [0, 1, 2].map(() => new Float64Array(count));
  for (let i = 0; i < count; i++) [x[i], y[i], z[i]] = pointAt(i).map((mm) => Math.round(mm * 1e6) / 1e6);
  return { x, y, z };
}

/** A tilted 200 × 120 mm plate with waves and noise, probed at random places. */
export function plate(count) {
  const random = randomFrom(1);
  return pointsOf(count, () => {
    const [x, y] = [200 * random(), 120 * random()];
    return [x, y, 30 + 1e-3 * x - 4e-4 * y + 0.003 * Math.sin(x / 40) * Math.cos(y / 30) + 0.002 * (random() - 0.5)];
  });
}

const onCore = (name, spec, data, must) => ({ name, must, run: (gauge) => gauge.evaluate(spec, data) });

/** Jobs for core.wasm in one page. `must` is the most instructions that CI allows. */
export const CORE_JOBS = [
  onCore("examples/trace.csv, G50-", FIRST_JOB, trace, 1.5e6),
  ...[15, 150, 500].map((upr) => onCore(`the same at ${upr} UPR`, `roundness | 0.05 G${upr}-`, trace, 2e6)),
  onCore("circular run-out, unfiltered", "runout | 0.05 | A", trace, 0.4e6),
  onCore("flatness, 2,000 points", "flatness | 0.05", plate(2000), 2.5e6),
  onCore("cylindricity, five traces of 720", "cylindricity | 0.05", fiveTraces, 4e6),
];

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median time of `runs` calls after as many to warm up, and the last call's result. */
export async function timed(runs, call) {
  const timesMs = [];
  let result;
  for (let run = -runs; run < runs; run++) {
    const startMs = performance.now();
    result = await call();
    if (run >= 0) timesMs.push(performance.now() - startMs);
  }
  return { ms: median(timesMs), result };
}

export function requireAgreement(peer, theirs, ours, withinMm) {
  if (!(Math.abs(theirs - ours) <= withinMm)) throw new Error(`${peer} gives ${theirs} mm and formgauge ${ours} mm.`);
}
