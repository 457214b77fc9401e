import type { Command, OptionValues } from "commander";
import type { Evaluation } from "../../../common/types/results.js";
import { IncompleteInspection, keepResults } from "../../../common/incomplete-inspection.js";
import { addControllerOptions, addDoubtOptions } from "../options.js";
import { save } from "../save.js";
import { plain } from "../style.js";

const EXAMPLES = `
Examples:
  formgauge inspect block.yaml
  formgauge inspect block.yaml --report block.html
  formgauge inspect shaft.yaml --data good-shaft`;

function withoutPlots<Result extends Evaluation>(result: Result): Result {
  return { ...result, plot: undefined, parts: result.parts?.map(withoutPlots) };
}

async function inspect(path: string, parsed: OptionValues): Promise<void> {
  const { loadPlanDocument } = await import("../../../reading/plan/load.js");
  const { withGauge } = await import("../run.js");
  const { plan, document, inputs: planned } = await loadPlanDocument(path);
  const files =
    parsed.data === undefined
      ? undefined
      : await (await import("../part-folder.js")).readPartFolder(parsed.data, document);
  const data = files && new Map([...files].map(([name, file]) => [name, file.data]));
  const inputs = files ? new Map([...files].map(([name, file]) => [name, file.summary])) : planned;
  const { analysis, strict, accept } = parsed;
  const plot = parsed.report !== undefined;
  const outcome = await withGauge(parsed, (gauge, onProgress) =>
    gauge.inspect(plan, { data, plot, analysis, strict, accept, onProgress }).catch(keepResults),
  );
  const { part, verdict, results } = outcome;
  const controller = outcome instanceof IncompleteInspection ? undefined : outcome.controller;
  if (plot)
    await save(parsed.report, (await import("../../../pictures/report.js")).drawReport(outcome, { date: new Date() }));
  if (parsed.json) {
    const printed = results.map((check) => (check.verdict === "no-result" ? check : withoutPlots(check)));
    console.log(JSON.stringify({ part, verdict, results: printed, controller, inputs: Object.fromEntries(inputs) }));
  } else {
    const { checkRows, controllerRows, row, verdictWord } = await import("../print.js");
    const { describeInput } = await import("../../../reading/input/probe-file.js");
    const lines = [
      ...results.flatMap((check) => [plain(check.name), ...checkRows(check), ""]),
      `${verdictWord(verdict)}  ${plain(part)}`,
      ...[...inputs].map(([name, summary]) => row(`Input for ${name}`, describeInput(summary))),
      ...(controller ? controllerRows(controller) : []),
    ];
    console.log(lines.join("\n"));
  }
  if (outcome instanceof IncompleteInspection) throw outcome;
  process.exitCode = verdict === "pass" ? 0 : 1;
}

export function addInspectCommand(program: Command): void {
  const command = program
    .command("inspect")
    .description("run every check of a part's plan, with its datums")
    .argument("<plan>", "the plan's YAML file")
    .option("--data <folder>", "one part's probe data, in a file named after each feature")
    .option("--analysis", "add harmonics, eccentricity and slope, or a cylinder's taper and straightness")
    .option("--report <file>", "write a printable HTML report")
    .option("--json", "print one JSON object, in millimetres");
  addControllerOptions(addDoubtOptions(command)).addHelpText("after", EXAMPLES).action(inspect);
}
