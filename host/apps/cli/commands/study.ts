import { type Command, Option, type OptionValues } from "commander";
import type { RepeatabilityStudy, TypeOneStudy } from "../../../production/quality/studies.js";
import { parseNumber } from "../options.js";
import { numberFlag } from "./station-options.js";

const TOLERANCE = ["--tolerance <mm>", "the width of the tolerance"] as const;

export function addStudyCommand(program: Command): void {
  const positive = numberFlag("millimetres above 0", (value) => value > 0);
  const study = program
    .command("study")
    .description("judge a gauge by a type-1 or an R&R study")
    .addHelpText("after", "\nExample:\n  formgauge study grr examples/study-grr.csv --tolerance 0.012");
  const addKind = (name: string, description: string, example: string): Command =>
    study
      .command(name)
      .description(description)
      .argument("<file>", "a table of readings")
      .option("--column <heading>", "the column of readings, if in doubt")
      .option("--part-column <heading>", "the column that names the parts, if in doubt")
      .option("--operator-column <heading>", "the column that names the operators, if in doubt")
      .option("--ignore <heading>", "a column that is of no concern; may be repeated", (one, others: string[] = []) => [
        ...others,
        one,
      ])
      .option("--resolution <mm>", "the gauge's step (default: as the readings show it)", positive)
      .option("--unit <unit>", "of the readings, where the file states none (default: mm)")
      .addOption(new Option("--decimal <mark>", "the file's decimal mark, if in doubt").choices(["point", "comma"]))
      .option("--json", "print one JSON object, in millimetres")
      .addHelpText("after", `\nExample:\n  formgauge study ${name} examples/study-${name}.csv ${example}`)
      .action((path: string, options: OptionValues) => runStudy(name === "grr", path, options));

  addKind("type1", "Cg and Cgk, from one master measured many times", "--tolerance 0.012 --reference 0.004")
    .requiredOption(...TOLERANCE, positive)
    .option("--reference <mm>", "the master's known value", parseNumber);
  addKind("grr", "repeatability and reproducibility, by analysis of variance", "--tolerance 0.012").option(
    ...TOLERANCE,
    positive,
  );
}

function table(rows: [label: string, value: string | false][]): string[] {
  return rows.flatMap(([label, value]) => (value === false ? [] : `  ${label.padEnd(26)}${value}`));
}

function resolutionRow({ resolution, percentResolution }: TypeOneStudy | RepeatabilityStudy): [string, string | false] {
  const share =
    percentResolution === undefined ? "" : `  ${percentResolution.toFixed(2).padStart(6)} % of the tolerance`;
  return ["resolution", resolution > 0 && `${resolution.toFixed(6)} mm${share}`];
}

function describeTypeOne(study: TypeOneStudy): string[] {
  const { mean, standardDeviation, bias, cg, cgk, capable } = study;
  return [
    `The gauge is ${capable ? "capable" : "not capable"}: each index must reach 1.33, at a resolution of at most 5 %.`,
    ...table([
      ["Cg", cg.toFixed(2)],
      ["Cgk", cgk !== undefined && cgk.toFixed(2)],
      ["mean", `${mean.toFixed(6)} mm`],
      ["bias", bias !== undefined && `${bias.toFixed(6)} mm`],
      ["standard deviation", `${standardDeviation.toFixed(6)} mm`],
      resolutionRow(study),
    ]),
  ];
}

function describeRepeatability(study: RepeatabilityStudy): string[] {
  const { parts, operators, trials, percentGrr, percentTolerance, ndc, interactionP, pooled } = study;
  const share = (mm: number): string => `${mm.toFixed(6)} mm  ${((100 * mm) / study.tv).toFixed(2).padStart(6)} %`;
  const ofTolerance = percentTolerance === undefined ? "" : ` and ${percentTolerance.toFixed(2)} % of the tolerance`;
  return [
    `The gauge is ${study.rating}: GRR is ${percentGrr.toFixed(2)} % of the total variation${ofTolerance}, ndc ${ndc}.`,
    ...table([
      ["parts, operators, trials", `${parts}, ${operators}, ${trials}`],
      ["repeatability (EV)", share(study.ev)],
      ["reproducibility (AV)", operators > 1 && share(study.av)],
      [
        "interaction",
        interactionP !== undefined && `${pooled ? "pooled" : share(study.interaction)}, p = ${interactionP.toFixed(3)}`,
      ],
      ["gauge (GRR)", share(study.grr)],
      ["parts (PV)", share(study.pv)],
      ["total (TV)", share(study.tv)],
      resolutionRow(study),
    ]),
  ];
}

async function runStudy(crossed: boolean, path: string, options: OptionValues): Promise<void> {
  const [{ readStudyFile }, { repeatabilityStudy, typeOneStudy }] = await Promise.all([
    import("../../../production/quality/study-file.js"),
    import("../../../production/quality/studies.js"),
  ]);
  const { readings, summary, warnings: ofFile } = await readStudyFile(path, crossed, options);
  const values = readings.map(({ value }) => value);
  const study = crossed
    ? repeatabilityStudy(readings, options.tolerance, options.resolution)
    : typeOneStudy(values, options.tolerance, options.reference, options.resolution);
  const lines = "rating" in study ? describeRepeatability(study) : describeTypeOne(study);
  const warnings = [...study.warnings, ...ofFile];
  const text = [...lines, ...warnings, `Read ${summary}.`].join("\n");
  console.log(options.json ? JSON.stringify({ ...study, warnings, read: summary }) : text);
  process.exitCode = ("rating" in study ? study.rating !== "unacceptable" : study.capable) ? 0 : 1;
}
