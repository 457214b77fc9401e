// The library in this process, against SciPy and CGAL on the same data in the same run. Nobody's time includes a file.
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isInstalled, projectPath, run } from "../../hardware/tools.mjs";
import { shaftData, shaftPlan } from "./cycle.mjs";
import { FIRST_JOB, plate, requireAgreement, timed, trace } from "./jobs.mjs";

const RUNS = 1000;
const ROUNDS = 5;
/** One linear program gives the limaçon, which keeps e²/2R of false ovality: 5 nm on this trace. */
const LIMACON_MM = 1e-5;

const numbersIn = (text) => text.trim().split(/\s+/).map(Number);
const row = (job, peer, theirsMs, oursMs, must, aim) => ({
  ...{ job, peer, "peer ms": theirsMs.toFixed(1), "our ms": oursMs.toFixed(3) },
  ...{ faster: (theirsMs / oursMs).toFixed(1), must, aim },
});

const scipy = async (...files) =>
  numbersIn(await run("python3", [projectPath("test/bench/peers/scipy_jobs.py"), ...files]));

/** A shared machine's speed drifts, so the two take turns, and the round with the middle ratio counts. */
async function inRounds(job, files, call, must, aim) {
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++) {
    const { ms, result } = await timed(RUNS, call);
    const theirs = await scipy(...files);
    (result.results ?? [result]).forEach(({ value }, i) => requireAgreement("SciPy", theirs[i], value, LIMACON_MM));
    rounds.push({ theirsMs: theirs.at(-1), ms });
  }
  const { theirsMs, ms } = rounds.sort((a, b) => a.theirsMs / a.ms - b.theirsMs / b.ms)[ROUNDS >> 1];
  return row(job, "NumPy and SciPy", theirsMs, ms, must, aim);
}

async function againstScipy(gauge, scratch) {
  const hasScipy = await run("python3", ["-c", "import scipy"]).then(
    () => true,
    () => false,
  );
  if (!hasScipy) return [{ skipped: "SciPy: it is not installed" }];
  const data = shaftData(1);
  const files = [...data].map(([name, { angle, radius }]) => {
    const path = join(scratch, `${name}.csv`);
    writeFileSync(path, ["angle,radius", ...Array.from(angle, (degrees, i) => `${degrees},${radius[i]}`)].join("\n"));
    return path;
  });
  const traceFile = projectPath("examples/trace.csv");
  return [
    await inRounds("the reference job", [traceFile], () => gauge.evaluate(FIRST_JOB, trace), 50, 100),
    await inRounds("the whole shaft", files, () => gauge.inspect(shaftPlan, { data }), 25, ""),
  ];
}

async function againstCgal(gauge, scratch) {
  if (!existsSync("/usr/include/CGAL/Width_3.h") || !isInstalled("g++"))
    return [{ skipped: "CGAL: libcgal-dev or g++ is not installed" }];
  const [program, file] = [join(scratch, "width"), join(scratch, "plate.txt")];
  await run("g++", ["-O2", "-DNDEBUG", projectPath("test/bench/peers/width.cpp"), "-o", program, "-lgmp", "-lmpfr"]);
  const points = plate(10_000);
  writeFileSync(
    file,
    Array.from(points.x, (x, i) => [x, points.y[i], points.z[i]].map((mm) => Math.round(mm * 1e6)).join(" ")).join(
      "\n",
    ),
  );
  const [value, plainMs, thinnedMs] = numbersIn(await run(program, [file]));
  const { ms, result } = await timed(RUNS, () => gauge.evaluate("flatness | 0.05", points));
  requireAgreement("CGAL", value, result.value, 2e-6);
  const job = "flatness, 10,000 points";
  return [row(job, "CGAL Width_3", plainMs, ms, 30, 100), row(job, "CGAL, hull first", thinnedMs, ms, "", "")];
}

export async function benchPeers(scratch, gauge) {
  return [...(await againstScipy(gauge, scratch)), ...(await againstCgal(gauge, scratch))];
}
