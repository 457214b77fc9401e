import { readFileSync, readdirSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, it } from "vitest";

it("the host's imports point down the table of docs/architecture.md", () => {
  const table = readFileSync("docs/architecture.md", "utf8").split("## The host")[1].split("## ")[0];
  const rows = [...table.matchAll(/^\| (`[^|]+)\|/gm)].map(([, names]) => names.match(/\w+/g));
  const rowOf = (folder) => rows.findIndex((names) => names.includes(folder));
  const files = readdirSync("host", { recursive: true }).filter((file) => file.endsWith(".ts") && file.includes(sep));
  const upwards = files.flatMap((file) => {
    const [folder] = file.split(sep);
    expect(rowOf(folder), `${folder} is in the table`).toBeGreaterThanOrEqual(0);
    return [...readFileSync(join("host", file), "utf8").matchAll(/(?:from |import\()"(\.[^"]+)"/g)]
      .map(([, path]) => join(dirname(file), path).split(sep)[0])
      .filter((target) => target !== folder && target !== ".." && rowOf(target) <= rowOf(folder))
      .map((target) => `${file} imports ${target}`);
  });
  expect(upwards).toEqual([]);
});
