import { Argument, type Command, type OptionValues } from "commander";
import type { SeparationMethod } from "../../../common/types/gauge.js";
import type { ProbeData } from "../../../common/types/probe-data.js";
import { addInputOptions, readOptions } from "../input-options.js";
import { addControllerOptions, parseNumber } from "../options.js";

const EXAMPLES = `
Examples:
  formgauge separate reversal first.csv reversed.csv --out spindle.json
  formgauge eval "roundness | 0.001 G50-" trace.csv --spindle-error spindle.json`;

async function separate(method: SeparationMethod, paths: string[], parsed: OptionValues): Promise<void> {
  const { readProbeFile } = await import("../../../reading/input/probe-file.js");
  const { withGauge } = await import("../run.js");
  const traces: ProbeData[] = [];
  for (const path of paths) traces.push((await readProbeFile(path, readOptions(parsed))).data);
  const result = await withGauge(parsed, (gauge) => gauge.separate(method, traces, { radius: parsed.radius }));
  if (parsed.out !== undefined)
    await (await import("../../../reading/input/spindle-error.js")).writeSpindleError(parsed.out, result, method);
  if (parsed.json) return console.log(JSON.stringify(result));
  const { controllerRows, listRows, micrometres, row } = await import("../print.js");
  const ranges = [
    row("Spindle's error", micrometres(result.spindleRange)),
    row("Part's form", micrometres(result.partRange)),
  ];
  console.log(
    [...ranges, ...listRows("Conventions", result.conventions), ...controllerRows(result.controller)].join("\n"),
  );
}

export function addSeparateCommand(program: Command): void {
  const command = program
    .command("separate")
    .description("tell the spindle's error from a part's form, and save it")
    .addArgument(new Argument("<method>", "how the part was mounted again").choices(["reversal", "multi-step"]))
    .argument("<files...>", "one trace for each mounting, in order, by the spindle's angle")
    .option("--radius <mm>", "the part's radius at reading 0", parseNumber)
    .option("--out <file>", "save the spindle's error, for --spindle-error")
    .option("--json", "print one JSON object, in millimetres");
  addControllerOptions(addInputOptions(command)).addHelpText("after", EXAMPLES).action(separate);
}
