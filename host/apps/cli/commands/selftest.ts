import type { Command, OptionValues } from "commander";
import { addControllerOptions } from "../options.js";

async function selftest(parsed: OptionValues): Promise<void> {
  const { withGauge } = await import("../run.js");
  const { testController } = await import("../../../gauge/selftest.js");
  const { describeRehearsal, rehearse } = await import("../../../production/station/rehearsal.js");
  const { loadPlanDocument } = await import("../../../reading/plan/load.js");
  const loaded = parsed.plan === undefined ? undefined : await loadPlanDocument(parsed.plan);
  const report = await withGauge({ ...parsed, fallback: undefined }, async (gauge) => {
    const known = await testController(gauge, { showVerdicts: parsed.pins });
    const plan = loaded && (await rehearse(gauge, loaded));
    return { ...known, plan, verdict: plan?.lack ? "fail" : known.verdict };
  });
  process.exitCode = report.verdict === "pass" ? 0 : 1;
  if (parsed.json) return console.log(JSON.stringify(report));
  const { micrometres, row, verdictWord } = await import("../print.js");
  const { runtime, build, moduleId, protocolVersion, capacityBytes, windowBytes, restartedAfterTrap } =
    report.controller;
  const lines = [
    row("Runtime", runtime),
    row("Build", `${build}, module ${moduleId}, protocol ${protocolVersion}`),
    row(
      "Capacity",
      `${(capacityBytes / 1024).toFixed(0)} KiB: about ${report.traceSamples} samples of a filtered trace, or ${report.points} points`,
    ),
    row("Window", `${windowBytes} bytes`),
    ...(restartedAfterTrap ? [row("Last start", "after a trap")] : []),
    ...report.jobs.map(({ name, verdict, value, expected, busyMicroseconds, elapsedMs }) => {
      const figures = `${micrometres(value)}, known ${micrometres(expected)}; busy ${(busyMicroseconds / 1000).toFixed(1)} ms of ${elapsedMs.toFixed(0)} ms`;
      return `${row(name, figures)}  ${verdictWord(verdict)}`;
    }),
    ...(report.plan ? [row(report.plan.part, describeRehearsal(report.plan))] : []),
  ];
  console.log([...lines, `${verdictWord(report.verdict)}  self-test`].join("\n"));
}

export function addSelftestCommand(program: Command): void {
  const command = program
    .command("selftest")
    .description("run jobs with known answers, and report the controller's runtime, build, capacity and speed")
    .option("--plan <file>", "try a part of this plan too, and report its memory and time")
    .option("--pins", "light the pass pin and then the fail pin, to test their wiring; a PLC takes these for parts")
    .option("--json", "print one JSON object");
  addControllerOptions(command)
    .addHelpText("after", "\nExample:\n  formgauge selftest --port /dev/ttyUSB0 --plan examples/shaft.yaml")
    .action(selftest);
}
