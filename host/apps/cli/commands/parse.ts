import type { Command } from "commander";
import { save } from "../save.js";

const EXAMPLES = `
Examples:
  formgauge parse "roundness | 0.005 G50-"
  formgauge parse "position | dia 0.1 (M) | A | B" --svg indicator.svg`;

async function parse(text: string, options: { json?: boolean; svg?: string }): Promise<void> {
  const { parseSpecification } = await import("../../../reading/language/parse.js");
  const { formatSpecification } = await import("../../../reading/language/format.js");
  const { explainSpecification } = await import("../../../reading/language/explain.js");
  const specification = parseSpecification(text);
  if (options.svg !== undefined) {
    const { drawIndicator } = await import("../../../pictures/indicator.js");
    await save(options.svg, `${drawIndicator(specification)}\n`);
  }
  const canonical = formatSpecification(specification);
  const explanation = explainSpecification(specification);
  const topics = Object.entries(explanation).map(([topic, words]) => `  ${topic.padEnd(12)} ${words}`);
  console.log(
    options.json ? JSON.stringify({ canonical, explanation, specification }) : [canonical, ...topics].join("\n"),
  );
}

export function addParseCommand(program: Command): void {
  program
    .command("parse")
    .description("read a tolerance indicator and explain it in plain words")
    .argument("<spec>", "the indicator, in quotes")
    .option("--json", "print one JSON object")
    .option("--svg <file>", "draw the tolerance indicator")
    .addHelpText("after", EXAMPLES)
    .action(parse);
}
