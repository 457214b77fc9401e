import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { buildWamrController, isWamrInstalled, startWamrController } from "../../hardware/linux/controller.mjs";
import { buildFirmware } from "../../hardware/rv32/build.mjs";
import { canEmulate, startEmulator } from "../../hardware/rv32/emulate.mjs";
import { isInstalled, projectPath, run } from "../../hardware/tools.mjs";
import { Runtime } from "../../protocol/board.js";

/** A directory that is removed when the test file ends. */
export function scratchDirectory() {
  const directory = mkdtempSync(join(tmpdir(), "formgauge-boards-"));
  afterAll(() => rmSync(directory, { recursive: true }));
  return directory;
}

export const rv32 = {
  name: "emulated RV32 board (needs QEMU and the RISC-V compiler)",
  runtime: Runtime.Wasm2cRv32,
  runtimeName: "wasm2c-rv32",
  installed: canEmulate(),
  async start(module, pages, scratch) {
    const { path } = await buildFirmware({ module, pages, output: join(scratch, "rv32.elf") });
    return startEmulator({ firmware: path });
  },
};

const hasWamr = isWamrInstalled();

const onLinux = (aheadOfTime) => async (module, pages, scratch) => {
  const executable = await buildWamrController({ module, aheadOfTime, directory: join(scratch, "linux") });
  return startWamrController({ executable, pages });
};

export const wamr = {
  name: "WAMR on Linux (needs an installed WAMR)",
  runtime: Runtime.WamrLinux,
  runtimeName: "wamr-linux",
  installed: hasWamr,
  start: onLinux(false),
};

export const wamrAheadOfTime = {
  name: "WAMR ahead of time on Linux (needs an installed WAMR and its wamrc)",
  runtime: Runtime.WamrAotLinux,
  runtimeName: "wamr-aot-linux",
  installed: hasWamr && isInstalled("wamrc"),
  start: onLinux(true),
};

/** Compiles C for this machine, and resolves to a function that runs it and gives its lines. */
export async function compileForHost(program, sources, includes) {
  const flags = ["-O1", "-Wall", "-Wextra", "-Werror", ...includes.flatMap((path) => ["-iquote", projectPath(path)])];
  await run("cc", [...flags, ...sources.map(projectPath), "-o", program]);
  return async (...args) => (await run(program, args.map(String))).trimEnd().split("\n");
}
