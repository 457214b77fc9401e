import { expect, it } from "vitest";
import { countInstructions } from "../bench/board.mjs";
import { rv32, scratchDirectory } from "./boards.js";

const scratch = scratchDirectory();

it.skipIf(!rv32.installed)(`keeps each job within its instructions on the ${rv32.name}`, async () => {
  for (const { name, counts, must } of await countInstructions(scratch, [1])) {
    expect(counts[0], name).toBeGreaterThan(0);
    expect(counts[0], name).toBeLessThanOrEqual(must);
  }
});
