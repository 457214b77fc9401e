import { join } from "node:path";
import { expect, test } from "vitest";
import { isInstalled, projectPath, run } from "../../hardware/tools.mjs";
import { scratchDirectory } from "./boards.js";

const ROUNDS = 2_000_000;
const scratch = scratchDirectory();

test.skipIf(!isInstalled("cc"))("the firmware's doubles equal the hardware's, bit for bit (needs cc)", async () => {
  const program = join(scratch, "float64-check");
  const flags = ["-O2", "-Wall", "-Wextra", "-Werror", "-ffp-contract=off"];
  const source = projectPath("test/boards/float64-check.c");
  await run("cc", [...flags, "-iquote", projectPath("hardware/engines/wasm2c"), source, "-lm", "-o", program]);
  expect(await run(program, [String(ROUNDS)])).toBe(`${ROUNDS * 3 * 12} comparisons, 0 differences\n`);
});
