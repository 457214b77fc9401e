// Turns a module into C for engine.c: wasm2c, then its memory accesses and double arithmetic are redirected to
// linear_memory.h and float64.h. wasm2c writes one operation per line, which is what makes a rewrite by patterns sound.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isMain, projectPath, run, runCommand } from "../../tools.mjs";

/** Later versions name things differently and expect another runtime. */
const WASM2C_VERSION = "1.0.32";
export const NPM_WASM2C = projectPath("node_modules/wabt/bin/wasm2c");
/** Debian 12's writes the same C many times faster than npm's. */
const SYSTEM_WASM2C = "/usr/bin/wasm2c";

const ACCESS = String.raw`\b([if])(32|64)_(?:load|store)(\d*)(_s|_u)?\(&instance->\w+, \(u64\)\((\w+)\)(?: \+ (\d+)u?)?`;
const DOUBLE = String.raw`(w2c_d\d+(?:_\d+)?)`;
const ARITHMETIC = { "+": "f64_add", "-": "f64_subtract", "*": "f64_multiply", "/": "f64_divide" };
const COMPARISONS = {
  "<": (a, b) => `f64_less(${a}, ${b})`,
  ">": (a, b) => `f64_less(${b}, ${a})`,
  "<=": (a, b) => `f64_less_or_equal(${a}, ${b})`,
  ">=": (a, b) => `f64_less_or_equal(${b}, ${a})`,
  "==": (a, b) => `f64_equal(${a}, ${b})`,
  "!=": (a, b) => `!f64_equal(${a}, ${b})`,
};

/** A signed narrow type sign-extends when C assigns it to the wider unsigned variable, as the `_s` loads must. */
function access(kind, bits, narrowBits, sign, address, offset = "0") {
  const type = (kind === "f" ? "f" : sign === "_s" ? "s" : "u") + (narrowBits || bits);
  return `ACCESS(${type}, ${address}, ${offset}u)`;
}

const REWRITES = [
  [String.raw`${ACCESS}\)`, (...groups) => access(...groups.slice(0, 6))],
  [String.raw`${ACCESS}, (\w+)\)`, (...groups) => `${access(...groups.slice(0, 6))} = ${groups[6]}`],
  [`${DOUBLE} ([-+*/])= ${DOUBLE};`, (a, operator, b) => `${a} = ${ARITHMETIC[operator]}(${a}, ${b});`],
  [`= ${DOUBLE} ([<>]=?|[=!]=) ${DOUBLE};`, (a, operator, b) => `= ${COMPARISONS[operator](a, b)};`],
  [String.raw`= wasm_sqrt\(`, () => "= f64_sqrt("],
  [String.raw`= wasm_fabs\(`, () => "= f64_abs("],
  [String.raw`= FMIN\((?=w2c_d)`, () => "= f64_min("],
  [String.raw`= FMAX\((?=w2c_d)`, () => "= f64_max("],
  [String.raw`= I(32|64)_TRUNC_SAT_S_F64\(`, (bits) => `= f64_to_int${bits}(`],
  [String.raw`= \(f64\)\(s32\)\(`, () => "= f64_from_int32("],
  [String.raw`= \(u64\)\(s64\)\(s32\)(?:\(u32\))?\(`, () => "= widen_signed("],
  // There is one instance, so its globals can have fixed addresses.
  [String.raw`\binstance->`, () => "the_instance."],
];

function rewrite(source) {
  return REWRITES.reduce(
    (text, [pattern, replace]) => text.replace(new RegExp(pattern, "g"), (_, ...groups) => replace(...groups)),
    source,
  );
}

async function findWasm2c() {
  const version = await run(SYSTEM_WASM2C, ["--version"]).catch(() => "");
  if (version.trim() === WASM2C_VERSION) return [SYSTEM_WASM2C];
  if (existsSync(NPM_WASM2C)) return [process.execPath, NPM_WASM2C];
  throw new Error("wasm2c is missing. Run `npm install` in formgauge's root.");
}

/** Writes module.h and module.inc into `directory`. `wasm2c` is a program and its first arguments. */
export async function translate(modulePath, directory, wasm2c = undefined) {
  const [program, ...first] = wasm2c ?? (await findWasm2c());
  mkdirSync(directory, { recursive: true });
  const [plain, header] = [join(directory, "module.c"), join(directory, "module.h")];
  await run(program, [...first, modulePath, "--module-name", "gauge", "--output", plain]);
  const source = readFileSync(plain, "utf8");
  writeFileSync(join(directory, "module.inc"), rewrite(source));

  const count = (pattern) => Math.max(1, Number(pattern.exec(source)?.[1] ?? 0));
  const sizes = [
    `#define FUNCTION_TYPE_COUNT ${count(/ func_types\[(\d+)\];/)}`,
    `#define TABLE_ENTRY_COUNT ${count(/wasm_rt_allocate_funcref_table\([^,]+, (\d+)/)}`,
  ];
  writeFileSync(header, `${readFileSync(header, "utf8")}\n${sizes.join("\n")}\n`);
}

if (isMain(import.meta)) await runCommand(() => translate(process.argv[2], process.argv[3]));
