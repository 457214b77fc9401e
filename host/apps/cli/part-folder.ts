// One part's probe data from a folder with a file for each feature, in place of the plan's own files or live sources.
import { readdir } from "node:fs/promises";
import { join, parse } from "node:path";
import { GaugeError } from "../../common/errors.js";
import { type ProbeFile, readProbeFile } from "../../reading/input/probe-file.js";
import { readOptionsOf } from "../../reading/plan/features.js";
import type { PlanDocument } from "../../reading/plan/load.js";

/** Every probed feature needs its file there, or another part's data would stand in for it. */
export async function readPartFolder(folder: string, { features }: PlanDocument): Promise<Map<string, ProbeFile>> {
  const names = await readdir(folder).catch(({ code }: NodeJS.ErrnoException) => {
    throw new GaugeError("input", `Cannot list ${folder} (${code}).`, "Give --data a folder.");
  });
  const files = new Map<string, ProbeFile>();
  for (const [name, entry] of Object.entries(features)) {
    if (entry.type === "spindle") continue;
    if (entry.probes)
      throw new GaugeError(
        "usage",
        `"${name}" has three probes, which --data cannot give.`,
        "Name their files in the plan.",
      );
    const own = names.filter((file) => parse(file).name.normalize("NFC") === name);
    if (own.length !== 1) {
      const found = own.length === 0 ? "no file" : `several files (${own.join(", ")})`;
      throw new GaugeError(
        "input",
        `${folder} has ${found} for the feature "${name}".`,
        `Give it one, such as ${name}.csv.`,
      );
    }
    files.set(name, await readProbeFile(join(folder, own[0]), readOptionsOf(entry)));
  }
  return files;
}
