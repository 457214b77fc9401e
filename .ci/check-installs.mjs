// Uses the package as a stranger would, with no compiler: the README's first command in a fresh clone, and installs into
// empty folders from `npm pack` and, with FORMGAUGE_LONG=1, from a git URL.
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { projectPath } from "../hardware/tools.mjs";
import { isShownAs, transcriptsIn } from "../test/manual/transcripts.mjs";
import { toolchains } from "./toolchains.mjs";

const USER_PROGRAM = `import { connect, type EvaluateResult } from "formgauge";
const gauge = await connect();
const result: EvaluateResult = await gauge.evaluate("flatness | 0.01", { x: [0, 9, 0, 9], y: [0, 0, 9, 9], z: [0.002, 0, 0, 0.002] });
// @ts-expect-error A value is a number.
const text: string = result.value;
console.log(text);
await gauge.close();
`;

const PATIENCE_MS = 600_000;

const scratch = mkdtempSync(join(tmpdir(), "formgauge-install-"));

/** Runs a command that serves the dashboard until a part has passed there. Returns what it printed. */
async function checkStation({ env }, cwd, command, ...args) {
  const station = spawn(command, args, { cwd, env, detached: true, stdio: ["ignore", "pipe", "pipe"] });
  const ended = once(station, "close");
  let output = "";
  for (const stream of [station.stdout, station.stderr]) stream.on("data", (chunk) => (output += chunk));
  const deadlineMs = Date.now() + PATIENCE_MS;
  const until = async (find) => {
    for (let found; ; await pause(200)) {
      if ((found = await find())) return found;
      assert.ok(station.exitCode === null && Date.now() < deadlineMs, `The station judged no part:\n${output}`);
    }
  };
  try {
    const address = await until(() => /Dashboard: (http:\S+)\s/.exec(output)?.[1]);
    await until(async () => (await (await fetch(new URL("api/parts?verdict=pass", address))).json()).parts.length > 0);
    const page = await (await fetch(address)).text();
    const assets = [...page.matchAll(/(?:src|href)="(\/?[\w./-]+\.(?:js|css))"/g)].map(([, path]) => path);
    assert.ok(assets.length > 0, "The dashboard names no script.");
    for (const path of [...assets, "/uplot.js"]) assert.equal((await fetch(new URL(path, address))).status, 200, path);
    return output;
  } finally {
    // npm leaves its script running when only npm is signalled.
    if (station.exitCode === null) process.kill(-station.pid);
    await ended;
  }
}

async function checkFirstCommand(toolchain) {
  const folder = mkdtempSync(join(scratch, "clone-"));
  toolchain.run(folder, "git", "clone", "--quiet", projectPath("."), ".");
  assert.match(await checkStation(toolchain, folder, "npm", "start"), /PASS .* roundness \| 0\.005 G50-/);
  console.log(`npm start works in a fresh clone, on ${toolchain.name}`);
}

async function checkInstall(toolchain, what, ...installArguments) {
  const { run } = toolchain;
  const folder = mkdtempSync(join(scratch, "user-"));
  const examples = "node_modules/formgauge/examples";
  writeFileSync(join(folder, "package.json"), '{ "type": "module", "private": true }');
  run(folder, "npm", "install", "--no-audit", "--no-fund", "--loglevel=error", ...installArguments);
  for (const { line, args, shown } of transcriptsIn(join(folder, "node_modules/formgauge/docs/tutorial.md"))) {
    const options = { cwd: folder, env: { ...toolchain.env, NO_COLOR: "1" }, encoding: "utf8" };
    const { stdout, stderr } = spawnSync("npx", ["--no", "formgauge", ...args], options);
    assert.ok(isShownAs(stdout, shown), `The tutorial's ${line} printed\n${stdout}${stderr}`);
  }
  assert.doesNotThrow(() => run(folder, "node", "-e", 'require("serialport")'), "The serial binding does not load.");
  writeFileSync(join(folder, "use.ts"), USER_PROGRAM);
  const compiler = projectPath("node_modules/typescript/bin/tsc");
  run(folder, "node", compiler, "--strict", "--module", "nodenext", "--target", "es2022", "use.ts");
  assert.ok(Math.abs(Number(run(folder, "node", "use.js")) - 0.002) < 2e-6, "The library's flatness is wrong.");
  const station = ["station", `${examples}/shaft.yaml`, "--simulate", "--listen", "127.0.0.1:0"];
  await checkStation(toolchain, folder, join(folder, "node_modules/.bin/formgauge"), ...station);
  console.log(`installed from ${what} on ${toolchain.name}: the tutorial, the library, its types and the station work`);
}

try {
  const { installed, newest } = toolchains(scratch);
  const packed = installed.run(projectPath("."), "npm", "pack", "--silent", "--pack-destination", scratch);
  const tarball = join(scratch, packed.trim().split("\n").at(-1));
  await checkFirstCommand(newest);
  for (const toolchain of [installed, newest])
    await checkInstall(toolchain, "a tarball with scripts off", "--ignore-scripts", tarball);
  // Each of these builds everything again, which takes minutes.
  if (process.env.FORMGAUGE_LONG) {
    await checkFirstCommand(installed);
    await checkInstall(newest, "git", "--allow-git=root", `git+${pathToFileURL(projectPath("."))}`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
