import { readFileSync, readdirSync } from "node:fs";
import { posix } from "node:path";
import ts from "typescript";
import { expect, it } from "vitest";

/** Each source file with the files that it imports, types and lazy imports included. */
function importsUnder(folder) {
  const files = readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name.replaceAll("\\", "/")}`);
  return files
    .filter((file) => file.endsWith(".ts"))
    .map((file) => {
      const paths = ts.preProcessFile(readFileSync(file, "utf8")).importedFiles.map(({ fileName }) => fileName);
      const own = paths.filter((path) => path.startsWith("."));
      return [
        file.replace(".d.ts", ".ts"),
        own.map((path) => posix.join(posix.dirname(file), path).replace(/(\.js)?$/, ".ts")),
      ];
    });
}

const imports = new Map(["host", "protocol", "assembly"].flatMap(importsUnder));
const page = readFileSync("docs/architecture.md", "utf8").split("## The host")[1].split("\n## ")[0];
const namesIn = (cell) => [...cell.matchAll(/`([\w/]+)`/g)].map(([, name]) => name);
const wings = new Map(
  [...page.matchAll(/^\| `(\w+)\/` +\|([^|]+)\|([^|]+)\|/gm)].map(([, wing, holds, uses]) => [
    wing,
    { folders: namesIn(holds), uses: namesIn(uses) },
  ]),
);
const foldersIn = (path) =>
  readdirSync(path, { withFileTypes: true }).flatMap((entry) => (entry.isDirectory() ? entry.name : []));

it("the host's folders are those of docs/architecture.md", () => {
  expect(foldersIn("host").sort()).toEqual([...wings.keys()].sort());
  for (const [wing, { folders }] of wings) expect(foldersIn(`host/${wing}`).sort()).toEqual(folders.toSorted());
});

it("a wing imports only the wings beside its name, and a folder only those named before it", () => {
  const strays = [...imports].flatMap(([file, targets]) => {
    const [root, wing, folder] = file.split("/");
    if (root !== "host" || file === "host/index.ts") return [];
    const { folders, uses } = wings.get(wing);
    const isAllowed = (target) =>
      target.startsWith(`host/${wing}/`)
        ? !folders.includes(folder) || folders.indexOf(target.split("/")[2]) <= folders.indexOf(folder)
        : target.startsWith("protocol/") || uses.some((use) => target.startsWith(`host/${use}/`));
    return targets.filter((target) => !isAllowed(target)).map((target) => `${file} imports ${target}`);
  });
  expect(strays).toEqual([]);
});

it("no file imports itself, however far round", () => {
  const cycles = [];
  const finished = new Set();
  const visit = (file, way) => {
    if (way.includes(file)) return cycles.push([...way.slice(way.indexOf(file)), file].join(" > "));
    if (finished.has(file)) return;
    expect(imports.has(file), `${way.at(-1)} imports ${file}`).toBe(true);
    for (const target of imports.get(file)) visit(target, [...way, file]);
    finished.add(file);
  };
  for (const file of imports.keys()) visit(file, []);
  expect(cycles).toEqual([]);
});
