// The two ways from the module to machine code, as a newcomer's build meets them.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compileAheadOfTime, patchesCode } from "../../hardware/engines/wamr/compile.mjs";
import { NPM_WASM2C, translate } from "../../hardware/engines/wasm2c/translate.mjs";
import { isInstalled, projectPath, run } from "../../hardware/tools.mjs";
import { scratchDirectory } from "./boards.js";

const scratch = scratchDirectory();

test.skipIf(!existsSync(NPM_WASM2C))("npm's wasm2c writes the C that the boards are tested with", async () => {
  const module = join(scratch, "probe.wasm");
  await run("wat2wasm", [projectPath("test/boards/probe.wat"), "-o", module]);
  await translate(module, join(scratch, "usual"));
  await translate(module, join(scratch, "npm"), [process.execPath, NPM_WASM2C]);
  const [usual, npm] = ["usual", "npm"].map((name) => readFileSync(join(scratch, name, "module.inc"), "utf8"));
  expect(npm).toContain("f64_add(");
  expect(npm).toBe(usual);
});

test.skipIf(process.platform === "win32")("a wamrc of another version than the runtime is refused", async () => {
  const wamrc = join(scratch, "wamrc");
  writeFileSync(wamrc, "#!/bin/sh\necho wamrc 2.4.5\n", { mode: 0o755 });
  await expect(compileAheadOfTime({ wamrc, wamrVersion: "2.4.0" })).rejects.toThrow(/2\.4\.5.*Install wamrc 2\.4\.0/);
});

test.skipIf(!isInstalled("wamrc"))("RV32 code runs from flash unpatched (needs WAMR's wamrc)", async () => {
  const [wamrVersion] = /\d+\.\d+\.\d+/.exec(await run("wamrc", ["--version"]));
  const [module, output] = [projectPath("build/core.wasm"), join(scratch, "core.aot")];
  await compileAheadOfTime({ wamrc: "wamrc", wamrVersion, machine: "riscv32", module, output });
  expect(patchesCode(readFileSync(output))).toBe(false);
  // Without --xip, calls are patched.
  await run("wamrc", ["--target=riscv32", "--target-abi=ilp32", "--opt-level=0", "-o", output, module]);
  expect(patchesCode(readFileSync(output))).toBe(true);
});
