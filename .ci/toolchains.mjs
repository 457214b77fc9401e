// This machine's Node and npm, and the newest of both, each as a PATH that holds no compiler.
import { execFileSync } from "node:child_process";
import { mkdirSync, realpathSync, symlinkSync } from "node:fs";
import { join } from "node:path";

const find = (program) =>
  realpathSync(execFileSync("sh", ["-c", `command -v ${program}`], { encoding: "utf8" }).trim());

function toolchain(folder, node, npmFolder) {
  mkdirSync(folder);
  const programs = { node, npm: join(npmFolder, "npm-cli.js"), npx: join(npmFolder, "npx-cli.js") };
  // Git runs the last three while npm clones with it.
  for (const name of ["sh", "git", "basename", "sed", "uname"]) programs[name] = find(name);
  for (const [name, path] of Object.entries(programs)) symlinkSync(path, join(folder, name));
  const env = { ...process.env, PATH: folder };
  const run = (cwd, command, ...args) =>
    execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
  const [nodeVersion, npmVersion] = ["node", "npm"].map((program) => run(folder, program, "--version").trim());
  return { env, run, name: `Node ${nodeVersion} and npm ${npmVersion}` };
}

export function toolchains(scratch) {
  const nodePackage = `node-linux-${process.arch}`;
  const flags = [
    "--prefix",
    join(scratch, "packages"),
    "--ignore-scripts",
    "--no-audit",
    "--no-fund",
    "--loglevel=error",
  ];
  execFileSync("npm", ["install", ...flags, `${nodePackage}@latest`, "npm@latest"], {
    stdio: ["ignore", "ignore", "inherit"],
  });
  const packages = join(scratch, "packages", "node_modules");
  return {
    installed: toolchain(join(scratch, "installed"), process.execPath, join(find("npm"), "..")),
    newest: toolchain(join(scratch, "newest"), join(packages, nodePackage, "bin/node"), join(packages, "npm/bin")),
  };
}
