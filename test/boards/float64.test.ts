import { join } from "node:path";
import { expect, test } from "vitest";
import { buildFirmware, canBuildFirmware } from "../../hardware/rv32/build.mjs";
import { isInstalled, projectPath, run } from "../../hardware/tools.mjs";
import { scratchDirectory } from "./boards.js";

const ROUNDS = 2_000_000;
const scratch = scratchDirectory();

test.skipIf(!isInstalled("cc"))("the firmware's doubles equal the hardware's, bit for bit (needs cc)", async () => {
  const program = join(scratch, "float64-check");
  const flags = ["-O2", "-Wall", "-Wextra", "-Werror", "-ffp-contract=off"];
  const source = projectPath("test/boards/float64-check.c");
  await run("cc", [...flags, "-iquote", projectPath("hardware/engines/wasm2c"), source, "-lm", "-o", program]);
  expect(await run(program, [String(ROUNDS)])).toBe(`${ROUNDS * 3 * 13} comparisons, 0 differences\n`);
});

// A pattern of translate.mjs that stopped matching would leave every result right, and only slower.
test.skipIf(!canBuildFirmware())("the firmware uses each routine (needs the RISC-V compiler)", async () => {
  const module = join(scratch, "probe.wasm");
  await run("wat2wasm", [projectPath("test/boards/probe.wat"), "-o", module]);
  const { path } = await buildFirmware({ module, output: join(scratch, "probe.elf") });
  const symbols = await run("riscv64-unknown-elf-nm", [path]);
  const routines = "add multiply divide sqrt less less_or_equal min max to_int32 from_int32".split(" ");
  for (const routine of routines) expect(symbols).toMatch(new RegExp(`\\bf64_${routine}\\b`));
});
