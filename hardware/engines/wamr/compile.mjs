// Compiles a module ahead of time: compile.mjs WAMRC WAMR_VERSION native|riscv32 MODULE OUTPUT
// It refuses what the board would fail to load, while the build can still choose the interpreter.
import { readFileSync } from "node:fs";
import { isMain, run, runCommand } from "../../tools.mjs";

/** What RV32 has no instruction for goes through WAMR's table. Its default list also has 64-bit products and shifts. */
const RV32_INTRINSICS = [
  ...["fp.common", "fpxint", "f32_demote_f64", "f64_promote_f32"],
  ...["i64.div_s", "i64.div_u", "i64.rem_s", "i64.rem_u", "llvm.cttz.i32", "llvm.cttz.i64"],
];
const FLAGS = {
  native: [],
  riscv32: [
    ...["--target=riscv32", "--target-abi=ilp32", "--cpu=generic-rv32", "--cpu-features=+m,+c", "--xip"],
    `--enable-builtin-intrinsics=${RV32_INTRINSICS.join(",")}`,
  ],
};
const HEADER_BYTES = 8;
const RELOCATION_SECTION = 5;

/** Whether loading would write to the code. Each section is a type, a size and a body that is padded to a word. */
export function patchesCode(file) {
  for (let at = HEADER_BYTES; at < file.length;) {
    const [type, end] = [file.readUInt32LE(at), at + 8 + file.readUInt32LE(at + 4)];
    if (type === RELOCATION_SECTION) return /\.rela?\.(l?text|literal)\0/.test(file.toString("latin1", at, end));
    at = 4 * Math.ceil(end / 4);
  }
  return false;
}

export async function compileAheadOfTime({ wamrc, wamrVersion, machine, module, output }) {
  // The file format changes even between 2.4.0 and 2.4.5.
  const version = /\d+\.\d+\.\d+/.exec(await run(wamrc, ["--version"]))?.[0];
  if (version !== wamrVersion) {
    throw new Error(`${wamrc} is version ${version}, and WAMR is ${wamrVersion}. Install wamrc ${wamrVersion}.`);
  }
  const common = ["--bounds-checks=1", "--disable-simd", "--disable-ref-types"];
  await run(wamrc, [...common, ...FLAGS[machine], "-o", output, module]);
  if (machine === "riscv32" && patchesCode(readFileSync(output))) {
    throw new Error(`${wamrc} wrote code that must be patched when it is loaded, so it cannot run from flash.`);
  }
}

if (isMain(import.meta)) {
  const [wamrc, wamrVersion, machine, module, output] = process.argv.slice(2);
  await runCommand(() => compileAheadOfTime({ wamrc, wamrVersion, machine, module, output }));
}
