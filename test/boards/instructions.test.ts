import { expect, it } from "vitest";
import { countInstructions } from "../bench/board.mjs";
import { rv32, scratchDirectory } from "./boards.js";

const scratch = scratchDirectory();

it.skipIf(!rv32.installed)(`keeps each job within its instructions on the ${rv32.name}`, async () => {
  for (const { name, instructions, must } of await countInstructions(scratch)) {
    expect(instructions, name).toBeGreaterThan(0);
    expect(instructions, name).toBeLessThanOrEqual(must);
  }
});
