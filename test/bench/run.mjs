// npm run bench [-- PART ...]. docs/performance.md says what each part measures.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { connect } from "../../dist/host/index.js";
import { projectPath } from "../../hardware/tools.mjs";
import { benchBoard } from "./board.mjs";
import { benchCommand } from "./command.mjs";
import { benchFilters } from "./filters.mjs";
import { benchMesh } from "./mesh.mjs";
import { benchPeers } from "./peers.mjs";
import { benchPlant } from "./plant.mjs";
import { benchScaling } from "./scaling.mjs";
import { benchWamr } from "./wamr.mjs";
import { benchWire } from "./wire.mjs";

function benchStation() {
  if (spawnSync(process.execPath, [projectPath("test/bench/station.mjs")], { stdio: "inherit" }).status !== 0)
    process.exitCode = 1;
  return [];
}

const PARTS = {
  board: benchBoard,
  wamr: benchWamr,
  peers: benchPeers,
  wire: benchWire,
  command: benchCommand,
  scaling: benchScaling,
  filters: (_scratch, gauge) => benchFilters(gauge),
  mesh: (_scratch, gauge) => benchMesh(gauge),
  station: benchStation,
  // Only when named: it writes gigabytes.
  plant: benchPlant,
};

const named = process.argv.slice(2);
const unknown = named.find((name) => !(name in PARTS));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${Object.keys(PARTS).join(", ")}.`);
  process.exit(2);
}
console.log(`Node ${process.versions.node} on ${cpus().length} × ${cpus()[0].model}`);
const scratch = mkdtempSync(join(tmpdir(), "formgauge-bench-"));
const gauge = await connect();
try {
  for (const name of named.length > 0 ? named : Object.keys(PARTS).filter((part) => part !== "plant")) {
    console.log(`\n${name}`);
    const rows = await PARTS[name](scratch, gauge);
    for (const { skipped } of rows.filter((row) => row.skipped)) console.log(`skipped ${skipped}`);
    if (rows.some((row) => !row.skipped)) console.table(rows.filter((row) => !row.skipped));
  }
} finally {
  await gauge.close();
  rmSync(scratch, { recursive: true, force: true });
}
