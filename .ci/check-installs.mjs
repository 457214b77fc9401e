// Installs the package into empty folders, from `npm pack` and from a git URL, and uses it there as a stranger would.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { projectPath } from "../hardware/tools.mjs";

const USER_PROGRAM = `import { connect, type EvaluateResult } from "formgauge";
const gauge = await connect();
const result: EvaluateResult = await gauge.evaluate("flatness | 0.01", { x: [0, 9, 0, 9], y: [0, 0, 9, 9], z: [0.002, 0, 0, 0.002] });
// @ts-expect-error A value is a number.
const text: string = result.value;
console.log(text);
await gauge.close();
`;

const scratch = mkdtempSync(join(tmpdir(), "formgauge-install-"));
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });

async function checkStation(cwd) {
  const args = [
    "station",
    "node_modules/formgauge/examples/shaft.yaml",
    "--simulate",
    "--json",
    "--db",
    "parts.db",
    "--listen",
    "127.0.0.1:0",
  ];
  const station = spawn(join(cwd, "node_modules/.bin/formgauge"), args, { cwd });
  const ended = once(station, "exit");
  try {
    const address = await new Promise((resolve, reject) => {
      let output = "";
      for (const stream of [station.stdout, station.stderr]) {
        stream.on("data", (chunk) => {
          const found = /http:\/\/127\.0\.0\.1:\d+/.exec((output += chunk));
          if (found && output.includes('"verdict":"pass"')) resolve(found[0]);
        });
      }
      ended.then(() => reject(new Error(`The station ended:\n${output}`)));
      setTimeout(() => reject(new Error(`The station judged no part:\n${output}`)), 60_000).unref();
    });
    const page = await (await fetch(address)).text();
    const assets = [...page.matchAll(/(?:src|href)="(\/?[\w./-]+\.(?:js|css))"/g)].map(([, path]) => path);
    assert.ok(assets.length > 0, "The dashboard names no script.");
    for (const path of [...assets, "/uplot.js"]) assert.equal((await fetch(new URL(path, address))).status, 200, path);
  } finally {
    station.kill();
    await ended;
  }
}

async function checkInstall(name, source) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "type": "module", "private": true }');
  run(folder, "npm", "install", "--no-audit", "--no-fund", source);
  const spec = "runout | 0.05 | A";
  const { verdict } = JSON.parse(
    run(folder, "npx", "--no", "formgauge", "eval", spec, "node_modules/formgauge/examples/trace.csv", "--json"),
  );
  assert.equal(verdict, "pass");
  writeFileSync(join(folder, "use.ts"), USER_PROGRAM);
  run(
    folder,
    process.execPath,
    projectPath("node_modules/typescript/bin/tsc"),
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "use.ts",
  );
  assert.ok(
    Math.abs(Number(run(folder, process.execPath, "use.js")) - 0.002) < 2e-6,
    "The library's flatness is wrong.",
  );
  await checkStation(folder);
  console.log(`installed from ${name}: the command, the library, its types and the station work`);
}

try {
  const tarball = run(projectPath("."), "npm", "pack", "--silent", "--pack-destination", scratch)
    .trim()
    .split("\n")
    .at(-1);
  await checkInstall("tarball", join(scratch, tarball));
  await checkInstall("git", `git+${pathToFileURL(projectPath("."))}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
