// Builds what is stale: build/core.wasm, build/full.wasm and dist/.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, cpSync, existsSync, mkdirSync, readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const { resolve } = createRequire(import.meta.url);

/** A digest of the sources that is the same on every system. */
function digestOf(paths) {
  const files = paths.flatMap((path) =>
    statSync(path).isFile() ? [path] : readdirSync(path, { recursive: true }).map((name) => join(path, name)),
  );
  const hash = createHash("sha256");
  for (const file of files.map((name) => name.replaceAll("\\", "/")).sort()) {
    if (statSync(file).isFile() && !file.endsWith(".md")) hash.update(file).update(readFileSync(file));
  }
  return hash.digest("hex");
}

function runNode(script, ...args) {
  execFileSync(process.execPath, [script, ...args], { stdio: ["ignore", process.stderr, process.stderr] });
}

function buildIfStale(output, sources, build) {
  const stamp = join("build", `${output.replace(/\W/g, "-")}.stamp`);
  const digest = digestOf(sources);
  if (existsSync(output) && existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;
  console.error(`building ${output}`);
  build(digest);
  writeFileSync(stamp, digest);
}

function compileModule(target, digest) {
  const moduleId = parseInt(digest.slice(0, 7), 16);
  runNode(resolve("assemblyscript/bin/asc.js"), "--target", target, "--use", `MODULE_ID=${moduleId}`);
}

function compileHost() {
  const client = join("host", "dashboard", "client");
  // `npm run typecheck` checks the types; leaving that out here halves a first `npm start`.
  runNode(resolve("typescript/bin/tsc"), "--noCheck");
  if (existsSync(join(client, "tsconfig.json"))) {
    runNode(resolve("typescript/bin/tsc"), "--noCheck", "-p", client);
    cpSync(client, join("dist", client), { recursive: true, filter: (path) => !/\.(ts|json)$/.test(path) });
  }
  chmodSync(join("dist", "host", "cli", "main.js"), 0o755);
}

mkdirSync("build", { recursive: true });
try {
  for (const target of ["core", "full"]) {
    const sources = ["assembly", "protocol/board.ts", "protocol/operations.ts", "protocol/wire.ts", "asconfig.json"];
    buildIfStale(`build/${target}.wasm`, sources, (digest) => compileModule(target, digest));
  }
  buildIfStale("dist/host/cli/main.js", ["host", "protocol", "tsconfig.json"], compileHost);
} catch (error) {
  // A compiler has already said what is wrong.
  if (error.status === undefined) throw error;
  process.exit(1);
}
