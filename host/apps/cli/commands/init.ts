import { cp, readFile, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { Argument, type Command } from "commander";
import { GaugeError } from "../../../common/errors.js";
import { packageFile } from "../../../common/package-files.js";
import { plain } from "../style.js";

const TEMPLATES = { shaft: "shaft", disc: "brake-disc", bore: "bore-gauge", plate: "plate" };
const SAMPLE_FOLDERS = ["good-shaft", "bad-shaft"];

const EXAMPLES = `
Examples:
  formgauge init disc
  formgauge init shaft pin.yaml --samples`;

/** For a command line that is meant to be copied. */
const quoted = (path: string): string => (/^[\w./-]+$/.test(path) ? path : JSON.stringify(path));

function cannotWrite(path: string, { code }: NodeJS.ErrnoException): never {
  if (code?.endsWith("EEXIST"))
    throw new GaugeError("usage", `${path} is there already.`, "Move it, or write elsewhere.");
  throw new GaugeError("usage", `Cannot write ${path} (${code}).`, "Name a file in a folder that can be written to.");
}

async function init(kind: keyof typeof TEMPLATES, path = `${kind}.yaml`, { samples = false }): Promise<void> {
  if (samples && kind !== "shaft") throw new GaugeError("usage", "Only the shaft has samples.", "Remove --samples.");
  const example = `examples/${TEMPLATES[kind]}.yaml`;
  const text = (await readFile(packageFile(example), "utf8")).replace(example, () => quoted(path));
  await writeFile(path, text, { flag: "wx" }).catch((error: NodeJS.ErrnoException) => cannotWrite(path, error));
  const folders = samples ? SAMPLE_FOLDERS : [];
  for (const folder of folders) {
    const [from, to] = [packageFile(`examples/${folder}`), join(dirname(path), folder)];
    const options = { recursive: true, force: false, errorOnExist: true };
    await cp(from, to, options).catch((error: NodeJS.ErrnoException) => cannotWrite(to, error));
  }
  console.log(plain(`Wrote ${[path, ...folders.map((folder) => `${folder}/`)].join(", ")}`));
  console.log(plain(`Try it without hardware: npx formgauge station ${quoted(path)} --simulate`));
}

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("write a commented plan to start from")
    .addArgument(new Argument("<kind>", "the kind of part").choices(Object.keys(TEMPLATES)))
    .argument("[file]", "where to write it (default: <kind>.yaml)")
    .option("--samples", "also write the probe data of a good and a bad shaft")
    .addHelpText("after", EXAMPLES)
    .action(init);
}
