import type { Command, OptionValues } from "commander";
import { addControllerOptions } from "../options.js";

async function selftest(parsed: OptionValues): Promise<void> {
  const { withGauge } = await import("../run.js");
  const { testController } = await import("../../../gauge/selftest.js");
  const report = await withGauge({ ...parsed, fallback: undefined }, testController);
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
  ];
  console.log([...lines, `${verdictWord(report.verdict)}  self-test`].join("\n"));
}

export function addSelftestCommand(program: Command): void {
  const command = program
    .command("selftest")
    .description("run jobs with known answers, and report the controller's runtime, build, capacity and speed")
    .option("--json", "print one JSON object");
  addControllerOptions(command)
    .addHelpText("after", "\nExample:\n  formgauge selftest --port /dev/ttyUSB0")
    .action(selftest);
}
