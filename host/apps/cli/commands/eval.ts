import type { Command, OptionValues } from "commander";
import { addInputOptions, readOptions } from "../input-options.js";
import { addControllerOptions, addDoubtOptions, addFeatureOptions, featureOptions, parseNumber } from "../options.js";
import { save } from "../save.js";

const EXAMPLES = `
Examples:
  formgauge eval "roundness | 0.005 G50-" trace.csv
  formgauge eval "runout | 0.02 | A" readings.csv --unit um --port /dev/ttyUSB0
  formgauge eval "flatness | 0.01" plate.csv --plot plate.svg`;

async function evaluate(text: string, path: string, parsed: OptionValues): Promise<void> {
  const [{ parseSpecification }, { readProbeFile, describeInput }, { withGauge }] = await Promise.all([
    import("../../../reading/language/parse.js"),
    import("../../../reading/input/probe-file.js"),
    import("../run.js"),
  ]);
  const spec = parseSpecification(text);
  const { data, summary } = await readProbeFile(path, readOptions(parsed));
  const { feature, uncertainty, strict, accept } = parsed;
  const options = { ...(await featureOptions(parsed)), feature, uncertainty, strict, accept };
  const result = await withGauge(parsed, async (gauge, onProgress) => {
    // A sheet has room for the spectrum, where the controller can compute one.
    const analysis =
      parsed.analysis ||
      (parsed.plot !== undefined && spec.characteristic === "roundness" && (await gauge.info()).build === "full");
    return gauge.evaluate(spec, data, { ...options, plot: parsed.plot !== undefined, analysis, onProgress });
  });
  if (parsed.plot !== undefined)
    await save(parsed.plot, (await import("../../../pictures/plot.js")).drawEvaluation(result));
  if (parsed.json) console.log(JSON.stringify({ ...result, plot: undefined, input: summary }));
  else {
    const { controllerRows, detailRows, headline, row } = await import("../print.js");
    console.log(
      [
        headline(result),
        ...detailRows(result),
        row("Input", describeInput(summary)),
        ...controllerRows(result.controller),
      ].join("\n"),
    );
  }
  process.exitCode = result.verdict === "pass" ? 0 : 1;
}

export function addEvalCommand(program: Command): void {
  const command = program
    .command("eval")
    .description("evaluate one tolerance on one file")
    .argument("<spec>", "the tolerance indicator, in quotes")
    .argument("<file>", "the probe data, or - for standard input")
    .option("--feature <type>", "what was probed, where that is open: plane for a face, cylinder, cone, sphere, slab")
    .option(
      "--uncertainty <mm>",
      "the value's standard uncertainty; near the limit the verdict is then undecided",
      parseNumber,
    )
    .option("--tension <0..1>", "a spline filter's tension (default: 0)", parseNumber)
    .option("--analysis", "add harmonics, eccentricity and slope, or a cylinder's taper and straightness")
    .option("--plot <file>", "draw the result as SVG")
    .option("--json", "print one JSON object, in millimetres");
  addControllerOptions(addInputOptions(addFeatureOptions(addDoubtOptions(command))))
    .addHelpText("after", EXAMPLES)
    .action(evaluate);
}
