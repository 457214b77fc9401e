import { type Command, Option, type OptionValues } from "commander";
import type { FeatureType } from "../../../common/types/plan.js";
import { addInputOptions, readOptions } from "../input-options.js";
import { addControllerOptions, addFeatureOptions, featureOptions } from "../options.js";

const EXAMPLES = `
Examples:
  formgauge fit circle trace.csv
  formgauge fit cylinder bore.csv --method X --json`;

async function fit(type: string, path: string, parsed: OptionValues): Promise<void> {
  const { readProbeFile, describeInput } = await import("../../../reading/input/probe-file.js");
  const { withGauge } = await import("../run.js");
  const { data, summary } = await readProbeFile(path, readOptions(parsed));
  const options = { ...(await featureOptions(parsed)), method: parsed.method };
  const result = await withGauge(parsed, (gauge) => gauge.fit(type.toLowerCase() as FeatureType, data, options));
  if (parsed.json) return console.log(JSON.stringify({ ...result, input: summary }));
  const { controllerRows, idealRows, listRows, micrometres, row } = await import("../print.js");
  const rows = [
    row("Form", micrometres(result.form)),
    ...listRows("Conventions", result.conventions),
    row("Input", describeInput(summary)),
  ];
  console.log([...idealRows(result), ...rows, ...controllerRows(result.controller)].join("\n"));
}

export function addFitCommand(program: Command): void {
  const command = program
    .command("fit")
    .description("associate an ideal feature with a file's points")
    .argument("<type>", "point, line, plane, circle, cylinder, cone, sphere, torus or slab")
    .argument("<file>", "the probe data, or - for standard input")
    .addOption(
      new Option("--method <letter>", "G least squares, C minimax, N circumscribed, X inscribed")
        .default("G")
        .argParser((text) => text.toUpperCase()),
    )
    .option("--json", "print one JSON object, in millimetres");
  addControllerOptions(addInputOptions(addFeatureOptions(command)))
    .addHelpText("after", EXAMPLES)
    .action(fit);
}
