// The command itself: its start against bare Node's, and its memory on a million points read from a file.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { projectPath } from "../../hardware/tools.mjs";
import { median, plate } from "./jobs.mjs";

const COMMAND = projectPath("dist/formgauge.cjs");
const RUNS = 25;
const REPORT_PEAK = 'data:text/javascript,process.on("exit", () => console.error(process.resourceUsage().maxRSS))';

function runNode(args) {
  const startMs = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  if (status !== 0) throw new Error(stderr);
  return { ms: performance.now() - startMs, stderr };
}

function flatnessOf(count, scratch) {
  const { x, y, z } = plate(count);
  const path = join(scratch, `plate-${count}.csv`);
  writeFileSync(path, `x,y,z\n${Array.from(x, (_, i) => `${x[i]},${y[i]},${z[i]}\n`).join("")}`);
  return [COMMAND, "eval", "flatness | 0.05", path];
}

export async function benchCommand(scratch) {
  const small = flatnessOf(200, scratch);
  const pairs = Array.from({ length: RUNS }, () => [runNode(["-e", ""]).ms, runNode(small).ms]);
  const [bareMs, evalMs] = [0, 1].map((which) => median(pairs.map((pair) => pair[which])));
  const million = runNode(["--import", REPORT_PEAK, ...flatnessOf(1e6, scratch)]);
  return [
    {
      job: "eval, 200 points",
      measured: `${evalMs.toFixed(0)} ms; bare Node ${bareMs.toFixed(0)} ms`,
      must: `${(2 * bareMs + 60).toFixed(0)} ms`,
    },
    {
      job: "eval, a million points",
      measured: `${((million.stderr * 1024) / 1e6).toFixed(0)} MB, ${(million.ms / 1000).toFixed(1)} s`,
      must: "300 MB",
    },
  ];
}
