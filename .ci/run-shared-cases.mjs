// Runs the known-answer cases in this process, and on the emulated board with each build.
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

async function runInProcess() {
  await runCases("in-process");
  const traps = join(dirname(process.argv[2]), "traps");
  await runCases("that are traps", "--cases", traps, "material", "sense", "tie", "sampling", "slip", "file");
}

async function runOnBoards() {
  await runOnBoard(false, "form", "runout", "gaussian", "nist", "published");
  await runOnBoard(true, "datum", "profile", "filter", "analysis");
}

await Promise.all([runInProcess(), runOnBoards()]);
