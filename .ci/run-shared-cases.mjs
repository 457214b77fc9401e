// Runs each known-answer case once: on the emulated board with one of the builds, or else in this process.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { dirname, join } from "node:path";
import { buildFirmware } from "../hardware/rv32/build.mjs";
import { startEmulator } from "../hardware/rv32/emulate.mjs";
import { QUICK_START } from "../test/support/quick-start.mjs";

const ON_CORE_BOARD = ["form", "runout", "gaussian", "nist", "published"];
const ON_FULL_BOARD = ["datum", "profile", "filter", "analysis"];
const TRAPS = ["material", "sense", "tie", "sampling", "slip", "file", "drawing", "size", "in-line", "study"];

async function runCases(where, ...args) {
  console.log(`shared cases ${where}`);
  const options = { stdio: "inherit", env: { ...process.env, ...QUICK_START } };
  const [status] = await once(spawn(process.execPath, [process.argv[2], ...args], options), "exit");
  if (status !== 0) process.exitCode = 1;
}

async function runOnBoard(full, groups) {
  const board = await startEmulator({ firmware: (await buildFirmware({ full, core: !full })).path });
  try {
    await runCases(`on the emulated board, ${full ? "full" : "core"} build`, ...groups, "--port", board.port);
  } finally {
    await board.stop();
  }
}

// First and alone: some take seconds, and the runner's time limit counts other processes' turns too.
const traps = join(dirname(process.argv[2]), "traps");
await runCases("that are traps", "--cases", traps, ...TRAPS);

// A board takes one case at a time, so neither may be left for last.
await Promise.all([
  runOnBoard(false, ON_CORE_BOARD),
  runOnBoard(true, ON_FULL_BOARD),
  runCases("in-process", ...[...ON_CORE_BOARD, ...ON_FULL_BOARD].flatMap((group) => ["--skip", group])),
]);
