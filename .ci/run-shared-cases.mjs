// Runs each known-answer case once: on the emulated board with one of the builds, or else in this process.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { dirname, join } from "node:path";
import { buildFirmware } from "../hardware/rv32/build.mjs";
import { startEmulator } from "../hardware/rv32/emulate.mjs";

async function runCases(where, ...args) {
  console.log(`shared cases ${where}`);
  const [status] = await once(spawn(process.execPath, [process.argv[2], ...args], { stdio: "inherit" }), "exit");
  if (status !== 0) process.exitCode = 1;
}

async function runOnBoard(full, ...groups) {
  const board = await startEmulator({ firmware: (await buildFirmware({ full })).path });
  try {
    await runCases(`on the emulated board, ${full ? "full" : "core"} build`, ...groups, "--port", board.port);
  } finally {
    await board.stop();
  }
}

async function runInProcessAndOnFullBoard() {
  await runCases("in-process", "language", "input");
  const traps = join(dirname(process.argv[2]), "traps");
  await runCases("that are traps", "--cases", traps, "material", "sense", "tie", "sampling", "slip", "file");
  await runOnBoard(true, "datum", "profile", "filter", "analysis");
}

await Promise.all([runOnBoard(false, "form", "runout", "gaussian", "nist", "published"), runInProcessAndOnFullBoard()]);
