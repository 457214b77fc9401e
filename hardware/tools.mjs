// What the boards' build and start scripts share.
import { execFile, spawn, spawnSync } from "node:child_process";
import { realpathSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const DEBIAN_PACKAGES = {
  "riscv64-unknown-elf-gcc": "gcc-riscv64-unknown-elf and picolibc-riscv64-unknown-elf",
  "qemu-system-riscv32": "qemu-system-misc",
  cmake: "cmake",
};

/** A path given from the project's root. */
export const projectPath = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

export const isMain = (meta) => Boolean(process.argv[1]) && realpathSync(process.argv[1]) === fileURLToPath(meta.url);

export const isInstalled = (tool) => !spawnSync(tool, ["--version"]).error;

function failure(tool, error) {
  if (error.code !== "ENOENT") return new Error(`${tool} failed:\n${error.stderr || error.message}`);
  return new Error(`${tool} is not installed. On Debian, install ${DEBIAN_PACKAGES[tool] ?? "it"}.`);
}

/** Runs a tool to its end and resolves to what it printed. */
export async function run(tool, args) {
  try {
    return (await promisify(execFile)(tool, args, { maxBuffer: 1 << 26 })).stdout;
  } catch (error) {
    throw failure(tool, error);
  }
}

/** Runs a script's main function; a failure becomes one message and exit status 2. */
export async function runCommand(main) {
  try {
    await main();
  } catch (error) {
    console.error(error.message);
    process.exitCode = 2;
  }
}

/**
 * Starts a program that lives until it is stopped, or until this process ends.
 * `expect(pattern)` resolves to the next match in its output, and `ended` to its exit status.
 */
export function startProgram(tool, args) {
  const child = spawn(tool, args);
  const kill = () => child.kill();
  process.once("exit", kill);
  let unread = "";
  let problem;
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (unread += text));
  child.on("error", (error) => (problem = failure(tool, error)));
  child.stdin.on("error", () => {}); // A write after the end is reported by the `expect` that follows it.
  const ended = new Promise((resolve) => child.on("close", resolve)).then((status) => {
    process.off("exit", kill);
    problem ??= new Error(`${tool} ended (status ${status}):\n${unread}`);
    return status;
  });
  const outputWaiters = new Set();
  const wake = () => outputWaiters.forEach((resolve) => resolve());
  child.stdout.on("data", wake);
  void ended.then(wake);

  async function expect(pattern) {
    for (;;) {
      const match = pattern.exec(unread);
      if (match) {
        unread = unread.slice(match.index + match[0].length);
        return match;
      }
      if (problem) throw problem;
      await new Promise((resolve) => outputWaiters.add(resolve));
      outputWaiters.clear();
    }
  }

  return { child, expect, ended, stop: async () => void (kill(), await ended) };
}
