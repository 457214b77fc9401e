// Runs as-pect as one of the host's tests, so that it compiles while others run.
import { spawnSync } from "node:child_process";
import { stripVTControlCharacters } from "node:util";
import { expect, it } from "vitest";

// What `asp` starts. That wrapper ends with status 0 if a signal kills this.
const AS_PECT = "node_modules/@as-pect/cli/lib/test.js";
const CONFIGS = ["--config", "test/assembly/as-pect.config.js", "--as-config", "test/assembly/asconfig.json"];

it("the module meets its as-pect specs", { timeout: 0 }, () => {
  const args = [AS_PECT, ...CONFIGS, "--verbose"];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  expect(status, stdout + stderr).toBe(0);
  expect(stripVTControlCharacters(stdout)).toMatch(/\[Tests\]: ([1-9]\d*) \/ \1\n/);
});
