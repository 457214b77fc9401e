import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { buildWamrController, isWamrInstalled, startWamrController } from "../../hardware/linux/controller.mjs";
import { buildFirmware } from "../../hardware/rv32/build.mjs";
import { canEmulate, startEmulator } from "../../hardware/rv32/emulate.mjs";
import { Runtime } from "../../protocol/board.js";

/** A directory that is removed when the test file ends. */
export function scratchDirectory() {
  const directory = mkdtempSync(join(tmpdir(), "formgauge-boards-"));
  afterAll(() => rmSync(directory, { recursive: true }));
  return directory;
}

export const rv32 = {
  name: "emulated RV32 board (needs QEMU, wasm2c and the RISC-V compiler)",
  runtime: Runtime.Wasm2cRv32,
  installed: canEmulate(),
  async start(module, pages, scratch) {
    const { path } = await buildFirmware({ module, pages, output: join(scratch, "rv32.elf") });
    return startEmulator({ firmware: path });
  },
};

export const wamr = {
  name: "WAMR on Linux (needs an installed WAMR)",
  runtime: Runtime.WamrLinux,
  installed: isWamrInstalled(),
  async start(module, pages, scratch) {
    const executable = await buildWamrController({ module, directory: join(scratch, "linux") });
    return startWamrController({ executable, pages });
  },
};
