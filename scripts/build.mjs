// Builds what is stale: build/core.wasm, build/full.wasm and dist/.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, cpSync, existsSync, mkdirSync, readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const COMMAND = "dist/formgauge.cjs";
const TRANSFORMS = ["scripts/inline-transform.mjs", "scripts/singleton-transform.mjs"];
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

async function buildIfStale(output, sources, build) {
  const stamp = join("build", `${output.replace(/\W/g, "-")}.stamp`);
  const digest = digestOf(sources);
  if (existsSync(output) && existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;
  console.error(`building ${output}`);
  await build(digest);
  writeFileSync(stamp, digest);
}

async function compileModule(target, digest) {
  const moduleId = parseInt(digest.slice(0, 7), 16);
  runNode(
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
 * The command as one file, which starts in half the time of its hundred modules. In CommonJS each module and package
 * still loads only when first used. A module that finds files beside itself is told where tsc has put it.
 */
async function bundleCommand() {
  const { build } = await import("esbuild");
  const locate = (path) => JSON.stringify(relative(".", path).replace(/\.ts$/, ".js"));
  const load = ({ path }) => ({
    loader: "ts",
    contents: readFileSync(path, "utf8").replaceAll("import.meta.url", `urlInDist(${locate(path)})`),
  });
  await build({
    ...{ entryPoints: ["host/apps/cli/main.ts"], outfile: COMMAND, bundle: true, packages: "external" },
    ...{ platform: "node", target: "node20", format: "cjs", minifyWhitespace: true, lineLimit: 200 },
    banner: {
      js: 'const urlInDist = (path) => require("node:url").pathToFileURL(require("node:path").join(__dirname, path)).href;',
    },
    plugins: [{ name: "module-urls", setup: (bundler) => bundler.onLoad({ filter: /\.ts$/ }, load) }],
  });
  chmodSync(COMMAND, 0o755);
}

async function compileHost() {
  const client = join("host", "apps", "dashboard", "client");
  // `npm run typecheck` checks the types; leaving that out here halves a first `npm start`.
  runNode(resolve("typescript/bin/tsc"), "--noCheck");
  runNode(resolve("typescript/bin/tsc"), "--noCheck", "-p", client);
  cpSync(client, join("dist", client), { recursive: true, filter: (path) => !/\.(ts|json)$/.test(path) });
  await bundleCommand();
}

mkdirSync("build", { recursive: true });
try {
  for (const target of ["core", "full"]) {
    const sources = [
      "assembly",
      "protocol/board.ts",
      "protocol/operations.ts",
      "protocol/wire.ts",
      "asconfig.json",
      "scripts/merge-functions.mjs",
      ...TRANSFORMS,
    ];
    await buildIfStale(`build/${target}.wasm`, sources, (digest) => compileModule(target, digest));
  }
  await buildIfStale(COMMAND, ["host", "protocol", "tsconfig.json", "scripts/build.mjs"], compileHost);
} catch (error) {
  // A compiler has already said what is wrong.
  if (error.status === undefined) throw error;
  process.exit(1);
}
