// The flags for what a station does beside measuring.
import { type Command, Option, type OptionValues } from "commander";
import { GaugeError } from "../../../common/errors.js";
import type { Station } from "../../../production/station/station.js";
import type { Store } from "../../../production/store/database.js";
import { parseCount } from "../options.js";
import { numberFlag } from "./station-options.js";

export function addChoreOptions(command: Command): Command {
  const megabytes = numberFlag("megabytes", (value) => value >= 0);
  const hours = numberFlag("hours above 0, up to 500", (value) => value > 0 && value <= 500);
  return command
    .option("--disk-reserve <MB>", "give notice when the database's disk has less free", megabytes, 1000)
    .option("--backup <folder>", "copy the database here on a schedule")
    .option("--backup-hours <hours>", "between copies (default: 24)", hours)
    .option("--backup-keep <count>", "how many copies stay (default: 7)", parseCount)
    .option("--dfq <folder>", "write every judged part into a DFQ file here")
    .addOption(
      new Option("--dfq-by <unit>", "what each file holds (default: part)").choices(["part", "batch", "hour"]),
    );
}

export async function beginChores(
  station: Station,
  store: Store,
  options: OptionValues,
  keep: (chore: { close(): unknown }) => unknown,
): Promise<void> {
  const { backup, backupHours, backupKeep, dfq, dfqBy } = options;
  for (const [flag, folder, setting] of [
    ["--backup", backup, backupHours ?? backupKeep],
    ["--dfq", dfq, dfqBy],
  ]) {
    if (folder === "" || (folder === undefined && setting !== undefined))
      throw new GaugeError("usage", `${flag} has no folder.`, `Give ${flag} FOLDER.`);
  }
  const { DiskWatch } = await import("../../../production/station/chores/disk-watch.js");
  keep(new DiskWatch(station, store.path, 1e6 * options.diskReserve).begin());
  if (backup !== undefined) {
    const { BackupSchedule } = await import("../../../production/station/chores/backup-schedule.js");
    keep(
      new BackupSchedule(station, store.path, {
        folder: backup,
        hours: backupHours ?? 24,
        keep: backupKeep ?? 7,
      }).begin(),
    );
  }
  if (dfq !== undefined) {
    const { DfqFolder } = await import("../../../production/station/chores/dfq-folder.js");
    keep((await DfqFolder.open(station, store, dfq, dfqBy ?? "part")).begin());
  }
}
