import type { Command, OptionValues } from "commander";
import { addControllerOptions } from "../options.js";
import { DEFAULT_DATABASE, withStore } from "./station-options.js";
import { plain } from "../style.js";

export function addReplayCommand(program: Command): void {
  const command = program
    .command("replay")
    .description("evaluate a stored part again from its traces; the stored result stays as it is")
    .argument("<id>", "the part's id")
    .option("--db <file>", "the database", DEFAULT_DATABASE)
    .option("--plan <file>", "judge it by this plan, in place of the one that was stored with it")
    .option("--json", "print the result as `inspect --json` does, with the stored part under `stored`");
  addControllerOptions(command);
  command
    .addHelpText("after", "\nExample:\n  formgauge replay 019d4384-6a00-7c1e-8d52-3f0b6c9a7e41 --plan revised.yaml")
    .action(runReplay);
}

async function runReplay(id: string, options: OptionValues): Promise<void> {
  const [{ withGauge }, { readEvidence, storedPlan }, { loadPlan }, { AT_A_STATION }] = await Promise.all([
    import("../run.js"),
    import("../../../production/station/replay.js"),
    import("../../../reading/plan/load.js"),
    import("../../../production/station/judging.js"),
  ]);
  await withStore(options.db, async (store) => {
    const evidence = readEvidence(store, id);
    const stored = evidence.part;
    const plan = options.plan === undefined ? await storedPlan(evidence) : await loadPlan(options.plan);
    const result = await withGauge(options, (gauge) => gauge.inspect(plan, { ...AT_A_STATION, data: evidence.traces }));
    process.exitCode = result.verdict === "pass" ? 0 : 1;
    if (options.json) return console.log(JSON.stringify({ ...result, stored }));
    const lines = result.results.map(({ name, value, verdict }) => {
      const before = stored.results.find((check) => check.name === name);
      const was = before ? `${before.value.toFixed(6)} mm, ${before.verdict}` : "nothing";
      return `  ${name}: ${value.toFixed(6)} mm, ${verdict} (stored: ${was})`;
    });
    const heading = `${stored.part} ${stored.serial ?? id}${stored.simulated ? " (simulated)" : ""}`;
    for (const line of [`${heading}: ${result.verdict} (stored: ${stored.verdict})`, ...lines])
      console.log(plain(line));
  });
}
