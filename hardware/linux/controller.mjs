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

/** Resolves to the executable's path. */
export async function buildWamrController({
  module = projectPath("build/full.wasm"),
  directory = BUILD_DIRECTORY,
} = {}) {
  await run("cmake", ["-S", projectPath("hardware/linux"), "-B", directory, `-DFORMGAUGE_MODULE=${module}`]);
  await run("cmake", ["--build", directory]);
  return executableIn(directory);
}

/** Starts it on a new pseudo-terminal. Resolves to its `port`, `readPins()`, `stop()` and a promise that it has `ended`. */
export async function startWamrController({ executable = executableIn(BUILD_DIRECTORY), pages } = {}) {
  const program = startProgram(executable, pages ? ["--pages", String(pages)] : []);
  let pins = 0;
  createInterface({ input: program.child.stdout }).on("line", (line) => {
    const [, busy, pass, fail] = /^pins busy=(.) pass=(.) fail=(.)$/.exec(line) ?? [];
    if (busy) pins = parseInt(fail + pass + busy, 2);
  });
  const [, port] = await program.expect(/^port (\S+)\n/);
  return { port, readPins: async () => pins, stop: program.stop, ended: program.ended };
}
