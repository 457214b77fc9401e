import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { isInstalled, projectPath, run } from "../../hardware/tools.mjs";
import { ABANDON_MS, HEARTBEAT_MS, PAGE_BYTES, Pin, Runtime, StartCause } from "../../protocol/board.js";

const members = (prefix, enumeration) =>
  Object.entries(enumeration)
    .filter(([name, value]) => typeof value === "number" && name !== "Node")
    .map(([name, value]) => [prefix + name.replace(/[A-Z]/g, "_$&").toUpperCase(), value]);

test("the C constants are those of protocol/board.ts", () => {
  const header = readFileSync(projectPath("hardware/shell/constants.h"), "utf8");
  const inC = [...header.matchAll(/(\w+) = (\d+),/g)].map(([, name, value]) => [name, Number(value)]);
  expect(Object.fromEntries(inC)).toEqual({
    ...Object.fromEntries([
      ...members("RUNTIME", Runtime),
      ...members("START_CAUSE", StartCause),
      ...members("PIN", Pin),
    ]),
    PAGE_BYTES,
    HEARTBEAT_MS,
    ABANDON_MS,
  });
});

test.skipIf(!isInstalled("clang-format"))("the C is formatted (needs clang-format)", async () => {
  const files = ["hardware", "test/boards"].flatMap((directory) =>
    readdirSync(projectPath(directory), { recursive: true })
      .filter((path) => /\.[ch]$/.test(path) && !/^esp32.(build|managed_components)/.test(path))
      .map((path) => projectPath(`${directory}/${path}`)),
  );
  expect(files).not.toHaveLength(0);
  await expect(run("clang-format", ["--dry-run", "--Werror", ...files])).resolves.toBe("");
});
