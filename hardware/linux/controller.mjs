// Builds and starts the WAMR controller for Linux, for tests and benchmarks.
import { mkdtempSync, rmSync } from "node:fs";
import { spawnSync } from "node:child_process";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { projectPath, run, startProgram } from "../tools.mjs";

const BUILD_DIRECTORY = projectPath("build/linux");
const executableIn = (directory) => join(directory, "formgauge-controller");

/** Whether CMake finds an installed WAMR. */
export function isWamrInstalled() {
  if (process.platform !== "linux") return false;
  const query = ["--find-package", "-DNAME=iwasm", "-DCOMPILER_ID=GNU", "-DLANGUAGE=C", "-DMODE=EXIST"];
  const cwd = mkdtempSync(join(tmpdir(), "formgauge-")); // CMake leaves files where it runs.
  try {
    return spawnSync("cmake", query, { cwd }).status === 0;
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** Resolves to the executable's path. `aheadOfTime` has effect where a wamrc of WAMR's version is installed. */
export async function buildWamrController({
  module = projectPath("build/full.wasm"),
  directory = BUILD_DIRECTORY,
  aheadOfTime = false,
} = {}) {
  const settings = [`-DFORMGAUGE_MODULE=${module}`, `-DFORMGAUGE_AHEAD_OF_TIME=${aheadOfTime ? "ON" : "OFF"}`];
  await run("cmake", ["-S", projectPath("hardware/linux"), "-B", directory, ...settings]);
  await run("cmake", ["--build", directory]);
  return executableIn(directory);
}

/** Starts it on a new pseudo-terminal, with no PLC to hold the pins for. Resolves to a board, as `startEmulator` does. */
export async function startWamrController({ executable = executableIn(BUILD_DIRECTORY), pages } = {}) {
  const program = startProgram(executable, ["--toggle", "--hold", "0", ...(pages ? ["--pages", String(pages)] : [])]);
  let [pins, level] = [0, 0];
  createInterface({ input: program.child.stdout }).on("line", (line) => {
    const [, busy, pass, fail, toggle] = /^pins busy=(.) pass=(.) fail=(.) toggle=(.)$/.exec(line) ?? [];
    if (busy) [pins, level] = [parseInt(fail + pass + busy, 2), Number(toggle)];
  });
  const [, port] = await program.expect(/^port (\S+)\n/);
  return { port, readPins: async () => pins, readToggle: async () => level, stop: program.stop, ended: program.ended };
}
