import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";

const TYPES: Record<string, string | undefined> = {
  ".html": "text/html",
  ".css": "text/css",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
};

/** Every file that is served, by path. They are read once, so no request ever names a file. */
export function loadAssets(): Map<string, { type: string; body: Buffer }> {
  const client = fileURLToPath(new URL("client/", import.meta.url));
  const { resolve } = createRequire(import.meta.url);
  const files = [
    ...readdirSync(client).map((name) => [name === "index.html" ? "/" : `/${name}`, join(client, name)]),
    // Pages print numbers exactly as reports do.
    ["/pictures/numbers.js", resolve("../../pictures/numbers.js")],
    ["/pictures/phrases.js", resolve("../../pictures/phrases.js")],
    ["/uplot.js", resolve("uplot/dist/uPlot.esm.js")],
    ["/uplot.css", resolve("uplot/dist/uPlot.min.css")],
  ];
  return new Map(
    files.flatMap(([path, file]) => {
      const type = TYPES[extname(file)];
      return type ? [[path, { type, body: readFileSync(file) }]] : [];
    }),
  );
}
