// Builds what is stale: build/core.wasm, build/full.wasm and dist/. With --types, also the package's declarations,
// which are slow to make and which `npm start` and `npm test` do not need.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const COMMAND = "dist/formgauge.cjs";
const TRANSFORMS = ["scripts/inline-transform.mjs", "scripts/singleton-transform.mjs"];
const { resolve } = createRequire(import.meta.url);

const filesUnder = (path) =>
  statSync(path).isFile() ? [path] : readdirSync(path, { recursive: true }).map((name) => join(path, name));

/** A digest of the sources that is the same on every system. */
function digestOf(paths) {
  const files = paths.flatMap(filesUnder);
  const hash = createHash("sha256");
  for (const file of files.map((name) => name.replaceAll("\\", "/")).sort()) {
    if (statSync(file).isFile() && !file.endsWith(".md")) hash.update(file).update(readFileSync(file));
  }
  return hash.digest("hex");
}

async function runNode(...args) {
  const child = spawn(process.execPath, args, { stdio: ["ignore", process.stderr, process.stderr] });
  const [status] = await once(child, "exit");
  if (status !== 0) throw Object.assign(new Error(`${args[0]} failed.`), { status });
}

async function buildIfStale(output, sources, build) {
  const stamp = join("build", `${output.replace(/\W/g, "-")}.stamp`);
  const digest = digestOf(sources);
  if (existsSync(output) && existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;
  console.error(`building ${output}`);
  // A build that fails half-way leaves files that belong to neither the old sources nor the new.
  rmSync(stamp, { force: true });
  await build(digest);
  writeFileSync(stamp, digest);
}

async function compileModule(target, digest) {
  const moduleId = parseInt(digest.slice(0, 7), 16);
  await runNode(
    resolve("assemblyscript/bin/asc.js"),
    "--target",
    target,
    ...TRANSFORMS.flatMap((path) => ["--transform", `./${path}`]),
    "--use",
    `MODULE_ID=${moduleId}`,
  );
  const { mergeFunctions } = await import("./merge-functions.mjs");
  mergeFunctions(`build/${target}.wasm`);
}

/**
 * On Node 20, an object that starts with a spread and has more after it gets a new hidden class each time, which slows all
 * that reads it. Spreading nothing first avoids that, and saves a fifth of a small job.
 */
const sourceOf = (path) => readFileSync(path, "utf8").replace(/\{(?=\s*\.\.\.(?!\w+\s*\}))/g, "{ ...null,");

const loading = (contentsOf) => ({
  name: "sources",
  setup: (bundler) => bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => ({ loader: "ts", contents: contentsOf(path) })),
});

/**
 * The command as one file, which starts in half the time of its hundred modules. In CommonJS each module and package
 * still loads only when first used. A module that finds files beside itself is told where its own file lies in dist/.
 */
async function bundleCommand() {
  const { build } = await import("esbuild");
  const locate = (path) => JSON.stringify(relative(".", path).replace(/\.ts$/, ".js"));
  await build({
    ...{ entryPoints: ["host/apps/cli/main.ts"], outfile: COMMAND, bundle: true, packages: "external" },
    ...{ platform: "node", target: "node20", format: "cjs", minifyWhitespace: true, lineLimit: 200 },
    // A lazy import becomes a `require`, which spares starting Node's other loader.
    supported: { "dynamic-import": false },
    banner: {
      js: 'const urlInDist = (path) => require("node:url").pathToFileURL(require("node:path").join(__dirname, path)).href;',
    },
    plugins: [loading((path) => sourceOf(path).replaceAll("import.meta.url", `urlInDist(${locate(path)})`))],
  });
  chmodSync(COMMAND, 0o755);
}

/** Strips the types, file by file. `npm run typecheck` checks them. */
async function compileHost() {
  const { build } = await import("esbuild");
  const entryPoints = ["host", "protocol"].flatMap(filesUnder).filter((file) => /(?<!\.d)\.ts$/.test(file));
  await build({ entryPoints, outbase: ".", outdir: "dist", target: "es2023", plugins: [loading(sourceOf)] });
  // Or a test could still import a module that has moved.
  for (const file of filesUnder("dist").filter((file) => file.endsWith(".js"))) {
    if (!existsSync(relative("dist", file).replace(/js$/, "ts"))) rmSync(file);
  }
  const client = join("host", "apps", "dashboard", "client");
  cpSync(client, join("dist", client), { recursive: true, filter: (path) => !/\.(ts|json)$/.test(path) });
  await bundleCommand();
}

const declareTypes = () => runNode(resolve("typescript/bin/tsc"), "--noCheck", "--emitDeclarationOnly");

const HOST_SOURCES = ["host", "protocol", "tsconfig.json", "scripts/build.mjs"];
const MODULE_SOURCES = [
  "assembly",
  "protocol/board.ts",
  "protocol/gauging.ts",
  "protocol/operations.ts",
  "protocol/wire.ts",
  "asconfig.json",
  "scripts/merge-functions.mjs",
  ...TRANSFORMS,
];

mkdirSync("build", { recursive: true });
const outcomes = await Promise.allSettled([
  ...["core", "full"].map((target) =>
    buildIfStale(`build/${target}.wasm`, MODULE_SOURCES, (digest) => compileModule(target, digest)),
  ),
  buildIfStale(COMMAND, HOST_SOURCES, compileHost),
  process.argv.includes("--types") && buildIfStale("dist/host/index.d.ts", HOST_SOURCES, declareTypes),
]);
const failures = outcomes.filter(({ status }) => status === "rejected").map(({ reason }) => reason);
// A compiler has already said what is wrong: asc and tsc end with a status, and esbuild lists its errors.
for (const error of failures) if (error.status === undefined && !error.errors) throw error;
if (failures.length > 0) process.exit(1);
