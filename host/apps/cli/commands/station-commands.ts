import type { Command } from "commander";
import { addBackupCommands } from "./backup.js";
import { addExportCommand } from "./export.js";
import { addMonitorCommand } from "./monitor.js";
import { addPruneCommand } from "./prune.js";
import { addReplayCommand } from "./replay.js";
import { addStationCommand } from "./station.js";
import { addStudyCommand } from "./study.js";

export function addStationCommands(program: Command): void {
  addStationCommand(program);
  addMonitorCommand(program);
  addExportCommand(program);
  addReplayCommand(program);
  addPruneCommand(program);
  addBackupCommands(program);
  addStudyCommand(program);
}
