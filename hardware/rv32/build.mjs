// Builds the firmware for the emulated RV32 board: npm run firmware [-- --core | --full [--pages N]]
import { mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { parseArgs } from "node:util";
import { translate } from "../engines/wasm2c/translate.mjs";
import { isInstalled, isMain, projectPath, run, runCommand } from "../tools.mjs";

const COMPILER = "riscv64-unknown-elf-gcc";
const PAGE_KIB = 64;
/** All the RAM besides the module's memory: stacks, buffers and variables. With one page that makes 96 KiB. */
const OTHER_RAM_KIB = 32;
const FULL_PAGES = 256;
/** What fits in the 128 MiB that QEMU gives the machine. */
const MOST_PAGES = 1920;

const FLAGS = [
  ...["-march=rv32imac", "-mabi=ilp32", "--specs=picolibc.specs", "--picolibc-buildtype=release", "-nostartfiles"],
  ...["-std=gnu11", "-Wall", "-Wextra", "-Werror", "-DNDEBUG", "-ffunction-sections", "-fdata-sections"],
  ...["-O2", "-ffp-contract=off", "-fno-math-errno"],
  // Or GCC peels a loop as far as its first bounds check, and then no longer sees that a product's factors are 32-bit.
  "--param=max-loop-header-insns=4",
  '-DMEMORY_ATTRIBUTES=__attribute__((section(".noinit")))',
];
const SOURCES = ["rv32/start.S", "rv32/board.c", "shell/plc.c", "shell/shell.c", "engines/wasm2c/engine.c"];

export function firmwarePath({ full = false, core = false } = {}) {
  if (full && core) throw new Error("Give --core or --full, not both.");
  return projectPath(`build/rv32${full ? "-full" : core ? "-core" : ""}.elf`);
}

export const canBuildFirmware = () => isInstalled(COMPILER);

/**
 * Resolves to the ELF file's path and its use of flash and RAM. The default is full.wasm in one page; `full` gives it
 * many, and `core` takes core.wasm instead. `pages`, `module` and `output` override what these imply.
 */
export async function buildFirmware({
  full = false,
  core = false,
  pages = full ? FULL_PAGES : 1,
  module = projectPath(core ? "build/core.wasm" : "build/full.wasm"),
  output = firmwarePath({ full, core }),
} = {}) {
  if (!Number.isInteger(pages) || pages < 1 || pages > MOST_PAGES) {
    throw new Error(`--pages must be a whole number from 1 to ${MOST_PAGES}.`);
  }
  mkdirSync(dirname(output), { recursive: true });
  const scratch = mkdtempSync(`${output}-`);
  try {
    await translate(module, scratch);
    const hardware = (path) => projectPath(`hardware/${path}`);
    const linked = join(scratch, "firmware.elf");
    await run(COMPILER, [
      ...FLAGS,
      `-DMEMORY_PAGES=${pages}`,
      ...[scratch, hardware("shell"), hardware("engines/wasm2c")].flatMap((directory) => ["-iquote", directory]),
      `-Wl,--defsym=ram_bytes=${pages * PAGE_KIB + OTHER_RAM_KIB}K,--fatal-warnings`,
      ...["-T", hardware("rv32/memory.ld"), ...SOURCES.map(hardware), "-o", linked],
    ]);
    renameSync(linked, output); // So that nothing ever starts half a file.
  } finally {
    rmSync(scratch, { recursive: true });
  }
  const [code, data, zeroed] = (await run("riscv64-unknown-elf-size", [output])).match(/\d+/g).map(Number);
  return { path: output, flashBytes: code + data, ramBytes: data + zeroed };
}

if (isMain(import.meta)) {
  await runCommand(async () => {
    const { values } = parseArgs({
      options: { full: { type: "boolean" }, core: { type: "boolean" }, pages: { type: "string" } },
    });
    if (values.pages !== undefined && !values.full) throw new Error("--pages needs --full: rv32.elf has one page.");
    const pages = values.pages === undefined ? undefined : Number(values.pages);
    const { path, flashBytes, ramBytes } = await buildFirmware({ ...values, pages });
    console.log(`${path}: ${(flashBytes / 1024).toFixed(1)} KiB of flash, ${(ramBytes / 1024).toFixed(1)} KiB of RAM`);
  });
}
