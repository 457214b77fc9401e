import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { afterAll, expect, test, vi } from "vitest";
import { addParseCommand } from "../../../host/apps/cli/commands/parse.js";
import { parseSpecification } from "../../../host/reading/language/parse.js";

const folder = mkdtempSync(join(tmpdir(), "formgauge-parse-"));
afterAll(() => rmSync(folder, { recursive: true }));

async function parse(...args) {
  const log = vi.spyOn(console, "log").mockImplementation(() => undefined);
  const program = new Command();
  addParseCommand(program);
  try {
    await program.parseAsync(["parse", ...args], { from: "user" });
    return log.mock.calls.join("\n");
  } finally {
    log.mockRestore();
  }
}

test("parse prints the canonical form, then the meaning", async () => {
  expect(await parse("○ 0,02 G50-N")).toMatch(/^roundness \| 0\.02 G50- N\n.*concentric.*50 UPR.*circumscribed/s);
});

test("--json prints one object, and --svg writes the frame", async () => {
  const output = JSON.parse(await parse("// 0.1 | A", "--json", "--svg", join(folder, "frame.svg")));
  expect(output).toMatchObject({ canonical: "parallelism | 0.1 | A", explanation: { datums: "Primary: A." } });
  expect(readFileSync(join(folder, "frame.svg"), "utf8")).toMatch(/^<svg .*>0\.1</);
  await expect(parse("// 0.1 | A", "--svg", join(folder, "absent", "frame.svg"))).rejects.toThrow(/Cannot write/);
});

test("every indicator in docs/indicators.md parses", () => {
  const spans = readFileSync("docs/indicators.md", "utf8")
    .replace(/```.*?```/gs, "")
    .match(/`[^`]*`/g);
  const indicators = spans
    .map((span) => span.slice(1, -1).replaceAll("\\|", "|"))
    .filter((span) => span.includes(" | "));
  expect(indicators.length).toBeGreaterThan(25);
  for (const text of indicators) expect(() => parseSpecification(text)).not.toThrow();
});
