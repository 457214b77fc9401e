#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { GaugeError } from "../../common/errors.js";
import { packageVersion } from "../../common/package-files.js";
import { addControllerCommand } from "./commands/controller.js";
import { addEvalCommand } from "./commands/eval.js";
import { addFitCommand } from "./commands/fit.js";
import { addInitCommand } from "./commands/init.js";
import { addInspectCommand } from "./commands/inspect.js";
import { addParseCommand } from "./commands/parse.js";
import { addPortsCommand } from "./commands/ports.js";
import { addSelftestCommand } from "./commands/selftest.js";
import { addSeparateCommand } from "./commands/separate.js";
import { addStationCommands } from "./commands/station-commands.js";

const NO_RESULT = 2;

/** Exit status 1 means that a part does not conform, so no failure may end with it. */
function fail(error: unknown): void {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : NO_RESULT;
    return;
  }
  const message =
    error instanceof GaugeError
      ? error.message
      : `An internal error: ${String(error)}. Please report it, with the input.`;
  console.error(`formgauge: ${message}`);
  if (process.env.FORMGAUGE_DEBUG) console.error(error);
  process.exitCode = NO_RESULT;
}

process.on("uncaughtException", (error: NodeJS.ErrnoException) => {
  // A reader such as `head` has seen enough.
  if (error.code !== "EPIPE") fail(error);
  process.exit();
});

const program = new Command("formgauge")
  .description("ISO 1101 geometrical tolerances, evaluated on a gauge's controller")
  .version(packageVersion())
  .addHelpText(
    "after",
    '\nExample:\n  formgauge eval "roundness | 0.005 G50-" trace.csv\n\nExit status: 0 conforms, 1 does not or is undecided, 2 no result.',
  )
  .showHelpAfterError("(add --help for the options)")
  .exitOverride();
const commands = [
  addInitCommand,
  addEvalCommand,
  addFitCommand,
  addInspectCommand,
  addParseCommand,
  addSeparateCommand,
  addStationCommands,
];
for (const add of [...commands, addControllerCommand, addPortsCommand, addSelftestCommand]) add(program);
void program.parseAsync().catch(fail);
