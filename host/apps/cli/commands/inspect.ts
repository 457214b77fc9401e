import type { Command, OptionValues } from "commander";
import type { Evaluation } from "../../../common/types/results.js";
import { addControllerOptions } from "../options.js";

const EXAMPLES = `
Examples:
  formgauge inspect block.yaml
  formgauge inspect block.yaml --report block.html`;

function withoutPlots<Result extends Evaluation>(result: Result): Result {
  return { ...result, plot: undefined, parts: result.parts?.map(withoutPlots) };
}

async function inspect(path: string, parsed: OptionValues): Promise<void> {
  const { loadPlanDocument } = await import("../../../reading/plan/load.js");
  const { save, withGauge } = await import("../run.js");
  const { plan, inputs } = await loadPlanDocument(path);
  const plot = parsed.report !== undefined;
  const result = await withGauge(parsed, (gauge, onProgress) =>
    gauge.inspect(plan, { plot, analysis: parsed.analysis, onProgress }),
  );
  if (plot)
    await save(parsed.report, (await import("../../../pictures/report.js")).drawReport(result, { date: new Date() }));
  const results = result.results.map(withoutPlots);
  if (parsed.json) console.log(JSON.stringify({ ...result, results, inputs: Object.fromEntries(inputs) }));
  else {
    const { controllerRows, detailRows, headline, plain, row, verdictWord } = await import("../print.js");
    const { describeInput } = await import("../../../reading/input/probe-file.js");
    const lines = [
      ...result.results.flatMap((check) => [plain(check.name), `  ${headline(check)}`, ...detailRows(check), ""]),
      `${verdictWord(result.verdict)}  ${plain(result.part)}`,
      ...[...inputs].map(([name, summary]) => row(`Input for ${name}`, describeInput(summary))),
      ...controllerRows(result.controller),
    ];
    console.log(lines.join("\n"));
  }
  process.exitCode = result.verdict === "pass" ? 0 : 1;
}

export function addInspectCommand(program: Command): void {
  const command = program
    .command("inspect")
    .description("run every check of a part's plan, with its datums")
    .argument("<plan>", "the plan's YAML file")
    .option("--analysis", "add harmonics, eccentricity and slope, or a cylinder's taper and straightness")
    .option("--report <file>", "write a printable HTML report")
    .option("--json", "print one JSON object, in millimetres");
  addControllerOptions(command).addHelpText("after", EXAMPLES).action(inspect);
}
