// The manual is held to the product: its commands run and print what it shows, its links lead somewhere, and each command's help has an example.
import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, describe, expect, it } from "vitest";
import { DOUBT_CODES } from "../../host/common/types/doubts.js";
import { argumentsOf, blocksIn, isShownAs, transcriptsIn } from "./transcripts.mjs";

const COMMAND = resolve(JSON.parse(readFileSync("package.json", "utf8")).bin.formgauge);
const PAGES = [
  "README.md",
  "protocol/README.md",
  "hardware/README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

const folder = mkdtempSync(join(tmpdir(), "formgauge-manual-"));
cpSync("examples", join(folder, "examples"), { recursive: true });
afterAll(() => rmSync(folder, { recursive: true }));

const node = (args, env = {}) =>
  new Promise((done) =>
    execFile(
      process.execPath,
      args,
      { cwd: folder, env: { ...process.env, ...env }, maxBuffer: 1 << 28 },
      (error, stdout, stderr) => done({ status: error?.code ?? 0, stdout, stderr }),
    ),
  );

function commandsIn(page) {
  const lines = blocksIn(page, "sh").flatMap((block) => block.replaceAll("\\\n", " ").split("\n"));
  return lines.filter((line) => line.startsWith("npx formgauge ")).map(argumentsOf);
}

describe("the manual", () => {
  it.each(PAGES.filter((page) => commandsIn(page).length > 0))("shows commands that run, in %s", async (page) => {
    for (const args of commandsIn(page)) {
      const { status, stderr } = await node([COMMAND, ...args]);
      expect([0, 1], `${args.join(" ")}: ${stderr}`).toContain(status);
    }
  });

  it.each(PAGES.filter((page) => transcriptsIn(page).length > 0))(
    "shows what its commands print, in %s",
    async (page) => {
      for (const { line, args, shown } of transcriptsIn(page)) {
        const { stdout, stderr } = await node([COMMAND, ...args], { NO_COLOR: "1" });
        expect(isShownAs(stdout + stderr, shown), `${line} printed\n${stdout}${stderr}`).toBe(true);
      }
    },
  );

  it("is held to every digit, and shows no verdict where that is not checked", () => {
    expect(isShownAs("PASS  2.111 µm, limit 5", "PASS 2.111 µm, …")).toBe(true);
    expect(isShownAs("PASS  2.112 µm, limit 5", "PASS 2.111 µm, …")).toBe(false);
    expect(PAGES.filter((page) => blocksIn(page, "text").some((block) => /^ *(PASS|FAIL) /m.test(block)))).toEqual([]);
  });

  it("explains every doubt's code, and no other", () => {
    const codes = [...readFileSync("docs/differences.md", "utf8").matchAll(/^\| `([a-z-]+)` /gm)].map(
      ([, code]) => code,
    );
    expect(codes).toEqual(DOUBT_CODES);
  });

  it("shows programs that run", async () => {
    const programs = blocksIn("docs/library.md", "js");
    expect(programs.length).toBeGreaterThan(0);
    for (const program of programs) {
      const source = program.replace('"formgauge"', JSON.stringify(pathToFileURL(resolve("dist/host/index.js"))));
      expect(await node(["--input-type=module", "--eval", source])).toMatchObject({ status: 0, stderr: "" });
    }
  });

  it("links only to files that exist, and the README to every page", () => {
    const linksIn = (page) =>
      [...readFileSync(page, "utf8").matchAll(/\]\(([^)#:]+)(?:#[^)]*)?\)/g)].map(([, path]) =>
        join(dirname(page), path),
      );
    expect(PAGES.flatMap(linksIn).filter((path) => !existsSync(path))).toEqual([]);
    expect(PAGES.slice(1).filter((page) => !linksIn("README.md").includes(join(page)))).toEqual([]);
  });
});

describe("the command", () => {
  it("has an example in every command's help", async () => {
    const names = [
      ...(await node([COMMAND, "--help"])).stdout
        .split("Commands:")[1]
        .split("Example")[0]
        .matchAll(/^ {2}(\w+)/gm),
    ].map(([, name]) => name);
    expect(names).toEqual(
      expect.arrayContaining(["eval", "fit", "inspect", "parse", "controller", "station", "export"]),
    );
    for (const name of names.filter((name) => name !== "help")) {
      expect((await node([COMMAND, name, "--help"])).stdout).toMatch(new RegExp(`Examples?:\\s+formgauge ${name}`));
    }
  });

  it.each(["disc", "bore", "plate"])("writes a plan for a %s that runs at once, and over nothing", async (kind) => {
    expect((await node([COMMAND, "init", kind])).status).toBe(0);
    const simulate = ["--simulate", "10", "--db", `${kind}.db`, "--listen", "127.0.0.1:0"];
    const { stdout, stderr } = await node([COMMAND, "station", `${kind}.yaml`, ...simulate]);
    expect(stdout + stderr).toMatch(/after (9|10) pass, \d fail, 0 undecided, 0 no result/);
    expect(await node([COMMAND, "init", "shaft", `${kind}.yaml`])).toMatchObject({ status: 2, stdout: "" });
  });

  it("colours a terminal, unless NO_COLOR is set", async () => {
    const args = [
      "--import",
      "data:text/javascript,process.stdout.isTTY = true",
      COMMAND,
      "eval",
      "runout 0.05 | A",
      "examples/trace.csv",
    ];
    expect((await node(args, { NO_COLOR: "", TERM: "xterm" })).stdout).toContain("\x1b[32mPASS");
    expect((await node(args, { NO_COLOR: "1", TERM: "xterm" })).stdout).toMatch(/^PASS/);
  });

  it.each([
    [["eval", "roundness 0.001", "examples/trace.csv"], 1],
    [["eval", "roundness 0.1", "missing.csv"], 2],
    [["eval", "roundness 0.1", "examples/trace.csv", "--radious", "3"], 2],
    [["fit", "egg", "examples/trace.csv"], 2],
    [["inspect", "examples/shaft.yaml", "--data", "examples/block"], 2],
    [["evaluate"], 2],
  ])("ends %j with status %i, and prints a value only with a result", async (args, wanted) => {
    const { status, stdout, stderr } = await node([COMMAND, ...args]);
    expect({ status, hasValue: stdout !== "", hasCause: stderr !== "" }).toEqual({
      status: wanted,
      hasValue: wanted === 1,
      hasCause: wanted === 2,
    });
    expect(stderr).not.toMatch(/\n\s+at |internal error/);
  });
});
